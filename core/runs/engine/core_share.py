"""Sharing the cores among the engines of one folder.

Each run has an engine of its own, so that it is an ordinary run and can be killed alone. Nobody is
in charge of them: a core is a lock on one byte of a file in their folder, and an engine computes
only on the cores that it holds. The system frees the locks of a process however it ends, and a run
joins in whichever way it was started. More engines than cores take turns, since a queue would
starve those behind a run that never finishes.
"""

import errno
import fcntl
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from soupscope.core.support.cores import usable_cores
from soupscope.core.support.errors import blaming
from soupscope.core.support.threads import MAX_THREADS

from ..store.cores_file import CORES_NAME

MOST_SHARING = 256
_WIDTH = 8
_SEATS = range(MAX_THREADS, MAX_THREADS + MOST_SHARING)
"""The bytes after the cores. An engine that wants to compute locks one, and so is counted."""
_TURN = 0.25
"""Seconds."""
_REST = 0.75
"""The part of the others' turns that an engine sits out, so that all get about as many."""
_LOOKS_A_ROUND = 200
_SHORTEST_LOOK = 0.005
_HURRIED_WAIT = 20.0
"""Seconds. An engine that must stop then goes without a core, which suspended ones may hold."""


def share_cores_in(folder: Path, threads: int | None) -> None:
    """The file is written in place, since running engines have their locks on it."""
    path = folder / CORES_NAME
    with blaming("write", path):
        folder.mkdir(parents=True, exist_ok=True)
        path.touch()
        with path.open("r+b") as file:
            file.write(f"{threads or '':<{_WIDTH}}".encode())


class CoreShare:
    """One to a process: closing any of its descriptors of the file would free all its locks."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._machine = usable_cores()
        self._seat: int | None = None
        self._cores: list[int] = []
        self._turn_ends = 0.0

    @classmethod
    def of(cls, run: Path) -> "CoreShare | None":
        """None unless the run's folder shares its cores."""
        try:
            return cls(os.open(run.resolve().parent / CORES_NAME, os.O_RDWR))
        except OSError:
            return None

    @property
    def held(self) -> int:
        return len(self._cores)

    def hold(
        self, most: int, finish_work: Callable[[], None], must_stop: Callable[[], bool]
    ) -> None:
        """Call it often. It returns once this engine may compute, on `held` cores, up to `most`."""
        if self._cores and time.monotonic() < self._turn_ends:
            return
        total = self._total()
        place, engines = self._place_among_engines()
        is_crowded = engines > total
        fair = total // engines + (place < total % engines)
        wanted = min(max(fair, 1), most)
        round_time = _TURN * engines / total
        if self._cores and (is_crowded or self.held > wanted or max(self._cores) >= total):
            if must_stop():
                return
            finish_work()
            self._free_cores()
            if is_crowded:
                _wait(max(_REST * (round_time - _TURN), 2 * _SHORTEST_LOOK), must_stop)
        self._take(wanted, max(round_time / _LOOKS_A_ROUND, _SHORTEST_LOOK), must_stop)
        self._turn_ends = time.monotonic() + _TURN

    def leave(self) -> None:
        """Give up its share, until the next `hold`."""
        self._free_cores()
        if self._seat is not None:
            self._unlock(self._seat)
            self._seat = None

    def _take(self, wanted: int, pause: float, must_stop: Callable[[], bool]) -> None:
        """As many as are free, but at least one."""
        deadline = time.monotonic() + _HURRIED_WAIT
        while True:
            for core in range(self._total()):
                if self.held < wanted and core not in self._cores and self._lock(core):
                    self._cores.append(core)
            if self._cores or (must_stop() and time.monotonic() > deadline):
                return
            time.sleep(pause)

    def _total(self) -> int:
        asked = MAX_THREADS
        with suppress(OSError, ValueError):
            asked = max(int(os.pread(self._descriptor, _WIDTH, 0)), 1)
        return min(asked, self._machine, MAX_THREADS)

    def _place_among_engines(self) -> tuple[int, int]:
        """How many are seated before this one, and how many in all."""
        if self._seat is None:
            self._seat = next(filter(self._lock, _SEATS), None)
        others = [seat for seat in _SEATS if seat != self._seat and self._is_taken(seat)]
        return sum(seat < (self._seat or 0) for seat in others), len(others) + 1

    def _is_taken(self, seat: int) -> bool:
        if not self._lock(seat, fcntl.LOCK_SH):
            return True
        self._unlock(seat)
        return False

    def _free_cores(self) -> None:
        while self._cores:
            self._unlock(self._cores.pop())

    def _lock(self, byte: int, mode: int = fcntl.LOCK_EX) -> bool:
        """Where there are no locks, none is in the way."""
        try:
            fcntl.lockf(self._descriptor, mode | fcntl.LOCK_NB, 1, byte)
        except OSError as error:
            return error.errno not in (errno.EACCES, errno.EAGAIN)
        return True

    def _unlock(self, byte: int) -> None:
        with suppress(OSError):
            fcntl.lockf(self._descriptor, fcntl.LOCK_UN, 1, byte)


def _wait(seconds: float, must_stop: Callable[[], bool]) -> None:
    until = time.monotonic() + seconds
    while (left := until - time.monotonic()) > 0 and not must_stop():
        time.sleep(min(left, _TURN))
