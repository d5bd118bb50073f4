"""High-order entropy over the whole run, which is also the way to move through it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from soupscope.core.measures.measure import Measure
from soupscope.core.measures.thresholds import TRANSITION_ENTROPY
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.plots import EpochAxis, area, compact

_LEAST_TOP = 2


class Mean(NamedTuple):
    value: float
    since: int | None
    """The epoch after which it was taken, unless it is of the present moment."""


@dataclass(frozen=True)
class Timeline:
    axis: EpochAxis
    measures: tuple[Measure, ...]
    current: Measure | None
    epoch: int
    """The one on show."""
    ops_per_pair: Mean | None
    work_name: str
    cursor: int | None
    birth: int | None = None

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        entropies = [row.entropy for row in self.measures]
        top = max(math.ceil(max(entropies, default=0)), _LEAST_TOP)
        values = self.axis.sample([row.epoch for row in self.measures], entropies)
        # A line drawn between two measures must not reach life before the transition does.
        for column in range(self.axis.column_of(self._transition) if self._transition else 0):
            values[column] = values[column] and min(values[column] or 0, TRANSITION_ENTROPY - 1e-6)
        bars = area(
            palette,
            self.axis,
            values,
            height - 2,
            top,
            str(top),
            lambda value: palette("life" if value >= TRANSITION_ENTROPY else "accent"),
            self.cursor,
        )
        return [self._caption(palette, width), *bars, self._labels(palette)]

    @property
    def _transition(self) -> int | None:
        return self.measures[-1].transition if self.measures else None

    def _caption(self, palette: Palette, width: int) -> Line:
        """The fullest wording that fits."""
        for brevity in range(4):
            left, right = self._figures(palette, brevity), self._legend(palette, brevity)
            if left.width + right.width < width:
                break
        return left.finish(right, width)

    def _figures(self, palette: Palette, brevity: int) -> Line:
        line = Line(palette).add(" entropy " if brevity > 1 else " high-order entropy ", "faint")
        if self.current:
            is_alive = self.current.entropy >= TRANSITION_ENTROPY
            line.add(f"{self.current.entropy:z.2f}", "life" if is_alive else "strong")
            if self.current.epoch != self.epoch:
                line.add(f" at {self.current.epoch:,}", "faint")
        else:
            line.add("-", "faint")
        if self.ops_per_pair and brevity < 3:
            name, (value, since) = self.work_name, self.ops_per_pair
            line.add(f"  {name.replace(' per ', '/')} " if brevity > 1 else f"   {name} ", "faint")
            line.add(compact(value), "strong")
            line.add("" if since is None else f" since {since:,}", "faint")
        return line

    def _legend(self, palette: Palette, brevity: int) -> Line:
        line = Line(palette)
        if self._transition is not None:
            words = "" if brevity > 2 else "transition "
            line.add(f"◆ {words}{self._transition:,} ", "life", Click(Spot.EPOCH, self._transition))
        elif brevity == 0:
            line.add(f"life shows as {TRANSITION_ENTROPY:.0f} or more ", "faint")
        return line

    def _labels(self, palette: Palette) -> Line:
        marks = [
            (self.cursor, "▲", f"{self.cursor or 0:,}", "strong"),
            (self._transition, "◆", "", "life"),
            (self.birth, "★", "birth", "alarm"),
        ]
        known = [(at, symbol, words, style) for at, symbol, words, style in marks if at is not None]
        return self.axis.labels(palette, known)
