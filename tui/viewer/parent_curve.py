"""A fork's parent, and its entropy as a line behind the fork's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from soupscope.core.runs.parents import parent_name, parent_of
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.file_run import FileRun
from soupscope.core.runs.store.measure_log import MeasureFollower
from soupscope.core.support.errors import EXPECTED_ERRORS
from soupscope.core.support.progress import Progress
from soupscope.tui.app.jobs import Lane
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.plots import EIGHTHS, EpochAxis
from soupscope.tui.drawing.tapes import GUTTER

STROKES = ".-'"
"""A line through the low, middle and high third of a cell."""
_READ_EVERY = 5.0
"""Seconds. The parent may still be running."""
Absence = Literal["not found", "not known", "left out"]


@dataclass(frozen=True)
class ParentCurve:
    name: str
    epochs: tuple[int, ...] = ()
    entropies: tuple[float, ...] = ()
    absence: Absence | None = None

    @property
    def explanation(self) -> str:
        if self.absence == "not known":
            return (
                "Its parent is not known. Only the name was kept, and no run of that name could be "
                "shown to have had the soup that this one began with."
            )
        if self.absence == "left out":
            return "Its parent's measures are not in the file."
        if self.absence:
            return "Its parent was not found: it has been deleted, moved or replaced."
        return "The dotted line on the timeline is its parent's entropy."


class ParentFollower:
    def __init__(self, fork: RunDirectory, lane: Lane) -> None:
        self._fork = fork
        self._lane = lane
        self._parent: RunDirectory | None = None
        self._measures: MeasureFollower | None = None
        self._wait = 0.0
        self._has_searched = False
        name = parent_name(fork)
        self.curve = None if name is None else ParentCurve(name)

    def tick(self, seconds: float) -> None:
        self._wait -= seconds
        if self.curve and self._wait <= 0 and self._lane.job is None:
            self._wait = _READ_EVERY
            self._lane.start("", self._read, self._keep)

    def _keep(self, curve: ParentCurve) -> None:
        self.curve = curve

    def _read(self, progress: Progress) -> ParentCurve:
        assert self.curve is not None
        if isinstance(self._fork, FileRun):
            return ParentCurve(self.curve.name, absence="left out")
        with suppress(*EXPECTED_ERRORS):
            if parent := self._find(progress):
                if not (self._measures and self._parent and self._parent.path == parent.path):
                    self._parent = parent
                    self._measures = MeasureFollower(parent)
                rows = self._measures.refresh()
                parent.check_ours()  # after the read, so that nothing of another run is believed
                epochs = tuple(row.epoch for row in rows)
                return ParentCurve(parent.name, epochs, tuple(row.entropy for row in rows))
        self._measures = None
        is_known = self._fork.settings.parent or self._parent
        return ParentCurve(self.curve.name, absence="not found" if is_known else "not known")

    def _find(self, progress: Progress) -> RunDirectory | None:
        """If only its name was kept, a search takes a replay, so there is just one."""
        if self._has_searched and not self._fork.settings.parent:
            return self._parent
        parent = parent_of(self._fork, progress)
        self._has_searched = True
        return parent


def sample_within(
    axis: EpochAxis, epochs: Sequence[int], values: Sequence[float]
) -> list[float | None]:
    """As the axis samples it, but it ends where its measures do."""
    if not epochs or epochs[-1] <= axis.first or epochs[0] > axis.last:
        return [None] * axis.columns
    end = axis.column_of(epochs[-1])
    return [value if x <= end else None for x, value in enumerate(axis.sample(epochs, values))]


def stroke_at(value: float, top: float, rows: int) -> tuple[int, str]:
    """The row, counted from the bottom, and the glyph of a line that passes at this value."""
    steps = rows * len(STROKES)
    row, part = divmod(max(0, min(int(value / top * steps), steps - 1)), len(STROKES))
    return row, STROKES[part]


def with_line_behind(
    palette: Palette,
    bars: list[Line],
    heights: Sequence[float | None],
    values: Sequence[float | None],
    top: float,
) -> list[Line]:
    """The line of `values` shows through the bars, and is left out where it follows their tops."""
    cells = [[(glyph, style) for text, style, _ in bar.segments for glyph in text] for bar in bars]
    too_near = top / len(bars) / len(STROKES) / 2
    for x, (height, value) in enumerate(zip(heights, values, strict=True), GUTTER):
        if value is None or (height is not None and abs(value - height) < too_near):
            continue
        row, stroke = stroke_at(value, top, len(bars))
        glyph, style = cells[-1 - row][x]
        if style and glyph in EIGHTHS[-2:]:
            cells[-1 - row][x] = stroke, palette("inverse") + style
        elif glyph == " " or (glyph in EIGHTHS and x % 2):
            # A cell cannot hold both the line and the top of a bar, so they take turns.
            cells[-1 - row][x] = stroke, palette("text")
    lines = []
    for bar, row_cells in zip(bars, cells, strict=True):
        line = Line(palette).add_cells((glyph, style or palette()) for glyph, style in row_cells)
        line.targets = bar.targets
        lines.append(line)
    return lines
