"""Species: a program is named by the way that it copies."""

from collections import Counter
from itertools import pairwise

from soupscope.core.debugging.loops import find_loops
from soupscope.core.debugging.trace import Stored, Trace
from soupscope.core.languages.base import AnyLanguage

_LEAST_COPIED = 5
_LONGEST_UNIT = 8


def species_of(language: AnyLanguage, program: bytes, budget: int) -> str | None:
    """The code of the loop that copies most bytes of the program into a partner that does nothing.

    With no such loop, the unit that it repeats. None if it copies fewer than five bytes.
    """
    trace = Trace(language, program + language.bland_partner, budget)
    loops = [loop for loop in find_loops(trace) if not loop.is_wrap]
    counts = [_copied_across(trace, loop.start, loop.end) for loop in loops]
    if counts and max(counts) >= _LEAST_COPIED:
        return loops[counts.index(max(counts))].code
    if _copied_across(trace, 0, trace.length) < _LEAST_COPIED:
        return None
    return _repeated_unit(trace)


def _copies_across(trace: Trace, start: int, end: int) -> list[Stored]:
    size = trace.language.program_size
    stores = trace.stores_between(start, end)
    return [s for s in stores if s.copied_from is not None and s.copied_from < size <= s.position]


def _copied_across(trace: Trace, start: int, end: int) -> int:
    """One byte smeared over many, or many piled on one, counts as one."""
    copies = _copies_across(trace, start, end)
    return min(len({copy.copied_from for copy in copies}), len({copy.position for copy in copies}))


def _repeated_unit(trace: Trace) -> str:
    """The instructions that most often lead up to a copy, from the copy before."""
    size, units = trace.language.program_size, Counter[tuple[str, ...]]()
    moments = sorted({copy.moment for copy in _copies_across(trace, 0, trace.length)})
    for before, moment in pairwise([-1, *moments]):
        own = (at for at in range(before + 1, moment) if trace.pointer(at) < size)
        names = [name for at in (*own, moment) if (name := trace.mnemonics[at])]
        units[tuple(names[-_LONGEST_UNIT:])] += 1
    return trace.language.spell(min(units, key=lambda unit: (-units[unit], len(unit))))
