"""Writing files so that a crash leaves the old contents or the new, and never a part."""

import fcntl
import json
import logging
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO

PARTIAL_SUFFIX = ".partial"
_MAX_JSON = 1 << 28


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    partial = path.with_name(f".{secrets.token_hex(4)}{PARTIAL_SUFFIX}")
    try:
        with partial.open("xb") as stream:
            yield stream
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(path)
    except OSError as error:
        error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def write_json(path: Path, value: dict[str, Any], *, durable: bool = True) -> None:
    with replacing(path, durable=durable) as stream:
        stream.write(json.dumps(value, indent=1).encode() + b"\n")


def read_json(path: Path) -> dict[str, Any]:
    """Raises OSError, or ValueError unless the file holds one object."""
    with path.open("rb") as stream:
        try:
            value = json.loads(stream.read(min(os.fstat(stream.fileno()).st_size, _MAX_JSON)))
        except RecursionError:
            value = None
    if not isinstance(value, dict):
        raise ValueError("it holds no JSON object")
    return value


def append(path: Path, data: bytes) -> None:
    """Add all of `data`, or, if the disk is full, none."""
    with path.open("ab", buffering=0) as stream:
        size = stream.tell()
        try:
            while data:
                data = data[stream.write(data) :]
        except OSError:
            stream.truncate(size)
            raise


def warn_of_damage(path: Path, number: int, line: bytes) -> None:
    """Says nothing of a last line with no ending, which may still be being written."""
    if line.strip() and line.endswith(b"\n"):
        _warn_once(f"{path}, line {number}, is damaged, and is left out")


@lru_cache(maxsize=256)
def _warn_once(message: str) -> None:
    logging.getLogger(__name__).warning(message)


def tree_size(directory: Path) -> int:
    total = 0
    for path in directory.rglob("*"):
        try:
            total += path.lstat().st_size
        except FileNotFoundError:  # a running engine thinned it just now
            continue
    return total


def try_lock(file: BinaryIO, mode: int) -> bool:
    try:
        fcntl.flock(file, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
