"""The trials behind the replication score."""

import numpy as np
from numpy.typing import NDArray

from .interpreter import interpret
from .intrinsics import copy, shifted, stack_bytes, stack_integers, start_of
from .jit import kernel


@kernel
def breed(
    programs: NDArray[np.uint8],
    partners: NDArray[np.uint8],
    generations: int,
    address: int,
    rules: NDArray[np.uint8],
    budget: int,
    tapes: NDArray[np.uint8],
) -> None:
    """Run each program with each partner, then its offspring likewise. Keep the last tapes."""
    trials, size = partners.shape
    sources, outcome = stack_bytes(), stack_integers()
    for index in range(programs.shape[0]):
        for trial in range(trials):
            left = shifted(start_of(tapes), (index * trials + trial) * 2 * size)
            right = shifted(left, size)
            copy(right, shifted(start_of(programs), index * size), size)
            for _ in range(generations):
                copy(left, right, size)
                copy(right, shifted(start_of(partners), trial * size), size)
                interpret(address, left, sources, start_of(rules), budget, outcome)
