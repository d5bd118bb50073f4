"""High-order entropy: how much better a soup compresses than its byte frequencies explain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from soupscope.core.kernel.intrinsics import start_of
from soupscope.core.kernel.jit import kernel
from soupscope.core.support.compression import compressed_size


class Entropy(NamedTuple):
    counts: NDArray[np.int64]
    """How often each byte value occurs."""
    brotli_size: int

    @property
    def shannon(self) -> float:
        return shannon_of(self.counts)

    @property
    def high_order(self) -> float:
        return self.shannon - 8 * self.brotli_size / int(self.counts.sum())


def entropy_of(programs: NDArray[np.uint8]) -> Entropy:
    return Entropy(byte_counts(programs), compressed_size(programs))


def shannon_of(counts: NDArray[np.int64]) -> float:
    shares = counts[counts > 0] / counts.sum()
    return abs(float((shares * np.log2(shares)).sum()))


def byte_counts(programs: NDArray[np.uint8]) -> NDArray[np.int64]:
    tallies = np.zeros((4, 256), np.int64)
    _count_bytes(programs, tallies)
    counts: NDArray[np.int64] = tallies.sum(axis=0)
    return counts


@kernel
def _count_bytes(soup: NDArray[np.uint8], tallies: NDArray[np.int64]) -> None:
    """Add to four rows of 256 counts in turn, so that a run of one byte does not stall the CPU."""
    memory = start_of(soup)
    counts = start_of(tallies)
    for index in range(soup.size):
        counts[(index & 3) << 8 | memory[index]] += 1
