"""A place in a trace, the ways to move it, and an undo history of experiments.

Every movement takes a direction, `FORWARDS` or `BACKWARDS`, and is the same search either way.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from soupscope.core.languages.base import Write

from .outline import Row, outline_of
from .pair import Pair
from .trace import Trace
from .verdict import Verdict, verdict_of

FORWARDS = 1
BACKWARDS = -1


class Execution(NamedTuple):
    """All that is slow to work out for a pair."""

    trace: Trace
    verdict: Verdict
    outline: Sequence[Row]


def execution_of(pair: Pair) -> Execution:
    trace = pair.run()
    return Execution(trace, verdict_of(trace), outline_of(trace))


class Debugger:
    def __init__(self, pair: Pair) -> None:
        self.moment = 0
        self.breakpoints: set[int] = set()
        """Positions: stop when the pointer is on one."""
        self.instruction_breaks: set[str] = set()
        self.watchpoints: set[int] = set()
        """Positions: stop at a step that writes one."""
        self._undo: list[tuple[Pair, int]] = []
        self._redo: list[tuple[Pair, int]] = []
        self._load(pair, 0)

    def _load(self, pair: Pair, moment: int, execution: Execution | None = None) -> None:
        self.pair = pair
        self.trace, self.verdict, self.outline = execution or execution_of(pair)
        self.go_to(moment)

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def earlier_pair(self) -> Pair | None:
        """The pair before the last experiment, or else before its mutations."""
        if self._undo and self._undo[-1][0].meeting == self.pair.meeting:
            return self._undo[-1][0]
        return self.pair.without_mutations()

    @property
    def tape(self) -> bytes:
        return self.trace.tapes[self.moment]

    @property
    def at_end(self) -> bool:
        return self.moment == self.trace.length

    def go_to(self, moment: int) -> None:
        self.moment = max(0, min(moment, self.trace.length))

    def step(self, count: int) -> None:
        self.go_to(self.moment + count)

    def step_op(self, direction: int) -> bool:
        """Go to the next real instruction. This and the other searches say if they found one."""
        return self._run(direction, lambda moment: self.trace.steps[moment].is_op)

    def step_lap(self, direction: int) -> bool:
        """Go to where a lap of a loop starts: just after a backward jump."""
        return self._run(direction, self._follows_jump_back)

    def step_write(self, direction: int) -> bool:
        return self._run(direction, lambda moment: bool(self.trace.steps[moment].writes))

    def leave_loop(self, direction: int) -> bool:
        """Go to the nearest moment outside the innermost loop that is running, if one is."""
        loop = self._current_loop()
        if loop is not None:
            self._run(direction, lambda moment: self.trace.pointer(moment) not in loop)
        return loop is not None

    def resume(self, direction: int, most_steps: int | None = None) -> str | None:
        """Continue to a breakpoint or watchpoint, and say which it was."""
        if self._run(direction, lambda moment: bool(self.stop_reason(moment)), most_steps):
            return self.stop_reason(self.moment)
        return None

    def stop_reason(self, moment: int) -> str | None:
        pointer = self.trace.pointer(moment)
        if pointer in self.breakpoints:
            return f"breakpoint at {pointer}"
        instruction = self.pair.language.instruction(self.trace.tapes[moment][pointer])
        if instruction in self.instruction_breaks:
            return f"breakpoint on {instruction}"
        for write in self.trace.steps[moment].writes:
            if write.position in self.watchpoints:
                return f"watchpoint on {write.position}"
        return None

    def go_to_writer(self, position: int) -> Write | None:
        """Go back to the step that last wrote a byte. If none did, stay."""
        for moment in reversed(range(self.moment)):
            for write in self.trace.steps[moment].writes:
                if write.position == position:
                    self.moment = moment
                    return write
        return None

    def go_to_last_write(self, position: int) -> bool:
        """Go to the step that gave a byte what it ends with, before any that only repeat that."""
        stores = [store for store in self.trace.stores if store.position == position]
        while len(stores) > 1 and not stores[-1].is_change:
            if stores[-1].origin != stores[-2].origin:
                break
            stores.pop()
        self.moment = stores[-1].moment if stores else 0
        return bool(stores)

    def experiment(self, pair: Pair, moment: int = 0, execution: Execution | None = None) -> None:
        """`execution` is the pair's, if that has been worked out already."""
        self._undo.append((self.pair, self.moment))
        self._redo.clear()
        self._load(pair, moment, execution)

    def next_generation(self) -> None:
        """Make the offspring the parent, with the partner that its own parent had."""
        parent = self.verdict.parent
        offspring = self.trace.half(1 - parent, self.trace.length)
        self.experiment(self.pair.with_half(parent, offspring))

    def undo(self) -> bool:
        return self._restore(self._undo, self._redo)

    def redo(self) -> bool:
        return self._restore(self._redo, self._undo)

    def _restore(self, source: list[tuple[Pair, int]], keep: list[tuple[Pair, int]]) -> bool:
        if not source:
            return False
        keep.append((self.pair, self.moment))
        self._load(*source.pop())
        return True

    def _run(
        self, direction: int, stops: Callable[[int], bool], most_steps: int | None = None
    ) -> bool:
        for _ in range(self.trace.length if most_steps is None else most_steps):
            if not 0 <= self.moment + direction <= self.trace.length:
                break
            self.moment += direction
            if not self.at_end and stops(self.moment):
                return True
        return False

    def _follows_jump_back(self, moment: int) -> bool:
        return moment > 0 and self.trace.pointer(moment) <= self.trace.pointer(moment - 1)

    def _current_loop(self) -> range | None:
        """The smallest stretch that is jumped back over without the pointer leaving it first."""
        ahead = self._loop_among(range(self.moment, self.trace.length))
        behind = self._loop_among(range(self.moment, 0, -1))
        return min((loop for loop in (ahead, behind) if loop is not None), key=len, default=None)

    def _loop_among(self, moments: range) -> range | None:
        """The first stretch to be jumped back over that holds every place passed on the way."""
        lowest = self.trace.pointer(self.moment)
        highest = lowest
        for moment in moments:
            pointer = self.trace.pointer(moment)
            lowest = min(lowest, pointer)
            highest = max(highest, pointer)
            if self._follows_jump_back(moment):
                loop = range(pointer, self.trace.pointer(moment - 1) + 1)
                if lowest in loop and highest in loop:
                    return loop
        return None
