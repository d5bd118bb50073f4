"""What the terminal can show, and how fast it may be sent to."""

import os
import unicodedata
from dataclasses import dataclass
from typing import Self

from soupscope.core.support.commands import locale_has_unicode

FRAMES_PER_SECOND = 15
SSH_BANDWIDTH = 32_000
LEAST_BANDWIDTH = 4_000
_RICH_TERMINALS = ("256", "direct", "kitty", "alacritty", "foot", "wezterm", "ghostty", "iterm")

_STAND_INS = {
    " ": "·░\xa0▔▎▊▏",
    "-": "─━┄–—",
    "|": "│┤▕",
    "+": "┌┐└┘├┬┴┼†╭╮╰╯",
    ">": "▶▸→»",
    "<": "◀←",
    "^": "▲↑",
    "v": "▼↓",
    "*": "◆●•★╚═╝",
    "o": "○◇",
    "~": "…↔",
    "x": "×",
    "_": "▁",
    ".": "▂",
    ":": "▃▒",
    "=": "▄▅‖",
    "%": "▆▓",
    "#": "▇█▀▌■┃",
}
_ASCII = {glyph: stand_in for stand_in, glyphs in _STAND_INS.items() for glyph in glyphs}


@dataclass(frozen=True)
class Capabilities:
    colours: int = 256
    """256, 16 or 0."""
    unicode: bool = True
    bandwidth: int | None = None
    """Bytes a second."""

    @classmethod
    def detect(cls, bandwidth: int | None = None, ascii_only: bool = False) -> Self:
        if bandwidth is None and os.environ.get("SSH_CONNECTION"):
            bandwidth = SSH_BANDWIDTH
        return cls(_colours(), not ascii_only and locale_has_unicode(), bandwidth)


def to_ascii(text: str) -> str:
    """One ASCII character for each character."""
    return text if text.isascii() else "".join(map(_ascii_character, text))


def printable(text: str) -> str:
    """With control characters made harmless, so that users' text stays text."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else "?" for c in text)


def _ascii_character(character: str) -> str:
    base = unicodedata.normalize("NFD", character)[0]
    return _ASCII.get(character) or (base if base.isascii() else "?")


def _colours() -> int:
    if os.environ.get("NO_COLOR"):
        return 0
    term = os.environ.get("TERM", "").lower()
    is_rich = any(name in term for name in _RICH_TERMINALS)
    return 256 if is_rich or os.environ.get("COLORTERM") in ("truecolor", "24bit") else 16
