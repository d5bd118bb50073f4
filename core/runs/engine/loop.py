"""The one writer of a run: it advances the soup, and keeps the directory up to date."""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from soupscope.core.events.event import Event
from soupscope.core.measures.measure import Measure
from soupscope.core.simulation.soup import restore, snapshot_of, state_of, threads_for
from soupscope.core.support.errors import blaming
from soupscope.core.support.faults import explain_failure
from soupscope.core.support.memory import keep_freed_memory
from soupscope.core.support.progress import Progress
from soupscope.core.support.threads import MAX_THREADS, limit_threads

from ..mending import mend_measures
from ..replay import Replayer
from ..store.directory import LostRunError, RunDirectory
from ..store.live import Publisher
from ..store.measure_log import prepare_to_append
from ..store.messages import Control, Phase, Status, read_control, read_status, write_status
from ..store.reach import latest_epoch
from ..work import advance_with_work
from .background_writer import BackgroundWriter
from .core_share import CoreShare

_LISTEN_EVERY = 0.02
_PUBLISH_EVERY = 0.24
_PUBLISH_SHARE = 0.03
"""The most of its time that the engine spends on publishing."""
_REPORT_EVERY = 1.0
_TRACED_GAP = 15.0
"""The work between the keyframes that hold tracers, which are nine times as big."""
_RESERVE = 65_536
"""Bytes held back, and given up on a full disk so that the reason can still be written."""


class _StopRequestedError(Exception):
    """While it was rebuilding, before there was a soup to save."""


