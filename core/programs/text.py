"""Program text in any of its forms, to bytes and back."""

import ast
import re
import unicodedata
import warnings

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.errors import InputError

from .numbers import read_decimal, read_hex, read_numbers, reads_as_numbers, split_numbers

MAX_INPUT = 65_536
PREFIX = re.compile(r"\s*(hex|dec|text):", re.IGNORECASE)

_ESCAPES = re.compile(r"\x1b\[[0-9;:]*[A-Za-z]|\x1b\][^\x1b\x07]*(?:\x1b\\|\x07)")
_LITERAL = re.compile(r"""(?:bytearray|bytes)\((b['"].*['"])\)|(b['"].*['"])""", re.DOTALL)
_CUBFF_GLYPH = re.compile("[\u0100-\u01ff]")
_CUBFF_GAP = "   "


def read_text(text: str, language: AnyLanguage) -> bytes:
    """The bytes that `text` stands for, however many."""
    if len(text) > MAX_INPUT:
        raise InputError(
            f"the text is over {MAX_INPUT:,} characters long; give one program or a pair"
        )
    text = _plain(text)
    if prefix := PREFIX.match(text):
        form, rest = prefix[1].lower(), text[prefix.end() :]
        if form == "text":
            return _read_characters("".join(rest.splitlines()), language)
        return (read_hex if form == "hex" else read_decimal)(split_numbers(rest))
    if text.strip() in language.examples:
        return language.examples[text.strip()]
    if literal := _LITERAL.fullmatch(text.strip()):
        return _read_literal(literal[1] or literal[2])
    words = split_numbers(text)
    if reads_as_numbers(words):
        _refuse_if_also_text(text, language)
        return read_numbers(words)
    if not language.alphabet:
        return read_hex(words)
    return _read_characters(_one_line(text, language), language)


def write_text(program: bytes, language: AnyLanguage) -> str:
    """cubff's text for a program or pair, with a prefix if it would otherwise read back wrongly."""
    text = language.to_text(program)
    try:
        if read_text(text, language) == program:
            return text
    except InputError:
        pass
    return f"text:{text}" if language.alphabet else f"hex:{text}"


def _plain(text: str) -> str:
    """Without colour codes and invisible marks, and with every kind of space as a space."""
    categories = ((c, unicodedata.category(c)) for c in _ESCAPES.sub("", text))
    return "".join(" " if kind == "Zs" else c for c, kind in categories if kind != "Cf")


def _read_literal(source: str) -> bytes:
    try:
        with warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(source)
    except (SyntaxError, ValueError):
        value = None
    if not isinstance(value, bytes):
        raise InputError("that is not a valid Python bytes literal; mend it, or start with text:")
    return value


def _refuse_if_also_text(text: str, language: AnyLanguage) -> None:
    """Commas, signs and brackets are instructions too, and 0 and A to F are cubff's glyphs."""
    written = {*language.to_text(bytes(range(256))), *" \r\n"}
    has_instruction = any(character in language.instructions for character in text)
    if language.alphabet and has_instruction and set(text) <= written:
        raise InputError(
            "that reads both as numbers and as program text; "
            "start it with hex:, dec: or text: to say which"
        )


def _one_line(text: str, language: AnyLanguage) -> str:
    lines = [line for line in text.splitlines() if line]
    size = language.program_size
    if _CUBFF_GLYPH.search(text):  # cubff writes no byte as a space, so margins are not bytes
        whole = (size, 2 * size, 2 * size + len(_CUBFF_GAP))
        lines = [line.strip() if len(line.strip()) in whole else line for line in lines]
    lines = [line for line in lines if line.strip() or len(line) == size] or lines[:1]
    joined = "".join(lines)
    if len(lines) > 1 and len(joined) not in (size, 2 * size):
        raise InputError(
            f"the text has {len(lines)} lines and {len(joined):,} bytes; put one program on one "
            "line, or start it with text: to join the lines"
        )
    if len(joined) == 2 * size + len(_CUBFF_GAP) and joined[size:-size] == _CUBFF_GAP:
        return joined[:size] + joined[-size:]
    return joined


def _read_characters(text: str, language: AnyLanguage) -> bytes:
    if not language.alphabet:
        raise InputError(f"{language.name} programs are numbers, not text; use hex: or dec:")
    for index, character in enumerate(text):
        if character not in language.alphabet:
            raise InputError(
                f"character {index + 1}, {character!r} (U+{ord(character):04X}), is not "
                f"{language.name} text; use a space for an inert byte, or give the program as hex"
            )
    return bytes(language.alphabet[character] for character in text)
