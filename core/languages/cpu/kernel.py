"""The interpreters of the Z80 and the 8080: their readable steps, compiled."""

import numpy as np

from soupscope.core.kernel.interpreter import ENTRY, HALT, HALTED, OUT_OF_STEPS, STEPS, Interpreter
from soupscope.core.kernel.intrinsics import stack_integers
from soupscope.core.kernel.jit import Pointer, also_compile, helper
from soupscope.core.kernel.limits import LONG_TAPE_SIZE
from soupscope.core.kernel.step_log import log_step, log_write

from . import arithmetic, i8080, machine, prefixed, z80
from .i8080 import MOST_CYCLES, TABLE, step_8080
from .machine import CYCLES, PC, REGISTERS, SP, STOPPED, Z80_TAPE_SIZE, A, Cpu, F
from .z80 import step_z80

also_compile(machine, arithmetic, prefixed, z80, i8080)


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


def _z80_logging(tape: Pointer, _: Pointer, rules: Pointer, budget: int, outcome: Pointer) -> int:
    """Each byte is tagged with its own position before each step, so any other tag is a write."""
    tagged, registers, steps = stack_integers(), _z80_at_start(stack_integers()), 0
    while steps < budget and not registers[STOPPED]:
        pointer = registers[PC] % Z80_TAPE_SIZE
        log_step(outcome, steps, pointer, _logged_opcode(tape, pointer))
        for position in range(Z80_TAPE_SIZE):
            tagged[position] = (position + 1) << 8 | tape[position]
        step_z80(Cpu(registers, tagged, 0, Z80_TAPE_SIZE - 1, False))
        for position in range(Z80_TAPE_SIZE // 2, Z80_TAPE_SIZE):
            source, value = (tagged[position] >> 8) - 1, tagged[position] & 255
            log_write(outcome, steps, tape, Z80_TAPE_SIZE // 2, position, source, value)
        for position in range(Z80_TAPE_SIZE):
            tape[position] = tagged[position] & 255
        steps += 1
    return steps


@helper
def _logged_opcode(tape: Pointer, pointer: int) -> int:
    """256 times the place of its prefix in `Z80_PREFIXES`, plus the opcode."""
    page = length = 0
    if tape[pointer] | 0x20 == 0xFD:
        page, length = 3, 1
    following = tape[(pointer + length) % Z80_TAPE_SIZE]
    if following == 0xCB:
        page, length = page + 1, 3 if length else 1
    elif following == 0xED:
        page, length = page + 2, length + 1
    opcode: int = page * 256 + tape[(pointer + length) % Z80_TAPE_SIZE]
    return opcode


@helper
def _z80_at_start(registers: Pointer) -> Pointer:
    _cleared(registers)
    registers[SP], registers[A], registers[F] = 0xFFFF, 255, 255
    return registers


@helper
def _run_z80(memory: Pointer, budget: int, outcome: Pointer) -> int:
    registers, steps = _z80_at_start(stack_integers()), 0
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


Z80 = Interpreter(_z80_plain, _z80_tracing, np.zeros(1, np.uint8), _z80_logging)
I8080 = Interpreter(_8080_plain, None, np.array(list(TABLE), np.uint8))
