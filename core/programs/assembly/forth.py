"""The Forths: words between spaces, of which a few take the next word as their operand."""

import re
from collections.abc import Collection
from functools import cached_property

from soupscope.core.support.errors import InputError

from ..opcodes import all_opcodes, mnemonics_of
from .dialect import Dialect, directive_of, first_word, wrong_encoding
from .values import Scope, is_signed, number_in, split_at


def _is_number(word: str) -> bool:
    return number_in(word.lstrip("+-")) is not None


class ForthDialect(Dialect):
    comment_marks = rf"{Dialect.comment_marks}|(?<!\S)\\(?!\S)"

    @cached_property
    def mnemonics(self) -> Collection[str]:
        return mnemonics_of(self.language)

    @cached_property
    def _codes(self) -> dict[str, dict[int | None, list[bytes]]]:
        """By word and then by operand, which is None for a word that takes none."""
        table: dict[str, dict[int | None, list[bytes]]] = {}
        for opcode in all_opcodes(self.language):
            word, operand = first_word(opcode.template.lower())
            codes = table.setdefault(word, {}).setdefault(int(operand) if operand else None, [])
            codes.append(opcode.code)
        return table

    def is_reserved(self, name: str) -> bool:
        return name.lower() in self._codes

    def split(self, text: str, names: Collection[str]) -> list[str]:
        statements: list[str] = []
        text = re.sub(r"(?<!\S)\( [^)]*\)", "", text)  # as Forth notes what is on the stack
        for word in filter(None, split_at(r"\s+", text)):
            if statements and self._goes_on(statements[-1], word, names):
                statements[-1] += f" {word}"
            else:
                statements.append(word)
        return statements

    def _goes_on(self, statement: str, word: str, names: Collection[str]) -> bool:
        if word.startswith(("[", "×")):
            return True
        if word.endswith(":") or self.is_reserved(word.partition("×")[0]) or directive_of(word):
            return False
        name, operand = first_word(statement)
        is_label = re.split("[-+]", word)[0].lower() in names
        takes_one = None not in self._codes.get(name.lower(), [None])
        return bool(directive_of(name)) or (not operand and (takes_one or is_label))

    def resembles_code(self, text: str) -> bool:
        words = text.split()
        like = [word for word in words if _is_number(word) or self.slips(word)]
        is_half_code = 2 * sum(map(self.is_mnemonic, words)) >= len(words)
        return is_half_code or (2 * len(like) > len(words) and not all(map(_is_number, like)))

    def encode(self, text: str, code: bytes, scope: Scope) -> bytes:
        word, operand = first_word(text)
        if _is_number(word) and not re.match("0[0-9]", word):  # a number pushes itself
            return self.encode(f"push {text}", code, scope)
        if not self.is_reserved(word):
            raise self.unknown(word)
        fitting = self._codes[word.lower()][self._operand(word.lower(), operand, scope)]
        if code and code not in fitting:
            raise wrong_encoding(code, fitting)
        return code or fitting[0]

    def _operand(self, word: str, text: str, scope: Scope) -> int | None:
        values = [value for value in self._codes[word] if value is not None]
        if not values:
            if text:
                raise InputError(f"{word} takes no operand here; push what it needs first")
            return None
        bounds = (min(values), max(values))
        if word == "jump":
            return _distance(text, bounds, scope)
        if not text:
            raise InputError(f"{word} needs a number; give {bounds[0]} to {bounds[1]}")
        return scope.bounded(text, bounds)


def _distance(text: str, bounds: tuple[int, int], scope: Scope) -> int:
    if not text:  # as in the name of a species, which is its loop
        scope.remarks.setdefault("jump", "a bare jump goes to the start")
        text = str(scope.start)
    elif _is_number(text) and not is_signed(text):
        scope.remarks.setdefault("address", f"jump {text} goes to {text}; +{text} is a distance")
    distance = scope.distance(text, bounds)
    if distance == 0:
        raise InputError("a jump cannot go to itself; give another label, or a distance such as -3")
    return distance or 1
