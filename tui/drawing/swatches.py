"""A species' colour as one character."""

from .palette import Palette
from .tapes import StyledGlyph

_PATTERNS = "#%*o+x=@"
"""In place of colours, on a terminal that has none."""


def swatch(palette: Palette, colour: int | None, *purposes: str) -> StyledGlyph:
    pattern = ":" if colour is None else _PATTERNS[colour]
    return "■" if palette.has_colour else pattern, palette.species(colour, *purposes)
