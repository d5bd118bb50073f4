"""The rows of a listing, for the screen and for print: which lines fold, and what a row says."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import groupby

from soupscope.core.debugging.listing import CodeLine, lines_run
from soupscope.core.debugging.trace import Trace
from soupscope.core.support.units import counted
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette

_LEAST_FOLD = 3
_MOST_PLACES = 3


@dataclass(frozen=True)
class ListingRow:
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


def printed_listing(palette: Palette, trace: Trace, essential: Collection[int]) -> list[Line]:
    """The lines that run, in a form that can be given back as a program."""
    lines = lines_run(trace)
    # Zeros are what a gap is filled with, so only they can be left to a comment.
    rows = folded(lines, lambda line: None if any(line.code) else line.code)
    digits = max((len(str(line.position)) for line in lines), default=0)
    hex_width = max((len(line.code.hex(" ")) for line in lines), default=0)
    text_width = max((len(line.text) for line in lines), default=0)
    printed = []
    for row in rows:
        line = row.line
        if row.times > 1:
            span = f"{line.position} to {row.last_position}"
            words = f" ; {span}: zeros, as {line.text}; each {_comment(line)}"
            printed.append(Line(palette).add(words, "faint"))
            continue
        is_essential = any(line.position + at in essential for at in range(len(line.code)))
        out = Line(palette).add(" * " if is_essential else "   ", "life")
        out.add(f"{line.position:>{digits}}  {line.code.hex(' ').upper():<{hex_width}}  ", "faint")
        out.add(line.text.ljust(text_width), palette.of(trace.language.byte_class(line.code[0])))
        printed.append(out.add(f"  ; {_comment(line)}", "faint"))
    if unlisted := trace.length - sum(line.runs + line.rewritten_runs for line in lines):
        words = f" ; {counted(unlisted, 'more step')} ran code that the run itself wrote"
        printed.append(Line(palette).add(words, "faint"))
    return printed


def _comment(line: CodeLine) -> str:
    parts = []
    if line.runs:
        parts.append(f"ran {line.runs:,}×" + (f" as {line.whole}" if line.whole else ""))
    if line.jumps_to:
        parts.append(f"jumps to {places(line.jumps_to)}")
    if line.rewritten_runs:
        times = f"{line.rewritten_runs:,}×"
        parts.append(f"{times} rewritten" if line.runs else f"ran only rewritten, {times}")
    if line.landings:
        parts.append(f"reached from {places(line.landings)}")
    return ", ".join(parts)
