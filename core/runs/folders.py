"""The runs that names and folders mean."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from . import catalog
from .store.directory import is_run

DEEPEST = 3
"""How many levels below a folder its runs may lie."""


def runs_named(names: Sequence[str]) -> list[Path]:
    """Each name is a run, or a folder that has runs in it. No run is given twice."""
    paths: dict[Path, Path] = {}
    for name in names:
        run = catalog.locate(name)
        found = [run] if run else found_under(Path(name), is_run)
        if not found:
            raise catalog.no_such_run(name)
        for path in found:
            paths.setdefault(path.resolve(), path)
    return list(paths.values())


def found_under(
    folder: Path, is_wanted: Callable[[Path], bool], depth: int = DEEPEST
) -> list[Path]:
    """In natural order. Nothing is sought in what is found, or in hidden or unreadable folders."""
    try:
        with os.scandir(folder) as entries:
            names = [each.name for each in entries if os.path.isdir(each)]  # noqa: PTH112
    except OSError:
        return []
    found = []
    for name in sorted(names, key=natural_order):
        if is_wanted(folder / name):
            found.append(folder / name)
        elif depth > 1 and not name.startswith("."):
            found += found_under(folder / name, is_wanted, depth - 1)
    return found


def natural_order(name: str) -> list[str | int]:
    """A key by which 2 comes before 10."""
    pieces = re.split("([0-9]+)", name)
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]