class Engine:
    """Takes up a run that `launch.claim` has claimed. `serve` runs it to its end."""

    def __init__(
        self,
        run: RunDirectory,
        threads: int | None = None,
        extra_log: Path | None = None,
        share: CoreShare | None = None,
    ) -> None:
        self.run = run
        self.status = replace(read_status(run), pid=os.getpid())
        self.stop_requested = False
        """Safe to set from a signal handler or another thread."""
        self.control = Control()
        self._threads = threads
        self._extra_log = extra_log
        self._share = share
        self._most_cores = threads or threads_for(run.world) + 1  # one is for measuring
        self._publisher = Publisher(run)
        self.failure: Exception | None = None
        """What ended it, if it failed."""
        self.rebuilt: float | None = None
        """The fraction done, while it rebuilds what was damaged."""
        self._on_progress: Callable[[Engine], None] = lambda engine: None
        self._published = -1
        self._first_epoch = 0
        self._work = 0.0
        self._saved_work = 0.0
        self._traced_work = 0.0
        self._single_epochs = 0
        self._last_recorded = 0
        self._birth_seen_at: int | None = None
        self._next_publish = 0.0
        self._next_report = 0.0
        self._last_turn = 0.0

    @property
    def last_measure(self) -> Measure | None:
        return self._writer.last

    @property
    def birth(self) -> Event | None:
        """The last that this engine saw."""
        return self._event_writer.birth

    def serve(self, on_progress: Callable[["Engine"], None] = lambda engine: None) -> Status:
        sys.setswitchinterval(
            0.0005
        )  # the background writer must not keep an epoch waiting for the GIL
        keep_freed_memory()
        self._on_progress = on_progress
        try:
            self._take_turn()
            self.open()
            while not self.stop_requested and not self.has_met_goal():
                self._work_a_while()
                on_progress(self)
            self._take_turn()
            self.close()
        except _StopRequestedError:
            self.status = replace(self.status, phase=Phase.STOPPED, message="")
            write_status(self.run, self.status)
            self._tidy()
        except Exception as error:
            self._fail(error)
        if self._share:
            self._share.leave()
            limit_threads(MAX_THREADS)
        return self.status

    def _take_turn(self) -> None:
        """If cores are shared, wait for some. Measuring and saving use them up too."""
        if self._share is None:
            return
        self._share.hold(self._most_cores, self._finish_writing, self._must_stop)
        cores = max(self._share.held, 1)
        if hasattr(self, "_writer"):
            self._writer.wait(leaving=cores - 1)
            cores -= self._writer.unfinished
        limit_threads(cores)

    def _finish_writing(self) -> None:
        if hasattr(self, "_writer"):
            self._writer.wait()

    def _must_stop(self) -> bool:
        return self.stop_requested or self.run.stop_request.exists()

    def open(self) -> None:
        """Go back to the last sound keyframe that has all its measures."""
        run = self.run
        self._reached = latest_epoch(run)
        replayer = Replayer(run, self._threads, traced=run.settings.tracers)
        if run.stamp is None:
            replayer.check_settings()
            run.save_stamp()
        run.check_ours()
        with blaming("write", run.reserve):
            run.reserve.write_bytes(bytes(_RESERVE))
        prepare_to_append(run)
        mend_measures(run, self._threads, self._rebuilding("damaged measures"))
        self._writer = BackgroundWriter(run, self._threads, self._extra_log)
        self._event_writer = self._writer.event_writer
        for epoch in run.settings.given_epochs:
            if not self.last_measure or self.last_measure.epoch < epoch:
                self.soup = replayer.soup_at(epoch)
                self._record(measure=True, save=False, wait=True)
        measured = self.last_measure.epoch if self.last_measure else 0
        # Resuming from any later than this would leave a gap in the measures.
        unbroken = measured + run.settings.measure_every - 1 if measured else 0
        self.soup = replayer.resume_point(unbroken)
        self._first_epoch = self.soup.epoch
        self._work = replayer.work
        self._saved_work = self._work
        self._traced_work = self._work
        self.soup.world.language.interpreter().address(run.settings.tracers)
        if self._event_writer.is_damaged and run.settings.watches_births:
            self._event_writer.watch_again(self.soup.epoch, self._rebuilding("the births"))
        self._event_writer.start(state_of(self.soup))
        self._last_recorded = self._reached
        self.rebuilt = None
        self.status = replace(self.status, message="")
        self._report(Phase.RUNNING)

    def _rebuilding(self, what: str) -> Progress:
        """Tells viewers and `serve`'s caller, and obeys a request to stop."""

        def progress(fraction: float) -> None:
            self.rebuilt = fraction
            if (message := f"rebuilding {what} by replay") != self.status.message:
                self.status = replace(self.status, message=message)
                write_status(self.run, self.status)
            if self._must_stop():
                raise _StopRequestedError
            self._take_turn()
            self._on_progress(self)

        return progress

    @property
    def fraction_done(self) -> float | None:
        """Of the way from where this engine began to where it will stop at the latest."""
        if self.status.goal_epochs is None:
            return None
        last = max(self.status.goal_epochs, self._reached)
        return (self.soup.epoch - self._first_epoch) / max(last - self._first_epoch, 1)

    def step(self) -> None:
        self._work += advance_with_work(self.soup)
        self._watch_for_births()
        self._writer.reason_writer.note_epoch(self.soup)
        measure = self.run.settings.is_measured(self.soup.epoch)
        is_due = self._work - self._saved_work >= self._writer.keyframe_gap(self._work)
        save = is_due and (measure or not (self._writer.is_busy or self._may_turn_back()))
        if measure or save:
            # To stop on a measure, the engine must have it before it goes on.
            decides = self.status.goal_entropy is not None or self._awaits_transition()
            self._record(measure=measure, save=save, wait=decides)

    def _watch_for_births(self) -> None:
        """A birth may be found some epochs late. To stop at it, the engine then turns back."""
        known = self.birth
        watch = self._event_writer.watch
        self._event_writer.note_epoch(state_of(self.soup))
        if watch is None or self.birth is None or self.birth is known:
            return
        self._birth_seen_at = self.soup.epoch
        can_turn_back = self._last_recorded <= self.birth.epoch and not self.run.settings.tracers
        if self.status.goal_birth and can_turn_back and watch.newborn_soup:
            restore(self.soup, watch.newborn_soup)

    def _may_turn_back(self) -> bool:
        watch = self._event_writer.watch
        return self.status.goal_birth and watch is not None and watch.state.epoch < self.soup.epoch

    def has_met_goal(self) -> bool:
        goal = self.status
        last = self.last_measure
        if self.soup.epoch < self._reached:  # epochs that the run has had are never given up
            return False
        if goal.goal_entropy is not None and last and last.entropy >= goal.goal_entropy:
            return True
        watch = self._event_writer.watch
        if goal.goal_birth and watch and watch.state.born is not None:
            return self.soup.epoch >= watch.state.born
        return goal.goal_epochs is not None and self.soup.epoch >= goal.goal_epochs

    def may_step(self) -> bool:
        """Whether the controls allow another epoch now. Uses up a single epoch if one is asked."""
        if self._single_epochs < self.control.single_epochs:
            self._single_epochs += 1
            return True
        return not self._is_held()

    def publish(self) -> None:
        if self._published != self.soup.epoch:
            self._publisher.publish(snapshot_of(self.soup, copy=False))
            self._published = self.soup.epoch

    def settle(self) -> None:
        """Bring measures, status and published soup up to the present epoch."""
        self._writer.wait()
        self.publish()
        self._report(Phase.PAUSED if self._is_held() else Phase.RUNNING)

    def close(self) -> None:
        if self.soup.epoch > 0:
            self._traced_work = -_TRACED_GAP
            self._record(measure=self.soup.epoch >= self._reached, save=True, wait=True)
        self._writer.close()
        self._event_writer.close(state_of(self.soup))
        self._report(Phase.FINISHED if self.has_met_goal() else Phase.STOPPED)
        self._tidy()

    def _work_a_while(self) -> None:
        self.run.check_ours()
        self.control = read_control(self.run)
        if self.run.stop_request.exists():  # never set to False, which could undo a signal
            self.stop_requested = True
        until = time.monotonic() + _LISTEN_EVERY
        while (now := time.monotonic()) < until and not self.has_met_goal():
            pace = None if self.control.paused else self.control.pace
            if pace and now < self._last_turn + 1 / pace:
                time.sleep(min(until, self._last_turn + 1 / pace) - now)
            elif self.may_step():
                self._last_turn = (
                    max(self._last_turn + 1 / pace, now - _LISTEN_EVERY) if pace else now
                )
                self._take_turn()
                self.step()
            else:
                if self._share and not self._writer.is_busy:
                    self._share.leave()
                time.sleep(until - now)

        phase = Phase.PAUSED if self._is_held() else Phase.RUNNING
        if (phase is Phase.PAUSED or now >= self._next_publish) and self.run.is_watched():
            started = time.thread_time()
            self.publish()
            cost = time.thread_time() - started
            self._next_publish = now + max(_PUBLISH_EVERY, cost / _PUBLISH_SHARE)
        if not self._writer.is_busy:
            self._writer.wait()  # so that a full disk is noticed while paused too
        has_moved = self.soup.epoch > self.status.epoch
        if phase != self.status.phase or (has_moved and now >= self._next_report):
            self._report(phase)
            self._next_report = now + _REPORT_EVERY

    def _awaits_transition(self) -> bool:
        last = self.last_measure
        return self.control.pause_at_transition and not (last and last.transition)

    def _is_held(self) -> bool:
        """What the run had before this engine started is no reason to pause."""
        control = self.control
        last = self.last_measure
        epoch = self.soup.epoch
        at_transition = (
            control.pause_at_transition and last is not None and last.transition == epoch
        )
        is_unheard = self.birth is not None and self.birth.epoch > control.births_heard
        at_birth = control.pause_at_birth and is_unheard and self._birth_seen_at == epoch
        return control.paused or ((at_transition or at_birth) and epoch > self._reached)

    def _record(self, *, measure: bool, save: bool, wait: bool) -> None:
        self._writer.wait_for_room()  # before copying, so that few copies are ever alive
        self._last_recorded = max(self._last_recorded, self.soup.epoch)
        is_due = self._work - self._traced_work >= _TRACED_GAP
        traced = save and is_due and self.run.settings.tracers
        state = state_of(self.soup)
        if not measure and not traced:  # origins are big, and nothing would read them
            state = state._replace(origins=None)
        self._writer.submit(
            state if wait else state.copy(), self._work, measure=measure, save=save, traced=traced
        )
        self._saved_work = self._work if save else self._saved_work
        self._traced_work = self._work if traced else self._traced_work
        if wait or (self._share and self._share.held <= 1):  # one core does one thing at a time
            self._writer.wait()

    def _report(self, phase: Phase) -> None:
        watch = self._event_writer.watch
        self.status = replace(
            self.status,
            phase=phase,
            epoch=max(self.soup.epoch, self._reached),
            watched_epoch=watch.state.epoch if watch else None,
        )
        write_status(self.run, self.status)

    def _fail(self, error: Exception) -> None:
        if hasattr(self, "_writer"):  # nothing may be written once the claim is given up
            self._writer.close()
        try:
            self.run.check_ours()
        except LostRunError as lost:  # whatever is there now is not ours to write in
            error = lost
        with suppress(OSError, LostRunError):
            self._tidy()
        self.failure = error
        message = explain_failure(error, self.run.engine_output)
        self.status = replace(self.status, phase=Phase.FAILED, message=message)
        with suppress(OSError, LostRunError):
            write_status(self.run, self.status)

    def _tidy(self) -> None:
        self._publisher.close()
        self.run.check_ours()
        self.run.live.unlink(missing_ok=True)
        self.run.reserve.unlink(missing_ok=True)
        self.run.stop_request.unlink(missing_ok=True)
