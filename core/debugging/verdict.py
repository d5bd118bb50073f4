"""Did one program copy itself over the other, and how?

Each byte is followed through the copies that moved it, so a palindrome that was copied backwards is
known to be, and a smear of one byte is not mistaken for a copy of a program full of that byte.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise

from soupscope.core.languages.habitats import Feature
from soupscope.core.support.units import counted

from .trace import Trace

_COMPUTED = -1
"""The source of a byte that was made, not moved."""
_LEAST_COPIED = 2


class Kind(StrEnum):
    EXACT = "exact"
    MIRROR = "mirror"
    SHIFTED = "shifted"
    PARTIAL = "partial"
    NONE = "none"
    STRETCH = "stretch"
    """On a long tape, which has no programs to copy whole."""


@dataclass(frozen=True)
class Verdict:
    kind: Kind
    parent: int = 0
    """0 if A was copied over B, 1 if B over A."""
    copied: int = 0
    reverse: bool = False
    """Whether reading and writing ran in opposite directions."""
    shift: int = 0
    changed: int = 0
    size: int = 0
    is_scattered: bool = False
    """Whether the bytes copied lost their spacing, as when one head moves faster."""

    def __str__(self) -> str:
        if self.kind is Kind.NONE:
            changed = counted(self.changed, "byte") if self.changed else "no bytes"
            return f"no copy; {changed} changed"
        if self.kind is Kind.STRETCH:
            return f"a stretch of {self.copied} bytes copied, {self.shift:+} along the tape"
        details = ["made in reverse" if self.reverse else "made forwards"]
        if self.kind in (Kind.SHIFTED, Kind.PARTIAL):
            offset = f", moved by {self.shift:+}" if self.shift else ""
            offset = ", scattered" if self.is_scattered else offset
            details.insert(0, f"{self.copied} of {self.size} bytes{offset}")
        route = "B onto A" if self.parent else "A onto B"
        return f"{self.kind} copy of {route}, {', '.join(details)}"


def verdict_of(trace: Trace) -> Verdict:
    size = trace.language.program_size
    before, after = trace.tapes[0], trace.tapes[-1]
    changed, sources = len(trace.changed(0, trace.length)), _sources(trace)
    if not trace.language.habitat.offers(Feature.PARTNERS):
        return _stretch_copied(sources, len(before), changed)
    copied, _, parent, reverse, shift = max(_alignments(trace, sources))
    if scattered := _scattered_copy(sources, size, more_than=2 * copied):
        return replace(scattered, changed=changed)
    if copied < _LEAST_COPIED:
        return Verdict(Kind.NONE, changed=changed, size=size)

    original = before[parent * size :][:size]
    old_child, child = (tape[(1 - parent) * size :][:size] for tape in (before, after))
    # If A and B were equal already, their being equal now proves no copy.
    earned = child != old_child or copied >= size // 2
    if earned and child == original:
        kind = Kind.EXACT
    elif earned and child == original[::-1]:
        kind = Kind.MIRROR
    elif shift and copied >= size - abs(shift):
        kind = Kind.SHIFTED
    else:
        kind = Kind.PARTIAL
    return Verdict(kind, parent, copied, reverse, shift, changed, size)


def _stretch_copied(sources: dict[int, int], tape_size: int, changed: int) -> Verdict:
    """On a circular tape: the most bytes that were moved by one and the same distance."""
    half = tape_size // 2
    moves = Counter(
        (target - source + half) % tape_size - half
        for target, source in sources.items()
        if source not in (target, _COMPUTED)
    )
    shift, copied = moves.most_common(1)[0] if moves else (0, 0)
    kind = Kind.STRETCH if copied >= _LEAST_COPIED else Kind.NONE
    return Verdict(kind, copied=copied, shift=shift, changed=changed)


def _scattered_copy(sources: dict[int, int], size: int, more_than: int) -> Verdict | None:
    """A copy of more than so many bytes from one half into the other, in any spacing."""
    for parent in (0, 1):
        # Of a byte that was copied twice, the first copy tells which way the copying ran.
        moves = reversed(sources.items())
        crossed = {s: t for t, s in moves if s // size == parent != t // size}
        if len(crossed) > max(more_than, _LEAST_COPIED):
            targets = [crossed[source] for source in sorted(crossed)]
            reverse = sum(b < a for a, b in pairwise(targets)) > len(targets) / 2
            return Verdict(
                Kind.PARTIAL, parent, len(crossed), reverse, size=size, is_scattered=True
            )
    return None


def _alignments(
    trace: Trace, sources: dict[int, int]
) -> Iterator[tuple[int, tuple[int, ...], int, bool, int]]:
    """Each way to lay one program over the other: the bytes that it explains, a tie-break that
    prefers the plainest, the parent, whether it is reversed, and its shift."""
    size = trace.language.program_size
    before, after = trace.tapes[0], trace.tapes[-1]
    for parent in (0, 1):
        for reverse in (False, True):
            for shift in range(-size // 2 + 1, size // 2 + 1):
                copied = 0
                for target, source in sources.items():
                    offset = (target - shift) % size
                    expected = parent * size + (size - 1 - offset if reverse else offset)
                    copied += (
                        target // size != parent
                        and source in (expected, _COMPUTED)
                        and after[target] == before[expected]
                    )
                yield copied, (-abs(shift), -reverse, -parent), parent, reverse, shift


def _sources(trace: Trace) -> dict[int, int]:
    """For each position written, where its final value stood at the start."""
    origins = trace.final_origins.items()
    return {position: _COMPUTED if origin is None else origin for position, origin in origins}
