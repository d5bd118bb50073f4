"""Which bytes of a replicator matter, found by changing them and scoring it again."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.cores import usable_cores
from soupscope.core.support.errors import InputError

from .score import chance_clause, replicates, replication_scores
from .thresholds import REPLICATOR_SCORE


class Lethality(NamedTuple):
    """Of the 255 changes that one byte can undergo."""

    lethal: int
    example: int | None
    """A value that is lethal there: an inert one, if that is."""


class Knockouts:
    """A change is lethal if the score falls below half of the program's own."""

    def __init__(self, language: AnyLanguage, program: bytes, budget: int) -> None:
        self._language = language
        self._budget = budget
        self._program = np.frombuffer(program, np.uint8)
        self.score = int(self._scores(self._program[None])[0])
        self._blanks = np.full_like(self._program, language.inert_byte)
        """For each position, the byte that knocks it out."""
        if not language.instructions:
            # With no no-ops a zero is the most inert byte, and a zero of its own must change too.
            self._blanks[self._program == language.inert_byte] = language.bland_byte

    @cached_property
    def is_replicator(self) -> bool:
        return replicates(self._language, self._program.tobytes(), self._budget)

    @cached_property
    def essential(self) -> tuple[int, ...]:
        """The positions at which an inert byte is lethal. Only a replicator has any."""
        if not self.is_replicator:
            return ()
        mutants = np.tile(self._program, (len(self._program), 1))
        np.fill_diagonal(mutants, self._blanks)
        return tuple(np.flatnonzero(self._are_dead(mutants)).tolist())

    def stripped(self) -> tuple[bytes, int]:
        """The program with every other byte made inert, and its score.

        Bytes that stand in for each other are none of them essential. If it cannot do without all
        those, they are taken away one at a time, for as long as it still replicates.
        """
        self.require_replicator()
        inert = self._language.inert_byte
        essential = list(self.essential)
        bare = np.full_like(self._program, inert)
        bare[essential] = self._program[essential]
        if not self._replicates(bare):
            bare = self._program.copy()
            for position in reversed(range(len(bare))):
                if bare[position] != inert and position not in essential:
                    bare[position] = inert
                    if not self._replicates(bare):
                        bare[position] = self._program[position]
        return bare.tobytes(), int(self._scores(bare[None])[0])

    def landscape(self, first: int = 0) -> Iterator[Lethality]:
        """For each position in turn. This is slow: it scores 255 programs for each."""
        self.require_replicator()
        pool = ThreadPoolExecutor(usable_cores())
        try:
            yield from pool.map(self._lethality, range(first, len(self._program)))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _lethality(self, position: int) -> Lethality:
        values = np.delete(np.arange(256), int(self._program[position]))
        mutants = np.tile(self._program, (len(values), 1))
        mutants[:, position] = values
        lethal = values[self._are_dead(mutants)].tolist()
        blank = int(self._blanks[position])
        if not lethal:
            return Lethality(0, None)
        return Lethality(len(lethal), blank if blank in lethal else lethal[0])

    def require_replicator(self) -> None:
        if not self.is_replicator:
            scores = f"scores {self.score}{chance_clause(self.score)}"
            raise InputError(f"that program {scores}, so it is no replicator")

    def _replicates(self, program: NDArray[np.uint8]) -> bool:
        score = self._scores(program[None])[0]
        return bool(score >= REPLICATOR_SCORE and 2 * score >= self.score)

    def _are_dead(self, programs: NDArray[np.uint8]) -> NDArray[np.bool_]:
        return 2 * self._scores(programs) < self.score

    def _scores(self, programs: NDArray[np.uint8]) -> NDArray[np.int64]:
        return replication_scores(self._language, programs, self._budget)
