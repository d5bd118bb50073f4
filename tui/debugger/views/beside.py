"""Two frames that share a view's room."""

from dataclasses import dataclass

from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Sheet


@dataclass(frozen=True)
class Beside:
    """It is as tall at every step, so that nothing below it jumps."""

    left: Frame
    right: Frame
    left_width: int
    rows: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        left = Boxed(self.left, self.rows).draw(palette, self.left_width, self.rows)
        right = Boxed(self.right, self.rows).draw(palette, width - self.left_width - 1, self.rows)
        scroll = self.left.scroll if isinstance(self.left, Sheet) else None
        edge = " " if scroll and scroll.shown < scroll.total else "│"
        return [
            one.crop(self.left_width).pad_to(self.left_width).add(edge, "rule").extend(other)
            for one, other in zip(left, right, strict=True)
        ]


@dataclass(frozen=True)
class Boxed:
    """A frame in exactly so many rows. If it needs more, it ends with an ellipsis."""

    frame: Frame
    rows: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = self.frame.draw(palette, width, self.rows)
        if len(lines) > self.rows > 0:
            lines[self.rows - 1].add("…", "faint").crop(width)
        return [*lines, *(Line(palette) for _ in range(self.rows - len(lines)))][: self.rows]
