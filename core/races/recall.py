"""A tracing interpreter that remembers what it made of each pair.

A race's soup has few kinds of program, so most of its meetings have happened before. Tracing takes
no shortcuts through a loop, which in Forth makes such a meeting cost as much as the first.
"""

import numpy as np
from numba import int64, uint64

from soupscope.core.kernel.hashing import mix
from soupscope.core.kernel.interpreter import Interpreter, interpret
from soupscope.core.kernel.intrinsics import copy, shifted, word_at
from soupscope.core.kernel.jit import Pointer, helper
from soupscope.core.kernel.limits import MAX_PAIR_SIZE

_WORD_SIZE = 8
_ENTRIES = 8192

# Places in an entry. It begins with the tape as it was.
_AFTER = MAX_PAIR_SIZE
_SOURCES = 2 * MAX_PAIR_SIZE
_IS_FILLED = 3 * MAX_PAIR_SIZE
_ENTRY_SIZE = _IS_FILLED + _WORD_SIZE

# Places in the table, after the entries.
_ADDRESS = _ENTRIES * _ENTRY_SIZE
_TAPE_SIZE = _ADDRESS + _WORD_SIZE
_RULES = _TAPE_SIZE + _WORD_SIZE


def with_recall(interpreter: Interpreter, tape_size: int) -> Interpreter:
    """For tracing alone, on one thread and with one budget. It counts no ops."""
    table = np.zeros(_RULES + interpreter.rules.size, np.uint8)
    table[_ADDRESS:_RULES].view(np.int64)[:] = interpreter.address(tracing=True), tape_size
    table[_RULES:] = interpreter.rules.ravel()
    return Interpreter(_tracing, _tracing, table)


def _tracing(tape: Pointer, sources: Pointer, table: Pointer, budget: int, outcome: Pointer) -> int:
    size = int64(word_at(shifted(table, _TAPE_SIZE)))
    entry = shifted(table, _entry_number(tape, size) * _ENTRY_SIZE)
    if entry[_IS_FILLED] and _are_equal(entry, tape, size):
        copy(tape, shifted(entry, _AFTER), size)
        copy(sources, shifted(entry, _SOURCES), size)
        return 0
    copy(entry, tape, size)
    address = int64(word_at(shifted(table, _ADDRESS)))
    interpret(address, tape, sources, shifted(table, _RULES), budget, outcome)
    copy(shifted(entry, _AFTER), tape, size)
    copy(shifted(entry, _SOURCES), sources, size)
    entry[_IS_FILLED] = 1
    return 0


@helper
def _entry_number(tape: Pointer, size: int) -> int:
    digest = uint64(0)
    for position in range(0, size, _WORD_SIZE):
        digest = mix(digest ^ uint64(word_at(shifted(tape, position))))
    number: int = int64(digest % uint64(_ENTRIES))
    return number


@helper
def _are_equal(one: Pointer, other: Pointer, size: int) -> bool:
    differences = 0
    for position in range(size):
        differences += one[position] != other[position]
    return differences == 0
