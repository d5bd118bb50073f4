"""A whole execution, recorded by the readable step, so that any moment of it is a look-up.

A *moment* is a number of steps completed: 0 is the start and `length` the end. Users count steps
from 1, so the step that is about to run at moment `m` is step `m + 1`.
"""

from typing import Any, cast

import numpy as np

from soupscope.core.kernel.halt import Halt
from soupscope.core.languages.base import AnyLanguage, StateView, Step, Write

_HALT_REASONS = {
    Halt.OUT_OF_STEPS: "all its steps are spent",
    Halt.LEFT_TAPE: "the pointer left the tape",
    Halt.UNMATCHED_BRACKET: "a bracket has no match",
    Halt.STACK_OVERFLOW: "the stack is full",
    Halt.STACK_UNDERFLOW: "the stack has too few values",
    Halt.HALTED: "it reached a halt instruction",
}


class Tapes:
    """The tape at each moment. A long one is kept whole only now and then, and patched between."""

    def __init__(self, tape: bytes) -> None:
        self._gap = max(len(tape) // 1024, 1)
        self._wholes = [tape]
        self._changes: list[tuple[int, int]] = []
        self._counts = [0]

    def add(self, tape: bytearray, writes: tuple[Write, ...]) -> None:
        """Apply a step's writes, and keep the moment after it."""
        for position, value, _ in writes:
            if tape[position] != value:
                tape[position] = value
                self._changes.append((position, value))
                if len(self._changes) % self._gap == 0:
                    self._wholes.append(bytes(tape))
        self._counts.append(len(self._changes))

    def __getitem__(self, moment: int) -> bytes:
        whole, patches = divmod(count := self._counts[moment], self._gap)
        if not patches:
            return self._wholes[whole]
        tape = bytearray(self._wholes[whole])
        for position, value in self._changes[count - patches : count]:
            tape[position] = value
        return bytes(tape)


class Trace:
    def __init__(self, language: AnyLanguage, tape: bytes, budget: int, entry: int = 0) -> None:
        self.language = language
        self.halt = Halt.OUT_OF_STEPS
        state, memory = language.start(tape, entry), bytearray(tape)
        self.steps: list[Step[Any]] = []
        """What happens between each moment and the next."""
        self.tapes, self.states, self.ops = Tapes(tape), [state], [0]
        """The tape, the machine and the ops so far, at each moment."""
        for _ in range(budget):
            step = language.step(cast(bytes, memory), state)
            state = step.state
            self.steps.append(step)
            self.tapes.add(memory, step.writes)
            self.states.append(state)
            self.ops.append(self.ops[-1] + step.is_op)
            if step.halt:
                self.halt = step.halt
                break

    @property
    def length(self) -> int:
        return len(self.steps)

    @property
    def halt_reason(self) -> str:
        return _HALT_REASONS[self.halt]

    def pointer(self, moment: int) -> int:
        return self.language.pointer(self.states[moment])

    def view(self, moment: int) -> StateView:
        return self.language.view(self.tapes[moment], self.states[moment])

    def explain(self, moment: int) -> str:
        if moment == self.length:
            return f"Halted: {self.halt_reason}."
        return self.language.explain(self.tapes[moment], self.states[moment])

    def changed(self, earlier: int, later: int) -> frozenset[int]:
        """The positions whose bytes differ between two moments."""
        old, new = (np.frombuffer(self.tapes[moment], np.uint8) for moment in (earlier, later))
        return frozenset(np.flatnonzero(old != new).tolist())

    def written(self, earlier: int, later: int) -> frozenset[int]:
        """The positions written between two moments, even with the value that they had."""
        steps = self.steps[max(earlier, 0) : later]
        return frozenset(write.position for step in steps for write in step.writes)
