"""An origin as it is shown: its collision, and what changed along its line. Needs no numba."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import partial
from typing import NamedTuple

import numpy as np

from soupscope.core.debugging.outline import Row, outline_of
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.simulation.meetings import Meeting

from .records import Ancestor

_RELATIVES_COMPARED = 4


class Source(Enum):
    """Where a byte of a child came from. The value is the mark that stands under it."""

    A = "a"
    B = "b"
    MUTATION = "m"
    MADE = "+"


@dataclass(frozen=True, eq=False)
class Collision:
    language: AnyLanguage
    meeting: Meeting
    slot: int
    child: bytes
    sources: tuple[Source, ...]
    """For each byte of the child."""
    taken: frozenset[int]
    """The positions in the pair whose bytes the child has."""
    outline: Sequence[Row]


def collision_of(language: AnyLanguage, meeting: Meeting, slot: int) -> Collision:
    size, trace = language.program_size, Trace(language, meeting.tape, meeting.budget)
    start = meeting.slots.index(slot) * size
    origins = [trace.final_origins.get(at, at) for at in range(start, start + size)]

    def source(origin: int | None) -> Source:
        if origin is None:
            return Source.MADE
        if origin in meeting.mutated:
            return Source.MUTATION
        return Source.A if origin < size else Source.B

    return Collision(
        language,
        meeting,
        slot,
        trace.tapes[-1][start : start + size],
        tuple(map(source, origins)),
        frozenset(origin for origin in origins if origin is not None),
        outline_of(trace) if trace.length else (),
    )


class Change(NamedTuple):
    ancestor: Ancestor
    before: bytes | None
    """The likest of its last few ancestors, mirrored if that is liker. None for the first."""
    passed_over: int
    """Ancestors since the last change."""


def changes_along(language: AnyLanguage, chain: Sequence[Ancestor]) -> list[Change]:
    """Both ends of a line, and each ancestor whose working code is new to it, mirrors aside."""
    programs = [bytes.fromhex(ancestor.program) for ancestor in chain]
    changes, seen, shown = [], set(), -1
    for index, program in enumerate(programs):
        row = np.frombuffer(program, np.uint8)
        code = row[language.working_code(row[None])[0]].tobytes().translate(language.usual_bytes)
        code = min(code, code[::-1]) if language.has_mirrors else code
        if code not in seen or index == len(chain) - 1:
            relatives = programs[max(index - _RELATIVES_COMPARED, 0) : index][::-1]
            relatives += [each[::-1] for each in relatives if language.has_mirrors]
            before = min(relatives, key=partial(differences, program), default=None)
            changes.append(Change(chain[index], before, index - shown - 1))
            shown = index
        seen.add(code)
    return changes


def differences(one: bytes, other: bytes) -> int:
    return sum(a != b for a, b in zip(one, other, strict=True))
