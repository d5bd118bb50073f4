"""Bytes as coloured glyphs, and a pair with its pointer and heads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from rich.style import Style

from soupscope.core.languages.base import CLASS_NAMES, AnyLanguage, Marker, Role

from ..palette import Palette
from .line import Action, Line

StyledGlyph = tuple[str, Style]
GUTTER = 7
MARKS = {Role.POINTER: "^", Role.READ: "r", Role.WRITE: "w", Role.MATCH: "m"}
MARKS_HELP = (
    "Under the tape, ^ is the pointer, r the head that reads, w the head that writes and m the "
    "matching bracket. Both heads on one byte are x, and a capital means that the pointer is "
    "there too."
)
_HALF_GAP = 2


@cache
def glyphs(language: AnyLanguage, palette: Palette, *purposes: str) -> tuple[StyledGlyph, ...]:
    return tuple(
        (language.glyph(byte), palette.of(language.byte_class(byte), *purposes))
        for byte in range(256)
    )


def bytes_per_row(language: AnyLanguage, room: int, most: int) -> int:
    """`most`, halved until it fits."""
    while most > 8 and most * language.cell_width > room:
        most //= 2
    return most


def legend(language: AnyLanguage, palette: Palette) -> list[Line]:
    """An entry for each class of byte that the language has."""
    entries = []
    for kind, name in CLASS_NAMES.items():
        members = sorted({language.glyph(b) for b in range(256) if language.byte_class(b) is kind})
        if members:
            sample = "".join(members) if language.cell_width == 1 else members[0]
            entries.append(Line(palette).add(sample, palette.of(kind)).add(f" {name}", "faint"))
    return entries


def mark_of(roles: Iterable[Role], palette: Palette) -> StyledGlyph:
    """One character that tells, without colour, all that is on a byte."""
    here = sorted(set(roles), key=lambda role: role.value)
    heads = [role for role in here if role in (Role.READ, Role.WRITE)]
    mark = "x" if len(heads) == 2 else MARKS[(heads or here)[0]]
    # The byte itself has the first role's colour, so the mark takes the last one's.
    style = palette(f"{(heads or here)[-1].name} mark")
    return mark.upper() if Role.POINTER in here else mark, style


@dataclass(frozen=True)
class PairFrame:
    """A tape in as few rows as fit, each with a row of marks under it."""

    language: AnyLanguage
    tape: bytes
    markers: tuple[Marker, ...] = ()
    changed: frozenset[int] = frozenset()
    fresh: frozenset[int] = frozenset()
    cursor: int | None = None
    breakpoints: frozenset[int] = frozenset()
    watchpoints: frozenset[int] = frozenset()

    def row_length(self, width: int) -> int:
        whole = self.language.tape_size
        if GUTTER + whole * self.language.cell_width + _HALF_GAP + 1 <= width:
            return whole
        return bytes_per_row(self.language, width - GUTTER - 1, self.language.program_size)

    def height(self, width: int) -> int:
        return 2 * len(self.tape) // self.row_length(width)

    def cells(self, palette: Palette) -> list[StyledGlyph]:
        table = glyphs(self.language, palette)
        cells = [table[byte] for byte in self.tape]
        for purpose, positions in (("changed", self.changed), ("fresh", self.fresh)):
            table = glyphs(self.language, palette, purpose)
            for position in positions:
                cells[position] = table[self.tape[position]]
        for _, role, position in reversed(self.markers):
            if 0 <= position < len(cells):
                cells[position] = cells[position][0], palette.of(role)
        return cells

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        cells, marks, length = self.cells(palette), self._marks(palette), self.row_length(width)
        if self.cursor is not None:
            cells[self.cursor] = cells[self.cursor][0], palette("cursor")
        lines = []
        for start in range(0, len(cells), length):
            half, offset = divmod(start, self.language.program_size)
            label = "A B" if length == len(cells) else "" if offset else "AB"[half]
            lines.append(self.row(palette, cells, start, length, label, "strong"))
            lines.append(self.row(palette, marks, start, length))
        return lines

    def row(
        self,
        palette: Palette,
        cells: list[StyledGlyph],
        start: int,
        length: int,
        label: str = "",
        label_style: str = "faint",
    ) -> Line:
        size, cell_width = self.language.program_size, self.language.cell_width
        line = Line(palette).add(f"{label:>{GUTTER - 2}}  ", label_style)
        for first in range(start, start + length, size):
            if first > start:
                line.add("│".ljust(_HALF_GAP), "rule")
            column = line.width
            line.add_cells(cells[first : min(first + size, start + length)])

            def select(offset: int, first: int = first) -> Action:
                return Action("select_byte", (first + offset // cell_width,))

            line.on_click(column, select)
        return line

    def ruler(self, palette: Palette, width: int) -> Line:
        length, cell_width = self.row_length(width), self.language.cell_width
        text = "".join(str(at).ljust(8 * cell_width) for at in range(0, length, 8))
        cells = [
            (text[at : at + cell_width], palette("rule")) for at in range(0, len(text), cell_width)
        ]
        return self.row(palette, cells, 0, length)

    def _marks(self, palette: Palette) -> list[StyledGlyph]:
        marks = [(" ", palette())] * len(self.tape)
        if self.cursor is not None and not palette.has_colour:
            marks[self.cursor] = "▲", palette()
        for mark, positions in (("○", self.watchpoints), ("●", self.breakpoints)):
            for position in positions:
                marks[position] = mark, palette("alarm")
        for position in {marker.position for marker in self.markers} & set(range(len(marks))):
            roles = (marker.role for marker in self.markers if marker.position == position)
            marks[position] = mark_of(roles, palette)
        return [(mark.ljust(self.language.cell_width), style) for mark, style in marks]
