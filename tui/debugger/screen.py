"""The debugger's screen: moving through a trace, and drawing it."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

from soupscope.core.debugging.debugger import FORWARDS, Debugger
from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.trace import Trace

from ..palette import Palette
from ..screens.base import Areas
from ..screens.keys import KeyTable, next_speed
from ..screens.prompt import read_number
from ..widgets.bars import Hint, Notice, Scrubber, TitleBar
from ..widgets.line import Action
from ..widgets.tapes import PairFrame, window_for
from .byte_actions import ByteActions
from .experiments import Fork
from .frames import MachineFrame
from .keys import ABOUT, KEYS
from .spacetime import SpaceTime

SPEEDS = (1, 2, 4, 8, 15, 30, 60, 120, 250, 500, 1000, 2000, 4000, 8000)
DEFAULT_SPEED = 30
_GLOW_STEPS = 6
_SAMPLED_ROWS_PER_SECOND = 12


class DebuggerScreen(ByteActions):
    KEYS: ClassVar[KeyTable] = KEYS
    AREAS = 4
    DRAGGABLE = (1,)

    def __init__(self, pair: Pair, fork: Fork | None = None, speed: float = DEFAULT_SPEED) -> None:
        super().__init__(pair, fork)
        self.speed = speed
        """Steps a second."""
        self._credit = 0.0
        self._play_until: int | None = None
        self._window, self._top = _first_window(self.debugger), 0
        self._page = 1
        self._places = (-1, self.cursor)
        self._hides_noops = False

    def tick(self, seconds: float) -> None:
        if not self.playing:
            return
        self._credit += seconds * self.speed
        steps, self._credit = int(self._credit), self._credit % 1
        if self._play_until is not None:
            steps = min(steps, abs(self._play_until - self.debugger.moment))
        if steps:
            self._arrive(self.debugger.resume(self.playing, steps))
        if self.debugger.moment == self._play_until:
            self.playing = 0

    def play(self, direction: int, until: int | None = None) -> None:
        self.playing, self._play_until, self._credit = direction, until, 0.0

    def _arrive(self, reason: str | None) -> None:
        if reason:
            self.say(f"Stopped: {reason}.", "life")
            self.host.mark(reason)
        if reason or self.debugger.at_end or self.debugger.moment == 0:
            self.playing = 0

    def areas(self, width: int, height: int) -> Areas:
        self._follow()
        machine = self._machine()
        rows = min(_height_of(machine, width), height - 2)
        scrubber = Scrubber(self.debugger.moment / max(self.debugger.trace.length, 1))
        rest = height - 2 - rows
        return [
            (self._title(), 1),
            (scrubber, 1),
            (machine, rows),
            (self._space_time(rest - 1), rest),
        ]

    def _follow(self) -> None:
        """On a long tape, show whichever moved last: the pointer or the cursor."""
        places = self.debugger.trace.pointer(self.debugger.moment), self.cursor
        for place, before in zip(places, self._places, strict=True):
            if place != before:
                self.first_position = window_for(self.pair.language, place, self.first_position)
        self._places = places

    def _title(self) -> TitleBar:
        debugger, trace = self.debugger, self.debugger.trace
        position = f"before step {debugger.moment + 1:,}"
        if debugger.at_end:
            position = f"after step {trace.length:,}"
        state = f"{'▶' if self.playing > 0 else '◀'} {self.speed:g}/s" if self.playing else "‖"
        return TitleBar(
            (self.pair.title, self.pair.language.name),
            position,
            f"{trace.ops[debugger.moment]:,} ops",
            "■ halted" if debugger.at_end else state,
        )

    def _machine(self) -> MachineFrame:
        debugger, trace, moment = self.debugger, self.debugger.trace, self.debugger.moment
        tape = PairFrame(
            trace.language,
            debugger.tape,
            trace.view(moment).markers,
            trace.changed(0, moment),
            trace.written(moment - _GLOW_STEPS, moment),
            self.first_position,
            self.cursor,
            frozenset(debugger.breakpoints),
            frozenset(debugger.watchpoints),
        )
        breaks = frozenset(debugger.instruction_breaks)
        return MachineFrame(self.pair, trace, debugger.verdict, moment, tape, breaks)

    def _space_time(self, rows: int) -> SpaceTime:
        trace, self._page = self.debugger.trace, max(rows, 1)
        moments = _moments(trace, self._hides_noops)
        # Fast play shows a sample of the steps, which can be read and costs a link little.
        is_fast = self.playing and self.speed > DEFAULT_SPEED
        stride = math.ceil(self.speed / _SAMPLED_ROWS_PER_SECOND) if is_fast else 1
        moments = moments[::stride]
        index = min(bisect_left(moments, self.debugger.moment), len(moments) - 1)
        margin = self._page // 4
        # Turning a page, not scrolling, leaves most rows as they are from one step to the next.
        if index >= self._top + self._page:
            self._top = index - margin
        elif index < self._top:
            self._top = index - self._page + 1 + margin
        self._top = max(0, min(self._top, len(moments) - self._page))
        shown = tuple(moments[self._top : self._top + self._page])
        return SpaceTime(
            trace,
            shown,
            moments[index],
            self._window,
            self._hides_noops,
            stride,
            self.first_position,
            self._top,
            len(moments),
        )

    def standing_notice(self) -> Notice:
        if self.debugger.at_end:
            return Notice("Home resets. Pick a byte with h and l, and o finds who wrote it.")
        return Notice("Step both ways with the arrows, or by loop with [ and ]. ? lists every key.")

    def hints(self) -> tuple[Hint, ...]:
        return (
            Hint("→←", "step"),
            Hint("↓↑", "op"),
            Hint("space", "pause" if self.playing else "play"),
            Hint("b", "break"),
            Hint("c", "continue"),
            Hint("e", "edit"),
            Hint("o", "who wrote"),
            Hint("home", "reset"),
            Hint("]", "lap"),
            Hint("g", "go to"),
            Hint("v", "watch"),
            Hint("y", "copy"),
            Hint("r", "record"),
        )

    def about(self) -> tuple[str, ...]:
        return (*ABOUT, self.pair.language.manual)

    def perform(self, action: Action) -> None:
        """Moving by hand takes over from playing."""
        moment = self.debugger.moment
        super().perform(action)
        if self.debugger.moment != moment and action.name != "play":
            self.playing = 0

    def action_step(self, direction: int) -> None:
        self.debugger.step(direction)

    def action_wheel(self, direction: int) -> None:
        self._move_rows(3 * direction)

    def action_page(self, direction: int) -> None:
        self._top += direction * self._page
        self._move_rows(direction * self._page)

    def _move_rows(self, rows: int) -> None:
        moments = _moments(self.debugger.trace, self._hides_noops)
        index = bisect_left(moments, self.debugger.moment) + rows
        self.debugger.go_to(moments[max(0, min(index, len(moments) - 1))])

    def action_step_op(self, direction: int) -> None:
        self.debugger.step_op(direction)

    def action_step_lap(self, direction: int) -> None:
        if not self.debugger.step_lap(direction):
            self.say(f"No {_which(direction)} lap.")

    def action_step_write(self, direction: int) -> None:
        if not self.debugger.step_write(direction):
            self.say(f"No {_which(direction)} write.")

    def action_leave_loop(self, direction: int) -> None:
        if not self.debugger.leave_loop(direction):
            self.say("The pointer is not in a loop that repeats.")

    def action_go_to(self, moment: int) -> None:
        self.debugger.go_to(moment)

    def action_scroll_to(self, fraction: float) -> None:
        self.debugger.go_to(round(fraction * self.debugger.trace.length))

    def action_ask_step(self) -> None:
        self.playing, last = 0, max(self.debugger.trace.length, 1)
        self.ask(
            f"Go to just before which step? 1 to {last:,}",
            lambda text: self.debugger.go_to(read_number(text, "a step", 1, last) - 1),
        )

    def action_play(self, direction: int) -> None:
        is_pause = self.playing == direction or (self.playing and direction == FORWARDS)
        self.play(0 if is_pause else direction)
        if self.playing == FORWARDS and self.debugger.at_end:
            self.debugger.go_to(0)

    def action_change_speed(self, direction: int) -> None:
        self.speed = next_speed(SPEEDS, self.speed, direction)
        self.say(f"Playing speed: {self.speed:,g} step{'s' * (self.speed != 1)} a second.")

    def action_resume(self, direction: int) -> None:
        reason = self.debugger.resume(direction)
        self._arrive(reason)
        if not reason:
            self.say(f"No {_which(direction)} breakpoint or watchpoint was hit.")

    def action_toggle_noops(self) -> None:
        self._hides_noops = not self._hides_noops

    def action_next_window(self) -> None:
        self._window = (self._window + 1) % 3

    def action_escape(self) -> None:
        if self.playing:
            self.playing = 0
        elif not self.host.is_first(self):
            self.action_leave()


def _first_window(debugger: Debugger) -> int:
    """If only one half can be shown in full, the one where more happens."""
    language, trace = debugger.pair.language, debugger.trace
    if language.cell_width > 1 or not language.habitat.has_pairs:
        return 0
    changed = trace.changed(0, trace.length)
    return 1 + (2 * sum(position >= language.program_size for position in changed) > len(changed))


def _which(direction: int) -> str:
    return "later" if direction == FORWARDS else "earlier"


@lru_cache(maxsize=1)
def _moments(trace: Trace, only_ops: bool) -> Sequence[int]:
    """The rows of the space-time view."""
    if not only_ops:
        return range(trace.length + 1)
    return [*(moment for moment, step in enumerate(trace.steps) if step.is_op), trace.length]


@lru_cache(maxsize=1)
def _height_of(frame: MachineFrame, width: int) -> int:
    return len(frame.draw(Palette(0), width, 0))
