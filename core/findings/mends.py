"""The single changes that would make a program replicate, found by trying every one."""

import math
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from msgspec import Struct

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.cores import usable_cores
from soupscope.core.support.progress import Progress, no_progress

from .score import replicator_scores

_MOST_UNASKED_STEPS = 16_384
UNNOTICED_SECONDS = 0.7
"""Nearly every program needs far less. One whose mutants all loop may need several."""
_Effect = tuple[tuple[int, ...], int]
"""Some values, and the score that each gives."""


class Mend(Struct, frozen=True):
    """Any one of these values, at any one of these positions, makes a replicator of this score."""

    positions: tuple[int, ...]
    values: tuple[int, ...]
    score: int
    value: int
    """The one to use: the inert byte, if that is among them."""

    @property
    def position(self) -> int:
        """The one to use."""
        return self.positions[0]

    @property
    def changes(self) -> int:
        return len(self.positions) * len(self.values)

    def applied_to(self, program: bytes) -> bytes:
        return program[: self.position] + bytes([self.value]) + program[self.position + 1 :]


class Mends(Struct, frozen=True):
    program: bytes
    rows: tuple[Mend, ...]
    """The highest score first."""

    @property
    def tried(self) -> int:
        return 255 * len(self.program)

    @property
    def working(self) -> int:
        return sum(row.changes for row in self.rows)


def mends_of(
    language: AnyLanguage, program: bytes, budget: int, progress: Progress = no_progress
) -> Mends:
    places: dict[_Effect, list[int]] = defaultdict(list)
    pool = ThreadPoolExecutor(usable_cores())
    try:
        found = pool.map(partial(_effects_at, language, program, budget), range(len(program)))
        for position, effects in enumerate(found):
            progress((position + 1) / len(program))
            for effect in effects:
                places[effect].append(position)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    inert = language.inert_byte
    rows = [
        Mend(tuple(positions), values, score, inert if inert in values else values[0])
        for (values, score), positions in places.items()
    ]
    rows.sort(key=lambda row: (-row.score, -row.changes, row.position))
    return Mends(program, tuple(rows))


def quick_mends_of(
    language: AnyLanguage, program: bytes, budget: int, seconds: float = math.inf
) -> Mends | None:
    """For answers that were not asked for them: all the mends, or None if they take too long.

    `seconds` are the processor's, so that a busy machine gives up no sooner.
    """
    if budget > _MOST_UNASKED_STEPS:
        return None
    deadline = time.process_time() + seconds

    def keep_time(_: float) -> None:
        if time.process_time() > deadline:
            raise TimeoutError

    try:
        return mends_of(language, program, budget, keep_time)
    except TimeoutError:
        return None


def _effects_at(language: AnyLanguage, program: bytes, budget: int, position: int) -> list[_Effect]:
    values = np.delete(np.arange(256), program[position])
    mutants = np.tile(np.frombuffer(program, np.uint8), (len(values), 1))
    mutants[:, position] = values
    scores, _ = replicator_scores(language, mutants, budget)
    return [
        (tuple(values[scores == score].tolist()), score) for score in set(scores.tolist()) - {0}
    ]
