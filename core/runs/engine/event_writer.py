"""Keeping a run's events: those that the watch for births sees, and those in its measures."""

from collections.abc import Callable, Iterable
from itertools import islice

from msgspec.structs import replace

from soupscope.core.events.births import BirthWatch
from soupscope.core.events.event import Event
from soupscope.core.events.kinds import EventKind
from soupscope.core.events.succession import Succession
from soupscope.core.measures.measure import Measure
from soupscope.core.simulation.snapshot import SoupState
from soupscope.core.simulation.soup import state_of
from soupscope.core.support.files import replacing, warn_once
from soupscope.core.support.progress import Progress

from ..replay import Replayer
from ..store.directory import RunDirectory
from ..store.event_log import (
    NOTHING_WATCHED,
    WatchRecord,
    all_events,
    append_event,
    event_line,
    is_watch_damaged,
    read_watch,
    write_watch,
)
from ..store.measure_log import all_measures


class EventWriter:
    def __init__(self, run: RunDirectory, threads: int | None) -> None:
        """It drops the events that will be found again, so a resumed run has each just once."""
        self._run = run
        self._threads = threads
        self._succession = Succession(run.world, is_from_noise=not run.settings.given_epochs)
        self._record = read_watch(run)
        self.watch: BirthWatch | None = None
        self.birth: Event | None = None
        """The last that this engine saw."""
        self.is_damaged = is_watch_damaged(run)
        if self.is_damaged:
            self._record = NOTHING_WATCHED
        seen = (event for event in all_events(run) if event.is_from_watch)
        with replacing(run.events, guard=run.check_ours) as stream:
            stream.writelines(map(event_line, islice(seen, self._record.watch_events)))
            for row in all_measures(run):
                stream.writelines(map(event_line, self._succession.events_at(row)))

    def watch_again(self, last: int, progress: Progress) -> None:
        """After damage. A watch makes the same looks each time, so it ends as if there was none."""
        run = self._run
        first = max(run.settings.given_epochs, default=0)
        warn_once(f"{run.name}: watching for births again from epoch {first:,}, after damage")
        for snapshot in Replayer(run, self._threads).walk(first, last, progress, seek_share=0):
            soup = SoupState(snapshot.epoch, snapshot.ops, snapshot.programs)
            if self.watch is None:
                self._begin(soup)
            self.note_epoch(soup)
        self.birth = None  # it is no news

    def start(self, soup: SoupState) -> None:
        """Take up the watch where it was left, or else begin one here."""
        run = self._run
        settings = self._run.settings
        state = self.watch.state if self.watch else self._record.state
        if not settings.watches_births:
            self._record = replace(self._record, is_open=False)
        elif state and soup.epoch < state.next_look:
            recall = self._recall(state.epoch)
            self.watch = BirthWatch(run.world, settings.birth_score, state, recall, self._threads)
        else:
            self._begin(soup)
        write_watch(run, self.record_at(soup.epoch))

    def _begin(self, soup: SoupState) -> None:
        settings = self._run.settings
        self.watch, events = BirthWatch.begin(
            settings.world,
            soup,
            settings.birth_score,
            self._threads,
            is_first=soup.epoch == settings.first_epoch,
            is_noise=not settings.given_epochs,
        )
        spans = (*self._record.spans, (soup.epoch, soup.epoch))
        self._record = replace(self._record, spans=spans)
        self._log(events)

    def _recall(self, epoch: int) -> Callable[[], SoupState]:
        return lambda: state_of(Replayer(self._run, self._threads).soup_at(epoch))

    def note_epoch(self, soup: SoupState) -> None:
        if self.watch:
            self._log(self.watch.observe(soup))

    def note_measure(self, row: Measure, explain: Callable[[list[Event]], None]) -> None:
        """Reasons are kept first, so that whoever follows the run gets them with their events."""
        events = self._succession.events_at(row)
        explain(events)
        for event in events:
            append_event(self._run, event)

    def record_at(self, epoch: int) -> WatchRecord:
        """To be saved before the keyframe of this epoch."""
        if self.watch is None:
            return self._record
        *earlier, (first, last) = self._record.spans
        spans = (*earlier, (first, max(last, epoch, self.watch.state.epoch)))
        return replace(self._record, spans=spans, state=self.watch.state, is_open=True)

    def close(self, soup: SoupState) -> None:
        """The look at the last epoch is not recorded, since an unbroken run would not make it."""
        record = replace(self.record_at(soup.epoch), is_open=False)
        if self.watch:
            self._log(self.watch.observe(soup, is_last=True))
        write_watch(self._run, record)

    def _log(self, events: Iterable[Event]) -> None:
        for event in events:
            append_event(self._run, event)
            self._record = replace(self._record, watch_events=self._record.watch_events + 1)
            if event.kind is EventKind.BIRTH:
                self.birth = event
