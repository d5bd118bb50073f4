"""Answers that were costly to find, kept in the run. Each can be found again, so a note that is
unsound is ignored, and one that cannot be written is let go."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..files import read_json, write_json
from .directory import RunDirectory

_FORMAT = 1
_UNSOUND = (OSError, ValueError, KeyError, TypeError, AttributeError)
TokenCounts = dict[int, tuple[int, int]]


@dataclass(frozen=True)
class Ancestor:
    """A slot's program once `epoch` was complete, and the pair that it came out of."""

    epoch: int
    slot: int
    pair: tuple[int, ...]
    """Empty for a program of the starting soup."""
    program: str
    """In hex."""
    score: int
    arrivals: tuple[int | None, ...] = ()
    """For each byte, the epoch in which it came to this slot; negative if by mutation, and None if
    it was there before the story starts."""


@dataclass(frozen=True)
class Origin:
    start_epoch: int
    start_slot: int | None
    """None if the search began from the transition's replicators at large."""
    kind: str
    """born, planted, or given: already there in the starting soup."""
    chain: tuple[Ancestor, ...]
    """From the first replicator to the program that the search began from."""
    parents: tuple[Ancestor, ...] = ()
    story: tuple[Ancestor, ...] = ()
    """The slot of the birth, for some epochs before and after."""

    @property
    def birth(self) -> Ancestor:
        return self.chain[0]

    def __str__(self) -> str:
        birth = self.birth
        if self.kind == "planted":
            return "Life did not arise here: it descends from the planted program."
        if self.kind == "given":
            return f"Program {birth.slot} was already a replicator in the starting soup."
        half = ("left", "right")[birth.pair.index(birth.slot)]
        place = f"the {half} half of {birth.pair[0]} + {birth.pair[1]}"
        return f"Born in epoch {birth.epoch:,}, in {place}, with score {birth.score}."


def read_origins(run: RunDirectory) -> list[Origin]:
    def ancestors(rows: list[dict[str, Any]]) -> tuple[Ancestor, ...]:
        return tuple(
            Ancestor(**{**row, "pair": tuple(row["pair"]), "arrivals": tuple(row["arrivals"])})
            for row in rows
        )

    with suppress(*_UNSOUND, IndexError):
        origins = [
            Origin(
                **{**row, **{name: ancestors(row[name]) for name in ("chain", "parents", "story")}}
            )
            for row in _read(run.origins)["origins"]
        ]
        return [origin for origin in origins if str(origin)]
    return []


def keep_origin(run: RunDirectory, origin: Origin) -> None:
    _write(run.origins, {"origins": [asdict(each) for each in (*read_origins(run), origin)]})


def read_tokens(run: RunDirectory) -> TokenCounts:
    with suppress(*_UNSOUND):
        return {
            int(epoch): (int(unique), int(top))
            for epoch, unique, top in _read(run.tokens)["counts"]
        }
    return {}


def write_tokens(run: RunDirectory, counts: TokenCounts) -> None:
    _write(run.tokens, {"counts": [[epoch, *counts[epoch]] for epoch in sorted(counts)]})


def _read(path: Path) -> dict[str, Any]:
    stored = read_json(path)
    return stored if stored["format"] == _FORMAT else {}


def _write(path: Path, note: dict[str, Any]) -> None:
    with suppress(OSError):
        write_json(path, {"format": _FORMAT, **note})
