"""Cells as pixels, for PNG and GIF."""

from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFont

from soupscope.tui.terminal.capabilities import to_ascii
from soupscope.tui.terminal.pens import BOLD, UNDERLINE, Pen, colours_of
from soupscope.tui.terminal.picture import Cell

from .shapes import CELL_HEIGHT, CELL_WIDTH, SHAPES

_FONTS = (
    ("DejaVuSansMono.ttf", "DejaVuSansMono-Bold.ttf"),
    ("Menlo.ttc", "Menlo.ttc"),
    ("LiberationMono-Regular.ttf", "LiberationMono-Bold.ttf"),
    ("NotoSansMono-Regular.ttf", "NotoSansMono-Bold.ttf"),
)
_FONT_SIZE, _BASELINE = 15, 14
_SHADES = 3
"""Between ink and paper. Few, so that a frame's colours fit a GIF's 256."""


class Raster:
    """An image that is kept up to date with the rows that it is given."""

    def __init__(self, width: int, height: int) -> None:
        self.image = Image.new("RGB", (width * CELL_WIDTH, height * CELL_HEIGHT))
        self._rows: dict[int, list[Cell]] = {}

    def update(self, rows: list[list[Cell]]) -> Image.Image:
        for y, row in enumerate(rows):
            old = self._rows.get(y, [])
            for x, cell in enumerate(row) if row is not old else ():
                if old[x : x + 1] != [cell]:
                    self.image.paste(_tile(*cell), (x * CELL_WIDTH, y * CELL_HEIGHT))
            self._rows[y] = row
        return self.image


@lru_cache(maxsize=16_384)
def _tile(text: str, pen: Pen) -> Image.Image:
    ink, paper = colours_of(pen)
    tile = Image.new("RGB", (CELL_WIDTH, CELL_HEIGHT), paper)
    tile.paste(ink, mask=_mask(text, BOLD in pen.attributes, UNDERLINE in pen.attributes))
    return tile


@lru_cache(maxsize=4096)
def _mask(text: str, is_bold: bool, is_underlined: bool) -> Image.Image:
    mask = Image.new("L", (CELL_WIDTH, CELL_HEIGHT))
    draw = ImageDraw.Draw(mask)
    if text in SHAPES:
        x, y, width, height = SHAPES[text]
        draw.rectangle((x, y, x + width - 1, y + height - 1), 255)
    elif font := _font(is_bold):
        draw.text((0, _BASELINE), text, 255, font, anchor="ls")
    else:
        plain = text if text == "·" else to_ascii(text)
        draw.text((1, 3), plain, 255, ImageFont.load_default_imagefont())
    if is_underlined:
        draw.line((0, _BASELINE + 2, CELL_WIDTH, _BASELINE + 2), 255)
    return mask.point(lambda level: round(level / 255 * (_SHADES + 1)) * 255 // (_SHADES + 1))


@cache
def _font(is_bold: bool) -> ImageFont.FreeTypeFont | None:
    """None on a machine with no fonts, where Pillow's own small one has to do."""
    for names in _FONTS:
        try:
            return ImageFont.truetype(names[is_bold], _FONT_SIZE)
        except OSError:
            continue
    return None
