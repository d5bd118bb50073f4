"""Bytes as coloured glyphs, and a pair with its pointer and heads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

from rich.style import Style

from soupscope.core.languages.base import CLASS_NAMES, AnyLanguage, ByteClass, Marker, Role

from .clicks import Click, Spot
from .line import Line
from .palette import Palette

StyledGlyph = tuple[str, Style]
GUTTER = 7
_MARKS = {Role.POINTER: "^", Role.READ: "r", Role.WRITE: "w", Role.MATCH: "m"}
_HEAD_MARKS = {"head0": "0", "head1": "1"}
"""Either of BFF's heads may read or write, so they go by their numbers."""
_WITH_POINTER = str.maketrans("01rwxm", "OIRWXM")
MARKS_HELP = (
    "Under the tape, ^ is the pointer. In BFF, 0 and 1 are the heads and m is the matching "
    "bracket; elsewhere r and w are the bytes that the next step reads and writes. Two on one byte "
    "are x. A capital means that the pointer is there too, so 0 and 1 become O and I."
)
_HALF_GAP = 2
_UNDERLINE = Style(underline=True)
_ESSENTIAL = str.maketrans("└─┘ ", "╚═╝═")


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
            sample = f" {''.join(members)}" if language.cell_width == 1 else ""
            entries.append(Line(palette).add(name + sample, palette.of(kind)))
    return entries


def symbol_of(marker: Marker) -> str:
    return _HEAD_MARKS.get(marker.name, _MARKS[marker.role])


def mark_of(markers: Iterable[Marker], palette: Palette) -> StyledGlyph:
    """One character that tells, without colour, all that is on a byte."""
    here = sorted({each.role: each for each in markers}.values(), key=lambda each: each.role.value)
    heads = [each for each in here if each.role in (Role.READ, Role.WRITE)]
    shown = heads or here
    mark = "x" if len(heads) == 2 else symbol_of(shown[0])
    if here[0].role is Role.POINTER:
        mark = mark.translate(_WITH_POINTER)
    # The byte itself has the first one's colour, so the mark takes the last one's.
    return mark, palette(f"{shown[-1].role.name} mark")


