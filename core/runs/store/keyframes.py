"""Whole soups saved now and then, from which any later epoch is replayed."""

import os
import re
import struct
import zlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from soupscope.core.simulation.snapshot import SoupState, empty_programs
from soupscope.core.support.files import replacing

from .directory import RunDirectory
from .settings import FINGERPRINT_SIZE, KEYFRAME_OVERHEAD, TRACED_SIZE
from .thinning import MOST_KEYFRAMES, keyframes_to_drop

_MAGIC, _VERSION = b"SOUPKEY\0", 1
_FIELDS = struct.Struct(f"<8sQQQQd{FINGERPRINT_SIZE}s")
_NO_FINGERPRINT = bytes(FINGERPRINT_SIZE)
"""What the first release wrote."""
_NAME = re.compile(r"(?:[0-9]{10}|[1-9][0-9]{10,})\.key")
_CHECKSUM = struct.Struct("<I")


class _Header(NamedTuple):
    magic: bytes
    version: int
    epoch: int
    ops: int
    size: int
    """Of the body."""
    work: float
    """Seconds of computing so far."""
    fingerprint: bytes
    """Of the settings that made it."""


class DamagedKeyframeError(Exception):
    """It is cut short or corrupt, or was made with other settings."""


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
        return sorted(int(path.stem) for path in keyframes_in(self._directory))

    def write(self, state: SoupState, work: float) -> None:
        parts = [state.programs.data]
        if self._traced:
            assert state.origins is not None
            parts.append(state.origins.data)
        fingerprint = self._run.settings.fingerprint
        fields = _FIELDS.pack(
            _MAGIC, _VERSION, state.epoch, state.ops, self._size, work, fingerprint
        )
        self._run.check_ours()
        self._directory.mkdir(exist_ok=True)
        with replacing(self.path(state.epoch), guard=self._run.check_ours) as stream:
            stream.writelines([fields, _checksum(fields, parts), *parts])
        if self._works is not None:
            self._works[state.epoch] = work

    def read(self, epoch: int) -> tuple[SoupState, float]:
        """The soup and the work behind it. Raises OSError or `DamagedKeyframeError`."""
        with self.path(epoch).open("rb") as stream:
            if os.fstat(stream.fileno()).st_size != KEYFRAME_OVERHEAD + self._size:
                raise DamagedKeyframeError
            fields, checksum = stream.read(_FIELDS.size), stream.read(_CHECKSUM.size)
            header = _Header(*_FIELDS.unpack(fields))
            programs = empty_programs(self._run.world)
            origins = np.empty(programs.shape, np.uint64) if self._traced else None
            parts = [part.data for part in (programs, origins) if part is not None]
            for part in parts:
                stream.readinto(part)
        expected = (_MAGIC, _VERSION, epoch, self._size)
        is_whole = (header.magic, header.version, header.epoch, header.size) == expected
        if not is_whole or not self._is_ours(header) or checksum != _checksum(fields, parts):
            raise DamagedKeyframeError
        return SoupState(epoch, header.ops, programs, origins), header.work

    def _is_ours(self, header: _Header) -> bool:
        settings = self._run.settings
        if header.fingerprint == _NO_FINGERPRINT:
            # Tracers used to start afresh at each loaded soup, so such origins are wrong.
            return not (self._traced and len(settings.given_epochs) > 1)
        return header.fingerprint == settings.fingerprint

    def thin(self, transitions: Collection[int]) -> None:
        """Drop those that there is no room for. Only the run's one writer may call this."""
        if self._works is None:
            self._works = {epoch: self._work_at(epoch) for epoch in self.epochs()}
        pinned = () if self._traced else self._run.settings.given_epochs
        for epoch in keyframes_to_drop(self._works, self.room, pinned, transitions):
            self._run.check_ours()
            self.path(epoch).unlink(missing_ok=True)
            del self._works[epoch]

    def _work_at(self, epoch: int) -> float:
        with suppress(OSError, struct.error), self.path(epoch).open("rb") as stream:
            return _Header(*_FIELDS.unpack(stream.read(_FIELDS.size))).work
        return 0.0


def keyframes_in(directory: Path) -> list[Path]:
    """Only files with the very names that we give. Any other is the user's."""
    return [path for path in directory.glob("*.key") if _NAME.fullmatch(path.name)]


def _checksum(fields: bytes, parts: list[memoryview]) -> bytes:
    checksum = zlib.crc32(fields)
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return _CHECKSUM.pack(checksum)
