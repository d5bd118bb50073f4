"""The top of the debugger: the tape, the machine, and what they mean in words."""

from dataclasses import dataclass

from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.trace import Trace
from soupscope.core.debugging.verdict import Kind, Verdict
from soupscope.core.languages.base import Role

from ..palette import Palette
from ..widgets.line import Line, paragraph
from ..widgets.tapes import GUTTER, MARKS, PairFrame


@dataclass(frozen=True)
class MachineFrame:
    pair: Pair
    trace: Trace
    verdict: Verdict
    moment: int
    tape: PairFrame
    instruction_breaks: frozenset[str]

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        trace = self.trace
        is_copy = self.verdict.kind is not Kind.NONE
        ending = f"after {trace.length:,} steps and {trace.ops[-1]:,} ops: {trace.halt_reason}"
        sentence = paragraph(palette, trace.explain(self.moment), width, "strong")
        sentence += [Line(palette) for _ in range(1 + (width < 76) - len(sentence))]
        return [
            self.tape.ruler(palette, width),
            *self.tape.draw(palette, width, height),
            *self._readouts(palette, width),
            *sentence,
            *_labelled(palette, width, "result", str(self.verdict), "life" if is_copy else "text"),
            *_labelled(palette, width, "halts", ending, "faint"),
            *self._notes(palette, width),
        ]

    def _readouts(self, palette: Palette, width: int) -> list[Line]:
        view = self.trace.view(self.moment)
        entries = []
        for name, role, position in view.markers:
            if role is not Role.MATCH:
                entry = (
                    Line(palette).add(MARKS[role], palette.of(role)).add(f" {name} at ", "faint")
                )
                entries.append(self._byte_at(entry, position).pad_to(26))
        cursor = self._byte_at(Line(palette).add("  cursor at ", "faint"), self.tape.cursor or 0)
        entries.append(self._cursor_detail(cursor, self.tape.cursor or 0).pad_to(50))
        for name, value in view.registers:
            entries.append(Line(palette).add(f"  {name} ", "faint").add(f"{value:04X}"))
        lines = [Line(palette).add(" ")]
        for entry in entries:
            if lines[-1].width + entry.width > width and lines[-1].width > 1:
                lines.append(Line(palette).add(" "))
            lines[-1].extend(entry)
        if view.stack is not None:
            values = " ".join(f"{value:02X}" for value in reversed(view.stack)) or "empty"
            label = f"   stack ({len(view.stack)}, top first) "
            lines.append(Line(palette).add(label, "faint").add(values))
        return lines

    def _byte_at(self, line: Line, position: int) -> Line:
        tape, language = self.tape.tape, self.pair.language
        line.add(str(position), "strong")
        if not 0 <= position < len(tape):
            return line.add(", off tape", "faint")
        byte = tape[position]
        line.add(": ", "faint").add(str(byte))
        if language.cell_width == 1 and language.instruction(byte):
            line.add(" ").add(language.glyph(byte), line.palette.of(language.byte_class(byte)))
        return line

    def _cursor_detail(self, line: Line, position: int) -> Line:
        half, offset = divmod(position, self.pair.language.program_size)
        byte, first = self.tape.tape[position], self.pair.tape[position]
        line.add(f"  0x{byte:02X}  {'AB'[half]}+{offset}", "faint")
        return line.add(f"  was {first}" if first != byte else "", "faint")

    def _notes(self, palette: Palette, width: int) -> list[Line]:
        notes = {
            "start": "; ".join(self.pair.notes),
            "breaks": " ".join(sorted(self.instruction_breaks)),
        }
        lines = [
            line
            for label, text in notes.items()
            if text
            for line in _labelled(palette, width, label, text, "accent")
        ]
        # Unlabelled, so that it has the best chance of one line, to be selected whole.
        return lines + paragraph(palette, self.pair.command, width, "accent") * bool(
            self.pair.command
        )


def _labelled(palette: Palette, width: int, label: str, text: str, style: str) -> list[Line]:
    lines = paragraph(palette, text, width - GUTTER - 1, style)
    labels = [f"{label:>{GUTTER}} ", *[" " * (GUTTER + 1)] * len(lines)]
    return [Line(palette).add(a, "faint").extend(b) for a, b in zip(labels, lines, strict=False)]
