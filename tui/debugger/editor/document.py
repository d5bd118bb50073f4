"""The pair as it is being written, with the caret, the clipboard and a history of edits."""

from dataclasses import replace
from typing import NamedTuple

from soupscope.core.debugging.edits import Draft
from soupscope.core.debugging.pair import Pair
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.errors import InputError
from soupscope.core.support.units import counted


class _Version(NamedTuple):
    pair: Pair
    start: int
    draft: Draft


class Document:
    """An edit that has something to tell the user returns that."""

    def __init__(self, pair: Pair, position: int) -> None:
        self.pair = pair
        self.start = 0
        """Where the program that has the caret begins on the tape."""
        self.draft = self._draft()
        self.is_inserting = True
        self._clipboard = b""
        self._undo: list[_Version] = []
        self._redo: list[_Version] = []
        self.go_to(position)

    @property
    def position(self) -> int:
        """The byte at the caret, or the program's last if the caret is past it."""
        return self.start + min(self.draft.caret, len(self.draft.program) - 1)

    @property
    def name(self) -> str:
        return self.pair.half_name(self.start) or "the program"

    def go_to(self, position: int) -> None:
        """On a long tape, programs are counted from where the run starts."""
        size = self.pair.language.program_size
        start = position - (position - self.pair.entry) % size
        self.start = max(0, min(start, len(self.pair.tape) - size))
        draft = self._draft()
        self.draft = draft.at(draft.edge_at(position - self.start))

    def step(self, direction: int, selecting: bool) -> None:
        draft = self.draft
        caret = draft.beside(direction)
        if draft.selection and not selecting:
            caret = draft.selection.stop if direction > 0 else draft.selection.start
        self.draft = draft.at(caret, selecting=selecting)

    def leap(self, distance: int, selecting: bool) -> None:
        """A selection stays within its program."""
        draft = self.draft
        if selecting:
            caret = max(0, min(draft.caret + distance, len(draft.program)))
            self.draft = draft.at(draft.edge_at(caret), selecting=True)
        elif 0 <= self.position + distance < len(self.pair.tape):
            self.go_to(self.position + distance)

    def home(self, selecting: bool) -> None:
        self.draft = self.draft.at(0, selecting=selecting)

    def end(self, selecting: bool) -> None:
        """The end of the code, and from there the end of the program."""
        draft = self.draft
        caret = len(draft.program) if draft.caret == draft.code_end else draft.code_end
        self.draft = draft.at(caret, selecting=selecting)

    def switch_mode(self) -> None:
        self.is_inserting = not self.is_inserting

    def write(self, code: bytes) -> str:
        draft = self.draft
        if not self.is_inserting:
            self._keep(draft.typed_over(code))
            return ""
        growth = len(code) - len(draft.selection)
        gap = draft.gap_after(draft.selection.stop, growth)
        self._keep(draft.inserted(code))
        if growth and gap and gap.stop < len(draft.program):
            change = "shrank" if growth > 0 else "grew"
            return f"The gap before {self.start + gap.stop} {change}, so the bytes from there stay."
        return ""

    def erase(self, direction: int) -> str:
        """The selection, or else the instruction on one side of the caret."""
        before = self.draft
        if not before.selection:
            self.draft = before.at(before.beside(direction), selecting=True)
        if not self.draft.selection:
            self.draft = before
            return ""
        remark = self.write(b"")
        self._undo[-1] = self._undo[-1]._replace(draft=before)
        return remark

    def copy(self) -> str:
        if not self.draft.selection:
            raise InputError("nothing is selected; hold shift and press the arrows")
        self._clipboard = self.draft.bytes_in(self.draft.selection)
        return f"Took {counted(len(self._clipboard), 'byte')}, for ctrl+v to put at the cursor."

    def cut(self) -> str:
        remark = self.copy()
        self.write(b"")
        return remark

    def put(self) -> str:
        if not self._clipboard:
            raise InputError("nothing has been cut or copied here")
        return self.write(self._clipboard)

    def slide(self, direction: int) -> None:
        self._keep(self.draft.slid(direction))

    def mirror(self) -> str:
        draft = self.draft
        self._keep(draft.mirrored())
        lost = draft.working_bytes_changed(self.draft)
        over = f", over {counted(lost, 'working byte')}" if lost else ""
        return (
            f"Mirrored {self._places(draft.reflected)} to {self._places(draft.reflection)}{over}."
        )

    def clear(self) -> str:
        language = self.pair.language
        self._keep(Draft(language, bytes([language.inert_byte]) * language.program_size))
        return f"Emptied {self.name}. ctrl+z undoes it."

    def fits_whole(self, code: bytes) -> bool:
        """Whether these bytes are a whole program or pair, which takes the place of this one."""
        language = self.pair.language
        is_paired = language.habitat.offers(Feature.PARTNERS)
        return is_paired and len(code) in (language.program_size, language.tape_size)

    def load(self, pair: Pair) -> None:
        self._remember()
        self.pair = pair
        self.draft = self._draft().at(self.draft.caret)

    def undo(self) -> str:
        return "" if self._restore(self._undo, self._redo) else "Nothing to undo here."

    def redo(self) -> str:
        return "" if self._restore(self._redo, self._undo) else "Nothing to redo."

    def _draft(self) -> Draft:
        language = self.pair.language
        return Draft(language, self.pair.tape[self.start : self.start + language.program_size])

    def _places(self, span: range) -> str:
        first = self.start + span.start
        return f"{first}-{first + len(span) - 1}" if len(span) > 1 else str(first)

    def _keep(self, draft: Draft) -> None:
        self._remember()
        if draft.program != self.draft.program:
            edited = self.pair.with_bytes(self.start, draft.program)
            # What was padding has been shifted or typed over, so it cannot be told apart.
            self.pair = replace(edited, padding=(0, 0))
        self.draft = draft

    def _remember(self) -> None:
        self._undo.append(_Version(self.pair, self.start, self.draft))
        self._redo.clear()

    def _restore(self, source: list[_Version], keep: list[_Version]) -> bool:
        if not source:
            return False
        keep.append(_Version(self.pair, self.start, self.draft))
        self.pair, self.start, self.draft = source.pop()
        return True
