"""The events that a run's engines have seen, a line of JSON each, and which epochs they watched."""

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from msgspec import Struct, field
from msgspec.structs import replace

from soupscope.core.events.event import Event
from soupscope.core.events.watch_state import WatchState
from soupscope.core.support.errors import blaming
from soupscope.core.support.files import append, read_json, warn_of_damage, write_json
from soupscope.core.support.records import (
    Count,
    decoded,
    encoded,
    json_line,
    object_in,
    verified,
    with_check,
)

from .directory import RunDirectory
from .event_rows import event_from, event_row
from .measure_log import last_measure

_WATCH_FORMAT = 1
_LONGEST_LINE = 1 << 16
Span = tuple[Count, Count]
"""The epochs after the first number, up to the second."""


class WatchRecord(Struct, frozen=True):
    """Saved just before each keyframe, so that the watch can go on from there."""

    spans: tuple[Span, ...]
    """What has been watched, in order."""
    state: WatchState | None
    """At the end of the last span."""
    watch_events: Count = field(name="told")
    """How many births and extinctions there were by then. Any later ones will be found again."""
    is_open: bool
    """Whether its engine went on watching after this was saved."""
    logged_events: Count = field(name="kept")
    """How many events of all kinds were in the log, so that a loss is noticed."""

    @property
    def skipped(self) -> int:
        return self.state.skipped if self.state else 0


NOTHING_WATCHED = WatchRecord((), None, watch_events=0, is_open=False, logged_events=0)


class _Heading(Struct):
    format: int
    fingerprint: str
    birth_score: int


def event_line(event: Event) -> bytes:
    return json_line(with_check(event_row(event)))


def append_event(run: RunDirectory, event: Event) -> None:
    append(run.events, event_line(event), run.check_ours)


def all_events(run: RunDirectory) -> Iterator[Event]:
    """In the order that they were written, which is not quite that of their epochs."""
    with suppress(FileNotFoundError), blaming("read", run.events), run.events.open("rb") as stream:
        yield from events_in(run, stream)


def latest_events(run: RunDirectory, size: int) -> list[Event]:
    """The sound ones in the last so many bytes of the log."""
    lines = []
    with suppress(FileNotFoundError), blaming("read", run.events), run.events.open("rb") as stream:
        stream.seek(max(stream.seek(0, os.SEEK_END) - size, 0))
        lines = stream.read(size).splitlines()
    events = []
    for line in lines:
        with suppress(ValueError):  # the first may lack its start, and the last its end
            events.append(event_from(verified(object_in(line)), run.world))
    return events


def events_in(run: RunDirectory, stream: BinaryIO) -> Iterator[Event]:
    """It leaves the stream before a last line that is still being written."""
    for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), 1):
        if not line.endswith(b"\n") and len(line) < _LONGEST_LINE:
            stream.seek(-len(line), os.SEEK_CUR)
            return
        try:
            event = event_from(verified(object_in(line)), run.world)
        except ValueError:
            warn_of_damage(run.events, number, line)
        else:
            yield event


def read_watch(run: RunDirectory) -> WatchRecord:
    """Whatever is wrong with it costs only a replay."""
    return _sound_watch(run) or NOTHING_WATCHED


def _sound_watch(run: RunDirectory) -> WatchRecord | None:
    with suppress(OSError, ValueError):
        stored = verified(read_json(run.watch))
        if decoded(stored, _Heading) == _heading_of(run):
            return decoded(stored, WatchRecord)
    return None


def is_watch_damaged(run: RunDirectory) -> bool:
    """Whether its record is there and cannot be believed, or counts events that are gone."""
    record = _sound_watch(run)
    if record is None:
        return run.watch.exists()
    return sum(event.is_from_watch for event in all_events(run)) < record.watch_events


def has_lost_events(run: RunDirectory) -> bool:
    """Those since the watch was saved are not counted in it, but a damaged one leaves a line."""
    record = _sound_watch(run)
    if record is None:  # then nothing vouches for the log, if this run's engines kept one
        last = last_measure(run)
        return last is not None and last.species is not None
    lines = 0
    with suppress(FileNotFoundError), blaming("read", run.events), run.events.open("rb") as stream:
        lines = _lines_in(stream)
    return max(record.logged_events, lines) > len({event.key for event in all_events(run)})


def _lines_in(stream: BinaryIO) -> int:
    return sum(line.endswith(b"\n") and not line.isspace() for line in stream)


def write_watch(run: RunDirectory, record: WatchRecord) -> None:
    run.check_ours()
    with blaming("write", run.events), run.events.open("a+b") as events:
        events.seek(0)
        record = replace(record, logged_events=_lines_in(events))
        os.fsync(events.fileno())  # the record counts them, so they must be safe first
    write_json(run.watch, stored_watch(run, record), guard=run.check_ours)


def stored_watch(run: RunDirectory, record: WatchRecord) -> dict[str, Any]:
    return with_check({**encoded(_heading_of(run)), **encoded(record)})


def _heading_of(run: RunDirectory) -> _Heading:
    return _Heading(_WATCH_FORMAT, run.settings.fingerprint.hex(), run.settings.birth_score)
