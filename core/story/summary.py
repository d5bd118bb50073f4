"""A run at a glance, from its small files and the ends of its long ones. Needs no numba."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import EventKind
from soupscope.core.measures.measure import Measure
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.event_log import latest_events
from soupscope.core.runs.store.keyframes import keyframes_in
from soupscope.core.runs.store.measure_log import last_measure, sampled_measures
from soupscope.core.runs.store.messages import Phase, Status, describe_failure, read_status
from soupscope.core.runs.store.notes import read_last_look
from soupscope.core.runs.store.reach import latest_epoch
from soupscope.core.support.changes import Changes, state_of_file
from soupscope.core.support.heartbeats import Heartbeat, is_overdue, read_heartbeat

from .replayed import read_replayed

_SAMPLES = 24
_EVENT_TAIL = 1 << 14
_SMALL_NOTE = 1 << 18
"""Both in bytes."""
_SPEED_MARKS = 6
"""An engine reports once a second, so a speed is the mean of about five."""


class Life(StrEnum):
    """From the most to the least."""

    ALIVE = "alive"
    """Replicators are in sight, and entropy is 1 or more."""
    BORN = "born"
    """Short of that, some are in sight, or one was born and is not known to have died out."""
    EXTINCT = "extinct"
    NONE = "none"
    """None in sight, which does not prove that there are none."""


@dataclass(frozen=True, eq=False)
class RunSummary:
    run: RunDirectory
    made: float
    """When its settings were written."""
    status: Status
    epoch: int = 0
    heartbeat: Heartbeat | None = None
    speed: float | None = None
    """Epochs a second, lately. None unless it runs, and has been seen at two moments."""
    is_stopping: bool = False
    is_suspended: bool = False
    failure: str | None = None
    measure: Measure | None = None
    """The last."""
    has_damaged_measures: bool = False
    samples: tuple[Measure, ...] = ()
    """A few measures from all of its length, if they were asked for."""
    events: tuple[Event, ...] = ()
    """The latest on record, in order, without their reasons."""
    last_look: int | None = None

    @property
    def host(self) -> str | None:
        """Where its engine runs, or died. One that stops as it should leaves no trace."""
        return self.heartbeat.host if self.heartbeat else None

    @property
    def life(self) -> Life:
        if self.measure and self.measure.is_alive:
            return Life.ALIVE
        if self.measure and self.measure.has_replicators:
            return Life.BORN
        watched = [event.kind for event in self.events if event.is_from_watch]
        if not watched:
            return Life.NONE
        return Life.BORN if watched[-1] is EventKind.BIRTH else Life.EXTINCT

    @property
    def leader(self) -> tuple[str, float] | None:
        """The commonest species at the last measure, and its share."""
        species = (self.measure.species if self.measure else None) or {}
        shares = [(name, each.share) for name, each in species.items() if each.share]
        return max(shares, key=lambda pair: pair[1], default=None)

    @property
    def curve(self) -> tuple[Measure, ...]:
        """The samples, up to the last measure."""
        last = self.measure
        if last is None or not self.samples:
            return ()
        return (*(row for row in self.samples if row.epoch < last.epoch), last)


class SummaryFollower:
    """Reads only the files that have changed. It raises if the run cannot be read."""

    def __init__(self, path: Path) -> None:
        self._changes = Changes()
        self._run = RunDirectory.open(path)
        self._changes.any_in(self._run.settings_file, self._run.stamp_file)
        made = self._changes.states[self._run.settings_file].written
        self._summary = RunSummary(self._run, made, Status())
        self._marks: deque[tuple[float, int]] = deque(maxlen=_SPEED_MARKS)
        self._sampled_size = 0

    def is_outdated(self) -> bool:
        """If so its settings have changed or gone, and it takes a new follower."""
        return self._changes.any_in(self._run.settings_file, self._run.stamp_file)

    def refresh(self, *, is_thorough: bool = True) -> RunSummary:
        """The same object, unless something has changed. Only a thorough one takes samples."""
        facts = {**self._engine(), **self._measures(), **self._events(), **self._last_look()}
        if is_thorough:
            facts |= self._samples()
        if facts:
            summary = replace(self._summary, **facts)
            self._summary = replace(summary, epoch=self._epoch_of(summary))
        return self._summary

    def _epoch_of(self, summary: RunSummary) -> int:
        """Its keyframes need listing only if no engine has had the last word."""
        status = summary.status
        if summary.failure or not status.epoch:
            return latest_epoch(self._run)
        return max(status.epoch, summary.measure.epoch if summary.measure else 0)

    def _engine(self) -> dict[str, Any]:
        run = self._run
        beat = run.engine_signs.heartbeat
        has_changed = self._changes.any_in(run.status, beat, run.stop_request)
        # An engine that is killed changes no file.
        may_be_gone = self._summary.status.is_live and is_overdue(
            self._changes.states[beat].written
        )
        if not has_changed and not may_be_gone:
            return {}
        status = read_status(run)
        heartbeat = read_heartbeat(beat)
        is_suspended = may_be_gone and heartbeat is not None and heartbeat.is_suspended
        return {
            "status": status,
            "heartbeat": heartbeat,
            "speed": None if is_suspended else self._speed(status),
            "is_stopping": status.is_live and run.stop_request.exists(),
            "is_suspended": is_suspended,
            "failure": describe_failure(run, status),
        }

    def _speed(self, status: Status) -> float | None:
        """By the times on its files, so the clock of another machine makes no difference."""
        marks = self._marks
        if status.phase != Phase.RUNNING or status.pid != self._summary.status.pid:
            marks.clear()
        if status.phase != Phase.RUNNING:
            return None
        written = self._changes.states[self._run.status].written
        if not marks:
            marks.extend(self._newest_keyframe())
        if not marks or status.epoch > marks[-1][1]:
            marks.append((written, status.epoch))
        seconds = marks[-1][0] - marks[0][0]
        return (marks[-1][1] - marks[0][1]) / seconds if seconds > 0.9 else None

    def _newest_keyframe(self) -> list[tuple[float, int]]:
        """Its time and epoch, unless the engine has been started or steered since."""
        with suppress(OSError, ValueError):
            newest = max(keyframes_in(self._run.keyframes))
            written = newest.stat().st_mtime
            if written > state_of_file(self._run.control).written:
                return [(written, int(newest.stem))]
        return []

    def _measures(self) -> dict[str, Any]:
        if not self._changes.any_in(self._run.measures):
            return {}
        has_rows = self._changes.states[self._run.measures].size > 0
        measure = last_measure(self._run)
        return {"measure": measure, "has_damaged_measures": has_rows and measure is None}

    def _samples(self) -> dict[str, Any]:
        """They are taken again once the file has grown by the gap between two."""
        size = self._changes.states[self._run.measures].size
        if 0 <= size - self._sampled_size <= size // _SAMPLES:
            return {}
        self._sampled_size = size
        return {"samples": tuple(sampled_measures(self._run, _SAMPLES))}

    def _events(self) -> dict[str, Any]:
        run = self._run
        if not self._changes.any_in(run.events, run.story):
            return {}
        told = latest_events(run, _EVENT_TAIL)
        if 0 < self._changes.states[run.story].size <= _SMALL_NOTE:
            told += read_replayed(run).events
        events = {event.key: event for event in told}
        return {"events": tuple(events[key] for key in sorted(events))}

    def _last_look(self) -> dict[str, Any]:
        has_changed = self._changes.any_in(self._run.last_look)
        return {"last_look": read_last_look(self._run)} if has_changed else {}
