"""Whole soups saved now and then, from which any later epoch is replayed."""

import os
import struct
import zlib
from contextlib import suppress
from pathlib import Path

from ..files import replacing
from ..snapshot import SoupState, empty_programs
from .directory import KEYFRAME_OVERHEAD, RunDirectory

_MAGIC, _VERSION = b"SOUPKEY\0", 1
_FIELDS = struct.Struct("<8sQQQQd12x")
"""Magic, version, epoch, ops, the soup's size in bytes and the seconds of work so far."""
_CHECKSUM = struct.Struct("<I")
assert _FIELDS.size + _CHECKSUM.size == KEYFRAME_OVERHEAD


class DamagedKeyframeError(Exception):
    pass


def keyframe_path(run: RunDirectory, epoch: int) -> Path:
    return run.keyframes / f"{epoch:010}.key"


def keyframe_epochs(run: RunDirectory) -> list[int]:
    stems = (path.stem for path in run.keyframes.glob("*.key"))
    return sorted(int(stem) for stem in stems if stem.isdecimal())


def write_keyframe(run: RunDirectory, state: SoupState, work: float) -> None:
    fields = _FIELDS.pack(_MAGIC, _VERSION, state.epoch, state.ops, state.programs.size, work)
    checksum = zlib.crc32(state.programs.data, zlib.crc32(fields))
    run.keyframes.mkdir(exist_ok=True)
    with replacing(keyframe_path(run, state.epoch)) as stream:
        stream.write(fields + _CHECKSUM.pack(checksum))
        stream.write(state.programs.data)


def read_keyframe(run: RunDirectory, epoch: int) -> tuple[SoupState, float]:
    """The soup and the work behind it. Raises OSError or `DamagedKeyframeError`."""
    with keyframe_path(run, epoch).open("rb") as stream:
        if os.fstat(stream.fileno()).st_size != KEYFRAME_OVERHEAD + run.world.size:
            raise DamagedKeyframeError
        fields, (checksum,) = stream.read(_FIELDS.size), _CHECKSUM.unpack(stream.read(4))
        magic, version, stored_epoch, ops, size, work = _FIELDS.unpack(fields)
        if (magic, version, stored_epoch, size) != (_MAGIC, _VERSION, epoch, run.world.size):
            raise DamagedKeyframeError
        programs = empty_programs(run.world)
        stream.readinto(programs.data)
    if zlib.crc32(programs.data, zlib.crc32(fields)) != checksum:
        raise DamagedKeyframeError
    return SoupState(epoch, ops, programs), work


def work_by_epoch(run: RunDirectory) -> dict[int, float]:
    """From the headers alone. An unreadable one counts as no work at all."""
    works = dict.fromkeys(keyframe_epochs(run), 0.0)
    for epoch in works:
        with suppress(OSError, struct.error), keyframe_path(run, epoch).open("rb") as stream:
            works[epoch] = _FIELDS.unpack(stream.read(_FIELDS.size))[-1]
    return works
