"""The rows of a listing, for the screen and for print: which lines fold, and how they look."""

from collections.abc import Callable, Sequence
from itertools import groupby

from msgspec import Struct
from rich.style import Style

from soupscope.core.debugging.listing import CodeLine
from soupscope.core.languages.base import AnyLanguage
from soupscope.tui.drawing.palette import Palette

_LEAST_FOLD = 3
_MOST_PLACES = 3


class ListingRow(Struct, frozen=True):
    """One line, or several in a row that do the same."""

    line: CodeLine
    times: int

    @property
    def last_position(self) -> int:
        return self.line.position + self.times * len(self.line.code) - 1

    def holds(self, position: int, tape_size: int) -> bool:
        length = self.times * len(self.line.code)
        return (position - self.line.position) % tape_size < length


def folded(lines: Sequence[CodeLine], kind: Callable[[CodeLine], object]) -> list[ListingRow]:
    """Neighbours fold if they are of one kind, which is not None, and the run treats them alike."""

    def likeness(numbered: tuple[int, CodeLine]) -> object:
        index, line = numbered
        if line.jumps_to or line.landings or line.whole or kind(line) is None:
            return index
        start = line.position - index * len(line.code)  # the same only where there is no gap
        return kind(line), start, len(line.code), line.runs, line.rewritten_runs

    rows = []
    for _, numbered in groupby(enumerate(lines), likeness):
        alike = [line for _, line in numbered]
        if len(alike) >= _LEAST_FOLD:
            rows.append(ListingRow(alike[0], len(alike)))
        else:
            rows += [ListingRow(line, 1) for line in alike]
    return rows


def places(positions: Sequence[int]) -> str:
    more = ",…" if len(positions) > _MOST_PLACES else ""
    return ",".join(map(str, positions[:_MOST_PLACES])) + more


def style_of(palette: Palette, language: AnyLanguage, line: CodeLine, *purposes: str) -> Style:
    """In SUBLEQ, the first byte says nothing of what an instruction does."""
    if not language.instructions:
        return palette(*purposes)
    return palette.of(language.byte_class(line.code[0]), *purposes)
