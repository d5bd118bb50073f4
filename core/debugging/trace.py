"""A whole execution, recorded by the readable step, so that any moment of it is a look-up.

A *moment* is a number of steps completed: 0 is the start and `length` the end. Users count steps
from 1, so the step that is about to run at moment `m` is step `m + 1`.
"""

from typing import Any

from ..languages.base import AnyLanguage, Halt, StateView, Step

_HALT_REASONS = {
    Halt.OUT_OF_STEPS: "all its steps are spent",
    Halt.LEFT_TAPE: "the pointer left the tape",
    Halt.UNMATCHED_BRACKET: "a bracket had to jump and has no match",
}


class Trace:
    def __init__(self, language: AnyLanguage, tape: bytes, budget: int) -> None:
        self.language = language
        self.budget = budget
        self.halt = Halt.OUT_OF_STEPS
        state = language.start(tape)
        self.steps: list[Step[Any]] = []
        """What happens between each moment and the next."""
        self.tapes, self.states, self.ops = [tape], [state], [0]
        """The tape, the machine and the ops so far, at each moment."""
        for _ in range(budget):
            step = language.step(tape, state)
            state = step.state
            for position, value, _source in step.writes:
                if tape[position] != value:
                    tape = tape[:position] + bytes([value]) + tape[position + 1 :]
            self.steps.append(step)
            self.tapes.append(tape)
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
        pairs = enumerate(zip(self.tapes[earlier], self.tapes[later], strict=True))
        return frozenset(position for position, (old, new) in pairs if old != new)

    def written(self, earlier: int, later: int) -> frozenset[int]:
        """The positions written between two moments, even with the value that they had."""
        steps = self.steps[max(earlier, 0) : later]
        return frozenset(write.position for step in steps for write in step.writes)
