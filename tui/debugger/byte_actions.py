"""The debugger's actions at the cursor: moving it, setting stops, and asking who wrote a byte."""

from typing import Any

from soupscope.core.errors import InputError, unknown_name

from ..screens.prompt import read_number
from .experiments import Experiments


class ByteActions(Experiments):
    def action_select_byte(self, position: int) -> None:
        self.cursor = position % len(self.pair.tape)

    def action_move_cursor(self, distance: int) -> None:
        self.action_select_byte(self.cursor + distance)

    def action_switch_half(self) -> None:
        self.action_move_cursor(self.pair.language.program_size)

    def action_ask_position(self) -> None:
        last = len(self.pair.tape) - 1
        self.ask(
            f"Put the cursor on which position? 0 to {last}",
            lambda text: self.action_select_byte(read_number(text, "a position", 0, last)),
        )

    def action_find_writer(self) -> None:
        position = self.cursor
        write = self.debugger.go_to_writer(position)
        if write is None:
            how = ", by mutation" * (position in self.pair.mutated)
            value = self.pair.tape[position]
            self.say(f"No step so far wrote byte {position}: it was {value} from the start{how}.")
            return
        wrote = f"Step {self.debugger.moment + 1:,} wrote {write.value} to byte {position}"
        if write.source is None:
            self.say(f"{wrote}; the value came from no byte of the tape.")
        else:
            self.cursor = write.source
            self.say(f"{wrote}, from byte {write.source} (now at the cursor).")

    def action_toggle_breakpoint(self) -> None:
        self._toggle(self.debugger.breakpoints, self.cursor, f"Breakpoint at {self.cursor}")

    def action_toggle_watchpoint(self) -> None:
        self._toggle(self.debugger.watchpoints, self.cursor, f"Watchpoint on byte {self.cursor}")

    def action_ask_instruction(self) -> None:
        language = self.pair.language
        if not language.instructions:
            raise InputError(f"{language.name} has only one instruction; b breaks at a position")

        def toggle(text: str) -> None:
            names = {name.lower(): name for name in language.instructions}
            if (name := names.get(text.strip().lower())) is None:
                raise unknown_name("instruction", text.strip(), language.instructions)
            self._toggle(self.debugger.instruction_breaks, name, f"Breakpoint on {name}")

        suggestion = language.instruction(self.debugger.tape[self.cursor]) or ""
        self.ask(
            f"Break on which instruction? {' '.join(language.instructions)}", toggle, suggestion
        )

    def _toggle(self, stops: set[Any], stop: int | str, name: str) -> None:
        stops ^= {stop}
        self.say(f"{name} set; c continues to it." if stop in stops else f"{name} cleared.")

    def action_clear_stops(self) -> None:
        debugger = self.debugger
        for stops in (debugger.breakpoints, debugger.watchpoints, debugger.instruction_breaks):
            stops.clear()
        self.say("All breakpoints and watchpoints cleared.")
