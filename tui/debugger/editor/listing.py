"""The listing of the program being written. Its counts and marks come when the run does."""

from dataclasses import dataclass

from soupscope.core.debugging.listing import CodeLine, draft_lines
from soupscope.core.debugging.trace import Trace
from soupscope.tui.app.prompt import Prompt
from soupscope.tui.drawing.line import Line, list_row
from soupscope.tui.drawing.palette import Palette

from ..listing import Columns, ListingFrame, Pager, rows_of
from ..listing_rows import ListingRow
from .document import Document

_NOTE_WIDTH = 10
"""Fixed, so that nothing shifts when the counts come."""


@dataclass(frozen=True)
class TypingFrame(ListingFrame):
    """A row with no bytes is the one that is being typed."""

    typed: Prompt

    def draw_row(self, palette: Palette, row: ListingRow, width: int) -> Line:
        if row.line.code:
            return super().draw_row(palette, row, width)
        columns = self.page.columns
        out = list_row(palette, True).add(f"   {row.line.position:>{columns.address}}", "faint")
        out.add(" " * (columns.code + 2))
        text = self.typed.text
        at = self.typed.cursor
        first = max(at + 2 - (width - out.width), 0)
        out.add(text[first:at], "strong").add(text[at : at + 1] or " ", "cursor")
        return out.add(text[at + 1 :], "strong").crop(width).pad_to(width)


class DraftListing:
    def __init__(self, document: Document, breakpoints: frozenset[int]) -> None:
        self._document = document
        self._breakpoints = breakpoints
        self._language = document.pair.language
        self._pager = Pager(self._language.tape_size, document.start)

    @property
    def columns(self) -> Columns:
        lines = draft_lines(self._document.draft, self._document.start, None)
        longest = max(len(line.code) for line in lines)
        return Columns.fitting(self._language, longest, lines, _NOTE_WIDTH)

    def frame(
        self, typed: Prompt, trace: Trace | None, essential: frozenset[int], width: int, height: int
    ) -> TypingFrame:
        draft = self._document.draft
        start = self._document.start
        caret = start + draft.edge_at(draft.caret)
        selected = range(start + draft.selection.start, start + draft.selection.stop)
        marked = {caret, *selected[:1], *selected[-1:], *self._breakpoints, *essential}
        rows = rows_of(self._language, draft_lines(draft, start, trace), marked)
        place = selected.start if typed.text and selected else caret
        wanted = sum(row.line.position < place for row in rows)
        is_typing = bool(typed.text) or wanted == len(rows)
        if is_typing:
            rows.insert(wanted, ListingRow(CodeLine(place, b"", "", None, 0, 0, (), ()), 1))
        shaded = [row for row in rows if row.line.position in selected] or [rows[wanted]]
        return TypingFrame(
            language=self._language,
            page=self._pager.page(rows, wanted, self.columns, width, height),
            pointer=None,
            shaded=frozenset(shaded),
            cursor=None if is_typing or selected else caret,
            breakpoints=self._breakpoints,
            essential=essential,
            changed=frozenset(),
            has_counts=trace is not None,
            typed=typed,
        )
