"""Measuring and saving, in order, on a thread of their own so that epochs need not wait."""

import os
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from soupscope.core.measures.measure import Measure
from soupscope.core.measures.measuring import measure_of
from soupscope.core.measures.thresholds import TRANSITION_ENTROPY
from soupscope.core.simulation.snapshot import SoupState
from soupscope.core.support.errors import blaming
from soupscope.core.support.files import append, replacing

from ..store.cubff import log_lines, log_row
from ..store.directory import RunDirectory
from ..store.event_log import WatchRecord, write_watch
from ..store.keyframes import Keyframes
from ..store.measure_log import all_measures, append_measure, prepare_to_append
from ..store.thinning import gap_before_next
from .chronicler import Chronicler

_EVENTFUL_CHANGE = 0.1
"""In high-order entropy, from one measure to the next."""
_MOST_TRANSITIONS = 8


class Scribe:
    def __init__(self, run: RunDirectory, threads: int | None, extra_log: Path | None) -> None:
        self._run = run
        self._logs = [run.log, *([extra_log.resolve()] if extra_log else [])]
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="scribe")
        self._pending: Future[None] | None = None
        self._plain, self._traced = Keyframes(run), Keyframes(run, traced=True)
        self._room = self._plain.room
        self._rises: list[int] = []
        self._eventful = self._started_alive = False
        self.last: Measure | None = None
        prepare_to_append(run)
        for measure in all_measures(run):
            self._note(measure)
        self.chronicler = Chronicler(run, threads)
        for log in self._logs:
            with replacing(log, guard=run.check_ours) as stream:
                stream.writelines(line.encode() for line in log_lines(all_measures(run), run.world))

    def keyframe_gap(self, work: float) -> float:
        return gap_before_next(work, self._room, self._eventful)

    def submit(
        self, state: SoupState, work: float, *, measure: bool, save: bool, traced: bool
    ) -> None:
        """Measure or save a soup that nobody will change meanwhile."""
        self.wait()
        stores = [self._plain] if save else []
        if traced:
            stores.append(self._traced)
        watched = self.chronicler.record_at(state.epoch) if save else None
        self._pending = self._thread.submit(self._record, state, work, measure, stores, watched)

    @property
    def is_busy(self) -> bool:
        return self._pending is not None and not self._pending.done()

    def wait(self) -> None:
        """Raises what the last job raised."""
        pending, self._pending = self._pending, None
        if pending:
            pending.result()

    def close(self) -> None:
        self._thread.shutdown()

    def _record(
        self,
        state: SoupState,
        work: float,
        measure: bool,
        stores: list[Keyframes],
        watched: WatchRecord | None,
    ) -> None:
        if measure and (self.last is None or state.epoch > self.last.epoch):
            row = self._with_transition(measure_of(self._run.world, state))
            append_measure(self._run, row)
            self._note(row)
            self.chronicler.note_measure(row)
            for log in self._logs:
                append(log, log_row(row, self._run.world).encode(), self._run.check_ours)
        if watched:
            write_watch(self._run, watched)
        for store in stores:
            # A resume starts from this keyframe, so the rows before it must be safe first.
            self._run.check_ours()
            with blaming("write", self._run.measures), self._run.measures.open("ab") as measures:
                os.fsync(measures.fileno())
            store.write(state, work)
            store.thin(self._rises)

    def _with_transition(self, row: Measure) -> Measure:
        """A soup that was already alive when it was loaded never has a transition."""
        transition = self.last.transition if self.last else None
        started_alive = self._started_alive if self.last else bool(self._run.settings.given_epochs)
        if transition is None and row.entropy >= TRANSITION_ENTROPY and not started_alive:
            transition = row.epoch
        return replace(row, transition=transition)

    def _note(self, row: Measure) -> None:
        is_alive = row.entropy >= TRANSITION_ENTROPY
        if self.last is None:
            self._started_alive = is_alive and bool(self._run.settings.given_epochs)
        else:
            self._eventful = abs(row.entropy - self.last.entropy) > _EVENTFUL_CHANGE
            rose = is_alive and self.last.entropy < TRANSITION_ENTROPY
            if rose and len(self._rises) < _MOST_TRANSITIONS:
                self._rises.append(row.epoch)
        self.last = row
