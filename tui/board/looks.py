"""How far each run had got when it was last looked at, on a board or in a viewer.

The board keeps its own record, so that a glance at a row does not use up the viewer's news.
"""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal

from msgspec import Struct

from soupscope.core.story.summary import RunSummary
from soupscope.core.support.files import read_json, write_json
from soupscope.core.support.places import state_directory
from soupscope.core.support.records import Count, decoded, encoded
from soupscope.core.sweeps.survey import Summary

from .rows import Row, reach_of

_MOST_KEPT = 5000


class _Record(Struct):
    seen: dict[str, Count]
    format: Literal[1] = 1


class Looks:
    def __init__(self, is_scripted: bool) -> None:
        """A recording must be the same each time, so it knows of no earlier look, nor is one."""
        self._is_scripted = is_scripted
        self._seen = {} if is_scripted else _read()
        self._shown: dict[str, int] = {}
        self._real_paths: dict[Path, str] = {}

    def seen(self, path: Path, summary: Summary) -> int:
        key = self._key(path, summary)
        if self._is_scripted:
            return self._seen.setdefault(key, reach_of(summary))
        in_viewer = summary.last_look if isinstance(summary, RunSummary) else None
        return max(self._seen.get(key, -1), -1 if in_viewer is None else in_viewer)

    def note_shown(self, rows: Iterable[Row]) -> None:
        """Their marks stay until the board is left."""
        for row in rows:
            if reach := reach_of(row.summary):
                self._shown[self._key(row.path, row.summary)] = reach

    def mark_seen(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.note_shown([row])
            self._seen[self._key(row.path, row.summary)] = reach_of(row.summary)

    def save(self) -> None:
        if self._is_scripted or not self._shown:
            return
        others = {key: reach for key, reach in _read().items() if key not in self._shown}
        latest = [*others.items(), *self._shown.items()][-_MOST_KEPT:]
        with suppress(OSError):
            _file().parent.mkdir(parents=True, exist_ok=True)
            write_json(_file(), encoded(_Record(dict(latest))), durable=False)

    def _key(self, path: Path, summary: Summary) -> str:
        """A new run in the place of an old one has a new key."""
        if path not in self._real_paths:
            self._real_paths[path] = ascii(os.path.realpath(path))
        stamp = summary.run.stamp if isinstance(summary, RunSummary) else None
        return self._real_paths[path] + (f" {stamp.identity}" if stamp else "")


def _file() -> Path:
    return state_directory() / "board.json"


def _read() -> dict[str, int]:
    with suppress(OSError, ValueError):
        return decoded(read_json(_file()), _Record).seen
    return {}
