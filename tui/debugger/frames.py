"""The top of the debugger: the tape, the machine, and what they mean in words."""

from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import replace

from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.trace import Trace
from soupscope.core.debugging.verdict import Kind, Verdict
from soupscope.core.languages.base import Role
from soupscope.core.programs.instructions import instruction_at
from soupscope.core.support.units import counted
from soupscope.tui.drawing.line import Line, paragraph
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.tapes import GUTTER, PairFrame, symbol_of

_PLACE_WIDTH = 26


@dataclass(frozen=True)
class MachineFrame:
    pair: Pair
    trace: Trace
    verdict: Verdict
    moment: int
    tape: PairFrame
    instruction_breaks: frozenset[str]
    room: int
    """Rows. If it needs more, it leaves out what says least."""
    names_instruction: bool = False
    """For a view that has no listing."""

    def height(self, width: int) -> int:
        return _height_of(self, width)

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        trace = self.trace
        spent = f"{counted(trace.length, 'step')} and {counted(trace.ops[-1], 'op')}"
        ending = f"after {spent}: {trace.halt_reason}"
        sentence = paragraph(palette, trace.explain(self.moment), width, "strong")
        sentence_rows = 2 if width < 76 else 1
        sentence += [Line(palette) for _ in range(sentence_rows - len(sentence))]
        sections = {
            "ruler": [self.tape.ruler(palette, width)],
            "tape": self.tape.draw(palette, width, height),
            "places": self._places(palette, width, with_cursor=True),
            "machine": self._machine(palette, width),
            "code": self._instruction(palette, width),
            "sentence": sentence,
            "result": result_lines(palette, width, self.verdict),
            "halts": _labelled(palette, width, "halts", ending, "faint"),
            "notes": self._notes(palette, width),
        }
        is_cursor_in_use = self.tape.cursor != self.pair.entry
        shorter = {
            "halts": [],
            "places": self._places(palette, width, with_cursor=is_cursor_in_use),
            "ruler": [],
            "result": result_lines(palette, width, _briefer(self.verdict)),
            "code": [],
        }
        for name, lines in shorter.items():
            if sum(map(len, sections.values())) > self.room:
                sections[name] = lines
        return [line for lines in sections.values() for line in lines]

    def _places(self, palette: Palette, width: int, *, with_cursor: bool) -> list[Line]:
        """As many lines at every step, so that nothing below them jumps."""
        view = self.trace.view(self.moment)
        places = [marker for marker in view.markers if marker.role is not Role.MATCH]
        entries = [Line(palette).pad_to(_PLACE_WIDTH) for _ in range(3)]
        if len(places) > len(entries):
            places = [*places[:2], places[-1]]
        for index, marker in enumerate(places):
            entry = Line(palette).add(symbol_of(marker), palette.of(marker.role))
            entry.add(f" {marker.name} at ", "faint")
            entries[index] = self._byte_at(entry, marker.position).pad_to(_PLACE_WIDTH)
        if with_cursor:
            cursor = self.tape.cursor or 0
            entry = self._byte_at(Line(palette).add("  cursor at ", "faint"), cursor)
            entry = self._cursor_detail(entry, cursor)
            entries.append(entry.pad_to(min(2 * _PLACE_WIDTH, width - 1)))
        return _flowed(palette, width, entries)

    def _machine(self, palette: Palette, width: int) -> list[Line]:
        view = self.trace.view(self.moment)
        registers = [
            Line(palette).add(f"  {name} ", "faint").add(value.ljust(4))
            for name, value in view.registers
        ]
        lines = _flowed(palette, width, registers)
        if view.stack is not None:
            values = " ".join(f"{value:02X}" for value in reversed(view.stack[-width // 3 :]))
            note = f"  ({len(view.stack)} deep, top first)" if values else "empty"
            lines.append(Line(palette).add("  stack  ", "faint").add(values).add(note, "faint"))
        return lines

    def _instruction(self, palette: Palette, width: int) -> list[Line]:
        tape = self.tape.tape
        pointer = self.trace.pointer(self.moment)
        if not self.names_instruction or not 0 <= pointer < len(tape):
            return []
        text, _ = instruction_at(self.pair.language, tape, pointer)
        return _labelled(palette, width, "code", text, "text")

    def _byte_at(self, line: Line, position: int) -> Line:
        tape = self.tape.tape
        language = self.pair.language
        line.add(str(position), "strong")
        if not 0 <= position < len(tape):
            return line.add(": gone", "faint")
        byte = tape[position]
        line.add(": ", "faint").add(str(byte) if language.cell_width == 1 else language.glyph(byte))
        if language.cell_width == 1 and language.instruction(byte):
            line.add(" ").add(language.glyph(byte), line.palette.of(language.byte_class(byte)))
        return line

    def _cursor_detail(self, line: Line, position: int) -> Line:
        byte = self.tape.tape[position]
        is_in_hex = self.pair.language.cell_width > 1
        line.add(f"  decimal {byte}" if is_in_hex else f"  0x{byte:02X}", "faint")
        if half := self.pair.half_name(position):
            line.add(f"  {half}+{position % self.pair.language.program_size}", "faint")
        first = self.pair.tape[position]
        return line.add(f"  was {first} (0x{first:02X})" if first != byte else "", "faint")

    def _notes(self, palette: Palette, width: int) -> list[Line]:
        notes = {
            "start": "; ".join(self.pair.notes),
            "breaks": " ".join(sorted(self.instruction_breaks)),
        }
        lines = []
        for label, text in notes.items():
            if text:
                lines += _labelled(palette, width, label, text, "accent")
        if self.pair.command:  # with no label, it is more likely to fit one line, and be selected
            lines += paragraph(palette, self.pair.command, width, "accent")
        return lines


@lru_cache(maxsize=1)
def _height_of(frame: MachineFrame, width: int) -> int:
    return len(frame.draw(Palette(0), width, 0))


def result_lines(palette: Palette, width: int, verdict: Verdict) -> list[Line]:
    is_news = verdict.kind is not Kind.NONE or bool(verdict.life and verdict.life.gained)
    return _labelled(palette, width, "result", str(verdict), "life" if is_news else "text")


def _briefer(verdict: Verdict) -> Verdict:
    """That an exact copy of a replicator is one too can go without saying."""
    is_birth = verdict.life and verdict.life.is_birth
    return replace(verdict, life=None) if verdict.kind is Kind.EXACT and not is_birth else verdict


def _flowed(palette: Palette, width: int, entries: list[Line]) -> list[Line]:
    lines: list[Line] = []
    for entry in entries:
        if not lines or lines[-1].width + entry.width > width:
            lines.append(Line(palette).add(" "))
        lines[-1].extend(entry)
    return lines


def _labelled(palette: Palette, width: int, label: str, text: str, style: str) -> list[Line]:
    lines = []
    for index, words in enumerate(paragraph(palette, text, width - GUTTER - 1, style)):
        margin = "" if index else label
        lines.append(Line(palette).add(f"{margin:>{GUTTER}} ", "faint").extend(words))
    return lines
