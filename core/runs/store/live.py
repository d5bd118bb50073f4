"""The running soup, published for viewers.

The file has two slots, which the engine fills in turn. It is rewritten in place, so that it stays
in the page cache instead of wearing the disk. A slot's serial number is 0 while it is being
written; a reader that finds the same other number before and after reading has a whole soup.
"""

import os
import struct
from typing import BinaryIO

import numpy as np

from soupscope.core.simulation.snapshot import Order, Snapshot, empty_programs
from soupscope.core.simulation.world import World

from .directory import RunDirectory

_HEADER = struct.Struct("<QQQQ")
"""Serial number, epoch, ops, runs. The order and the soup follow."""


class Publisher:
    def __init__(self, run: RunDirectory) -> None:
        self._run = run
        self._serial = 0
        self._file: BinaryIO | None = None

    def publish(self, snapshot: Snapshot) -> None:
        self._file = file = self._file or self._run.live.open("wb")
        self._serial += 1
        start = file.seek(self._serial % 2 * _slot_size(snapshot.world))
        slots, runs = snapshot.order
        for part in (bytes(_HEADER.size), slots.data, snapshot.programs.data):
            file.write(part)
            file.flush()
        file.seek(start)
        file.write(_HEADER.pack(self._serial, snapshot.epoch, snapshot.ops, runs))
        file.flush()

    def withdraw(self) -> None:
        self._run.live.unlink(missing_ok=True)
        file, self._file = self._file, None
        if file:
            file.raw.close()  # type: ignore[attr-defined]  # on a full disk, a flush would fail


def read_live(run: RunDirectory, known_epoch: int | None = None) -> Snapshot | None:
    """The newest whole soup, unless there is none or it is the one already known."""
    world = run.world
    try:
        with run.live.open("rb", buffering=0) as file:
            starts = (0, _slot_size(world))
            header, start = max((_header_at(file, start), start) for start in starts)
            serial, epoch, ops, runs = header
            if serial == 0 or epoch == known_epoch:
                return None
            slots, programs = np.empty(world.num, np.uint32), empty_programs(world)
            file.seek(start + _HEADER.size)
            whole = file.readinto(slots.data) + file.readinto(programs.data)
            if whole != slots.nbytes + programs.nbytes or _header_at(file, start) != header:
                return None
    except OSError:
        return None
    return Snapshot(world, epoch, ops, programs, Order(slots, runs))


def _header_at(file: BinaryIO, start: int) -> tuple[int, ...]:
    return _HEADER.unpack(os.pread(file.fileno(), _HEADER.size, start).ljust(_HEADER.size, b"\0"))


def _slot_size(world: World) -> int:
    return _HEADER.size + 4 * world.num + world.size
