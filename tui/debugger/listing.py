"""The listing on the screen: the tape as it is now, a line for each instruction."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

from soupscope.core.debugging.debugger import Debugger
from soupscope.core.debugging.listing import CodeLine, lines_of
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages.base import AnyLanguage, Role
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line, list_row, rule
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.tapes import window_for

from .cursor import Cursor
from .findings import Findings
from .listing_rows import ListingRow, folded, places, style_of
from .marks import essential_positions

LISTING_HELP = (
    "The listing is the tape as it is now. ▸ is the pointer, ● a breakpoint and * essential. 9× is "
    "how often a line runs in the whole run; with 1 of 9×, the other 8 find other bytes there. → "
    "is where its jumps land, and ← where jumps to it come from. Click a line to move the cursor."
)
_MARKS_WIDTH = 3
_GAPS = 4
_LEAST_WIDTH = 34
_ROWS_FOR_HEADING = 8
_LEAST_CODE = 3
_LEAST_TEXT = 8


class Columns(NamedTuple):
    """Widths, which hold for a whole run so that nothing shifts while stepping."""

    address: int
    code: int
    text: int
    note: int

    @classmethod
    def fitting(
        cls, language: AnyLanguage, longest_code: int, lines: list[CodeLine], note: int
    ) -> Self:
        return cls(
            address=len(str(language.tape_size - 1)),
            code=max(2 * longest_code, _LEAST_CODE),
            text=max((_LEAST_TEXT, *(len(line.text) for line in lines))),
            note=note,
        )

    @property
    def width(self) -> int:
        """What one strip needs."""
        return max(_MARKS_WIDTH + sum(self) + _GAPS, _LEAST_WIDTH)


class Page(NamedTuple):
    """The rows on show."""

    rows: tuple[ListingRow, ...]
    columns: Columns
    has_heading: bool
    strips: int
    """How many lie side by side. The rows run down each in turn."""
    strip_rows: int


class Pager:
    """It scrolls just enough to show the wanted row, so that a loop that fits stands still."""

    def __init__(self, tape_size: int, top: int) -> None:
        self._tape_size = tape_size
        self._top = top
        """The position of the first row on show."""

    def page(
        self, rows: list[ListingRow], wanted: int, columns: Columns, width: int, height: int
    ) -> Page:
        has_heading = height >= _ROWS_FOR_HEADING
        strips = max((width + 1) // (columns.width + 1), 1)
        strip_rows = height - has_heading
        room = strips * strip_rows
        top = _index_of(rows, self._top, self._tape_size)
        if top is None or not top - room < wanted < top + 2 * room:
            top = wanted - room // 3
        top = max(0, min(max(top, wanted - room + 1), wanted, len(rows) - room))
        self._top = rows[top].line.position
        return Page(tuple(rows[top : top + room]), columns, has_heading, strips, strip_rows)


@dataclass(frozen=True)
class ListingFrame:
    language: AnyLanguage
    page: Page
    pointer: int | None
    shaded: frozenset[ListingRow]
    cursor: int | None
    breakpoints: frozenset[int]
    essential: frozenset[int]
    changed: frozenset[int]
    has_counts: bool

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        page = self.page
        lines = [Line(palette) for _ in range(page.strip_rows)]
        strip_width = (width + 1) // page.strips - 1
        for index, row in enumerate(page.rows):
            line = lines[index % page.strip_rows]
            if index >= page.strip_rows:
                line.add("│", "rule")
            line.extend(self.draw_row(palette, row, strip_width))
        if page.has_heading:
            return [rule(palette, width, "Listing", "× runs  → to  ← from"), *lines]
        return lines

    def draw_row(self, palette: Palette, row: ListingRow, width: int) -> Line:
        line = row.line
        columns = self.page.columns
        held = _positions(line, self.language.tape_size)
        is_next = line.position == self.pointer
        base = ("selected",) if row in self.shaded else ()
        out = list_row(palette, bool(base))
        out.add("▸" if is_next else " ", "POINTER mark")
        out.add("●" if line.position in self.breakpoints else " ", "alarm")
        out.add("*" if self.essential.intersection(held) else " ", "life")
        address = palette.of(Role.POINTER) if is_next else "faint"
        out.add(str(line.position).rjust(columns.address), address)
        start = out.width
        if row.times == 1:
            out.add(" ")
            for position, byte in zip(held, line.code, strict=True):
                out.add(f"{byte:02X}", self._byte_style(position), Click(Spot.BYTE, position))
        else:
            out.add(f"-{row.last_position}", "faint")
        out.pad_to(start + 1 + columns.code).add(" ")

        start = out.width
        idle = ("idle",) if self.has_counts and not line.runs else ()
        style = style_of(palette, self.language, line, *base, *idle)
        out.add(line.text, style)
        if note := _note(line):
            column = min(start + columns.text + 1, width - len(note) - 1)
            out.pad_to(column).add(f" {note}", "faint")
        return out.crop(width).pad_to(width).clickable(Click(Spot.BYTE, line.position))

    def _byte_style(self, position: int) -> str:
        if position == self.cursor:
            return "cursor"
        if position in self.breakpoints:
            return "alarm"
        return "changed" if position in self.changed else "faint"


class Listing:
    """It scrolls to whichever moved last: the pointer or the cursor."""

    def __init__(self, debugger: Debugger, cursor: Cursor, findings: Findings) -> None:
        self._debugger = debugger
        self._cursor = cursor
        self._findings = findings
        self._last = debugger.moment, cursor.position
        self._follows_cursor = False
        self._pager = Pager(debugger.pair.language.tape_size, debugger.pair.entry)

    @property
    def width(self) -> int:
        """What one strip of it needs."""
        return _columns_of(self._debugger.trace).width

    def frame(self, width: int, height: int) -> ListingFrame:
        debugger = self._debugger
        trace = debugger.trace
        size = trace.language.tape_size
        pointer = trace.pointer(debugger.moment)
        cursor = self._cursor.position
        focus = self._focus()
        changed = trace.changed(0, debugger.moment)
        essential = essential_positions(self._findings.profiles()) - changed
        first = window_for(trace.language, focus, self._cursor.first_shown)
        lines = _lines_around(trace, debugger.tape, first)
        breakpoints = self._breakpoints(lines)
        rows = rows_of(trace.language, lines, {pointer, cursor, *breakpoints, *essential})
        wanted = _index_of(rows, focus, size) or 0
        at_cursor = _index_of(rows, cursor, size)
        return ListingFrame(
            language=trace.language,
            page=self._pager.page(rows, wanted, _columns_of(trace), width, height),
            pointer=pointer,
            shaded=frozenset(() if at_cursor is None else (rows[at_cursor],)),
            cursor=cursor,
            breakpoints=breakpoints,
            essential=essential,
            changed=changed,
            has_counts=True,
        )

    def _focus(self) -> int:
        debugger = self._debugger
        moment, cursor = self._last
        self._last = debugger.moment, self._cursor.position
        if cursor != self._cursor.position:
            self._follows_cursor = True
        elif moment != debugger.moment:
            self._follows_cursor = False
        if self._follows_cursor:
            return self._cursor.position
        pointer = debugger.trace.pointer(debugger.moment)
        has_left = not 0 <= pointer < debugger.trace.language.tape_size
        return debugger.trace.pointer(debugger.moment - 1) if has_left else pointer

    def _breakpoints(self, lines: list[CodeLine]) -> frozenset[int]:
        debugger = self._debugger
        name_of = debugger.pair.language.instruction
        by_name = (
            line.position for line in lines if name_of(line.code[0]) in debugger.instruction_breaks
        )
        return frozenset((*debugger.breakpoints, *by_name))


@lru_cache(maxsize=4)
def _lines_around(trace: Trace, tape: bytes, first_shown: int) -> list[CodeLine]:
    """All of a pair. Of a long tape, what is on show and a program's length on either side."""
    size = trace.language.program_size
    if len(tape) == 2 * size:
        return lines_of(trace, tape, 0, len(tape), may_overlap=True)
    return lines_of(trace, tape, (first_shown - size) % len(tape), 4 * size, may_overlap=True)


