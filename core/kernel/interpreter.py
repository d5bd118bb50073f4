"""The one shape that every language's compiled interpreter has.

    interpreter(tape, origins, rules, budget, outcome) -> ops

`rules` is the variant's table, so one compiled function serves a whole family. `outcome` receives
the steps taken and the halt's code. `origins` holds a word for each byte; only the tracing build of
an interpreter touches it. Kernels call an interpreter by address, so they are compiled once for all
languages, and a language only when it is used.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from ..languages.base import Halt
from .intrinsics import BYTES, I64, INTEGERS, WORDS, primitive, stack_words, start_of
from .jit import c_function, kernel

_ARGUMENTS = (BYTES, WORDS, BYTES, types.int64, INTEGERS)
HALTS = tuple(Halt)
STEPS, HALT = 0, 1
"""The fields of `outcome`."""


@dataclass(frozen=True, eq=False)
class Interpreter:
    plain: Callable[..., int]
    tracing: Callable[..., int]
    rules: NDArray[np.uint8]

    def address(self, tracing: bool = False) -> int:
        return int(_compile(self.tracing if tracing else self.plain).address)

    def run(self, tape: bytes, budget: int) -> tuple[bytes, int, int, Halt]:
        """The tape after one run, its steps, its ops and why it halted."""
        memory = np.frombuffer(bytearray(tape), np.uint8)
        outcome = np.zeros(2, np.int64)
        ops = _run_tape(self.address(), memory, self.rules, budget, outcome)
        return memory.tobytes(), int(outcome[STEPS]), ops, HALTS[outcome[HALT]]


@cache
def _compile(function: Callable[..., int]) -> Any:
    return c_function(function, types.int64(*_ARGUMENTS))


@primitive(types.int64, types.int64, *_ARGUMENTS)
def interpret(
    builder: Any, address: Any, tape: Any, origins: Any, rules: Any, budget: Any, outcome: Any
) -> Any:
    values = [tape, origins, rules, budget, outcome]
    function = ir.FunctionType(I64, [value.type for value in values])
    return builder.call(builder.inttoptr(address, function.as_pointer()), values)


@kernel
def _run_tape(
    address: int,
    tape: NDArray[np.uint8],
    rules: NDArray[np.uint8],
    budget: int,
    outcome: NDArray[np.int64],
) -> int:
    ops: int = interpret(
        address, start_of(tape), stack_words(), start_of(rules), budget, start_of(outcome)
    )
    return ops
