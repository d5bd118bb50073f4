"""The listing as `soupscope explain` prints it. Given back as a program, it is A."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby

from soupscope.core.debugging.listing import CodeLine, lines_run_beyond, program_lines
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.units import counted
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette

from .listing_rows import folded, places, style_of

_DATA_A_LINE = 12


def printed_listing(palette: Palette, trace: Trace, essential: Collection[int]) -> list[Line]:
    """The lines that run. The rest of A is bare data, and what runs beyond A is in comments."""
    own = program_lines(trace)
    beyond = lines_run_beyond(trace)
    ran = [line for line in own + beyond if _has_run(line)]
    table = _Table(
        palette,
        trace.language,
        essential,
        address_width=max((len(str(line.position)) for line in ran), default=0),
        hex_width=max((len(line.code.hex(" ")) for line in ran), default=0),
        text_width=max((len(line.text) for line in ran), default=0),
    )
    while own and not _has_run(own[-1]) and not any(own[-1].code):  # padding
        own.pop()
    printed: list[Line] = []
    for has_run, group in groupby(own, _has_run):
        lines = list(group)
        printed += table.code(lines, " ") if has_run else table.data(lines)
    printed += table.code(beyond, ";")
    if unlisted := trace.length - sum(line.runs + line.rewritten_runs for line in ran):
        words = f";  {counted(unlisted, 'more step')} ran code that the run itself wrote"
        printed.append(Line(palette).add(words, "faint"))
    return printed


@dataclass(frozen=True)
class _Table:
    palette: Palette
    language: AnyLanguage
    essential: Collection[int]
    address_width: int
    hex_width: int
    text_width: int

    def code(self, lines: list[CodeLine], margin: str) -> Iterator[Line]:
        for row in folded(lines, lambda line: None if any(line.code) else line.code):
            line = row.line
            out = Line(self.palette).add(margin, "faint")
            if row.times > 1:
                span = f"{line.position} to {row.last_position}"
                zeros = f"ds {row.times * len(line.code)}"
                yield out.add(f"  {zeros}  ; {span}: {line.text}, each {_comment(line)}", "faint")
                continue
            is_essential = self._is_essential(line.position, len(line.code))
            out.add("* " if is_essential else "  ", "life")
            out.add(f"{line.position:>{self.address_width}}  ", "faint")
            out.add(f"{line.code.hex(' ').upper():<{self.hex_width}}  ", "faint")
            out.add(line.text.ljust(self.text_width), style_of(self.palette, self.language, line))
            yield out.add(f"  ; {_comment(line)}", "faint")

    def data(self, lines: list[CodeLine]) -> Iterator[Line]:
        data = b"".join(line.code for line in lines)
        is_one_value = len(data) > _DATA_A_LINE and len(set(data)) == 1
        length = len(data) if is_one_value else _DATA_A_LINE
        for start in range(0, len(data), length):
            part = data[start : start + length]
            position = (lines[0].position + start) % self.language.tape_size
            text = "db " + ",".join(f"${byte:02X}" for byte in part)
            if is_one_value:
                text = f"ds {length},${part[0]:02X}"
            mark = " *" if self._is_essential(position, len(part)) else ""
            yield Line(self.palette).add(f"   {text}  ; at {position}, not run{mark}", "faint")

    def _is_essential(self, position: int, length: int) -> bool:
        return any(position + offset in self.essential for offset in range(length))


def _has_run(line: CodeLine) -> bool:
    return bool(line.runs or line.rewritten_runs)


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
