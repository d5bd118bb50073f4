"""The landscape of a program that is no replicator: the single changes that would make it one."""

from typing import TYPE_CHECKING

from soupscope.core.findings.change_wording import byte_name, change_phrase, nearness_sentence
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Entry, Paragraph, Scroll, Sheet

from ..marks import ProgramFrame
from .base import ViewContext

if TYPE_CHECKING:
    from soupscope.core.findings.mends import Mend, Mends
    from soupscope.core.findings.profiles import Profile

_LEAST_ROWS = 3


class MendList:
    def __init__(self, context: ViewContext, profile: "Profile") -> None:
        self._context = context
        self.profile = profile
        self._row = 0

    @property
    def _mends(self) -> "Mends | None":
        return self._context.findings.mends(self.profile)

    @property
    def rows(self) -> "tuple[Mend, ...]":
        mends = self._mends
        return mends.rows if mends else ()

    @property
    def _start(self) -> int:
        return self._context.cursor.half * len(self.profile.program)

    def select(self, row: int) -> None:
        self._row = max(0, min(row, len(self.rows) - 1))

    def move(self, rows: int) -> None:
        self.select(self._row + rows)

    def apply(self) -> bool:
        """False if there is no row to apply."""
        if not self.rows:
            return False
        context = self._context
        mend = self.rows[self._row]
        position = self._start + mend.position
        mended = context.debugger.pair.with_bytes(position, bytes([mend.value]))
        value = byte_name(self.profile.language, mend.value)
        name = "AB"[context.cursor.half]
        news = f"Byte {position} is now {value}, so {name} replicates, with a score of {mend.score}"
        context.experiments.rerun(mended, news)
        context.cursor.go_to(position)
        return True

    def frame(self, width: int, height: int) -> Frame:
        name = "AB"[self._context.cursor.half]
        mends = self._mends
        rows = mends.rows if mends else ()
        marked = self._start + rows[self._row].position if rows else None
        nearness = nearness_sentence(mends, name) if mends else "Trying every single change…"
        top: list[Frame] = [
            Paragraph(self.profile.summary(name), "strong"),
            Paragraph(nearness, "life" if rows else "text"),
            Paragraph(),
            ProgramFrame.of(self.profile, name, marked),
        ]
        if _room_under(top, width, height) < _LEAST_ROWS:
            top = top[:2]
        room = max(_room_under(top, width, height), 1)
        first = max(0, min(self._row - room // 2, len(rows) - room))
        shown = range(first, min(first + room, len(rows)))
        entries = tuple(self._entry(rows[row], row) for row in shown)
        scroll = Scroll(first, room, len(rows)) if len(rows) > room else None
        listed = Sheet(entries, scroll)
        while len(entries) > 1 and not Sheet((*top, listed)).fits(width, height):
            entries = entries[1:] if entries[-1].is_selected else entries[:-1]
            listed = Sheet(entries, scroll)
        return Sheet((*top, listed))

    def _entry(self, mend: "Mend", row: int) -> Entry:
        change = change_phrase(self.profile.language, self.profile.program, mend, self._start)
        count = f"({mend.changes:,} changes)" if mend.changes > 1 else ""
        return Entry(
            f" scores {mend.score:>2}", change, count, is_selected=row == self._row, row=row
        )


def _room_under(parts: list[Frame], width: int, height: int) -> int:
    return height - sum(len(part.draw(Palette(0), width, height)) for part in parts)
