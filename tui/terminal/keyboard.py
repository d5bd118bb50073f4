"""Bytes from the terminal to Textual's events, whatever the bytes are."""

import codecs
import re

from textual import events
from textual._xterm_parser import XTermParser
from textual.message import Message

from soupscope.core.programs.text import MAX_INPUT

_LEGACY_MOUSE = re.compile(rb"\x1b\[M...", re.DOTALL)
"""What a terminal sends if it lost our mouse mode in a reattach. It is not even UTF-8."""
_PASTE_START = "\x1b[200~"
_PASTE_END = "\x1b[201~"
_SPLIT_START = re.compile(r"\x1b(\[(2(00?)?)?)?\Z")
_ESCAPE = "\x1b"
_OPENING = re.compile(r"\x1b[\[O]?")
_SEQUENCE = re.compile(r"\x1b(\[[0-9A-Za-z<?\[]|O[0-9A-Za-z])")
_CHORD = re.compile(r"\x1b[\x7f\tbf]")
"""How some terminals send alt+backspace, shift+tab and alt+arrows."""
_PATIENCE = 5
"""How many calls with no bytes an escape waits for the rest of a sequence."""


class Keyboard:
    """Pastes are taken out first: Textual would turn the colour codes in one into key presses.

    So is an escape that opens no sequence, which Textual would merge with the key after it.
    """

    def __init__(self) -> None:
        self._parser = XTermParser()
        self._decoder = codecs.getincrementaldecoder("utf-8")("ignore")
        self._held = ""
        self._is_pasting = False
        self._opening = ""
        """An escape, and what follows it, while it may yet be a key or a sequence."""
        self._waited = 0

    def feed(self, data: bytes) -> list[Message]:
        """Call with no bytes when none have come for a while."""
        text = self._held + self._decoder.decode(_LEGACY_MOUSE.sub(b"", data))
        self._held = ""
        messages: list[Message] = []
        while True:
            before, mark, text = text.partition(_PASTE_END if self._is_pasting else _PASTE_START)
            if self._is_pasting and mark:
                messages.append(events.Paste(before))
            elif self._is_pasting:
                self._held = _kept_of_paste(before)
            else:
                split = _SPLIT_START.search(before) if data and not mark else None
                if split:  # the rest of a paste's opening mark may be on its way
                    before = before[: split.start()]
                    self._held = split[0]
                messages += self._parse(before)
                self._waited += not data
                if mark or self._waited >= _PATIENCE:
                    messages += self._opening_as_keys()
            if not mark:
                return messages
            self._is_pasting = not self._is_pasting

    def _parse(self, text: str) -> list[Message]:
        messages: list[Message] = []
        # An Enter typed before we took over the terminal arrives as a line feed.
        for character in text.replace("\n", "\r"):
            messages += self._take(character)
        return [*messages, *self._parser.tick()]

    def _take(self, character: str) -> list[Message]:
        text = self._opening + character
        if _OPENING.fullmatch(text):
            self._opening = text
            self._waited = 0
            return []
        is_chord = not self._waited and _CHORD.fullmatch(text)
        if self._opening and not is_chord and not _SEQUENCE.fullmatch(text):
            return self._opening_as_keys() + self._take(character)
        self._opening = ""
        return self._parsed(text)

    def _opening_as_keys(self) -> list[Message]:
        opening = self._opening
        self._opening = ""
        return [events.Key("escape", _ESCAPE), *self._parsed(opening[1:])] if opening else []

    def _parsed(self, text: str) -> list[Message]:
        messages: list[Message] = []
        for character in text:
            try:
                messages += self._parser.feed(character)
            except (ValueError, OverflowError, IndexError, ZeroDivisionError):
                self._parser = XTermParser()  # it choked on a malformed sequence
        return messages


def _kept_of_paste(text: str) -> str:
    """Of a huge paste, enough for it to be refused, and what may be part of its closing mark."""
    head = text[: MAX_INPUT + 1]
    rest = text[MAX_INPUT + 1 :]
    return head + rest[-len(_PASTE_END) :]
