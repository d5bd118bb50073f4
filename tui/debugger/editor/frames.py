"""What the editor draws: the starting tape and the answers."""

from dataclasses import dataclass

from soupscope.core.debugging.debugger import Execution
from soupscope.core.debugging.verdict import Verdict
from soupscope.tui.drawing.line import Line, rule
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Sheet
from soupscope.tui.drawing.tapes import GUTTER, PairFrame

from ..entries import fitted_entries
from ..frames import result_lines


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
