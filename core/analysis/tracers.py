"""Tracer tokens: a byte's origin, together with its present value."""

import numpy as np
from numpy.typing import NDArray

from ..kernel.intrinsics import stack_integers
from ..kernel.jit import kernel
from ..runs.history import History, Progress, part_of
from ..runs.measures import all_measures
from ..runs.notes import TokenCounts, read_tokens, write_tokens
from ..snapshot import SoupState
from ..soup import state_of

_TOP = 32


def token_counts(state: SoupState) -> tuple[int, int]:
    """How many tokens are distinct, and how many bytes the 32 commonest have."""
    assert state.origins is not None
    tokens = state.origins.reshape(-1) << np.uint64(8)
    tokens |= state.programs.reshape(-1)
    tokens.sort()
    return _count_runs(tokens)


def count_tokens(history: History, progress: Progress) -> TokenCounts:
    """At every measured epoch: as the engine counted them, or else by replay, which is kept."""
    counts = read_tokens(history.run)
    measures = {row.epoch: row.tokens for row in all_measures(history.run)}
    counts |= {epoch: (tokens[0], tokens[1]) for epoch, tokens in measures.items() if tokens}
    if missing := sorted(measures.keys() - counts.keys()):
        for index, epoch in enumerate(missing):
            soup = history.soup_at(
                epoch, part_of(progress, index / len(missing), (index + 1) / len(missing))
            )
            counts[epoch] = token_counts(state_of(soup))
        write_tokens(history.run, counts)
    return {epoch: counts[epoch] for epoch in measures}


@kernel
def _count_runs(tokens: NDArray[np.uint64]) -> tuple[int, int]:
    """`longest` is kept in ascending order."""
    longest, distinct, start = stack_integers(), 0, 0
    for rank in range(_TOP):
        longest[rank] = 0
    for end in range(1, tokens.size + 1):
        if end == tokens.size or tokens[end] != tokens[start]:
            length, start, distinct, rank = end - start, end, distinct + 1, 0
            if length > longest[0]:
                while rank + 1 < _TOP and longest[rank + 1] < length:
                    longest[rank], rank = longest[rank + 1], rank + 1
                longest[rank] = length
    total = 0
    for rank in range(_TOP):
        total += longest[rank]
    return distinct, total
