"""Which rows of the space-time view are on show, and which half of the tape."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache

from soupscope.core.debugging.debugger import Debugger
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages.habitats import Feature

from .cursor import Cursor
from .motion import DEFAULT_SPEED, Motion
from .spacetime import SpaceTime, Window

_SAMPLED_ROWS_PER_SECOND = 12


class SpaceTimePager:
    def __init__(self, debugger: Debugger, cursor: Cursor, motion: Motion) -> None:
        self._debugger, self._cursor, self._motion = debugger, cursor, motion
        self._window = _first_window(debugger)
        self._top, self._page = 0, 1
        self._hides_noops = False

    def frame(self, rows: int) -> SpaceTime:
        trace, motion, self._page = self._debugger.trace, self._motion, max(rows, 1)
        # Fast play shows a sample of the steps, which can be read and costs a link little.
        is_fast = motion.playing and motion.speed > DEFAULT_SPEED
        stride = math.ceil(motion.speed / _SAMPLED_ROWS_PER_SECOND) if is_fast else 1
        moments = _moments(trace, self._hides_noops)[::stride]
        index = min(bisect_left(moments, self._debugger.moment), len(moments) - 1)
        margin = self._page // 4
        # Turning a page, not scrolling, leaves most rows as they are from one step to the next.
        if index >= self._top + self._page:
            self._top = index - margin
        elif index < self._top:
            self._top = index - self._page + 1 + margin
        self._top = max(0, min(self._top, len(moments) - self._page))
        return SpaceTime(
            trace,
            tuple(moments[self._top : self._top + self._page]),
            moments[index],
            self._window,
            self._hides_noops,
            stride,
            self._cursor.first_shown,
            self._top,
            len(moments),
        )

    def move(self, rows: int) -> None:
        moments = _moments(self._debugger.trace, self._hides_noops)
        index = bisect_left(moments, self._debugger.moment) + rows
        self._debugger.go_to(moments[max(0, min(index, len(moments) - 1))])

    def turn_page(self, direction: int) -> None:
        self._top += direction * self._page
        self.move(direction * self._page)

    def toggle_noops(self) -> None:
        self._hides_noops = not self._hides_noops

    def next_window(self) -> None:
        self._window = Window((self._window + 1) % len(Window))


def _first_window(debugger: Debugger) -> Window:
    """If only one half can be shown in full, the one where more happens."""
    language, trace = debugger.pair.language, debugger.trace
    if language.cell_width > 1 or not language.habitat.offers(Feature.PARTNERS):
        return Window.BOTH
    changed = trace.changed(0, trace.length)
    in_b = sum(position >= language.program_size for position in changed)
    return Window.SECOND if 2 * in_b > len(changed) else Window.FIRST


@lru_cache(maxsize=1)
def _moments(trace: Trace, only_ops: bool) -> Sequence[int]:
    """The rows of the space-time view."""
    if not only_ops:
        return range(trace.length + 1)
    return [*(moment for moment, step in enumerate(trace.steps) if step.is_op), trace.length]
