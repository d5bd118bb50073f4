"""The `.soup` file, which holds a whole run: its layout, and the limits on its parts.

It may come from a stranger. Its parts are the fields of one record, so it names no file.
"""

import hashlib
import os
import struct
from pathlib import Path
from typing import Annotated, NamedTuple

import brotli
import msgspec
from msgspec import Meta, Struct

from soupscope.core.support.errors import reading_input
from soupscope.core.support.records import Count
from soupscope.core.support.units import format_size

from .packing import expanded

SUFFIX = ".soup"
FORMAT = 1
LARGEST_FILE = 300_000_000
MOST_STAGES = 1024

_MAGIC = b"\x89SOUPRUN"
_HEADER = struct.Struct("<8sQQ32s")
"""The magic, the format, and the size and SHA-256 of the body that follows."""
_LARGEST_PARTS = {
    "settings": 64_000_000,
    "measures": 200_000_000,
    "events": 32_000_000,
    "watch": 64_000,
    "reasons": 16_000_000,
    "origins": 16_000_000,
    "assemblies": 16_000_000,
    "tokens": 16_000_000,
    "joins": 64_000,
}


class UnfitError(ValueError):
    """Why a file cannot be opened. Its message goes on from the file's name."""

    def __init__(self, message: str, *, is_damage: bool = False) -> None:
        super().__init__(message)
        self.is_damage = is_damage


class Part(Struct, frozen=True, forbid_unknown_fields=True):
    size: Count
    """Once it is unpacked."""
    data: bytes

    @classmethod
    def of(cls, plain: bytes) -> "Part":
        quality = 11 if len(plain) < 200_000 else 5
        return cls(len(plain), brotli.compress(plain, quality=quality, lgwin=24))

    def unpacked(self) -> bytes:
        """Check its `size` first."""
        try:
            return expanded(memoryview(self.data), self.size)
        except ValueError:
            raise damaged("a part of it cannot be unpacked") from None


class Stage(Struct, frozen=True, forbid_unknown_fields=True):
    """How to make one soup: a given soup of the run, or of a run from which it was forked."""

    epoch: Count
    ops: Count
    digest: bytes
    """The SHA-256 of the soup."""
    is_replayed: bool
    """Whether it is replayed from the stage before, or if there is none from epoch 0."""
    data: Part
    """The soup, or if it is replayed its XOR with what replay gives."""
    world: Part | None = None
    """In which it is replayed, if that is not the run's own."""


class Contents(Struct, frozen=True, forbid_unknown_fields=True):
    """Each part is a file of a run directory."""

    settings: Part
    measures: Part
    events: Part
    watch: Part
    stages: Annotated[tuple[Stage, ...], Meta(max_length=MOST_STAGES)] = ()
    """The last ones are the run's given soups."""
    reasons: Part | None = None
    origins: Part | None = None
    assemblies: Part | None = None
    tokens: Part | None = None
    joins: Part | None = None


class RunFile(NamedTuple):
    contents: Contents
    digest: str


def damaged(cause: str) -> UnfitError:
    return UnfitError(f"is damaged: {cause}", is_damage=True)


def check_count(what: str, count: int, most: int) -> None:
    if count > most:
        raise UnfitError(f"has {count:,} {what}, and a {SUFFIX} file may have {most:,}")


def check_size(what: str, size: int, largest: int) -> None:
    if size > largest:
        raise UnfitError(
            f"has {format_size(size)} {what}, and a {SUFFIX} file may have {format_size(largest)}"
        )


def check_part_sizes(contents: Contents) -> None:
    for name, largest in _LARGEST_PARTS.items():
        if part := getattr(contents, name):
            check_size(f"of {name}", part.size, largest)
    worlds = sum(stage.world.size for stage in contents.stages if stage.world)
    check_size("of its parents' settings", worlds, _LARGEST_PARTS["settings"])


def is_run_file(path: Path) -> bool:
    """By its first bytes. With the right name, a few of them may be wrong or missing.

    The name alone is not enough, since people give it to soups of raw bytes too.
    """
    has_name = path.suffix.lower() == SUFFIX
    try:
        if not path.is_file():  # a pipe must be left unread
            return False
        with path.open("rb") as stream:
            start = stream.read(len(_MAGIC))
    except OSError:
        return has_name
    wrong = sum(ours != theirs for ours, theirs in zip(_MAGIC, start, strict=False))
    return start == _MAGIC or (has_name and wrong <= len(_MAGIC) // 2)


def as_bytes(contents: Contents) -> bytes:
    body = msgspec.msgpack.encode(contents)
    check_size("in all", _HEADER.size + len(body), LARGEST_FILE)
    return _HEADER.pack(_MAGIC, FORMAT, len(body), hashlib.sha256(body).digest()) + body


def read_run_file(path: Path) -> RunFile:
    """Nothing is unpacked yet."""
    with reading_input(path), path.open("rb") as stream:
        size = os.fstat(stream.fileno()).st_size
        digest = _digest_in(stream.read(_HEADER.size), size)
        body = stream.read(size - _HEADER.size)
    if hashlib.sha256(body).digest() != digest:
        raise damaged("it fails its check")
    try:
        return RunFile(msgspec.msgpack.decode(body, type=Contents), digest.hex())
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise damaged(f"{error!s:.200}") from None


def _digest_in(header: bytes, file_size: int) -> bytes:
    if len(header) < _HEADER.size:
        raise damaged("it is cut short")
    magic, version, body_size, digest = _HEADER.unpack(header)
    if magic != _MAGIC or version == 0:
        raise damaged(f"it does not start as a {SUFFIX} file does")
    if version > FORMAT:
        raise UnfitError(
            f"has format version {version}, and this soupscope reads up to {FORMAT}; "
            "upgrade soupscope"
        )
    check_size("in all", file_size, LARGEST_FILE)
    if file_size != _HEADER.size + body_size:
        raise damaged(f"it is {file_size:,} bytes long, not {_HEADER.size + body_size:,}")
    return bytes(digest)
