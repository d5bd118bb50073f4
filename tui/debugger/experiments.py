"""Changing the pair, and running it again."""

import re

from soupscope.core.debugging.debugger import Debugger
from soupscope.core.debugging.loading import pair_from
from soupscope.core.debugging.pair import Pair
from soupscope.core.languages.habitats import Feature
from soupscope.core.programs.arguments import read_argument
from soupscope.core.programs.text import ParsedProgram, reading_of
from soupscope.core.support.randomness import random_bytes
from soupscope.tui.app.dialogue import Dialogue

from .cursor import Cursor
from .motion import Motion


class Experiments:
    def __init__(
        self, debugger: Debugger, cursor: Cursor, motion: Motion, dialogue: Dialogue
    ) -> None:
        self._debugger = debugger
        self._cursor = cursor
        self._motion = motion
        self._dialogue = dialogue
        self._random_partners = 0

    @property
    def _pair(self) -> Pair:
        return self._debugger.pair

    @property
    def _load_origin(self) -> int:
        """A program of a pair is written to run as A, in whichever half it is put."""
        return 0 if self._pair.language.habitat.offers(Feature.PARTNERS) else self._cursor.position

    def paste(self, text: str) -> None:
        self._load(reading_of(text, self._pair.language, origin=self._load_origin))

    def ask_load(self) -> None:
        question = f"Load into {self._cursor.place}: a program, a pair, a file or an example"
        self._dialogue.ask(question, lambda text: self._load(self._read(text, self._load_origin)))

    def ask_edit(self) -> None:
        position = self._cursor.position

        def edit(text: str) -> None:
            reading = self._read(text, position)
            edited = self._pair.with_bytes(position, reading.program)
            what = f"Edited the tape at {position}{_how(reading)}"
            self.rerun(edited, what, self._debugger.moment)

        forms = (
            "text, 0x5B or dec:91" if self._pair.language.alphabet else "assembly, 0x5B or dec:91"
        )
        self._dialogue.ask(f"New starting bytes from position {position}, as {forms}", edit)

    def start_at_cursor(self) -> None:
        position = self._cursor.position
        self.rerun(self._pair.entered_at(position), f"Starting from {position:,}")

    def swap(self) -> None:
        self.rerun(self._pair.swapped(), "Swapped A and B")

    def partner_zeros(self) -> None:
        self._set_partner(bytes(self._pair.language.program_size), "zeros")

    def partner_random(self) -> None:
        self._random_partners += 1
        partner = random_bytes(self._random_partners, self._pair.language.program_size)
        self._set_partner(partner, "random bytes")

    def partner_self(self) -> None:
        self._set_partner(self._pair.half(0), "a twin of A")

    def next_generation(self) -> None:
        self._debugger.next_generation()
        self._announce("The offspring is now the parent")

    def undo(self) -> None:
        self._motion.stop()
        self._dialogue.say("Undone." if self._debugger.undo() else "Nothing to undo.")

    def redo(self) -> None:
        self._motion.stop()
        self._dialogue.say("Redone." if self._debugger.redo() else "Nothing to redo.")

    def _set_partner(self, partner: bytes, name: str) -> None:
        self.rerun(self._pair.with_half(1, partner), f"B is now {name}")

    def _read(self, text: str, origin: int) -> ParsedProgram:
        # Here - is the instruction, not standard input, and a lone letter is no file's name.
        if text == "-" or (re.fullmatch("[a-zA-Z]", text) and self._pair.language.alphabet):
            text = f"text:{text}"
        return read_argument(text, self._pair.language, origin)

    def _load(self, reading: ParsedProgram) -> None:
        pair = pair_from(reading, self._pair, self._cursor.position)
        what = "a pair" if len(reading.program) == len(pair.tape) else self._cursor.place
        self.rerun(pair, f"Loaded {what}{_how(reading)}")

    def rerun(self, pair: Pair, what: str, moment: int = 0) -> None:
        self._debugger.experiment(pair, moment)
        self._announce(what)

    def _announce(self, what: str) -> None:
        self._motion.stop()
        self._dialogue.say(f"{what}. u undoes it.")


def _how(reading: ParsedProgram) -> str:
    return f", read as {reading.form}" if reading.form else ""
