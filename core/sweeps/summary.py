"""A sweep at a glance. Its runs have no directories, and leave only a result each as they end.

Needs no numba.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from soupscope.core.support.changes import Changes
from soupscope.core.support.heartbeats import Heartbeat, is_overdue, read_heartbeat
from soupscope.core.support.ownership import is_owned

from .plan import SweepPlan
from .statistics import Report
from .store import SweepStore

_SMALL = 1 << 16
"""Bytes of results that are read at once, and at every change."""


@dataclass(frozen=True, eq=False)
class SweepSummary:
    store: SweepStore
    plan: SweepPlan
    is_running: bool = False
    heartbeat: Heartbeat | None = None
    report: Report | None = None
    """None until its results have been read."""


class SweepFollower:
    """Reads only the files that have changed. It raises if the sweep cannot be read."""

    def __init__(self, path: Path) -> None:
        self._store = SweepStore(path)
        self._changes = Changes()
        self._changes.any_in(self._store.plan_file)
        self._summary = SweepSummary(self._store, self._store.plan())
        self._is_stale = True
        self._size_read = 0

    def is_outdated(self) -> bool:
        """If so its plan has changed or gone, and it takes a new follower."""
        return self._changes.any_in(self._store.plan_file)

    def refresh(self, *, is_thorough: bool = True) -> SweepSummary:
        """The same object, unless something has changed. Only a thorough one reads much."""
        store = self._store
        beat = store.signs.heartbeat
        has_changed = self._changes.any_in(beat)
        may_be_gone = self._summary.is_running and is_overdue(self._changes.states[beat].written)
        if has_changed or may_be_gone:
            self._summary = replace(
                self._summary, is_running=is_owned(store.signs), heartbeat=read_heartbeat(beat)
            )
        self._is_stale |= self._changes.any_in(store.results)
        size = self._changes.states[store.results].size
        has_grown = abs(size - self._size_read) > size // 50
        is_worth_it = is_thorough and (has_grown or not self._summary.is_running)
        if self._is_stale and (size <= _SMALL or is_worth_it):
            report = Report(self._summary.plan, store.outcomes().values())
            self._summary = replace(self._summary, report=report)
            self._is_stale = False
            self._size_read = size
        return self._summary