@dataclass(frozen=True)
class PairFrame:
    """Two programs' worth of a tape in as few rows as fit, each with a row of marks under it."""

    language: AnyLanguage
    tape: bytes
    markers: tuple[Marker, ...] = ()
    changed: frozenset[int] = frozenset()
    fresh: frozenset[int] = frozenset()
    first: int = 0
    """The position that it starts at, which is 0 unless the tape is a long one."""
    cursor: int | None = None
    breakpoints: frozenset[int] = frozenset()
    watchpoints: frozenset[int] = frozenset()
    essential: frozenset[int] = frozenset()
    executed: frozenset[int] | None = None
    """If given, the bytes that are neither among these nor changed are dimmed."""
    instructions: tuple[tuple[int, int], ...] = ()
    """Positions and lengths, to set instructions apart in hex. Of two that overlap, the first."""
    selected: frozenset[int] = frozenset()

    @property
    def length(self) -> int:
        return 2 * self.language.program_size

    def index_of(self, position: int) -> int | None:
        """Where a position of the tape is among the cells, if it is."""
        index = (position - self.first) % len(self.tape)
        return index if 0 <= position < len(self.tape) and index < self.length else None

    def row_length(self, width: int) -> int:
        if GUTTER + self.length * self.language.cell_width + _HALF_GAP + 1 <= width:
            return self.length
        return bytes_per_row(self.language, width - GUTTER - 1, self.language.program_size)

    def height(self, width: int) -> int:
        return 2 * self.length // self.row_length(width)

    @cached_property
    def shown(self) -> bytes:
        return stretch_of(self.tape, self.first, self.length)

    @cached_property
    def marked(self) -> dict[int, list[Marker]]:
        """What is on each cell that has anything on it, the pointer first."""
        marked: dict[int, list[Marker]] = {}
        for marker in self.markers:
            index = self.index_of(marker.position)
            if index is not None:
                marked.setdefault(index, []).append(marker)
        return marked

    def cells(self, palette: Palette) -> list[StyledGlyph]:
        table = glyphs(self.language, palette)
        cells = [table[byte] for byte in self.shown]
        if self.executed is not None:
            table = glyphs(self.language, palette, "idle")
            for index, byte in enumerate(self.shown):
                is_idle = (self.first + index) % len(self.tape) not in self.executed
                if is_idle and self.language.byte_class(byte) is not ByteClass.INERT:
                    cells[index] = table[byte]
        for purpose, positions in (("changed", self.changed), ("fresh", self.fresh)):
            table = glyphs(self.language, palette, purpose)
            for index in self._indices(positions):
                cells[index] = table[self.shown[index]]
        for index, markers in self.marked.items():
            cells[index] = cells[index][0], palette.of(markers[0].role)
        return cells

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        return self.rows(palette, self.row_length(width))

    def rows(self, palette: Palette, length: int) -> list[Line]:
        cells = self.cells(palette)
        marks = self._marks(palette)
        for index in self._indices([self.cursor]):
            glyph, style = cells[index]  # the pointer and heads keep their colours under it
            cells[index] = glyph, style + _UNDERLINE if index in self.marked else palette("cursor")
        for index in self._indices(self.selected):
            cells[index] = cells[index][0], palette("badge")
        lines = []
        for start in range(0, len(cells), length):
            label = self._label(start, length)
            label_style = "faint" if start % self.language.program_size else "strong"
            lines.append(self.row(palette, cells, start, length, label, label_style))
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
        size = self.language.program_size
        cell_width = self.language.cell_width
        line = Line(palette).add(f"{label:>{GUTTER - 2}}  ", label_style)
        for first in range(start, start + length, size):
            if first > start:
                line.add("│".ljust(_HALF_GAP), "rule")
            column = line.width
            line.add_cells(cells[first : min(first + size, start + length)])

            def select(offset: int, first: int = first) -> Click:
                return Click(Spot.BYTE, self.first + first + offset // cell_width)

            line.on_click(column, select)
        return line

    def ruler(self, palette: Palette, width: int) -> Line:
        length = self.row_length(width)
        cell_width = self.language.cell_width
        gap = 8 // cell_width
        sign = "+" if len(self.tape) > self.length else ""
        text = "".join(f"{sign}{at}".ljust(gap * cell_width) for at in range(0, length, gap))
        starts = range(0, len(text), cell_width)
        cells = [(text[at : at + cell_width], palette("faint")) for at in starts]
        return self.row(palette, cells, 0, length)

    def _label(self, start: int, length: int) -> str:
        """For the row of so many cells from `start`."""
        if len(self.tape) > self.length:
            return str((self.first + start) % len(self.tape))
        if length == self.length:
            return "A B"
        half, offset = divmod(start, self.language.program_size)
        return f"+{offset}" if offset else "AB"[half]

    def _indices(self, positions: Iterable[int | None]) -> list[int]:
        indices = (self.index_of(position) for position in positions if position is not None)
        return [index for index in indices if index is not None]

    def _marks(self, palette: Palette) -> list[StyledGlyph]:
        marks = self._meanings(palette)
        if not palette.has_colour:
            for index in self._indices([self.cursor]):
                marks[index] = "▲", palette()
        for mark, positions in (("○", self.watchpoints), ("●", self.breakpoints)):
            for index in self._indices(positions):
                marks[index] = mark, palette("alarm")
        for index, markers in self.marked.items():
            marks[index] = mark_of(markers, palette)
        return [(mark.ljust(self.language.cell_width), style) for mark, style in marks]

    def _meanings(self, palette: Palette) -> list[StyledGlyph]:
        """A bracket under each instruction in hex, and a mark under each essential byte."""
        shapes = [" " * self.language.cell_width] * self.length
        is_hex = self.language.cell_width > 1
        instructions = self.instructions if is_hex else ()
        for position, length in instructions:
            indices = self._indices((position + at) % len(self.tape) for at in range(length))
            if len(indices) == length and all(shapes[index].isspace() for index in indices):
                bracket = f"└{'─' * (2 * length - 2)}┘"
                for at, index in enumerate(indices):
                    shapes[index] = bracket[2 * at : 2 * at + 2]
        marks = [(shape, palette("rule")) for shape in shapes]
        for index in self._indices(self.essential):
            bold = shapes[index].translate(_ESSENTIAL) if is_hex else "*"
            marks[index] = bold, palette("life")
        return marks


def essential_mark(language: AnyLanguage) -> str:
    return "*" if language.cell_width == 1 else "└┘".translate(_ESSENTIAL)


def stretch_of(tape: bytes, first: int, length: int) -> bytes:
    """Past its end, a tape goes on from its start."""
    return (tape[first : first + length] + tape[:length])[:length]


def window_for(language: AnyLanguage, position: int, first: int | None = None) -> int:
    """Where a `PairFrame` should start so as to show a position: at `first`, if that still does."""
    size = language.tape_size
    length = 2 * language.program_size
    if size == length:
        return 0
    if first is not None and (position - first) % size < length:
        return first
    return (position - length // 3) // 16 * 16 % size
