"""Whether the soups that a run was given follow from each other.

A checkpoint records no seed. If the seed or another setting is wrong, replay from one checkpoint
makes a history that never happened, and does not arrive at the next. So each join is checked, by
that replay, before anything between its two ends is believed.
"""

from bisect import bisect_left
from itertools import pairwise

import numpy as np
from msgspec import Struct

from soupscope.core.simulation.snapshot import SoupState
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress, no_progress

from .rebuilding import make_given
from .store.directory import RunDirectory
from .store.file_run import FileRun
from .store.keyframes import DamagedKeyframeError, Keyframes
from .store.notes import read_note, write_note

_LONGEST_GLANCE = 256
"""Epochs. cubff saves this often unless told otherwise."""


class _CheckedJoins(Struct):
    joins: list[tuple[int, bool]]
    """Each join, and whether it holds."""


def given_soup(run: RunDirectory, epoch: int, progress: Progress = no_progress) -> SoupState:
    if isinstance(run, FileRun):
        return make_given(run, epoch, progress)
    try:
        return Keyframes(run).read(epoch)[0]
    except (OSError, DamagedKeyframeError):
        run.check_ours()
        raise InputError(
            f"{Keyframes(run).path(epoch)} is damaged, missing or another run's. It was loaded, "
            "so it cannot be rebuilt; copy it back, or load it again into a new run"
        ) from None


def given_ops(run: RunDirectory, epoch: int) -> int:
    if isinstance(run, FileRun):  # which spares making the soup
        return next(stage.ops for stage in reversed(run.stages) if stage.epoch == epoch)
    return given_soup(run, epoch).ops


class Joins:
    """A join is known by its later end: any given epoch but the first."""

    def __init__(self, run: RunDirectory, threads: int | None = None) -> None:
        self._run = run
        self._threads = threads
        self._given = sorted(run.settings.given_epochs)
        self._known: dict[int, bool] = {}

    def holds(self, join: int, progress: Progress = no_progress) -> bool:
        if join not in self._known:
            note = read_note(self._run, self._run.joins, _CheckedJoins)
            self._known.update(note.joins if note else ())
        if join not in self._known:
            self._known[join] = self._replay(join, progress)
            write_note(self._run, self._run.joins, _CheckedJoins(sorted(self._known.items())))
        return self._known[join]

    def require(self, epoch: int, progress: Progress = no_progress) -> None:
        """Refuse unless this epoch truly follows from the one before."""
        index = bisect_left(self._given, epoch)
        if 0 < index < len(self._given) and not self.holds(self._given[index], progress):
            raise InputError(self.complaint(self._given[index]))

    def unbroken_since(self, epoch: int, earliest: int, progress: Progress = no_progress) -> int:
        """How far back from `epoch` history can be followed, looking no further than `earliest`."""
        for join in reversed(self._given[1:]):
            if earliest < join <= epoch and not self.holds(join, progress):
                return join
        return max(earliest, self._run.settings.first_epoch)

    def unbroken_until(self, epoch: int, latest: int, progress: Progress = no_progress) -> int:
        for before, join in pairwise(self._given):
            if epoch <= before < latest and not self.holds(join, progress):
                return before
        return latest

    def glance(self, progress: Progress = no_progress) -> str | None:
        """Check the shortest join, if that is quick. A wrong setting would break them all."""
        gaps = [(join - before, join) for before, join in pairwise(self._given)]
        if gaps and min(gaps)[0] <= _LONGEST_GLANCE and not self.holds(min(gaps)[1], progress):
            return self.complaint(min(gaps)[1])
        return None

    def complaint(self, join: int) -> str:
        return (
            f"replay from the checkpoint of epoch {self._before(join):,} does not reach that of "
            f"epoch {join:,}, so the seed or settings are wrong and what lies between is unknown; "
            "load them again with the --seed, --lang and --mutation-prob that made them"
        )

    def _before(self, join: int) -> int:
        return self._given[self._given.index(join) - 1]

    def _replay(self, join: int, progress: Progress) -> bool:
        from soupscope.core.simulation.soup import Soup, restore

        start = self._before(join)
        soup = Soup(self._run.world, threads=self._threads)
        restore(soup, given_soup(self._run, start))
        while soup.epoch < join:
            soup.advance()
            progress((soup.epoch - start) / (join - start))
        return np.array_equal(soup.programs, given_soup(self._run, join).programs)
