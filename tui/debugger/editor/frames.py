"""What the editor draws: the starting tape, its instructions, and the answers."""

from dataclasses import dataclass
from itertools import groupby

from soupscope.core.debugging.debugger import Execution
from soupscope.core.debugging.edits import Draft
from soupscope.core.debugging.verdict import Verdict
from soupscope.core.programs.instructions import instruction_at
from soupscope.tui.app.prompt import Prompt
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line, paragraph, rule
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Sheet
from soupscope.tui.drawing.tapes import GUTTER, PairFrame

from ..entries import fitted_entries
from ..frames import result_lines

_INDENT = GUTTER + 1
_LEAST_RUN = 3


@dataclass(frozen=True)
class TapeFrame:
    """If there is too little room, the rows that are farthest from the caret go."""

    tape: PairFrame
    position: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = [self.tape.ruler(palette, width), *self.tape.draw(palette, width, height)]
        if height >= len(lines):
            return lines
        index = self.tape.index_of(self.position) or 0
        last = 2 * (index // self.tape.row_length(width)) + 3
        return lines[max(last - height, 0) :][:height]


@dataclass(frozen=True)
class CodeFrame:
    """The program's instructions, flowed, with the one that is being typed in its place."""

    draft: Draft
    start: int
    typed: Prompt

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = [Line(palette).pad_to(_INDENT)]
        caret_row = 0
        for word, has_caret in self._words(palette):
            if lines[-1].width > _INDENT and lines[-1].width + word.width + 3 > width:
                lines.append(Line(palette).pad_to(_INDENT))
            lines[-1].add(" " if lines[-1].width == _INDENT else " · ", "rule").extend(word)
            if has_caret:
                caret_row = len(lines) - 1
        if self.typed.error:
            error = paragraph(palette, self.typed.error, width - _INDENT, "alarm")[: height - 1]
            indented = [Line(palette).pad_to(_INDENT).extend(line) for line in error]
            lines[caret_row + 1 : caret_row + 1] = indented
            caret_row += len(error)
        return lines[max(caret_row + 1 - height, 0) :][:height]

    def _words(self, palette: Palette) -> list[tuple[Line, bool]]:
        draft = self.draft
        caret = draft.edge_at(draft.caret)
        language = draft.language
        room = draft.program + bytes(len(draft.program))

        def look(piece: range) -> tuple[bytes, bool, bool]:
            return draft.bytes_in(piece), piece.start == caret, piece.start in draft.selection

        words = []
        for (code, has_caret, is_selected), members in groupby(draft.pieces, look):
            run = list(members)
            text, _ = instruction_at(language, room, run[0].start, len(draft.program))
            style = palette.of(language.byte_class(code[0]))
            if has_caret and self.typed.text:
                words.append((self._typed(palette), True))
            elif has_caret and not draft.selection:
                style = palette("cursor")
            style = palette("badge") if is_selected else style
            names = [f"{text} ×{len(run)}"] if len(run) >= _LEAST_RUN else [text] * len(run)
            for name, piece in zip(names, run, strict=False):
                word = Line(palette).add(name, style, Click(Spot.BYTE, self.start + piece.start))
                words.append((word, has_caret and not self.typed.text))
        if caret == len(draft.program):
            words.append((self._typed(palette), True))
        return words

    def _typed(self, palette: Palette) -> Line:
        text = self.typed.text
        at = self.typed.cursor
        line = Line(palette).add(text[:at], "strong").add(text[at : at + 1] or " ", "cursor")
        return line.add(text[at + 1 :], "strong")


@dataclass(frozen=True)
class ResultFrame:
    verdict: Verdict | None
    """None while it is being worked out."""
    failure: str

    def height(self, width: int) -> int:
        return len(self.draw(Palette(0), width, 0))

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        if self.verdict and not self.failure:
            return result_lines(palette, width, self.verdict)
        line = Line(palette).add(f"{'result':>{GUTTER}}  ", "faint")
        return [line.add(f"! {self.failure}", "alarm") if self.failure else line.add("…", "faint")]


@dataclass(frozen=True)
class OutlineFrame:
    execution: Execution | None

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        if self.execution is None:
            return [rule(palette, width, "Outline", "running")]
        trace = self.execution.trace
        heading = rule(palette, width, "Outline", f"halts: {trace.halt_reason}")
        entries = fitted_entries(self.execution.outline, width, height - 1, "esc shows them all.")
        return [heading, *Sheet(tuple(entries)).draw(palette, width, height)]
