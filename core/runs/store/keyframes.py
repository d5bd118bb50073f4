"""Whole soups saved now and then, from which any later epoch is replayed."""

import os
import struct
import zlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import numpy as np

from soupscope.core.simulation.snapshot import SoupState, empty_programs
from soupscope.core.support.files import replacing

from .directory import KEYFRAME_OVERHEAD, TRACED_SIZE, RunDirectory
from .thinning import MOST_KEYFRAMES, keyframes_to_drop

_MAGIC, _VERSION = b"SOUPKEY\0", 1
_FIELDS = struct.Struct("<8sQQQQd12x")
"""Magic, version, epoch, ops, the size of what follows and the seconds of work so far."""
_CHECKSUM = struct.Struct("<I")


class DamagedKeyframeError(Exception):
    pass


class Keyframes:
    """A run has plain ones and, if its tracers are on, a few more that hold each byte's origin."""

    def __init__(self, run: RunDirectory, traced: bool = False) -> None:
        self._run, self._traced = run, traced
        self._directory = run.traced_keyframes if traced else run.keyframes
        self._size = run.world.size * (TRACED_SIZE if traced else 1)
        self._works: dict[int, float] | None = None

    @property
    def room(self) -> int:
        """How many fit. With tracers, the two kinds have half of the disk budget each."""
        settings = self._run.settings
        budget = settings.disk_budget // 2 if settings.tracers else settings.disk_budget
        return min(budget // (self._size + KEYFRAME_OVERHEAD), MOST_KEYFRAMES)

    def path(self, epoch: int) -> Path:
        return self._directory / f"{epoch:010}.key"

    def epochs(self) -> list[int]:
        stems = (path.stem for path in self._directory.glob("*.key"))
        return sorted(int(stem) for stem in stems if stem.isdecimal())

    def write(self, state: SoupState, work: float) -> None:
        parts = [state.programs.data]
        if self._traced:
            assert state.origins is not None
            parts.append(state.origins.data)
        fields = _FIELDS.pack(_MAGIC, _VERSION, state.epoch, state.ops, self._size, work)
        self._directory.mkdir(exist_ok=True)
        with replacing(self.path(state.epoch)) as stream:
            stream.writelines([fields, _checksum(fields, parts), *parts])
        if self._works is not None:
            self._works[state.epoch] = work

    def read(self, epoch: int) -> tuple[SoupState, float]:
        """The soup and the work behind it. Raises OSError or `DamagedKeyframeError`."""
        with self.path(epoch).open("rb") as stream:
            if os.fstat(stream.fileno()).st_size != KEYFRAME_OVERHEAD + self._size:
                raise DamagedKeyframeError
            fields, checksum = stream.read(_FIELDS.size), stream.read(_CHECKSUM.size)
            magic, version, stored_epoch, ops, size, work = _FIELDS.unpack(fields)
            programs = empty_programs(self._run.world)
            origins = np.empty(programs.shape, np.uint64) if self._traced else None
            parts = [part.data for part in (programs, origins) if part is not None]
            for part in parts:
                stream.readinto(part)
        is_ours = (magic, version, stored_epoch, size) == (_MAGIC, _VERSION, epoch, self._size)
        if not is_ours or checksum != _checksum(fields, parts):
            raise DamagedKeyframeError
        return SoupState(epoch, ops, programs, origins), work

    def thin(self, transitions: Collection[int]) -> None:
        """Drop those that there is no room for. Only the run's one writer may call this."""
        if self._works is None:
            self._works = {epoch: self._work_at(epoch) for epoch in self.epochs()}
        pinned = () if self._traced else self._run.settings.given_epochs
        for epoch in keyframes_to_drop(self._works, self.room, pinned, transitions):
            self.path(epoch).unlink(missing_ok=True)
            del self._works[epoch]

    def _work_at(self, epoch: int) -> float:
        with suppress(OSError, struct.error), self.path(epoch).open("rb") as stream:
            return float(_FIELDS.unpack(stream.read(_FIELDS.size))[-1])
        return 0.0


def _checksum(fields: bytes, parts: list[memoryview]) -> bytes:
    checksum = zlib.crc32(fields)
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return _CHECKSUM.pack(checksum)
