"""The landscape view: at each byte, the share of its 255 changes that are lethal.

For a program that is no replicator, it lists the mends instead.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from soupscope.core.support.units import counted
from soupscope.tui.drawing.bars import Hint, Notice
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Paragraph, Sheet
from soupscope.tui.drawing.tapes import StyledGlyph

from ..marks import ProgramFrame
from .base import View, ViewContext
from .compare import CompareView
from .mends import MendList

if TYPE_CHECKING:
    from soupscope.core.findings.knockouts import Lethality
    from soupscope.core.findings.profiles import Profile

_CHANGES = 255
_BLOCKS = " ▁▂▃▄▅▆▇█"
_TALLEST = 10


@dataclass(frozen=True)
class _Bars:
    program: ProgramFrame
    lethal: tuple[int, ...]
    rows: int
    """For all the bars together."""

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        tape = self.program.tape
        length = self.program.row_length(width)
        under = self.program.draw(palette, width, height)
        lines = []
        bands = len(under) // 2  # each has a row of bytes and a row of marks
        tall = max(1, min(self.rows // bands - 2, _TALLEST))
        labels = {0: "0"} | {tall - 1: "100%"}
        for band, start in enumerate(range(0, tape.language.program_size, length)):
            first = self.program.half * tape.language.program_size + start
            for level in reversed(range(tall)):
                cells = [
                    self._cell(palette, at, level, tall) for at in range(start, start + length)
                ]
                label = labels.get(level, "")
                lines.append(tape.row(palette, [cells[0]] * first + cells, first, length, label))
            lines += under[2 * band : 2 * band + 2]
        return lines

    def _cell(self, palette: Palette, index: int, level: int, tall: int) -> StyledGlyph:
        cell_width = self.program.tape.language.cell_width
        if index >= len(self.lethal):
            return (" " if level else "?").ljust(cell_width), palette("rule")
        # Rounding up, so that a single lethal change shows.
        eighths = -(-self.lethal[index] * 8 * tall // _CHANGES)
        style = palette("alarm" if 2 * self.lethal[index] > _CHANGES else "accent")
        return _BLOCKS[max(0, min(eighths - 8 * level, 8))] * cell_width, style


class LandscapeView(View):
    TITLE = "Landscape"

    def __init__(self, context: ViewContext) -> None:
        super().__init__(context)
        self._last_list: MendList | None = None

    def _mend_list(self) -> MendList | None:
        """If the program at the cursor is no replicator."""
        profile, _ = self._subject()
        if profile is None or profile.is_replicator:
            return None
        if self._last_list is None or self._last_list.profile != profile:
            self._last_list = MendList(self.context, profile)
        return self._last_list

    def _subject(self) -> "tuple[Profile | None, tuple[Lethality, ...]]":
        profiles = self.context.findings.profiles()
        if not profiles:
            return None, ()
        profile = profiles[self.context.cursor.half]
        if not profile.is_replicator:
            return profile, ()
        return profile, self.context.findings.landscape(profile)

    @property
    def _offset(self) -> int:
        return self.context.cursor.position % self.debugger.pair.language.program_size

    def frame(self, width: int, height: int) -> Frame:
        profile, found = self._subject()
        if profile is None:
            return Paragraph()
        cursor = self.context.cursor
        name = "AB"[cursor.half]
        if mends := self._mend_list():
            return mends.frame(width, height)
        lethal = tuple(each.lethal for each in found)
        heading = Paragraph(profile.summary(name), "strong")
        rule = "A change to one byte is lethal if it takes away over half of the score."
        if len(lethal) == len(profile.program):
            rule += f" Here {sum(lethal):,} are, out of {len(lethal) * _CHANGES:,}."
        words = [heading, Paragraph(rule), Paragraph()]
        here = f"Byte {cursor.position} has not been tried yet."
        if self._offset < len(lethal):
            count = lethal[self._offset]
            here = f"Byte {cursor.position}: {counted(count, 'lethal change')} of {_CHANGES}"
            here += f" ({count / _CHANGES:.1%})."
        taken = len(Sheet(tuple(words)).draw(Palette(0), width, height)) + 1
        bars = _Bars(ProgramFrame.of(profile, name, cursor.position), lethal, height - taken)
        return Sheet((*words, bars, Paragraph(here, "strong")))

    def notice(self) -> Notice:
        text = "The arrows pick a byte; enter makes a lethal change there, and compares."
        if mends := self._mend_list():
            text = "Enter makes the change, and compares. " if mends.rows else ""
            text += "j takes the other program."
        return self.context.findings.notice or Notice(text)

    def hints(self) -> tuple[Hint, ...]:
        if mends := self._mend_list():
            choosing = (Hint("↓↑", "select"), Hint("enter", "mend")) if mends.rows else ()
            return *choosing, Hint("j", "other program")
        return Hint("→←", "byte"), Hint("enter", "mutate"), Hint("j", "other program")

    def hide(self) -> None:
        self.context.findings.slow.drop()

    def sideways(self, direction: int) -> bool:
        self.move(direction)
        return True

    def move(self, rows: int) -> None:
        """Its rows are the bytes of one program, or its mends."""
        if mends := self._mend_list():
            mends.move(rows)
            return
        last = self.debugger.pair.language.program_size - 1
        offset = max(0, min(self._offset + rows, last))
        self.context.cursor.move(offset - self._offset)

    def up_or_down(self, direction: int) -> None:
        self.move(direction if self._mend_list() else 8 * direction)

    def select(self, row: int) -> None:
        if mends := self._mend_list():
            mends.select(row)

    def open(self) -> type[View] | None:
        if mends := self._mend_list():
            return CompareView if mends.apply() else None
        _, found = self._subject()
        if self._offset >= len(found):
            return None
        position = self.context.cursor.position
        value = found[self._offset].example
        if value is None:
            self.context.dialogue.say(f"No change to byte {position} is lethal.")
            return None
        mutant = self.debugger.pair.with_bytes(position, bytes([value]))
        self.context.experiments.rerun(mutant, f"Byte {position} is now {value}, which is lethal")
        return CompareView
