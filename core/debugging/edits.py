"""Edits to one program. None changes its length, so none can reach its neighbour.

Room for an insertion comes from spare bytes after it, and a deletion gives the room back there:
at the program's end if that is spare, and otherwise in the longest gap, so that the far end stays.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Self

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.programs.instructions import has_listing, instruction_at
from soupscope.core.support.errors import InputError
from soupscope.core.support.units import counted


@dataclass(frozen=True)
class Draft:
    """A program being written. Offsets count from its first byte."""

    language: AnyLanguage
    program: bytes
    caret: int = 0
    """The offset at which typing goes. It may be just past the last byte."""
    anchor: int | None = None
    """The other end of the selection."""

    @cached_property
    def pieces(self) -> tuple[range, ...]:
        """Its instructions, read from the first byte on."""
        size = len(self.program)
        is_listed = has_listing(self.language)
        room = self.program + bytes(size)  # an instruction may be cut short by the end
        pieces = []
        at = 0
        while at < size:
            length = instruction_at(self.language, room, at, size)[1] if is_listed else 1
            pieces.append(range(at, at + length))
            at += length
        return tuple(pieces)

    @property
    def selection(self) -> range:
        anchor = self.caret if self.anchor is None else self.anchor
        return range(min(anchor, self.caret), max(anchor, self.caret))

    @property
    def code_end(self) -> int:
        """The offset after its last instruction that is neither inert nor padding."""
        ends = (piece.stop for piece in self.pieces if self._is_working(piece))
        return max(ends, default=0)

    def bytes_in(self, span: range) -> bytes:
        return self.program[span.start : span.stop]

    def beside(self, direction: int) -> int:
        """The nearest edge of an instruction on one side of the caret."""
        if direction > 0:
            return next((p.stop for p in self.pieces if p.stop > self.caret), self.caret)
        return max((p.start for p in self.pieces if p.start < self.caret), default=0)

    def edge_at(self, offset: int) -> int:
        """The start of the instruction that holds an offset."""
        return next((piece.start for piece in self.pieces if offset in piece), offset)

    def at(self, caret: int, *, selecting: bool = False) -> Self:
        anchor = self.caret if self.anchor is None else self.anchor
        return replace(self, caret=caret, anchor=anchor if selecting else None)

    def inserted(self, code: bytes) -> Self:
        """With `code` in place of the selection, or at the caret."""
        span = self.selection
        self._require_room(span.start, code)
        growth = len(code) - len(span)
        gap = self.gap_after(span.stop, growth)
        size = len(self.program)
        if gap is None and growth > 0:
            raise InputError(
                f"there is no room for {counted(growth, 'more byte')} without pushing working "
                "bytes off the end; delete some, or type over them"
            )
        edge = gap.stop if gap else size
        filler = self.program[edge - 1] if gap else self.language.inert_byte
        between = self.program[span.stop : edge - max(growth, 0)] + bytes([filler]) * -growth
        program = self.program[: span.start] + code + between + self.program[edge:]
        return replace(self, program=program, caret=span.start + len(code), anchor=None)

    def typed_over(self, code: bytes) -> Self:
        """Nothing shifts. The rest of the selection, or of a covered instruction, is made inert."""
        span = self.selection
        self._require_room(span.start, code)
        end = span.start + len(code)
        edge = next((p.stop for p in self.pieces if p.start < end <= p.stop and code), end)
        blanks = bytes([self.language.inert_byte]) * (max(edge, span.stop) - end)
        return self._with(span.start, code + blanks).at(end)

    def slid(self, direction: int) -> Self:
        """The selection changes places with the instruction beside it, and stays selected."""
        span = self.selection or range(self.caret, self.beside(1))
        if direction > 0:
            other = range(span.stop, self.at(span.stop).beside(1))
            swapped = self._with(span.start, self.bytes_in(other) + self.bytes_in(span))
        else:
            other = range(self.at(span.start).beside(-1), span.start)
            swapped = self._with(other.start, self.bytes_in(span) + self.bytes_in(other))
        if not other or not span:
            raise InputError("that is as far as it goes in this program")
        start = span.start + direction * len(other)
        return replace(swapped, caret=start, anchor=start + len(span))

    @property
    def reflected(self) -> range:
        """What `mirrored` copies: the selection, or else the first half."""
        return self.selection or range(len(self.program) // 2)

    @property
    def reflection(self) -> range:
        """Where `mirrored` writes."""
        size = len(self.program)
        return range(size - self.reflected.stop, size - self.reflected.start)

    def mirrored(self) -> Self:
        if set(self.reflected) & set(self.reflection):
            raise InputError("that would overwrite itself; select bytes on one side of the middle")
        image = self.bytes_in(self.reflected)[::-1]
        return self._with(self.reflection.start, image).at(self.caret)

    def working_bytes_changed(self, other: Self) -> int:
        """How many bytes of this one's instructions `other` has something else in place of."""
        working = (at for piece in self.pieces if self._is_working(piece) for at in piece)
        return sum(self.program[at] != other.program[at] for at in working)

    def gap_after(self, offset: int, needed: int) -> range | None:
        """The spare bytes that give or take up room, among those from an offset on."""
        clipped = (range(max(gap.start, offset), gap.stop) for gap in self._gaps())
        gaps = [gap for gap in clipped if len(gap) >= max(needed, 1)]
        if gaps and gaps[-1].stop == len(self.program):
            return gaps[-1]
        return max(reversed(gaps), key=len, default=None)

    def _gaps(self) -> list[range]:
        """Runs of inert bytes, and of zeros but for the first, since a zero may be at work."""
        gaps = []
        for kind, members in groupby(self.pieces, self._kind):
            run = list(members)
            if kind == "inert":
                gaps.append(range(run[0].start, run[-1].stop))
            elif kind == "zero":
                gaps.append(range(run[0].stop, run[-1].stop))
        return gaps

    def _kind(self, piece: range) -> str:
        language = self.language
        code = self.bytes_in(piece)
        if set(code) == {language.inert_byte}:
            return "inert"
        if not any(code):
            return "zero"
        is_idle = language.cell_width == 1 and language.instruction(code[0]) is None
        return "inert" if is_idle and not language.is_zero(code[0]) else "working"

    def _is_working(self, piece: range) -> bool:
        return self._kind(piece) == "working"

    def _require_room(self, offset: int, code: bytes) -> None:
        room = len(self.program) - offset
        if len(code) > room:
            cause = f"that is {counted(len(code), 'byte')}, and the program has {room} from here"
            raise InputError(cause if room else "the program ends here")

    def _with(self, offset: int, code: bytes) -> Self:
        program = self.program[:offset] + code + self.program[offset + len(code) :]
        return replace(self, program=program)
