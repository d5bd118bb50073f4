"""What the assembler needs to know of a family of languages."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.errors import InputError, nearest_name

from .values import Scope, listed

DATA_WORDS = {"db": "db", "defb": "db", "byte": "db", "dw": "dw", "defw": "dw", "word": "dw"}
DIRECTIVES = {**DATA_WORDS, "ds": "ds", "defs": "ds", "org": "org", "end": "end"}
"""Each spelling, with what it means. Any of them may have a dot in front."""
_MOST_LISTED = 20


def first_word(text: str) -> tuple[str, str]:
    """And the rest."""
    word, *rest = text.split(None, 1) or [""]
    return word, "".join(rest)


def directive_of(word: str) -> str:
    return DIRECTIVES.get(word.lower().removeprefix("."), "")


def is_slip_for(word: str, name: str) -> bool:
    """Whether one letter is wrong, missing or extra, or two have changed places."""
    while word and name and word[0] == name[0]:
        word = word[1:]
        name = name[1:]
    is_swap = word[:2] == name[:2][::-1] and word[2:] == name[2:]
    return is_swap or word[1:] in (name, name[1:]) or word == name[1:]


class Dialect(ABC):
    comment_marks = "#|//|;;"

    def __init__(self, language: AnyLanguage) -> None:
        self.language = language

    @property
    @abstractmethod
    def mnemonics(self) -> Collection[str]:
        """As they are printed."""

    @abstractmethod
    def encode(self, text: str, code: bytes, scope: Scope) -> bytes:
        """One instruction. `code` is the encoding that was asked for in brackets, if one was."""

    def split(self, text: str, names: Collection[str]) -> list[str]:
        """The statements in some text that has no semicolon. `names` are those of the labels."""
        return [text]

    def is_reserved(self, name: str) -> bool:
        """Whether a label of this name would be taken for something else."""
        return False

    def is_mnemonic(self, word: str) -> bool:
        return any(word.lower() == name.lower() for name in self.mnemonics)

    def slips(self, word: str) -> list[str]:
        """The mnemonics that a word is, or may be a slip for."""
        return [name for name in self.mnemonics if is_slip_for(word.lower(), name.lower())]

    def resembles_code(self, text: str) -> bool:
        """Of text that does not assemble, whether it is more like an instruction than prose."""
        word, rest = first_word(text)
        operands = re.findall(r"[\w$]+", rest)
        if self.is_reserved(word) or rest.startswith("="):  # as in "DE = 16"
            return False
        has_register = len(operands) == 2 and operands[0] != "a" and self.is_reserved(operands[0])
        if self.slips(word) and (has_register or re.match(r"\(?\w{1,3}\)?,\s*\S+$", rest)):
            return True
        if re.search(r"\w\s+[A-Za-z]{3}|[a-z]{3}\s+[\w$]", rest):
            return False
        if self.is_mnemonic(word) or (word.isupper() and word.isalpha() and len(word) <= 5):
            return True
        has_prose = any(each.isalpha() and not self.is_reserved(each) for each in operands)
        is_list = "," in rest and word.isalpha()
        return not has_prose and (is_list or (word.isalpha() and bool(self.slips(word))))

    def unknown(self, word: str) -> InputError:
        names = {name.lower(): name for name in self.mnemonics}
        nearest = nearest_name(word.lower(), names)
        if guesses := self.slips(word)[:4] or ([names[nearest]] if nearest else []):
            cure = f"did you mean {listed(guesses)}?"
        elif len(names) <= _MOST_LISTED:
            cure = f"choose from {' '.join(self.mnemonics)} db"
        else:
            cure = "give one of the Z80's mnemonics, such as LD, PUSH or JP"
        name = self.language.short_name
        return InputError(f"{word[:20]!r} is not an instruction of {name}; {cure}")


class DataDialect(Dialect):
    """BFF's, which has only directives, so that its listing reads back."""

    @property
    def mnemonics(self) -> Collection[str]:
        return ()

    def encode(self, text: str, code: bytes, scope: Scope) -> bytes:
        raise InputError(
            f"{self.language.short_name} has no assembler, since each character is an "
            "instruction; give the program without asm:, or as db lines"
        )


def wrong_encoding(code: bytes, fitting: list[bytes]) -> InputError:
    shown = [f"[{each.hex().upper()}]" for each in fitting[:4]]
    return InputError(
        f"[{code.hex().upper()}] does not encode that; leave it out, or give one such as "
        f"{listed(shown)}"
    )
