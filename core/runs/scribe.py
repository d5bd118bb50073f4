"""Measuring and saving, in order, on a thread of their own so that epochs need not wait."""

import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from ..entropy import entropy_of
from ..files import append, replacing
from ..snapshot import SoupState
from .cubff import log_lines, log_row
from .directory import RunDirectory
from .keyframes import keyframe_path, work_by_epoch, write_keyframe
from .measures import (
    TRANSITION_ENTROPY,
    Measure,
    all_measures,
    append_measure,
    prepare_to_append,
)
from .thinning import MOST_KEYFRAMES, gap_before_next, keyframes_to_drop

_EVENTFUL_CHANGE = 0.1
"""In high-order entropy, from one measure to the next."""
_MOST_TRANSITIONS = 8


class Scribe:
    def __init__(self, run: RunDirectory, extra_log: Path | None = None) -> None:
        self._run = run
        self._logs = [run.log, *([extra_log.resolve()] if extra_log else [])]
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="scribe")
        self._pending: Future[None] | None = None
        self._works = work_by_epoch(run)
        self._room = min(run.settings.most_keyframes, MOST_KEYFRAMES)
        self._transitions: list[int] = []
        self._eventful = False
        self._started_alive = False
        self.last: Measure | None = None
        prepare_to_append(run)
        for measure in all_measures(run):
            self._note(measure)
        for log in self._logs:
            with replacing(log) as stream:
                stream.writelines(line.encode() for line in log_lines(all_measures(run), run.world))

    def keyframe_gap(self, work: float) -> float:
        return gap_before_next(work, self._room, self._eventful)

    def submit(self, state: SoupState, *, measure: bool, work: float | None) -> None:
        """Measure a soup that nobody will change, or save it with its `work`, or both."""
        self.wait()
        self._pending = self._thread.submit(self._record, state, measure, work)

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

    def _record(self, state: SoupState, measure: bool, work: float | None) -> None:
        if measure and (self.last is None or state.epoch > self.last.epoch):
            row = self._measure(state)
            append_measure(self._run, row)
            self._note(row)
            for log in self._logs:
                append(log, log_row(row, self._run.world).encode())
        if work is not None:
            self._save(state, work)

    def _measure(self, state: SoupState) -> Measure:
        entropy = entropy_of(state.programs)
        transition = self.last.transition if self.last else None
        started_alive = self._started_alive if self.last else bool(self._run.settings.given_epochs)
        if transition is None and entropy.high_order >= TRANSITION_ENTROPY and not started_alive:
            transition = state.epoch
        instructions = self._run.world.language.instructions
        return Measure(
            state.epoch,
            state.ops,
            entropy.brotli_size,
            entropy.shannon,
            entropy.high_order,
            transition,
            zeros=int(entropy.counts[0]),
            instructions={k: int(entropy.counts[list(v)].sum()) for k, v in instructions.items()},
        )

    def _note(self, row: Measure) -> None:
        is_alive = row.entropy >= TRANSITION_ENTROPY
        if self.last is None:
            self._started_alive = is_alive and bool(self._run.settings.given_epochs)
        else:
            self._eventful = abs(row.entropy - self.last.entropy) > _EVENTFUL_CHANGE
            rose = is_alive and self.last.entropy < TRANSITION_ENTROPY
            if rose and len(self._transitions) < _MOST_TRANSITIONS:
                self._transitions.append(row.epoch)
        self.last = row

    def _save(self, state: SoupState, work: float) -> None:
        # A resume starts from this keyframe, so the rows before it must be safe first.
        with self._run.measures.open("ab") as measures:
            os.fsync(measures.fileno())
        write_keyframe(self._run, state, work)
        self._works[state.epoch] = work
        pinned = self._run.settings.given_epochs
        for epoch in keyframes_to_drop(self._works, self._room, pinned, self._transitions):
            keyframe_path(self._run, epoch).unlink(missing_ok=True)
            del self._works[epoch]
