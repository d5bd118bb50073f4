"""BFF's tuned interpreter: the same tape, steps, ops and halt as `Bff.step`, by three shortcuts.

No-op skipping. Vector compares give the set of instructions ahead of the pointer, and the gap to
the next one is charged as steps. The set is rebuilt after a jump, and after a write ahead of the
pointer that makes or unmakes an instruction.

Laps. A loop with no bracket inside is handed to `laps`.

Cycle skipping. If pointer and heads recur after a backward jump and nothing has changed meanwhile,
the whole machine has recurred, so whole periods are added to the steps and ops without being run.
Brent's method finds the recurrence: one remembered state, replaced at doubling intervals.
"""

import numpy as np
from numba import int64
from numpy.typing import NDArray

from soupscope.core.kernel.interpreter import (
    HALT,
    LEFT_TAPE,
    OUT_OF_STEPS,
    STEPS,
    UNMATCHED_BRACKET,
    Interpreter,
    source_at,
    store,
)
from soupscope.core.kernel.jit import Pointer, helper

from .laps import run_laps
from .logger import log_run
from .searches import NO_MATCH, decode, instructions_from, jump_target, operands, pop_first
from .table import CLOSE, HEADS_ON_TAPE, MOVE, OPEN, SIGNIFICANT_BITS, TAPE_SIZE, WRAP

_FORGOTTEN = -1


def build_interpreter(rules: NDArray[np.uint8]) -> Interpreter:
    return Interpreter(_plain, _tracing, rules, log_run)


def _plain(tape: Pointer, _: Pointer, rules: Pointer, budget: int, outcome: Pointer) -> int:
    ops, outcome[STEPS], outcome[HALT] = _run(tape, None, rules, budget)
    return ops


def _tracing(tape: Pointer, sources: Pointer, rules: Pointer, budget: int, outcome: Pointer) -> int:
    ops, outcome[STEPS], outcome[HALT] = _run(tape, sources, rules, budget)
    return ops


@helper
def _run(tape: Pointer, sources: Pointer, rules: Pointer, budget: int) -> tuple[int, int, int]:
    pointer = head0 = head1 = steps = ops = 0
    if rules[HEADS_ON_TAPE]:
        pointer, head0, head1 = 2, tape[0] & WRAP, tape[1] & WRAP
    seen, seen_steps, seen_ops, jumps, patience = _FORGOTTEN, 0, 0, 0, 1
    low, high = instructions_from(tape, rules, pointer)

    while True:
        position, low, high = pop_first(low, high)
        steps += position - pointer
        if position == TAPE_SIZE and steps <= budget:
            return ops, steps, LEFT_TAPE
        if steps >= budget:
            return ops, budget, OUT_OF_STEPS
        pointer, steps, ops = position + 1, steps + 1, ops + 1
        action, move0, move1 = decode(rules, tape[position])

        if MOVE < action < OPEN:
            target, source, addend = operands(action, head0, head1)
            value = (int64(tape[source]) + addend) & 255
            stale = (target > position) & ((rules[value] == 0) != (rules[tape[target]] == 0))
            if store(tape, sources, target, source_at(sources, source), value):
                seen, patience = _FORGOTTEN, 1
            if stale:
                low, high = instructions_from(tape, rules, pointer)
        head0, head1 = (head0 + move0) & WRAP, (head1 + move1) & WRAP
        if action < OPEN or (tape[head0] & rules[SIGNIFICANT_BITS] == 0) != (action == OPEN):
            continue

        landing = jump_target(tape, rules, position, action == OPEN)
        if not 0 <= landing < TAPE_SIZE:
            return ops, steps, UNMATCHED_BRACKET if landing == NO_MATCH else LEFT_TAPE
        pointer = landing + 1
        if action == CLOSE:
            state = (pointer * TAPE_SIZE + head0) * TAPE_SIZE + head1
            jumps += 1
            if state == seen:
                periods = (budget - steps) // (steps - seen_steps)
                steps += periods * (steps - seen_steps)
                ops += periods * (ops - seen_ops)
                seen = _FORGOTTEN
            elif jumps >= patience:
                seen, seen_steps, seen_ops, jumps, patience = state, steps, ops, 0, 2 * patience

            pointer, head0, head1, lap_steps, lap_ops, changed = run_laps(
                tape, sources, rules, landing, position, head0, head1, budget - steps
            )
            steps, ops = steps + lap_steps, ops + lap_ops
            if changed:
                seen, patience = _FORGOTTEN, 1
        low, high = instructions_from(tape, rules, pointer)
