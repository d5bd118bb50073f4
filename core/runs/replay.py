"""Any past epoch of a run, rebuilt exactly from the nearest keyframe before it."""

import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from soupscope.core.simulation.meetings import Meeting, next_meeting
from soupscope.core.simulation.snapshot import Snapshot, SoupState
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import warn_once
from soupscope.core.support.progress import Progress, no_progress, part_of

from .joins import Joins, given_ops, given_soup
from .rebuilding import MismatchError, check_replay, epochs_to_make, is_worth_keeping, keep
from .store.directory import RunDirectory
from .store.file_run import FileRun
from .store.keyframes import DamagedKeyframeError, Keyframes
from .store.measure_log import all_measures
from .store.reach import latest_epoch
from .work import advance_with_work

if TYPE_CHECKING:
    from soupscope.core.simulation.soup import Soup

_log = logging.getLogger(__name__)
_WAYPOINT_BYTES = 60_000_000
_MOST_WAYPOINTS = 16
_LONGEST_UNDO = 96
"""Epochs that are replayed at once to be gone through backwards."""
_LONGEST_CHECK = 64
"""Epochs that are replayed to check the settings of a run that has no stamp."""


class Replayer:
    """For one thread at a time. Its first use imports numba."""

    def __init__(
        self, run: RunDirectory, threads: int | None = None, *, traced: bool = False
    ) -> None:
        """If `traced`, its soup follows each byte's origin."""
        self.run = run
        self.damaged: set[int] = set()
        """The epochs of the keyframes found cut or corrupt."""
        self.work = 0.0
        """The work between the start of the run and the soup last reached."""
        self.joins = Joins(run, threads)

        self._threads = threads
        self._traced = traced
        self._keyframes = Keyframes(run, traced)
        self._soup: Soup | None = None
        self._waypoints: dict[int, tuple[SoupState, float]] = {}
        self._to_mend: set[int] = set()
        self._kept_work = 0.0

    def snapshot(self, epoch: int, progress: Progress = no_progress) -> Snapshot:
        from soupscope.core.simulation.soup import snapshot_of

        return snapshot_of(self.soup_at(epoch, progress, keep_waypoints=True))

    def meeting(self, epoch: int, slot: int, progress: Progress = no_progress) -> Meeting:
        """The meeting that `slot` had in `epoch`, which made its bytes of that epoch."""
        checked_integer("slot", slot, 0, self.run.world.num - 1)
        first = self.run.settings.first_epoch + 1
        last = latest_epoch(self.run) + 1
        if not first <= epoch <= last:
            raise InputError(
                f"{self.run.name} has no meetings in epoch {epoch:,}; "
                f"give one from {first:,} to {last:,}"
            )
        self.joins.require(epoch, progress)
        return next_meeting(next(self.walk(epoch - 1, epoch - 1, progress)), slot)

    def walk(
        self, first: int, last: int, progress: Progress = no_progress, seek_share: float = 0.5
    ) -> Iterator[Snapshot]:
        """Each epoch in turn. A snapshot is valid only until the next is asked for."""
        from soupscope.core.simulation.soup import snapshot_of

        share = seek_share if last > first else 1
        soup = self.soup_at(first, part_of(progress, 0, share))
        yield snapshot_of(soup, copy=False)
        for epoch in range(first + 1, last + 1):
            done = share + (1 - share) * (epoch - first) / (last - first)
            self._advance(soup, part_of(progress, done, done))
            progress(done)
            yield snapshot_of(soup, copy=False)

    def walk_back(self, epoch: int, waiting: Progress, goal: int = 0) -> Iterator[Snapshot]:
        """Each epoch before this one, as far back as history is known.

        A snapshot is valid only until the next is asked for. `goal` is where the caller expects to
        stop, which spares the replay of earlier epochs if it does.
        """
        from soupscope.core.simulation.soup import order_at, state_of
        from soupscope.core.simulation.undo import UndoLog

        while True:
            first = self.joins.unbroken_since(epoch, epoch - _LONGEST_UNDO, waiting)
            if first >= epoch:
                return
            starts = [start for start in self._keyframes.epochs() if first <= start < epoch]
            first = max(min(starts, default=first), goal if goal < epoch else 0)
            soup = self.soup_at(first, waiting, keep_waypoints=not starts)

            log = UndoLog(state_of(soup))
            while soup.epoch < epoch - 1:
                self._advance(soup, waiting)
                log.follow(state_of(soup))
                waiting(0)

            state = state_of(soup).copy()
            while True:
                epoch = state.epoch
                yield Snapshot(soup.world, epoch, state.ops, state.programs, order_at(soup, epoch))
                if not log:
                    break
                state = log.undo()

    def soup_at(
        self, epoch: int, progress: Progress = no_progress, *, keep_waypoints: bool = False
    ) -> "Soup":
        """This replayer's own soup, brought to `epoch`."""
        share = self._share_of_start(epoch)
        soup = self._rewound_to(epoch, part_of(progress, 0, share))
        progress = part_of(progress, share, 1)
        start = soup.epoch
        distances = self._waypoint_distances() if keep_waypoints else []
        waypoints = {epoch - distance for distance in distances}
        while soup.epoch < epoch:
            if soup.epoch in waypoints:
                self._keep_waypoint(soup, epoch, room=len(distances))
            done = (soup.epoch + 1 - start) / (epoch - start)
            self._advance(soup, part_of(progress, done, done))
            progress(done)
        return soup

    def resume_point(self, latest: int) -> "Soup":
        """The last sound keyframe up to `latest`, and past any damaged one, which is mended."""
        soup = self._rewound_to(latest, no_progress)
        return self.soup_at(max([soup.epoch, *self._to_mend, *self.run.settings.given_epochs]))

    def start_of(self, epoch: int, progress: Progress = no_progress) -> int:
        """The epoch from which this one is computed, if no keyframe is any help.

        Any given soup will do for the bytes. Their origins must be carried from the first, or from
        the last that does not follow from the one before it.
        """
        settings = self.run.settings
        if not self._traced:
            return max((given for given in settings.given_epochs if given <= epoch), default=0)
        start = self.joins.unbroken_since(epoch, 0, progress)
        if start != settings.first_epoch:
            warn_once(f"tracers start afresh at epoch {start:,}: {self.joins.complaint(start)}")
        return start

    def check_settings(self) -> None:
        """A run with no stamp shows that its settings are its own by giving a measure again."""
        from soupscope.core.simulation.entropy import entropy_of
        from soupscope.core.simulation.soup import Soup, restore

        run = self.run
        if run.stamp:
            return
        given = run.settings.given_epochs
        start = max(given, default=0)
        measure = next((row for row in all_measures(run) if row.epoch > start), None)
        if measure is None or measure.epoch - start > _LONGEST_CHECK:
            return
        soup = Soup(run.world, threads=self._threads)
        if given:
            restore(soup, given_soup(run, start))
        soup.advance(measure.epoch - start)
        entropy = entropy_of(soup.programs).shannon
        if soup.ops != measure.ops or not math.isclose(entropy, measure.byte_entropy):
            raise InputError(
                f"{run.settings_file} does not give the soup that was measured at epoch "
                f"{measure.epoch:,}, so its seed or another setting was changed; change it back"
            )

    def _share_of_start(self, epoch: int) -> float:
        """Of the way to this epoch, the part that goes to making a file's given soup."""
        run = self.run
        given = [each for each in run.settings.given_epochs if each <= epoch]
        if not (isinstance(run, FileRun) and given):
            return 0
        before = epochs_to_make(run, max(given))
        return before / max(before + epoch - max(given), 1)

    def _waypoint_distances(self) -> list[int]:
        """Soups kept in memory so far short of a goal make stepping backwards from it cheap."""
        if self._traced:  # such soups are nine times as big
            return [16, 256]
        room = min(_MOST_WAYPOINTS, max(_WAYPOINT_BYTES // self.run.world.size, 1))
        return [2**power for power in range(room)]

    def _advance(self, soup: "Soup", progress: Progress) -> None:
        from soupscope.core.simulation.soup import restore, state_of

        self.joins.require(soup.epoch + 1, progress)
        self.work += advance_with_work(soup)
        if soup.epoch in self.run.settings.given_epochs:  # ops are counted afresh from each
            restore(soup, state_of(soup)._replace(ops=given_ops(self.run, soup.epoch)))
        if isinstance(self.run, FileRun):
            self._check(self.run, state_of(soup))
        if soup.epoch in self._to_mend:
            self._to_mend.remove(soup.epoch)
            with suppress(OSError):  # a read-only run is rebuilt every time instead
                self._keyframes.write(state_of(soup), self.work)

    def _check(self, run: FileRun, state: SoupState) -> None:
        """A soup is kept only once it has matched a measure of the file."""
        try:
            has_matched = check_replay(run, state)
        except MismatchError:
            self._soup = None
            self._waypoints.clear()
            raise
        if has_matched and is_worth_keeping(run, state.epoch, self.work, self._kept_work):
            self._kept_work = self.work
            if not Keyframes(run).path(state.epoch).exists():
                keep(run, state, self.work)

    def _rewound_to(self, epoch: int, progress: Progress) -> "Soup":
        """The latest soup to hand that is not past `epoch`."""
        from soupscope.core.simulation.soup import Soup, restore, start_tracing

        if self._soup is None:
            self.check_settings()
        self.run.check_ours()
        floor = self.start_of(epoch, part_of(progress, 0, 0))
        soup = self._soup if self._soup and floor <= self._soup.epoch <= epoch else None
        for start in sorted({*self._keyframes.epochs(), *self._waypoints}, reverse=True):
            if start < floor or (soup and start <= soup.epoch):
                break
            if start <= epoch and (saved := self._saved_at(start)):
                state, work = saved
                soup = self._soup or Soup(self.run.world, threads=self._threads)
                restore(soup, state)
                self.work = work
                self._kept_work = work if start not in self._waypoints else self._kept_work
                break
        if soup is None:
            self._soup = None  # so that two soups are not alive at once
            soup = Soup(self.run.world, threads=self._threads)
            self.work = 0.0
            self._kept_work = 0.0
            if self.run.settings.given_epochs:
                restore(soup, given_soup(self.run, floor, progress))
            if self._traced:
                start_tracing(soup)
        self._soup = soup
        return soup

    def _saved_at(self, epoch: int) -> tuple[SoupState, float] | None:
        if epoch in self._waypoints:
            state, work = self._waypoints[epoch]
            return state.copy(), work
        try:
            return self._keyframes.read(epoch)
        except FileNotFoundError:  # thinned since it was listed
            return None
        except (OSError, DamagedKeyframeError) as error:
            epoch = error.epoch if isinstance(error, DamagedKeyframeError) else epoch
            if epoch not in self.damaged:
                _log.warning(f"the keyframe of epoch {epoch:,} is damaged; replaying from earlier")
            self.damaged.add(epoch)
            self._to_mend.add(epoch)
            return None

    def _keep_waypoint(self, soup: "Soup", goal: int, room: int) -> None:
        from soupscope.core.simulation.soup import state_of

        if len(self._waypoints) >= room:
            # One past the goal is no use in stepping back from it. Else the farthest goes.
            least_useful = max(self._waypoints, key=lambda kept: (kept > goal, abs(goal - kept)))
            del self._waypoints[least_useful]
        self._waypoints[soup.epoch] = state_of(soup).copy(), self.work
