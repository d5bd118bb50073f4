"""Program text in which each character is a byte."""

import re
import unicodedata

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.errors import InputError

GLYPH = r"[-+<>{}.,\[\]0A-L·␀\u0100-\u01ff]"
"""A character that we or cubff draw a byte with."""
_ALL_GLYPHS = re.compile(rf"[{GLYPH[1:-1]} \r\n]*+")
_COLOURS = re.compile(r"\x1b\[[0-9;:]*[A-Za-z]|\x1b\][^\x1b\x07]*(?:\x1b\\|\x07)")
_STAND_INS = {"Zs": " ", "Cf": ""}
_CUBFF_GAP = "   "


def plain(text: str) -> str:
    """Without colour codes and invisible marks, and with every kind of space as a space."""
    if text.isprintable():  # which is quick to tell
        return text
    return "".join(_STAND_INS.get(unicodedata.category(it), it) for it in _COLOURS.sub("", text))


def is_whole(size: int, language: AnyLanguage) -> bool:
    return size in (language.program_size, language.tape_size)


def is_all_glyphs(text: str, language: AnyLanguage) -> bool:
    return bool(language.alphabet and _ALL_GLYPHS.fullmatch(text))


def one_line(text: str, language: AnyLanguage) -> str:
    lines = [line for line in text.splitlines() if line]
    size = language.program_size
    if re.search("[\u0100-\u01ff␀]", text):  # cubff writes no byte as a space, so margins are none
        whole = (size, 2 * size, 2 * size + len(_CUBFF_GAP))
        lines = [line.strip() if len(line.strip()) in whole else line for line in lines]
    lines = [line for line in lines if line.strip() or len(line) == size] or lines[:1]
    joined = "".join(lines)
    if len(lines) > 1 and len(joined) not in (size, 2 * size):
        raise InputError(
            f"the text has {len(lines)} lines and {len(joined):,} bytes; put one program on one "
            "line, or start it with text: to join the lines"
        )
    return without_cubff_gap(joined, size)


def without_cubff_gap(line: str, size: int) -> str:
    """cubff prints three spaces between the programs of a pair."""
    return line[:size] + line[-size:] if line[size:-size] == _CUBFF_GAP else line


def read_characters(text: str, language: AnyLanguage) -> bytes:
    alphabet = language.alphabet
    if not alphabet:
        raise InputError(f"{language.short_name} programs are numbers, not text; use hex: or dec:")
    try:
        return bytes(map(alphabet.__getitem__, text))
    except KeyError as error:
        (odd,) = error.args
        raise InputError(
            f"character {text.index(odd) + 1}, {odd!r} (U+{ord(odd):04X}), is not "
            f"{language.short_name} text; use a space for an inert byte, or give the program as hex"
        ) from None
