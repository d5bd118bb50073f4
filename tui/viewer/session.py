"""One run as a viewer has it: the soup on show, which is either the newest or one of the past."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable

from soupscope.core.runs.directory import RunDirectory
from soupscope.core.runs.history import History
from soupscope.core.runs.measures import Measure
from soupscope.core.runs.messages import Phase
from soupscope.core.snapshot import Snapshot

from .engines import OwnedEngine
from .feed import Feed
from .jobs import Lane

PACES = (1, 2, 4, 8, 16, 32, 64, 128, 256, 1024, None)
_REPLAY_PACE = 16
_SPEED_WINDOW = 2.0


class Session:
    def __init__(
        self,
        run: RunDirectory,
        engine: OwnedEngine | None,
        inline: bool,
        on_error: Callable[[Exception], None],
    ) -> None:
        self.run, self.world, self.engine = run, run.world, engine
        self.is_scratch = run.scratch_mark.exists()
        self.slot = 0
        """The selected program."""
        self.birth: int | None = None
        """The epoch in which the first replicator was born, once that is found."""
        self.shown: Snapshot | None = None
        self.wanted: int | None = None
        """The past epoch that is shown or being rebuilt. None while following the run."""
        self.is_held = False
        """Whether the view was only held, so that letting go returns to the newest."""
        self.is_replaying = False
        self.replay_pace: int | None = _REPLAY_PACE
        self.replay_limit: int | None = None
        """An epoch that a script is waiting for, and that replay must not overshoot."""
        self.history = History(run)
        self._inline, self._on_error = inline, on_error
        self._lanes: list[Lane] = []
        self.seeking = self.new_lane()
        self._feed = Feed(run, inline)
        self.reading = self._feed.latest()
        self._requested: int | None = None
        self._replay_credit = 0.0
        self._now = 0.0
        self._recent: deque[tuple[float, int, int]] = deque()

    def new_lane(self) -> Lane:
        self._lanes.append(Lane(self._inline, self._on_error))
        return self._lanes[-1]

    @property
    def lanes(self) -> tuple[Lane, ...]:
        return tuple(self._lanes)

    @property
    def phase(self) -> Phase:
        return Phase(self.reading.status.phase)

    @property
    def first_epoch(self) -> int:
        return self.run.settings.first_epoch

    @property
    def latest_epoch(self) -> int:
        return self.reading.latest_epoch

    @property
    def epoch(self) -> int:
        """Where the user is, or is on the way to."""
        if self.wanted is not None:
            return self.wanted
        return self.shown.epoch if self.shown else self.latest_epoch

    @property
    def transition(self) -> int | None:
        return self.reading.measures[-1].transition if self.reading.measures else None

    @property
    def steers_engine(self) -> bool:
        return self.engine is not None and self.phase.is_live

    @property
    def is_moving(self) -> bool:
        if self.wanted is not None:
            return self.is_replaying
        if self.engine and self.engine.control.paused:
            return False
        return self.phase is Phase.RUNNING

    @property
    def speed(self) -> float | None:
        """Epochs a second, lately."""
        if not self.is_moving or len(self._recent) < 2:
            return None
        (then, first, _), (now, last, _) = self._recent[0], self._recent[-1]
        return (last - first) / (now - then) if now > then else None

    @property
    def ops_per_pair(self) -> float | None:
        """Over the last moments if the run is moving, else between the measures on either side."""
        if self.is_moving and len(self._recent) > 1:
            (_, first, first_ops), (_, last, last_ops) = self._recent[0], self._recent[-1]
        else:
            points = [(row.epoch, row.ops) for row in self.reading.measures]
            points[:0] = [(0, 0)] * (self.first_epoch == 0 and points[:1] != [(0, 0)])
            points += [(self.shown.epoch, self.shown.ops)] if self.shown else []
            points = sorted(dict(points).items())
            index = bisect_left(points, (self.shown.epoch if self.shown else self.epoch, 0))
            if not 0 < index < len(points):
                return None
            (first, first_ops), (last, last_ops) = points[index - 1 : index + 1]
        pairs = (last - first) * self.shown.order.runs if self.shown else 0
        return (last_ops - first_ops) / pairs if pairs and last_ops >= first_ops else None

    @property
    def measure(self) -> Measure | None:
        """The last one that is not after the soup on show."""
        measures = self.reading.measures
        epoch = self.shown.epoch if self.shown else self.epoch
        index = bisect_right(measures, epoch, key=lambda row: row.epoch)
        return measures[index - 1] if index else None

    def tick(self, seconds: float) -> None:
        self._now += seconds
        if self.engine:
            self.engine.tick(seconds)
        self.reading = self._feed.latest()
        for lane in self._lanes:
            lane.tick(seconds)
        if self.wanted is None:
            self._follow()
        elif self.is_replaying and self.seeking.job is None:
            pace = self.replay_pace or 4096
            self._replay_credit = min(self._replay_credit + seconds * pace, max(pace / 8, 1))
            if epochs := int(self._replay_credit):
                self._replay_credit -= epochs
                goal = self.wanted + epochs
                self.seek(min(goal, self.replay_limit or goal), replaying=True)

    def seek(self, epoch: int, *, replaying: bool = False) -> None:
        if epoch >= self.latest_epoch and (
            replaying or not self.phase.is_live or epoch > self.latest_epoch
        ):
            self.go_live()
            return
        if not replaying:
            self._recent.clear()
        self.wanted, self.is_held, self.is_replaying = (
            max(epoch, self.first_epoch),
            False,
            replaying,
        )
        self._rebuild(self.wanted)

    def hold(self) -> None:
        if self.shown:
            self.wanted, self.is_held, self.is_replaying = self.shown.epoch, True, False

    def go_live(self) -> None:
        self.seeking.cancel()
        self.wanted, self.is_held, self.is_replaying, self._requested = None, False, False, None
        self._recent.clear()
        self._follow()

    def cancel_work(self) -> bool:
        """Cancel all that shows progress, and stay at the soup on show. False if there was none."""
        busy = [lane for lane in self._lanes if lane.job and lane.job.label]
        for lane in busy:
            lane.cancel()
        if self.seeking in busy:
            is_past = self.shown is not None and self.shown.epoch < self.latest_epoch
            self.wanted = self.shown.epoch if self.shown and is_past else None
            self.is_replaying = False
        return bool(busy)

    def adopt(self, engine: OwnedEngine) -> None:
        if self.engine:
            self.engine.release()
        self.engine = engine
        self.go_live()

    def close(self, *, wait: bool = True) -> None:
        for lane in self._lanes:
            lane.close()
        if self.engine:
            self.engine.release(wait=wait)
        self._feed.close()

    def _follow(self) -> None:
        if published := self.reading.published:
            self._show(published)
        elif not self.phase.is_live and self._requested != self.latest_epoch:
            self._rebuild(self.latest_epoch)

    def _rebuild(self, epoch: int) -> None:
        self._requested = epoch
        if self.shown and self.shown.epoch == epoch:
            self.seeking.cancel()
        else:
            label = f"Rebuilding epoch {epoch:,}"
            self.seeking.start(
                label, lambda report: self.history.snapshot(epoch, report), self._show
            )

    def _show(self, snapshot: Snapshot) -> None:
        if snapshot is self.shown:
            return
        self.shown = snapshot
        if not self.is_moving:
            self._recent.clear()
            return
        self._recent.append((self._now, snapshot.epoch, snapshot.ops))
        while len(self._recent) > 2 and self._now - self._recent[0][0] > _SPEED_WINDOW:
            self._recent.popleft()
