"""The soup itself: a program a row."""

from dataclasses import dataclass

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.runs.measures import Measure

from ...palette import Palette
from ...widgets.bars import meter, with_scrollbar
from ...widgets.canvas import Frame
from ...widgets.line import Action, Line, paragraph, side_by_side
from ...widgets.programs import ProgramLayout, ProgramRow
from ..session import Session
from .base import Tab

_GUIDE_WIDTH = 34
_GUIDE = (
    "Each row is a program. In every epoch they pair up at random, run as one tape on which code "
    "can rewrite code, and part again. Nothing rewards them.",
    "Sooner or later one may copy itself. Then rows start to look alike, and entropy leaps.",
)


@dataclass(frozen=True)
class SoupFrame:
    language: AnyLanguage
    rows: tuple[ProgramRow, ...]
    top: int
    total: int
    layout: ProgramLayout
    columns: int
    measure: Measure | None

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        per_column = max(height // self.layout.lines_each, 1)
        lines: list[Line] = []
        for column in range(self.columns):
            rows = self.rows[column * per_column :][:per_column]
            drawn = [line for row in rows for line in self.layout.draw(palette, row)]
            lines = side_by_side(palette, lines, drawn, column * self.layout.width)
        used = self.columns * self.layout.width + 1
        if width - used < _GUIDE_WIDTH:
            return with_scrollbar(lines, width, self.top, len(self.rows), self.total)
        lines = with_scrollbar(lines, used, self.top, len(self.rows), self.total)
        return side_by_side(
            palette, lines, self._guide(palette, width - used - 1, height), used + 1
        )

    def _guide(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = []
        for text in _GUIDE:
            lines += [*paragraph(palette, text, width, "faint"), Line(palette)]
        if self.measure is None:
            return lines
        language, size = self.language, self.total * self.language.program_size
        counts = [
            (name, count, language.instructions[name][0])
            for name, count in self.measure.instructions.items()
            if name in language.instructions
        ]
        counts += [("zero", self.measure.zeros, 0)]
        most, name_width = max(count for _, count, _ in counts), max(len(n) for n, _, _ in counts)
        bars = [Line(palette).add(" Share of all bytes", "strong")]
        for name, count, byte in counts:
            line = Line(palette).add(
                f" {name:>{name_width}} ", palette.of(language.byte_class(byte))
            )
            line.add(f"{count / size:5.1%} ", "faint")
            bars.append(
                line.extend(meter(palette, count / max(most, 1), min(width - line.width - 1, 30)))
            )
        return lines + bars if len(lines) + len(bars) <= height else lines


class SoupTab(Tab):
    TITLE = "Soup"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._soup = self._previous = session.shown

    @property
    def row(self) -> int:
        return self.session.slot

    @property
    def length(self) -> int:
        return self.session.world.num

    def select(self, row: int) -> None:
        self.session.slot = row

    def tick(self, link_is_busy: bool) -> None:
        shown = self.session.shown
        if shown is not self._soup and not (link_is_busy and self.session.is_moving and self._soup):
            # Changes glow only from one epoch to the next: over many, nearly all bytes change.
            is_next = shown and self._soup and abs(shown.epoch - self._soup.epoch) == 1
            self._previous, self._soup = self._soup if is_next else None, shown

    def frame(self, width: int, height: int) -> Frame:
        world, soup = self.session.world, self._soup or self.session.shown
        assert soup is not None
        layout = ProgramLayout.fitting(world.language, len(str(world.num - 1)), width - 1)
        columns = max((width - 1) // layout.width, 1)
        self.scroll_into_view(columns * (height // layout.lines_each))
        rows = tuple(
            ProgramRow(
                str(slot),
                soup.programs[slot].tobytes(),
                Action("select", (slot,)),
                slot == self.row,
                self._previous.programs[slot].tobytes() if self._previous else None,
            )
            for slot in range(self.top, min(self.top + self.page, world.num))
        )
        measure = self.session.measure
        return SoupFrame(world.language, rows, self.top, world.num, layout, columns, measure)
