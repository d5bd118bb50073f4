"""Telling that files have changed, without opening them."""

from pathlib import Path
from typing import NamedTuple


class FileState(NamedTuple):
    inode: int = 0
    size: int = 0
    written: float = 0.0
    """When, by the clock of its file system. All three are 0 if it is not there."""


def state_of_file(path: Path) -> FileState:
    try:
        about = path.stat()
    except OSError:
        return FileState()
    return FileState(about.st_ino, about.st_size, about.st_mtime)


class Changes:
    def __init__(self) -> None:
        self.states: dict[Path, FileState] = {}
        """As they were when last asked about."""

    def any_in(self, *paths: Path) -> bool:
        """Since they were last asked about. The first time, the answer is yes."""
        states = {path: state_of_file(path) for path in paths}
        has_changed = not states.items() <= self.states.items()
        self.states.update(states)
        return has_changed
