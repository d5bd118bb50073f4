"""Where `.soup` files are unpacked: a directory for each, all under one cap.

Any number of processes may share one. They all write the same bytes, each file at one stroke, and
hold a shared lock so that it is not dropped under them.
"""

import fcntl
import os
import re
import shutil
import weakref
from contextlib import suppress
from pathlib import Path

from soupscope.core.support.files import tree_size
from soupscope.core.support.places import cache_directory
from soupscope.core.support.units import parse_size

CAP_VARIABLE = "SOUPSCOPE_CACHE_CAP"
_DEFAULT_CAP = "2GB"
_LOCK = "open.lock"
_NAME_LENGTH = 32
_NAME = re.compile(f"[0-9a-f]{{{_NAME_LENGTH}}}")


class Place:
    """A directory that stays for as long as this object does."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._cap = parse_size(os.environ.get(CAP_VARIABLE, _DEFAULT_CAP), CAP_VARIABLE, 1_000_000)

    @classmethod
    def in_cache(cls, digest: str) -> "Place":
        place = cls(cache_directory().absolute() / "runs" / digest[:_NAME_LENGTH])
        weakref.finalize(place, os.close, _held(place.path))
        with suppress(OSError):
            os.utime(place.path / _LOCK)
        return place

    def make_room(self, size: int) -> bool:
        """Drop other files' directories, longest unopened first. False if that is not enough."""
        sizes = {path: tree_size(path) for path in self._others()}
        used = tree_size(self.path) + sum(sizes.values())
        for path in sorted(sizes, key=_last_opened):
            if used + size > self._cap and _drop(path):
                used -= sizes[path]
        return used + size <= self._cap

    def _others(self) -> list[Path]:
        found = (path for path in self.path.parent.iterdir() if _NAME.fullmatch(path.name))
        return [path for path in found if path != self.path and not path.is_symlink()]


def _held(directory: Path) -> int:
    """A descriptor that has the shared lock. The directory may be dropped while we wait for it."""
    while True:
        directory.mkdir(parents=True, exist_ok=True)
        try:
            descriptor = os.open(directory / _LOCK, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        except FileNotFoundError:
            continue
        with suppress(OSError):  # some file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_SH)
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), (directory / _LOCK).stat()):
                return descriptor
        os.close(descriptor)


def _last_opened(directory: Path) -> float:
    try:
        return (directory / _LOCK).stat().st_mtime
    except OSError:
        return 0


def _drop(directory: Path) -> bool:
    """Unless it is open. It first loses its name, so that nobody starts to fill it again."""
    try:
        with (directory / _LOCK).open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            doomed = directory.rename(directory.with_name(os.urandom(_NAME_LENGTH // 2).hex()))
            shutil.rmtree(doomed, ignore_errors=True)
    except OSError:
        return False
    return True
