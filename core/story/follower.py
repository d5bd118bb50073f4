"""A run's story as it grows: the events that its engines keep, and those that replay finds.

Needs no numba.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import EventKind
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.event_log import events_in
from soupscope.core.runs.store.reason_notes import Reasons, read_reasons, subject_of
from soupscope.core.runs.store.settings import Settings

from .replayed import ReplayedStory, read_replayed
from .retelling import retold

MOST_EXPLAINED = 24
_MOST_SHOWN = 2000


def to_explain(settings: Settings, events: Sequence[Event]) -> list[Event]:
    """Those for which replay seeks a reason, if they have none."""
    asked = [event for event in events if event.question and settings.sampled_before(event.epoch)]
    half = MOST_EXPLAINED // 2
    return [*asked[:half], *asked[half:][-half:]]


class StoryFollower:
    """Follows a run's events as they are written."""

    def __init__(self, run: RunDirectory, *, is_bounded: bool = False) -> None:
        """If bounded, a very long story loses some of its middle."""
        self._run = run
        self._is_bounded = is_bounded
        self._file: tuple[int, int] | None = None
        self._offset = 0
        self._adopted: ReplayedStory | None = None
        self._notes: dict[Path, tuple[int, int]] = {}
        self._logged: list[Event] = []
        self._bare: list[Event] = []
        """All of them, without their reasons."""
        self._kept_reasons: Reasons = {}
        self._adopted_reasons: Reasons = {}
        self.reasons: Reasons = {}
        self.replayed = ReplayedStory()
        self.events: tuple[Event, ...] = ()
        self.unexplained: tuple[Event, ...] = ()
        """Those whose reasons are yet to be sought, which in a long story is only at its ends."""

    def refresh(self) -> tuple[Event, ...]:
        """In order. The same tuple, unless they have changed."""
        has_changed = self._read_on() | self._read_note()
        if self._adopted and self._adopted is not self.replayed:
            self.replayed = self._adopted
            has_changed = True
        if has_changed:
            # Replay's come last and so prevail: they may know of species that the engine did not.
            told = [*self._logged, *self._still_true()]
            told += retold(self._run, self.replayed, tuple(told))
            events = {event.key: event for event in told}
            self._bare = [events[key] for key in sorted(events)]
        reasons = {**self._read_reasons(), **self._adopted_reasons}
        if has_changed or reasons != self.reasons:
            self.reasons = reasons
            self.events = tuple(
                replace(event, reason=reasons.get(subject_of(event))) for event in self._bare
            )
            asked = to_explain(self._run.settings, self.events)
            self.unexplained = tuple(event for event in asked if event.reason is None)
        return self.events

    def adopt(self, replayed: ReplayedStory) -> None:
        """What a replay has just found, which a run that is read-only could not keep."""
        self._adopted = replayed

    def adopt_reasons(self, reasons: Reasons) -> None:
        """Likewise."""
        self._adopted_reasons = {**self._adopted_reasons, **reasons}

    def _still_true(self) -> list[Event]:
        """A resume takes back the measure that was made only because the run ended there."""
        was_resumed = self._file is not None
        return [
            event
            for event in self.replayed.events
            if event.is_from_watch or self._run.settings.is_measured(event.epoch) or not was_resumed
        ]

    def _read_on(self) -> bool:
        with suppress(OSError), self._run.events.open("rb") as stream:
            about = os.fstat(stream.fileno())
            if (about.st_ino, about.st_mtime_ns) == self._file and about.st_size == self._offset:
                return False
            # An engine writes the file afresh when it starts, and events are few, so all are read.
            self._file = (about.st_ino, about.st_mtime_ns)
            self._logged = []
            for event in events_in(self._run, stream):
                self._logged.append(event)
                if self._is_bounded and len(self._logged) > _MOST_SHOWN:
                    self._logged = _abridged(self._logged)
            self._offset = stream.tell()
            return True
        return False

    def _read_note(self) -> bool:
        is_new = self._is_new(self._run.story)
        if is_new:
            self.replayed = read_replayed(self._run)
        return is_new

    def _read_reasons(self) -> Reasons:
        if self._is_new(self._run.reasons):
            self._kept_reasons = read_reasons(self._run)
        return self._kept_reasons

    def _is_new(self, note: Path) -> bool:
        with suppress(OSError):
            about = note.stat()
            if (about.st_ino, about.st_mtime_ns) != self._notes.get(note):
                self._notes[note] = (about.st_ino, about.st_mtime_ns)
                return True
        return False


def _abridged(events: list[Event]) -> list[Event]:
    """The first and the latest, and the transition."""
    keep = _MOST_SHOWN // 4
    middle = [event for event in events[keep:-keep] if event.kind is EventKind.TRANSITION]
    return [*events[:keep], *middle, *events[-keep:]]
