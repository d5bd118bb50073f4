"""One run as a viewer has it: the soup on show, which is either the newest or one of the past.

Others read a session, and change it only through its methods.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from soupscope.core.events.event import Event
from soupscope.core.measures.measure import Measure
from soupscope.core.runs.mending import rebuild_lost
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.file_run import FileRun
from soupscope.core.runs.store.messages import Phase
from soupscope.core.runs.store.reason_notes import Reasons
from soupscope.core.simulation.snapshot import Snapshot
from soupscope.core.story.replayed import ReplayedStory
from soupscope.tui.drawing.plots import EpochAxis

from .engines import OwnedEngine
from .feed import Feed
from .lanes import Lanes
from .measures import Measures
from .parent_curve import ParentFollower
from .replay_clock import ReplayClock
from .species_colours import SpeciesColours
from .speedometer import Mean, Speedometer, mean_since_measure, mean_work
from .window import Window

_WAIT_FOR_ENGINE = 5.0
"""Seconds. An engine that shows us no soup in this time may not know that we are watching."""


class Mode(Enum):
    LIVE = auto()
    """The newest soup is shown, whether the engine runs, is paused or has stopped."""
    HELD = auto()
    """The view stands still while the run goes on. Letting go returns to the newest soup."""
    SEEKING = auto()
    """A past epoch is being rebuilt."""
    PAST = auto()
    REPLAYING = auto()
    """The past moves forwards, until it catches up with the run."""


class Session:
    def __init__(
        self,
        run: RunDirectory,
        engine: OwnedEngine | None,
        inline: bool,
        on_error: Callable[[Exception], None],
        last_look: int | None = None,
    ) -> None:
        """With `inline`, slow work is done at once and not on other threads."""
        self.run = run
        self.world = run.world
        self.habitat = run.world.language.habitat
        self.is_scratch = run.scratch_mark.exists()
        self.file = run if isinstance(run, FileRun) else None
        """The run, if it is a `.soup` file."""
        self.engine = engine
        self.last_look = last_look
        """How far the run had got when it was last looked at, if that is known."""

        self._feed = Feed(run, inline)
        self.update = self._feed.latest()
        self.colours = SpeciesColours()
        self.measures = Measures(self.colours)
        self.measures.follow(self.update.measures)

        self._on_error = on_error
        self.lanes = Lanes(inline, on_error)
        self.seeking = self.lanes.new(self._on_failed_seek)
        self.parent = ParentFollower(run, self.lanes.new())
        self.replayer = Replayer(run)
        self.replay_clock = ReplayClock()

        self.shown: Snapshot | None = None
        self.slot = 0
        """The selected program."""
        self.chosen_event: Event | None = None
        self.window = Window()
        self._mode = Mode.LIVE
        self._target: int | None = None
        """The epoch last asked for. When live, that is the end of a run that has stopped."""
        self._speedometer = Speedometer()
        self._has_mended = False
        self._now = 0.0
        self._unseen_since = 0.0

    @property
    def mode(self) -> Mode:
        return self._mode

    @property
    def past_epoch(self) -> int | None:
        """The epoch that is shown or being rebuilt, unless the view is live."""
        return None if self._mode is Mode.LIVE else self._target

    @property
    def phase(self) -> Phase:
        return Phase(self.update.status.phase)

    @property
    def first_epoch(self) -> int:
        return self.run.settings.first_epoch

    @property
    def latest_epoch(self) -> int:
        return self.update.latest_epoch

    @property
    def epoch(self) -> int:
        """Where the user is, or is on the way to."""
        if self.past_epoch is not None:
            return self.past_epoch
        return self.shown.epoch if self.shown else self.latest_epoch

    @property
    def shown_epoch(self) -> int:
        return self.shown.epoch if self.shown else self.epoch

    @property
    def transition(self) -> int | None:
        return self.update.measures[-1].transition if self.update.measures else None

    @property
    def steers_engine(self) -> bool:
        return self.engine is not None and self.phase.is_live

    @property
    def is_moving(self) -> bool:
        if self._mode is not Mode.LIVE:
            return self._mode is Mode.REPLAYING
        if self.engine and self.engine.control.paused:
            return False
        return self.phase is Phase.RUNNING

    @property
    def speed(self) -> float | None:
        """Epochs a second, lately."""
        lately = self._speedometer.lately() if self.is_moving else None
        if lately is None or lately.seconds <= 0:
            return None
        return lately.epochs / lately.seconds

    def row_title(self, slot: int) -> str:
        return self.habitat.row_title(slot, self.world.language.program_size)

    @property
    def ops_per_pair(self) -> Mean | None:
        """Over the last moments if the run is moving, else since the measure before."""
        if self.shown is None:
            return None
        if self.is_moving and (lately := self._speedometer.lately()):
            return mean_work(self.shown, lately.epochs, lately.ops)
        return mean_since_measure(self.shown, self.update.measures, self.first_epoch)

    @property
    def measure(self) -> Measure | None:
        """The last one that is not after the soup on show."""
        return self.measures.at(self.shown_epoch)

    @property
    def events(self) -> tuple[Event, ...]:
        return self.update.events

    def whole_axis(self, width: int) -> EpochAxis:
        return EpochAxis(self.first_epoch, self.latest_epoch, EpochAxis.columns_in(width))

    def axis(self, width: int) -> EpochAxis:
        """The timeline's, which the charts share."""
        return self.window.within(self.whole_axis(width), self.epoch)

    def adopt_story(self, replayed: ReplayedStory) -> None:
        self._feed.story.adopt(replayed)

    def adopt_reasons(self, reasons: Reasons) -> None:
        self._feed.story.adopt_reasons(reasons)

    def select(self, slot: int) -> None:
        self.slot = slot

    def choose_event(self, event: Event | None) -> None:
        """Without going to its epoch."""
        self.chosen_event = event

    def tick(self, seconds: float) -> None:
        self._now += seconds
        if self.engine:
            self.engine.tick(seconds)
        self.update = self._feed.latest()
        self.measures.follow(self.update.measures)
        self._mend_measures()
        self.parent.tick(seconds)
        self.lanes.tick(seconds)
        if self._mode is Mode.LIVE:
            self._follow()
        elif self._mode is Mode.REPLAYING and self.seeking.job is None:
            self._replay(seconds)
        self._end_seek_if_done()

    def _mend_measures(self) -> None:
        if self.update.has_lost_measures and not self._has_mended:
            self._has_mended = True
            work = partial(rebuild_lost, self.run)
            self.lanes.new().start("Rebuilding damaged measures", work, self._add_rebuilt)

    def _add_rebuilt(self, rows: dict[int, Measure]) -> None:
        """A run that is read-only could not keep them."""
        self.measures.add(list(rows.values()))

    def seek(self, epoch: int) -> None:
        if epoch > self.latest_epoch or (epoch == self.latest_epoch and not self.phase.is_live):
            self.go_live()
            return
        self._speedometer.clear()
        self._mode = Mode.SEEKING
        self._rebuild(max(epoch, self.first_epoch))
        self._end_seek_if_done()

    def go_to_event(self, event: Event) -> None:
        self.choose_event(event)
        if event.slot is not None:
            self.select(event.slot)
        self.seek(event.epoch)

    def hold(self) -> None:
        if self.shown:
            self._mode = Mode.HELD
            self._target = self.shown.epoch

    def start_replay(self) -> None:
        """From the past epoch that is shown or being rebuilt."""
        self._mode = Mode.REPLAYING

    def stop_replay(self) -> None:
        if self._mode is Mode.REPLAYING:
            self._mode = Mode.SEEKING
            self._end_seek_if_done()

    def go_live(self) -> None:
        self.seeking.cancel()
        self._mode = Mode.LIVE
        self._target = None
        self._speedometer.clear()
        self._follow()

    def cancel_work(self) -> bool:
        """Cancel all that shows progress, and stay at the soup on show. False if there was none."""
        cancelled = self.lanes.cancel_labelled()
        if self.seeking in cancelled:
            self._stay()
        return bool(cancelled)

    def adopt_engine(self, engine: OwnedEngine) -> None:
        if self.engine:
            self.engine.release()
        self.engine = engine
        self.go_live()

    def close(self, *, wait: bool = True) -> None:
        self.lanes.close()
        if self.engine:
            self.engine.release(wait=wait)
        self._feed.close()

    def _stay(self) -> None:
        """Give up on the epoch that was being rebuilt, for the one on show."""
        if self.shown and self.shown.epoch < self.latest_epoch and self._mode is not Mode.LIVE:
            self._mode = Mode.PAST
            self._target = self.shown.epoch
        else:
            self._mode = Mode.LIVE

    def _on_failed_seek(self, error: Exception) -> None:
        self._stay()
        self._on_error(error)

    def _end_seek_if_done(self) -> None:
        if self._mode is Mode.SEEKING and self.seeking.job is None:
            self._mode = Mode.PAST

    def _follow(self) -> None:
        if self.update.published or self.phase is Phase.STARTING:
            self._unseen_since = self._now
        if published := self.update.published:
            self._show(published)
        elif self._target != self.latest_epoch:
            has_waited = self._now - self._unseen_since > _WAIT_FOR_ENGINE and not self.seeking.job
            if has_waited or not self.phase.is_live:
                self._rebuild(self.latest_epoch)

    def _replay(self, seconds: float) -> None:
        goal = self.replay_clock.next_epoch(self.epoch, seconds)
        if goal is None:
            return
        if goal >= self.latest_epoch:
            self.go_live()
        else:
            self._rebuild(goal)

    def _rebuild(self, epoch: int) -> None:
        self._target = epoch
        if self.shown and self.shown.epoch == epoch:
            self.seeking.cancel()
        else:
            label = f"Rebuilding epoch {epoch:,}"
            self.seeking.start(label, partial(self.replayer.snapshot, epoch), self._show)

    def _show(self, snapshot: Snapshot) -> None:
        if snapshot is self.shown:
            return
        self.shown = snapshot
        if self.is_moving:
            self._speedometer.note(self._now, snapshot)
        else:
            self._speedometer.clear()
