"""Answers that were costly to find, kept in the run.

Each can be found again. So a note that is damaged is ignored, and so is a failure to write one.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from soupscope.core.support.files import read_json, write_json

from .directory import RunDirectory

_FORMAT = 1
UNSOUND_NOTE = (OSError, ValueError, KeyError, IndexError, TypeError, AttributeError)
"""What reading a note that is missing, damaged or of another format may raise."""
TokenCounts = dict[int, tuple[int, int]]
"""For each epoch, the distinct tokens and the bytes that the 32 commonest have."""


def read_note(path: Path) -> dict[str, Any]:
    stored = read_json(path)
    return stored if stored["format"] == _FORMAT else {}


def write_note(path: Path, note: dict[str, Any]) -> None:
    with suppress(OSError):
        write_json(path, {"format": _FORMAT, **note})


def read_tokens(run: RunDirectory) -> TokenCounts:
    with suppress(*UNSOUND_NOTE):
        rows = read_note(run.tokens)["counts"]
        return {int(epoch): (int(unique), int(top)) for epoch, unique, top in rows}
    return {}


def write_tokens(run: RunDirectory, counts: TokenCounts) -> None:
    write_note(run.tokens, {"counts": [[epoch, *counts[epoch]] for epoch in sorted(counts)]})
