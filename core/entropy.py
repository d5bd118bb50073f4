"""High-order entropy: how much better a soup compresses than its byte frequencies explain."""

from typing import NamedTuple

import brotli
import numpy as np
from numpy.typing import NDArray

from .kernel.epoch import count_bytes


class Entropy(NamedTuple):
    counts: NDArray[np.int64]
    """How often each byte value occurs."""
    brotli_size: int

    @property
    def shannon(self) -> float:
        shares = self.counts[self.counts > 0] / self.counts.sum()
        return abs(float((shares * np.log2(shares)).sum()))

    @property
    def high_order(self) -> float:
        return self.shannon - 8 * self.brotli_size / int(self.counts.sum())


def entropy_of(programs: NDArray[np.uint8]) -> Entropy:
    tallies = np.zeros((4, 256), np.int64)
    count_bytes(programs, tallies)
    compressed = brotli.compress(programs.reshape(-1).data, quality=2, lgwin=24)
    return Entropy(tallies.sum(axis=0), len(compressed))
