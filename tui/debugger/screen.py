"""The debugger's screen: it lays out a trace, and hands keys to its controllers."""

from collections.abc import Callable
from functools import lru_cache

from soupscope.core.debugging.debugger import Debugger
from soupscope.core.debugging.pair import Pair
from soupscope.core.support.errors import InputError
from soupscope.tui.drawing.bars import Hint, Notice, Scrubber, TitleBar
from soupscope.tui.drawing.clicks import Spot
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.tapes import PairFrame
from soupscope.tui.shell.keys import KeyTable
from soupscope.tui.shell.screen import Areas, BaseScreen, ClickTable

from . import keys
from .cursor import Cursor
from .experiments import Experiments
from .frames import MachineFrame
from .motion import DEFAULT_SPEED, Motion
from .sharing import Sharing
from .spacetime_pager import SpaceTimePager
from .stops import Stops

_GLOW_STEPS = 6
Fork = Callable[[bytes], None]
"""Forks the run that the pair came from, with this tape in the pair's place."""


class DebuggerScreen(BaseScreen):
    AREAS = 4
    DRAGGABLE = (1,)

    def __init__(self, pair: Pair, fork: Fork | None = None, speed: float = DEFAULT_SPEED) -> None:
        super().__init__()
        self._fork = fork
        self.debugger = debugger = Debugger(pair)
        self.cursor = Cursor(debugger, self.dialogue)
        self.motion = Motion(debugger, self.host, self.dialogue, speed)
        self._pager = SpaceTimePager(debugger, self.cursor, self.motion)
        self._stops = Stops(debugger, self.cursor, self.dialogue)
        self._experiments = Experiments(debugger, self.cursor, self.motion, self.dialogue)
        self._sharing = Sharing(debugger, self.cursor, self.host, self.dialogue)

    @property
    def pair(self) -> Pair:
        return self.debugger.pair

    def key_table(self) -> KeyTable:
        return {
            "Moving through the run": keys.moving_keys(self.debugger, self.motion, self._pager),
            "Bytes and breakpoints": keys.byte_keys(self.cursor, self._stops, self.motion),
            "Experiments": keys.experiment_keys(self._experiments, self._sharing, self._fork_run),
            "Space-time": keys.space_time_keys(self._pager, self._escape),
        }

    def click_table(self) -> ClickTable:
        return {
            Spot.BYTE: self.cursor.go_to,
            Spot.MOMENT: self.debugger.go_to,
            Spot.FRACTION: self.motion.go_to_fraction,
        }

    def wheel(self, direction: int) -> None:
        self._pager.move(3 * direction)

    def pasted(self, text: str) -> None:
        self._experiments.paste(text)

    def tick(self, seconds: float) -> None:
        self.motion.tick(seconds)

    def areas(self, width: int, height: int) -> Areas:
        self.motion.stop_if_moved_by_hand()
        self.cursor.follow()
        machine = self._machine()
        rows = min(_height_of(machine, width), height - 2)
        scrubber = Scrubber(self.debugger.moment / max(self.debugger.trace.length, 1))
        rest = height - 2 - rows
        return [
            (self._title(), 1),
            (scrubber, 1),
            (machine, rows),
            (self._pager.frame(rest - 1), rest),
        ]

    def _title(self) -> TitleBar:
        debugger, trace = self.debugger, self.debugger.trace
        position = f"before step {debugger.moment + 1:,}"
        if debugger.at_end:
            position = f"after step {trace.length:,}"
        playing, speed = self.motion.playing, self.motion.speed
        state = f"{'▶' if playing > 0 else '◀'} {speed:g}/s" if playing else "‖"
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
            self.cursor.first_shown,
            self.cursor.position,
            frozenset(debugger.breakpoints),
            frozenset(debugger.watchpoints),
        )
        breaks = frozenset(debugger.instruction_breaks)
        return MachineFrame(self.pair, trace, debugger.verdict, moment, tape, breaks)

    def standing_notice(self) -> Notice:
        if self.debugger.at_end:
            return Notice("Home resets. Pick a byte with h and l, and o finds who wrote it.")
        return Notice("Step both ways with the arrows, or by loop with [ and ]. ? lists every key.")

    def hints(self) -> tuple[Hint, ...]:
        return (
            Hint("→←", "step"),
            Hint("↓↑", "op"),
            Hint("space", "pause" if self.motion.playing else "play"),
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
        return (*keys.ABOUT, self.pair.language.manual)

    def _escape(self) -> None:
        if self.motion.playing:
            self.motion.stop()
        elif not self.is_first:
            self.leave()

    def _fork_run(self) -> None:
        if self._fork is None:
            raise InputError("only a pair opened from the viewer can fork its run")
        self.leave()
        self._fork(self.pair.tape)


@lru_cache(maxsize=1)
def _height_of(frame: MachineFrame, width: int) -> int:
    return len(frame.draw(Palette(0), width, 0))
