"""A BFF variant as the table of rules that its kernels read. Needs no numba.

The first 256 entries give each byte's code: 0 for a no-op, else an action in the high four bits,
head1's move in the next two and head0's in the lowest two. The variant's settings follow.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

SYMBOLS = "<>{}+-.,[]"
HEAD_MOVES = {"<": (-1, 0), ">": (1, 0), "{": (0, -1), "}": (0, 1)}
TAPE_SIZE = 128
WRAP = TAPE_SIZE - 1

MOVE, RAISE, LOWER, COPY_TO_HEAD1, COPY_TO_HEAD0, OPEN, CLOSE = range(7)
_ACTIONS = {"+": RAISE, "-": LOWER, ".": COPY_TO_HEAD1, ",": COPY_TO_HEAD0, "[": OPEN, "]": CLOSE}

SIGNIFICANT_BITS, HEADS_ON_TAPE, FIXED_JUMP, OPCODES = range(256, 260)
"""Where each setting is in the table. From `OPCODES` on there is an opcode for each symbol."""


def build_rules(
    symbols: Sequence[str | None],
    opcodes: Mapping[str, int],
    *,
    significant_bits: int,
    heads_on_tape: bool,
    fixed_jump: int,
    copy_moves_head1: bool,
) -> NDArray[np.uint8]:
    """`symbols` gives the instruction, if any, that each byte is."""
    moves = {**HEAD_MOVES, ",": (0, 1 if copy_moves_head1 else 0)}

    def code(symbol: str) -> int:
        move0, move1 = moves.get(symbol, (0, 0))
        return _ACTIONS.get(symbol, MOVE) << 4 | (move1 & 3) << 2 | move0 & 3

    codes = [code(symbol) if symbol else 0 for symbol in symbols]
    settings = [significant_bits, heads_on_tape, fixed_jump]
    # A missing instruction repeats another's opcode, which adds nothing to a search.
    searched = [opcodes.get(symbol, opcodes["<"]) for symbol in SYMBOLS]
    return np.array(codes + settings + searched, np.uint8)
