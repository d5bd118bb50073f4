"""Which of the events that an engine logs are new to its run.

An engine takes back the events after its keyframe, and those of a measure that was made only
because the run ended there. It then finds them again, and that is no news.
"""

import os
from contextlib import suppress
from typing import Literal

from msgspec import Struct

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import EventKind
from soupscope.core.support.files import read_json, write_json
from soupscope.core.support.heartbeats import read_heartbeat
from soupscope.core.support.records import decoded, encoded

from ..store.directory import RunDirectory
from ..store.event_log import all_events, events_in, has_lost_events, is_watch_damaged
from ..store.reach import latest_epoch


class Mark(Struct, frozen=True, array_like=True):
    """What tells an event from the others."""

    epoch: int
    kind: EventKind
    species: str | None


class Past(Struct, frozen=True):
    """What a run had before an engine started."""

    marks: list[Mark]
    unlogged_until: int = -1
    """If its log is not whole, whatever could be told by this epoch counts as had."""
    format: Literal[1] = 1
    """Of the note."""


def past_of(run: RunDirectory) -> Past:
    """Call it before the engine starts.

    It leaves a note, in case the engine is killed before it has found again what it takes back.
    """
    marks = {*map(_mark_of, all_events(run)), *_noted(run)}
    if marks:
        with suppress(OSError):
            run.told_note.parent.mkdir(parents=True, exist_ok=True)
            write_json(run.told_note, encoded(Past([*marks])), durable=False)
    reached = latest_epoch(run)
    has_begun = reached > run.settings.first_epoch
    is_whole = run.events.exists() and not has_lost_events(run) and not is_watch_damaged(run)
    return Past([*marks], reached if has_begun and not is_whole else -1)


class News:
    """Follows one engine. What a later one logs is for whoever started that."""

    def __init__(self, run: RunDirectory, past: Past, engine_pid: int) -> None:
        self.run = run
        self.is_over = False
        self._engine_pid = engine_pid
        self._unlogged_until = past.unlogged_until
        self._had = set(past.marks)
        self._early = [mark for mark in past.marks if not run.settings.is_measured(mark.epoch)]
        self._file: int | None = None
        self._offset = 0

    def read(self) -> list[Event]:
        """The new events since the last call."""
        if self.is_over:
            return []
        self.is_over = not self._is_engine_there()  # asked first, so its last events are not missed
        news = []
        with suppress(OSError), self.run.events.open("rb") as stream:
            file = os.fstat(stream.fileno()).st_ino  # an engine writes the log afresh as it starts
            stream.seek(self._offset if file == self._file else 0)
            for event in events_in(self.run, stream):
                if self._is_new(event):
                    news.append(event)
                self._had.add(_mark_of(event))
            self._file = file
            self._offset = stream.tell()
        if self.is_over:
            self._drop_needless_note()
        return news

    def _is_engine_there(self) -> bool:
        engine = read_heartbeat(self.run.engine_signs.heartbeat)
        return self.run.is_running() and (engine is None or engine.pid == self._engine_pid)

    def _is_new(self, event: Event) -> bool:
        if _mark_of(event) in self._had or event.known_from <= self._unlogged_until:
            return False
        return event.is_from_watch or not any(self._repeats(event, mark) for mark in self._early)

    def _repeats(self, event: Event, early: Mark) -> bool:
        """What the measure at a stop showed is found again at the next measure."""
        is_same_subject = event.species == early.species or event.kind is EventKind.TRANSITION
        is_next = 0 < event.epoch - early.epoch < self.run.settings.measure_every
        return event.kind is early.kind and is_same_subject and is_next

    def _drop_needless_note(self) -> None:
        with suppress(OSError):
            noted = _noted(self.run)
            if noted and {*noted} <= {*map(_mark_of, all_events(self.run))}:
                self.run.told_note.unlink()


def _mark_of(event: Event) -> Mark:
    return Mark(event.epoch, event.kind, event.species)


def _noted(run: RunDirectory) -> list[Mark]:
    with suppress(OSError, ValueError):
        return decoded(read_json(run.told_note), Past).marks
    return []
