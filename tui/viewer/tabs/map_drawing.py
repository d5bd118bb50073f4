"""A soup as pixels, and pixels as half-block cells. A pixel is mostly one of the 256 colours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from rich.style import Style

from soupscope.core.languages import get_language
from soupscope.core.simulation.snapshot import Snapshot
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.map_geometry import Integers
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.pixels import byte_colours
from soupscope.tui.drawing.swatches import swatch
from soupscope.tui.terminal.pens import COLOUR_TABLE, nearest_colour

from ..species_colours import SpeciesColours

MODES = ("species", "family", "instruction mix", "activity", "bytes")
OUTSIDE, QUIET, _RARE_SPECIES = -1, -2, -3
_FIRST_SPECIES = 256
"""This pixel and those after it are the colours of species, which depend on the theme."""
_MOST_NAMED = 5
_HUES = (220, 38, 170, 113, 105, 203, 208, 43, 211, 69, 185, 134)
_HEAT = (17, 54, 90, 126, 162, 203, 215, 229)
_SHADES = " .:-=+*#%@"
Pixels = NDArray[np.int64]


def colour_pixels(
    soup: Snapshot, slots: Integers, offsets: Integers, mode: str, species: SpeciesColours
) -> Pixels:
    pixels, is_inside = np.full(slots.shape, OUTSIDE), slots >= 0
    if mode == "bytes":
        table = _byte_pixels(soup.world.lang)
        pixels[is_inside] = table[soup.programs[slots[is_inside], offsets[is_inside]]]
        return pixels

    from soupscope.core.measures import colouring

    chosen, places = np.unique(slots[is_inside], return_inverse=True)
    if mode == "species":
        colours = np.array(
            [_species_pixel(name, species) for name in colouring.by_species(soup, chosen)]
        )
    elif mode == "activity":
        colours = np.array(_HEAT)[colouring.by_activity(soup, chosen, len(_HEAT))]
    else:
        numbers = (colouring.by_family if mode == "family" else colouring.by_motif)(soup, chosen)
        colours = np.where(
            numbers == colouring.NOTHING, QUIET, np.array(_HUES)[numbers % len(_HUES)]
        )
    pixels[is_inside] = colours[places]
    return pixels


def _species_pixel(name: str | None, species: SpeciesColours) -> int:
    colour = species.of(name)
    return QUIET if name is None else _RARE_SPECIES if colour is None else _FIRST_SPECIES + colour


def key_of(
    soup: Snapshot, mode: str, pixels: Pixels, names: Sequence[str], species: SpeciesColours
) -> tuple[tuple[int, str], ...]:
    """`names` are those of the species that may be in the picture, the likeliest first."""
    if mode == "species":
        named = {_species_pixel(name, species): name for name in reversed(names)}
        named[_RARE_SPECIES] = "rarer ones"
        counts = {pixel: int((pixels == pixel).sum()) for pixel in named}
        shown = sorted(filter(counts.get, named), key=lambda pixel: (pixel < 0, -counts[pixel]))
        return *((pixel, named[pixel]) for pixel in shown[:_MOST_NAMED]), (QUIET, "none")
    if mode == "instruction mix":
        return tuple(zip(_HUES, soup.world.language.motifs, strict=False))
    if mode == "activity":
        return (_HEAT[1], "few ops"), (_HEAT[4], "some"), (_HEAT[-1], "all steps")
    return ((QUIET, "no family"),) if mode == "family" else ()


@cache
def _byte_pixels(lang: str) -> Pixels:
    colours = byte_colours(get_language(lang), Palette(0)).tolist()
    return np.array([nearest_colour((red, green, blue)) for red, green, blue in colours])


@dataclass(frozen=True, eq=False)
class MapPicture:
    pixels: Pixels
    slots: Integers
    caption: str
    key: tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class MapFrame:
    picture: MapPicture
    selected: tuple[int, int] | None
    """The pixel to mark: x and y."""

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        picture, lines = self.picture, []
        pixels = picture.pixels.tolist()
        for y in range(0, len(pixels) - 1, 2):
            cells = [_cell(palette, *pair) for pair in zip(pixels[y], pixels[y + 1], strict=True)]
            if self.selected and self.selected[1] // 2 == y // 2:
                cells[self.selected[0]] = "+", palette("cursor")

            def select(x: int, y: int = y) -> Click:
                return Click(Spot.SLOT, int(picture.slots[y : y + 2, x].max()))

            lines.append(Line(palette).add(" ").add_cells(cells).on_click(1, select))
        caption = Line(palette).add(f" {picture.caption} ", "faint")
        for colour, name in picture.key:
            caption.add(" ").add_cells([_cell(palette, colour, colour)] * 2).add(
                f" {name}", "faint"
            )
        return [*lines[: height - 1], caption]


@cache
def _cell(palette: Palette, upper: int, lower: int) -> tuple[str, Style]:
    if not palette.has_colour:
        return _shade(max(upper, lower)), palette()
    if upper == lower == OUTSIDE:
        return " ", palette()
    top, bottom = (_colour(palette, pixel) for pixel in (upper, lower))
    return " " if upper == lower else "▀", palette() + Style(color=top, bgcolor=bottom)


def _colour(palette: Palette, pixel: int) -> str:
    if pixel >= _FIRST_SPECIES or pixel == _RARE_SPECIES:
        ink = palette.species(None if pixel < 0 else pixel - _FIRST_SPECIES).color
        return ink.name if ink else "white"
    if pixel >= 0:
        return "rgb({},{},{})".format(*COLOUR_TABLE[pixel])
    background = (palette("selected") if pixel == QUIET else palette()).bgcolor
    return background.name if background else "bright_black" if pixel == QUIET else "black"


def _shade(pixel: int) -> str:
    if pixel >= _FIRST_SPECIES or pixel == _RARE_SPECIES:
        return swatch(Palette(3), None if pixel < 0 else pixel - _FIRST_SPECIES)[0]
    if pixel < 0:
        return "·" if pixel == QUIET else " "
    if pixel in _HUES:
        return "#%*o+x=@&$sv"[_HUES.index(pixel)]
    return _SHADES[1 + sum(COLOUR_TABLE[pixel]) * (len(_SHADES) - 2) // 765]
