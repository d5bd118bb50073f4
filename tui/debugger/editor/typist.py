"""From keys and pastes to bytes. A glyph is a byte at once; an instruction waits for its end."""

from dataclasses import replace

from soupscope.core.debugging.loading import pair_from
from soupscope.core.languages.forth.language import Forth
from soupscope.core.programs.characters import read_characters
from soupscope.core.programs.instructions import has_listing
from soupscope.core.programs.text import ParsedProgram, reading_of
from soupscope.core.support.errors import InputError, describe_error
from soupscope.core.support.units import counted
from soupscope.tui.app.prompt import Prompt

from .document import Document

_LINE_KEYS = ("left", "right", "home", "end", "backspace", "delete", "ctrl+u", "ctrl+w")


class Typist:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._language = document.pair.language
        self.assembles = has_listing(self._language)
        self.line = Prompt("", self._assemble)
        """The instruction that is being typed, and why it would not assemble."""

    def takes(self, key: str) -> bool:
        """While an instruction is being typed, these keys work within it."""
        return bool(self.line.text) and key in _LINE_KEYS

    def edit(self, key: str) -> None:
        self.line = self.line.edited(key)

    def type(self, character: str) -> str:
        if not self.assembles:
            return self._document.write(read_characters(character, self._language))
        if character == " " and not self.line.text:
            return ""
        is_at_end = self.line.cursor == len(self.line.text)
        if character == " " and is_at_end and self._is_word_over():
            remark = self.enter()
            if self.line.error:  # keys typed ahead must not run on into the bad word
                self.line = replace(self.line.typed(" "), error=self.line.error)
            return remark
        self.line = self.line.typed(character)
        return ""

    def enter(self) -> str:
        if not self.line.text.strip():
            self.cancel()
            return ""
        try:
            reading = self._assemble(self.line.text)
            remark = self._document.write(reading.program)
        except InputError as error:
            self.line = replace(self.line, error=f"! {describe_error(error)}")
            return ""
        self.cancel()
        return f"Read as {reading.form}." if reading.remark else remark

    def cancel(self) -> bool:
        was_typing = bool(self.line.text)
        self.line = Prompt("", self._assemble)
        return was_typing

    def paste(self, text: str) -> str:
        if self.line.text:
            self.line = self.line.typed(" ".join(text.split()))
            return ""
        document = self._document
        reading = self._read(text, document.draft.selection.start)
        if not reading.program:
            return ""
        if document.fits_whole(reading.program):
            document.load(pair_from(self._read(text, 0), document.pair, document.position))
        else:
            document.write(reading.program)
        how = f", read as {reading.form}" if reading.form else ""
        return f"Pasted {counted(len(reading.program), 'byte')}{how}."

    def _is_word_over(self) -> bool:
        """In Forth a space ends an instruction, unless the next word would be its operand."""
        if not isinstance(self._language, Forth):
            return False
        try:
            return len(self._assemble(f"{self.line.text} +1").program) > 1
        except InputError:
            return True

    def _read(self, text: str, offset: int) -> ParsedProgram:
        origin = self._document.start + offset
        return reading_of(text, self._language, is_source=True, origin=origin)

    def _assemble(self, text: str) -> ParsedProgram:
        return self._read(f"asm:{text}", self._document.draft.selection.start)
