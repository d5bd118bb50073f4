"""The debugger's actions that change the pair, or take it elsewhere."""

import os
from collections.abc import Callable
from pathlib import Path

from soupscope.core.debugging.debugger import Debugger
from soupscope.core.debugging.pair import Pair
from soupscope.core.errors import InputError
from soupscope.core.programs.arguments import pair_from, read_argument
from soupscope.core.programs.files import save_file
from soupscope.core.programs.text import read_text, write_text
from soupscope.core.randomness import random_bytes

from ..screens.base import BaseScreen
from ..widgets.tapes import PairFrame, window_for

Fork = Callable[[bytes], None]


class Experiments(BaseScreen):
    def __init__(self, pair: Pair, fork: Fork | None) -> None:
        super().__init__()
        self.debugger = Debugger(pair)
        self.cursor = pair.entry
        self.first_position = window_for(pair.language, pair.entry)
        self.playing = 0
        """The direction of play, or 0."""
        self._fork = fork
        self._random_partners = 0

    @property
    def pair(self) -> Pair:
        return self.debugger.pair

    @property
    def _place(self) -> str:
        """The program that the cursor is in, by name."""
        if self.pair.language.habitat.has_pairs:
            return "AB"[self.cursor // self.pair.language.program_size]
        return f"the tape at {self.cursor:,}"

    def _rerun(self, pair: Pair, what: str, moment: int = 0) -> None:
        self.debugger.experiment(pair, moment)
        self._announce(what)

    def _announce(self, what: str) -> None:
        self.playing = 0
        self.say(f"{what}. u undoes it.")

    def pasted(self, text: str) -> None:
        self._load(read_text(text, self.pair.language))

    def _load(self, program: bytes) -> None:
        pair = pair_from(program, self.pair, self.cursor)
        what = "a pair" if len(program) == len(pair.tape) else self._place
        self._rerun(pair, f"Loaded {what}")

    def _read(self, text: str) -> bytes:
        if text == "-":  # here it is the instruction, not standard input
            text = "text:-"
        return read_argument(text, self.pair.language)

    def action_ask_load(self) -> None:
        question = f"Load into {self._place}: a program, a pair, a file or an example"
        self.ask(question, lambda text: self._load(self._read(text)))

    def action_ask_edit(self) -> None:
        position = self.cursor

        def edit(text: str) -> None:
            values = self._read(text)
            edited = self.pair.with_bytes(position, values)
            self._rerun(edited, f"Edited the tape at {position}", self.debugger.moment)

        forms = "text, " * bool(self.pair.language.alphabet) + "0x5B or dec:91"
        self.ask(f"New starting bytes from position {position}, as {forms}", edit)

    def action_start_here(self) -> None:
        self._rerun(self.pair.entered_at(self.cursor), f"Starting from {self.cursor:,}")

    def action_swap(self) -> None:
        self._rerun(self.pair.swapped(), "Swapped A and B")

    def action_partner(self, kind: str) -> None:
        size = self.pair.language.program_size
        self._random_partners += kind == "random"
        partner, name = {
            "zeros": (bytes(size), "zeros"),
            "random": (random_bytes(self._random_partners, size), "random bytes"),
            "self": (self.pair.half(0), "a twin of A"),
        }[kind]
        self._rerun(self.pair.with_half(1, partner), f"B is now {name}")

    def action_next_generation(self) -> None:
        self.debugger.next_generation()
        self._announce("The offspring is now the parent")

    def action_undo(self) -> None:
        self.playing = 0
        self.say("Undone." if self.debugger.undo() else "Nothing to undo.")

    def action_redo(self) -> None:
        self.playing = 0
        self.say("Redone." if self.debugger.redo() else "Nothing to redo.")

    def action_fork(self) -> None:
        if self._fork is None:
            raise InputError("only a pair opened from the viewer can fork its run")
        self.app.pop_screen()
        self._fork(self.pair.tape)

    def _chosen(self, what: str) -> tuple[bytes, str]:
        tape, size, moment = (
            self.debugger.tape,
            self.pair.language.program_size,
            self.debugger.moment,
        )
        when = f"after step {moment:,}" if moment else "as it starts"
        if what == "pair":
            return tape, f"the pair {when}"
        start = self.cursor // size * size if self.pair.language.habitat.has_pairs else self.cursor
        return PairFrame(self.pair.language, tape, first=start).shown[
            :size
        ], f"{self._place} {when}"

    def action_copy(self, what: str) -> None:
        program, name = self._chosen(what)
        self.app.copy_to_clipboard(write_text(program, self.pair.language))
        self.say(f"Copied {name}.")

    def action_copy_command(self) -> None:
        pair = self.pair
        if not pair.command and not pair.language.habitat.has_pairs:
            raise InputError("a long tape is too long for a command line; D saves it in a file")
        command = f"soupscope debug hex:{pair.tape.hex()} --lang {pair.language.name}"
        self.app.copy_to_clipboard(pair.command or f"{command} --steps {pair.budget}")
        self.say("Copied the command that reopens this pair.")

    def action_ask_save(self, what: str) -> None:
        program, name = self._chosen(what)

        def save(text: str) -> None:
            save_file(Path(os.path.expanduser(text)), program, self.pair.language)  # noqa: PTH111
            self.say(f"Saved {name} in {text}")

        self.ask(
            f"Save {name} in which file? Text, or raw if it ends in .bin",
            save,
            f"{what}.{'txt' if len(program) < 1000 else 'bin'}",
        )
