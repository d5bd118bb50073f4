"""Any past epoch of a run, rebuilt exactly from the nearest keyframe before it."""

import logging
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from soupscope.core.simulation.meetings import Meeting, next_meeting
from soupscope.core.simulation.snapshot import Snapshot, SoupState
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress, no_progress, part_of

from .store.directory import RunDirectory
from .store.keyframes import DamagedKeyframeError, Keyframes
from .store.reach import latest_epoch

if TYPE_CHECKING:
    from soupscope.core.simulation.soup import Soup

_log = logging.getLogger(__name__)
_WAYPOINT_BYTES = 60_000_000
_MOST_WAYPOINTS = 16


class Replayer:
    """For one thread at a time. Its first use imports numba."""

    def __init__(
        self, run: RunDirectory, threads: int | None = None, *, traced: bool = False
    ) -> None:
        """If `traced`, its soup follows each byte's origin."""
        self.run = run
        self._traced, self._keyframes = traced, Keyframes(run, traced)
        self.damaged: set[int] = set()
        """The epochs of the keyframes found cut or corrupt."""
        self.work = 0.0
        """Seconds of computing between the start of the run and the soup last reached."""
        self._threads = threads
        self._soup: Soup | None = None
        self._waypoints: dict[int, tuple[SoupState, float]] = {}
        self._to_mend: set[int] = set()

    def snapshot(self, epoch: int, progress: Progress = no_progress) -> Snapshot:
        from soupscope.core.simulation.soup import snapshot_of

        return snapshot_of(self.soup_at(epoch, progress, keep_waypoints=True))

    def meeting(self, epoch: int, slot: int, progress: Progress = no_progress) -> Meeting:
        """The meeting that `slot` had in `epoch`, which made its bytes of that epoch."""
        checked_integer("slot", slot, 0, self.run.world.num - 1)
        first, last = self.run.settings.first_epoch + 1, latest_epoch(self.run) + 1
        if not first <= epoch <= last:
            raise InputError(
                f"{self.run.name} has no meetings in epoch {epoch:,}; "
                f"give one from {first:,} to {last:,}"
            )
        return next_meeting(next(self.walk(epoch - 1, epoch - 1, progress)), slot)

    def walk(self, first: int, last: int, progress: Progress = no_progress) -> Iterator[Snapshot]:
        """Each epoch in turn. A snapshot is valid only until the next is asked for."""
        from soupscope.core.simulation.soup import snapshot_of

        share = 1 / 2 if last > first else 1
        soup = self.soup_at(first, part_of(progress, 0, share))
        yield snapshot_of(soup, copy=False)
        for epoch in range(first + 1, last + 1):
            if epoch in self.run.settings.given_epochs:
                soup = self.soup_at(epoch)
            else:
                self._advance(soup)
            progress(share + share * (epoch - first) / (last - first))
            yield snapshot_of(soup, copy=False)

    def soup_at(
        self, epoch: int, progress: Progress = no_progress, *, keep_waypoints: bool = False
    ) -> "Soup":
        """This replayer's own soup, brought to `epoch`."""
        soup = self._rewound_to(epoch)
        start = soup.epoch
        distances = self._waypoint_distances() if keep_waypoints else []
        waypoints, room = {epoch - distance for distance in distances}, len(distances)
        while soup.epoch < epoch:
            if soup.epoch in waypoints:
                self._keep_waypoint(soup, epoch, room)
            self._advance(soup)
            progress((soup.epoch - start) / (epoch - start))
        return soup

    def resume_point(self, latest: int) -> "Soup":
        """The last sound keyframe up to `latest`, and past any damaged one, which is mended."""
        soup = self._rewound_to(latest)
        return self.soup_at(max([soup.epoch, *self._to_mend]))

    def _waypoint_distances(self) -> list[int]:
        """Soups kept in memory so far short of a goal make stepping backwards from it cheap."""
        if self._traced:  # such soups are nine times as big
            return [16, 256]
        room = min(_MOST_WAYPOINTS, max(_WAYPOINT_BYTES // self.run.world.size, 1))
        return [2**power for power in range(room)]

    def _advance(self, soup: "Soup") -> None:
        from soupscope.core.simulation.soup import state_of

        started = time.monotonic()
        soup.advance()
        self.work += time.monotonic() - started
        if soup.epoch in self._to_mend:
            self._to_mend.remove(soup.epoch)
            with suppress(OSError):  # a read-only run is rebuilt every time instead
                self._keyframes.write(state_of(soup), self.work)

    def _rewound_to(self, epoch: int) -> "Soup":
        """The latest soup to hand that is not past `epoch`."""
        from soupscope.core.simulation.soup import Soup, restore, start_tracing

        given = self.run.settings.given_epochs
        # A given soup need not follow from those before it, so no replay may run across one.
        floor = max((start for start in given if start <= epoch), default=0)
        soup = self._soup if self._soup and floor <= self._soup.epoch <= epoch else None
        for start in sorted({*self._keyframes.epochs(), *self._waypoints}, reverse=True):
            if start < floor or (soup and start <= soup.epoch):
                break
            if start <= epoch and (saved := self._saved_at(start)):
                soup = self._soup or Soup(self.run.world, threads=self._threads)
                restore(soup, saved[0])
                self.work = saved[1]
                break
        if soup is None:
            self._soup = None  # so that two soups are not alive at once
            soup, self.work = Soup(self.run.world, threads=self._threads), 0.0
            if given:
                restore(soup, self._given(floor))
            if self._traced:
                start_tracing(soup)
        self._soup = soup
        return soup

    def _saved_at(self, epoch: int) -> tuple[SoupState, float] | None:
        try:
            if epoch in self._waypoints:
                return self._waypoints[epoch][0].copy(), self._waypoints[epoch][1]
            return self._keyframes.read(epoch)
        except FileNotFoundError:  # thinned since it was listed
            return None
        except (OSError, DamagedKeyframeError):
            if epoch not in self.damaged:
                _log.warning(f"the keyframe of epoch {epoch:,} is damaged; replaying from earlier")
            self.damaged.add(epoch)
            self._to_mend.add(epoch)
            return None

    def _given(self, epoch: int) -> SoupState:
        try:
            return Keyframes(self.run).read(epoch)[0]
        except (OSError, DamagedKeyframeError):
            raise InputError(
                f"{Keyframes(self.run).path(epoch)} is damaged or missing. It was loaded, so it "
                "cannot be rebuilt; copy it back or load it again"
            ) from None

    def _keep_waypoint(self, soup: "Soup", goal: int, room: int) -> None:
        from soupscope.core.simulation.soup import state_of

        if len(self._waypoints) >= room:
            del self._waypoints[max(self._waypoints, key=lambda e: (e > goal, abs(goal - e)))]
        self._waypoints[soup.epoch] = state_of(soup).copy(), self.work
