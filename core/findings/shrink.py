"""A search for the fewest working bytes that still replicate, and score no less.

A working byte is any but the language's inert byte. The search counts its work in steps and never
in seconds, so it gives the same answer on any machine.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import islice

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from soupscope.core.kernel.trials import GENERATIONS, TRIALS
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.cores import usable_cores
from soupscope.core.support.progress import Progress, no_progress

from .knockouts import Knockouts
from .rewrites import Rewrites
from .score import replicator_scores

_ALLOWED_STEPS = 1_000_000_000
"""Were every run to use its whole budget. Most take shortcuts, and so far less."""
_LEAST_STEPS_A_RUN = 1536
"""Shorter runs cost more for each step."""
_RUNS_A_SCREEN = 12
_RUNS_A_SCORE = TRIALS * GENERATIONS
_BATCH = 64
_SHARES = 2
_DETOURS = 60


class Shrunk(Struct, frozen=True):
    program: bytes
    score: int
    working: int
    score_before: int
    working_before: int
    zeros_before: int
    """How many of those were zeros at its end, as padding is."""
    tried: int = 0
    """How many other programs."""
    is_spent: bool = False
    """Whether the search used up its work while it still had something to try."""


def shrink(
    language: AnyLanguage,
    program: bytes,
    budget: int,
    progress: Progress = no_progress,
    on_best: Callable[[Shrunk], None] = lambda _: None,
) -> Shrunk:
    """`on_best` hears of the program itself, then of each better one. Refuses a non-replicator."""
    knockouts = Knockouts(language, program, budget)
    knockouts.require_replicator()
    with ThreadPoolExecutor(min(usable_cores(), _SHARES)) as pool:
        search = _Search(language, budget, pool, progress, on_best)
        return search.run(program, knockouts.score)


class _SpentError(Exception):
    pass


class _Search:
    def __init__(
        self,
        language: AnyLanguage,
        budget: int,
        pool: Executor,
        progress: Progress,
        on_best: Callable[[Shrunk], None],
    ) -> None:
        self._language = language
        self._budget = budget
        self._pool = pool
        self._progress = progress
        self._on_best = on_best
        self._rewrites = Rewrites(language)
        self._allowed_runs = _ALLOWED_STEPS // max(budget, _LEAST_STEPS_A_RUN)
        self._runs = 0
        self._seen: set[bytes] = set()

    def run(self, program: bytes, score: int) -> Shrunk:
        working = self._rewrites.count(program)
        zeros = working - self._rewrites.count(program.rstrip(b"\0"))
        self._best = Shrunk(program, score, working, score, working, zeros)
        self._on_best(self._best)
        try:
            self._blank_groups()
            while self._cut() or self._detour() or self._trade():
                self._blank_groups()
        except _SpentError:
            return replace(self._best, tried=len(self._seen), is_spent=True)
        return replace(self._best, tried=len(self._seen))

    def _blank_groups(self) -> None:
        """One pass, each group taken from what the last has left, since most of these succeed."""
        for group in self._rewrites.groups(self._best.program):
            self._improves([self._rewrites.blanked(self._best.program, group)])

    def _cut(self) -> bool:
        return self._improves(self._rewrites.cuts(self._best.program))

    def _detour(self) -> bool:
        """A program that is no shorter may be one that can do without a byte."""
        working = self._best.working
        others = self._passing(self._rewrites.rearrangements(self._best.program))
        for other in islice(others, _DETOURS):
            if self._best.working < working or self._improves(self._rewrites.knockouts(other)):
                return True
        return False

    def _trade(self) -> bool:
        return self._improves(self._rewrites.trades(self._best.program))

    def _improves(self, programs: Iterable[bytes]) -> bool:
        """Try those that are shorter than the best, until one is as good."""
        shorter = (each for each in programs if self._rewrites.count(each) < self._best.working)
        return any(self._passing(shorter))

    def _passing(self, programs: Iterable[bytes]) -> Iterator[bytes]:
        """Those that are new, replicate and score no less. Any that is shorter becomes the best."""
        unseen = self._unseen(programs)
        while batch := list(islice(unseen, self._batch_size())):
            passed = []
            for program, score in zip(batch, self._scores(batch), strict=True):
                if score >= self._best.score_before:
                    self._keep_if_shorter(program, score)
                    passed.append(program)
            yield from passed

    def _keep_if_shorter(self, program: bytes, score: int) -> None:
        working = self._rewrites.count(program)
        if working < self._best.working:
            self._best = replace(self._best, program=program, score=score, working=working)
            self._on_best(self._best)

    def _unseen(self, programs: Iterable[bytes]) -> Iterator[bytes]:
        for program in programs:
            if program not in self._seen:
                self._seen.add(program)
                yield program

    def _batch_size(self) -> int:
        affordable = (self._allowed_runs - self._runs) // (_RUNS_A_SCREEN + _RUNS_A_SCORE)
        if affordable < 1:
            raise _SpentError
        return min(affordable, _BATCH)

    def _scores(self, batch: list[bytes]) -> list[int]:
        self._progress(self._runs / self._allowed_runs)
        programs = np.frombuffer(b"".join(batch), np.uint8).reshape(len(batch), -1)
        each = self._pool.map if len(batch) > _SHARES else map
        shares = np.array_split(programs, min(len(batch), _SHARES))
        scores = []
        judge = partial(replicator_scores, self._language, budget=self._budget)
        for found, scored in each(judge, shares):
            self._runs += len(found) * _RUNS_A_SCREEN + scored * _RUNS_A_SCORE
            scores += found.tolist()
        return scores