def rows_of(language: AnyLanguage, lines: list[CodeLine], marked: set[int]) -> list[ListingRow]:
    """No-ops and zeros fold, unless they bear a mark."""

    def kind(line: CodeLine) -> str | None:
        is_dull = not any(line.code) or language.mnemonic(line.code, 0) is None
        is_marked = marked.intersection(_positions(line, language.tape_size))
        return line.text if is_dull and not is_marked else None

    return folded(lines, kind)


def _positions(line: CodeLine, tape_size: int) -> list[int]:
    return [(line.position + offset) % tape_size for offset in range(len(line.code))]


def _index_of(rows: list[ListingRow], position: int, tape_size: int) -> int | None:
    """Of lines that overlap, the one that begins nearest to the position."""
    holding = [index for index, row in enumerate(rows) if row.holds(position, tape_size)]
    return min(
        holding, key=lambda at: (position - rows[at].line.position) % tape_size, default=None
    )


def _note(line: CodeLine) -> str:
    parts = []
    if line.rewritten_runs:
        parts.append(f"{line.runs:,} of {line.runs + line.rewritten_runs:,}×")
    elif line.runs:
        parts.append(f"{line.runs:,}×")
    if line.jumps_to:
        parts.append(f"→{places(line.jumps_to)}")
    if line.landings:
        parts.append(f"←{places(line.landings)}")
    return " ".join(parts)


@lru_cache(maxsize=2)
def _columns_of(trace: Trace) -> Columns:
    language = trace.language
    lines = _lines_around(trace, trace.tapes[0], window_for(language, trace.pointer(0)))
    visited = [line for line in lines if line.runs or line.rewritten_runs]
    longest = max((*trace.lengths, *(len(line.code) for line in lines)))
    note = max((0, *(len(_note(line)) for line in visited)))
    return Columns.fitting(language, longest, visited, note)
