"""The work of an epoch around the interpreter: gather each pair, mutate it, run it, put it back."""

import numpy as np
from numba import uint8, uint64
from numpy.typing import NDArray

from .hashing import mix, mutations_32, stream
from .interpreter import interpret
from .intrinsics import (
    copy_64,
    fetch_add,
    prefetch,
    shifted,
    stack_bytes,
    stack_integers,
    stack_words,
    start_of,
    trailing_zeros,
)
from .jit import Pointer, Word, helper, kernel

SIZE = 64
_BATCH = 256
"""Pairs that a thread claims at once: few enough that threads finish together."""
_LOOKAHEAD = 6
CLAIMED, OPS = 0, 1
"""The counters in `shared`."""


@kernel
def fill_at_random(soup: NDArray[np.uint8], seed: Word) -> None:
    first = uint64(soup.size) * stream(seed, 0)
    memory = start_of(soup)
    for index in range(soup.size):
        memory[index] = uint8(mix(first + uint64(index)))


@kernel
def count_bytes(soup: NDArray[np.uint8], tallies: NDArray[np.int64]) -> None:
    """Add to four rows of 256 counts in turn, so that a run of one byte does not stall the CPU."""
    memory, counts = start_of(soup), start_of(tallies)
    for index in range(soup.size):
        counts[(index & 3) << 8 | memory[index]] += 1


@kernel
def run_pairs(
    programs: NDArray[np.uint8],
    order: NDArray[np.uint32],
    running_pairs: int,
    shared: NDArray[np.int64],
    first_draw: Word,
    threshold: Word,
    address: int,
    rules: NDArray[np.uint8],
    budget: int,
) -> None:
    """Claim and run pairs until none is left. Any number of threads may call this at once."""
    soup, slots, pairs = start_of(programs), start_of(order), order.size // 2
    tape, origins, outcome = stack_bytes(), stack_words(), stack_integers()
    while True:
        first, ops = fetch_add(shifted(start_of(shared), CLAIMED), _BATCH), 0
        if first >= pairs:
            return
        for pair in range(first, min(first + _BATCH, pairs)):
            ahead = min(pair + _LOOKAHEAD, pairs - 1)
            prefetch(shifted(soup, slots[2 * ahead] * SIZE))
            prefetch(shifted(soup, slots[2 * ahead + 1] * SIZE))

            left = shifted(soup, slots[2 * pair] * SIZE)
            right = shifted(soup, slots[2 * pair + 1] * SIZE)
            copy_64(tape, left)
            copy_64(shifted(tape, SIZE), right)
            if threshold:
                _mutate(tape, first_draw + uint64(pair * 2 * SIZE), threshold)
            if pair < running_pairs:
                ops += interpret(address, tape, origins, start_of(rules), budget, outcome)
            copy_64(left, tape)
            copy_64(right, shifted(tape, SIZE))
        fetch_add(shifted(start_of(shared), OPS), ops)


@helper
def _mutate(tape: Pointer, first_draw: Word, threshold: Word) -> None:
    for block in range(0, 2 * SIZE, 32):
        hits = mutations_32(first_draw + uint64(block), threshold)
        while hits:
            position = block + trailing_zeros(hits)
            tape[position] = uint8(mix(first_draw + uint64(position)))
            hits &= hits - uint64(1)
