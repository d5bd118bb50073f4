"""The interpreters of the Z80 and the 8080: their readable steps, compiled."""

from inspect import isfunction

import numpy as np

from soupscope.core.kernel.interpreter import ENTRY, HALT, HALTED, OUT_OF_STEPS, STEPS, Interpreter
from soupscope.core.kernel.intrinsics import stack_integers
from soupscope.core.kernel.jit import Pointer, also_compile, helper
from soupscope.core.kernel.limits import LONG_TAPE_SIZE

from . import arithmetic, i8080, machine, prefixed, z80
from .i8080 import MOST_CYCLES, TABLE, step_8080
from .machine import CYCLES, REGISTERS, SP, STOPPED, Z80_TAPE_SIZE, A, Cpu, F
from .z80 import step_z80

for _module in (machine, arithmetic, prefixed, z80, i8080):
    for _function in vars(_module).values():
        if isfunction(_function) and _function.__module__ == _module.__name__:
            also_compile(_function)


def _z80_plain(tape: Pointer, _: Pointer, rules: Pointer, budget: int, outcome: Pointer) -> int:
    return _run_z80(tape, budget, outcome)


def _z80_tracing(
    tape: Pointer, sources: Pointer, rules: Pointer, budget: int, outcome: Pointer
) -> int:
    """A value with no tag was made in a register, and keeps the source of the byte it replaces."""
    tagged = stack_integers()
    for position in range(Z80_TAPE_SIZE):
        tagged[position] = (position + 1) << 8 | tape[position]
    steps = _run_z80(tagged, budget, outcome)
    for position in range(Z80_TAPE_SIZE):
        tape[position], tag = tagged[position] & 255, tagged[position] >> 8
        sources[position] = tag - 1 if tag else position
    return steps


@helper
def _run_z80(memory: Pointer, budget: int, outcome: Pointer) -> int:
    registers, steps = _cleared(stack_integers()), 0
    registers[SP], registers[A], registers[F] = 0xFFFF, 255, 255
    while steps < budget and not registers[STOPPED]:
        step_z80(Cpu(registers, memory, 0, Z80_TAPE_SIZE - 1, False))
        steps += 1
    return _report(registers, steps, outcome)


def _8080_plain(tape: Pointer, _: Pointer, rules: Pointer, budget: int, outcome: Pointer) -> int:
    registers, steps = _cleared(stack_integers()), 0
    while steps < budget and not registers[STOPPED] and registers[CYCLES] <= MOST_CYCLES:
        step_8080(Cpu(registers, tape, outcome[ENTRY], LONG_TAPE_SIZE - 1, True), rules)
        steps += 1
    return _report(registers, steps, outcome)


@helper
def _cleared(registers: Pointer) -> Pointer:
    for register in range(REGISTERS):
        registers[register] = 0
    return registers


@helper
def _report(registers: Pointer, steps: int, outcome: Pointer) -> int:
    outcome[STEPS], outcome[HALT] = steps, HALTED if registers[STOPPED] else OUT_OF_STEPS
    return steps


Z80 = Interpreter(_z80_plain, _z80_tracing, np.zeros(1, np.uint8))
I8080 = Interpreter(_8080_plain, None, np.array(list(TABLE), np.uint8))
