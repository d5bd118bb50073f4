"""The file that marks a folder whose runs share the cores."""

import os
from contextlib import suppress
from pathlib import Path

from .directory import is_run

CORES_NAME = ".cores"
"""It holds the most threads that the folder's engines may use together, or blanks."""


def shares_cores(folder: Path) -> bool:
    return os.path.isfile(folder / CORES_NAME)  # noqa: PTH113 (Path's may raise)


def stop_sharing_if_empty(folder: Path) -> None:
    """Not while it has a run, whose engine may have its locks on the file."""
    with suppress(OSError):
        if shares_cores(folder) and not any(map(is_run, folder.iterdir())):
            (folder / CORES_NAME).unlink()
