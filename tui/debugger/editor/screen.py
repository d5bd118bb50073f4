"""The editor's screen. It draws from the starting bytes alone, so no key waits for a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import cast

from soupscope.core.debugging.debugger import Execution
from soupscope.core.debugging.pair import Pair
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.units import counted
from soupscope.tui.app.keys import Action, Key, KeyTable
from soupscope.tui.app.screen import Areas, BaseScreen, ClickTable
from soupscope.tui.drawing.bars import Hint, Notice, TitleBar
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.clicks import Spot
from soupscope.tui.drawing.tapes import PairFrame, window_for

from ..marks import essential_positions
from ..reloading import Reloading
from ..scores import ScoreLine
from . import keys
from .answers import Answers
from .document import Document
from .frames import CodeFrame, OutlineFrame, ResultFrame, TapeFrame
from .typist import Typist

_RESULT_ROWS = 2
_ERROR_ROWS = 1
_LEAST_OUTLINE_ROWS = 5


class EditorScreen(BaseScreen):
    AREAS = 6

    def __init__(
        self, document: Document, reloading: Reloading, done: Callable[[Execution | None], None]
    ) -> None:
        """`done` is given the run of the pair as it was left, if that has been worked out."""
        super().__init__()
        self.document = document
        self._reloading = reloading
        self._done = done
        self._language = document.pair.language
        self._typist = Typist(document)
        self._answers = Answers(self.host.is_scripted)
        self._first_shown = window_for(self._language, document.position)
        self._row_length = self._language.program_size

    def on_unmount(self) -> None:
        self._answers.close()

    # Input.

    def key_table(self) -> KeyTable:
        table = keys.editing_keys(
            self.document, self._typist, lambda: self._row_length, self._escape, self._copy
        )
        return {
            title: tuple(replace(key, action=partial(self._tell, key.action)) for key in group)
            for title, group in table.items()
        }

    def common_keys(self) -> tuple[Key, ...]:
        """Letters are typed here, and undo and copy have their usual keys."""
        common = {key.keys.split()[0]: key for key in super().common_keys()}
        quitting = replace(common["ctrl+c"], keys="ctrl+q")
        return common["?"], common["ctrl+l"], common["ctrl+p"], quitting

    def press(self, key: str, character: str | None = None) -> bool:
        if key.startswith("alt+") and character:  # how escape and a letter typed ahead arrive
            self.perform(self._escape)
            return cast(BaseScreen, self.app.screen).press(character, character)
        if self._typist.takes(key):
            self.perform(partial(self._typist.edit, key))
        elif not super().press(key, character) and character and character.isprintable():
            self.perform(partial(self._tell, partial(self._typist.type, character)))
        return True

    def pasted(self, text: str) -> None:
        self._tell(partial(self._typist.paste, text))

    def click_table(self) -> ClickTable:
        return {Spot.BYTE: lambda at: self.document.go_to(at % len(self.document.pair.tape))}

    def tick(self, seconds: float) -> None:
        self._reloading.tick(seconds, self.document.pair, self.dialogue, self._reload)
        self._answers.follow(self.document.pair, seconds)

    def _tell(self, action: Action) -> None:
        remark = action()
        if remark and isinstance(remark, str):
            self.dialogue.say(remark)

    def _reload(self, pair: Pair, what: str) -> None:
        self.document.load(pair)
        self.dialogue.say(f"{what}. ctrl+z undoes it.")

    def _copy(self) -> str:
        """A habit of copying must not end the program, and lose what was written."""
        if self.document.draft.selection:
            return self.document.copy()
        self._escape()
        return ""

    def _escape(self) -> None:
        if not self._typist.cancel():
            self.leave()
            self._done(self._answers.executions.of(self.document.pair))

    # Drawing.

    def areas(self, width: int, height: int) -> Areas:
        document = self.document
        pair = document.pair
        answers = self._answers
        answers.follow(pair)
        execution = answers.executions.of(pair)
        scores = answers.scores.of(pair)
        profiles = scores.profiles if scores else None
        verdict = scores.result if scores else execution.verdict if execution else None
        failure = answers.executions.failure_of(pair) or answers.scores.failure_of(pair)
        tape = self._tape(essential_positions(profiles))
        self._row_length = tape.row_length(width)

        score_rows = int(self._language.habitat.offers(Feature.SCORES))
        result = ResultFrame(verdict, failure)
        result_rows = max(result.height(width), _RESULT_ROWS)
        # What is left is shared without regard to the answers, so that the tape never jumps.
        room = self.host.picture.size[1] - 4 - _RESULT_ROWS
        code_rows = max(room // 5, 3) if self._typist.assembles else 0
        tape_rows = min(tape.height(width) + 1, max(room - code_rows - _LEAST_OUTLINE_ROWS, 3))
        if self._typist.line.error:
            code_rows += _ERROR_ROWS
        parts: list[tuple[Frame, int]] = [
            (self._title(), 1),
            (TapeFrame(tape, document.position), tape_rows),
            (CodeFrame(document.draft, document.start, self._typist.line), code_rows),
            (ScoreLine(profiles, document.start // self._language.program_size), score_rows),
            (result, result_rows),
            (OutlineFrame(execution), height),
        ]
        areas = []
        for frame, rows in parts:
            areas.append((frame, min(rows, height)))
            height -= areas[-1][1]
        return areas

    def _tape(self, essential: frozenset[int]) -> PairFrame:
        document = self.document
        draft = document.draft
        start = document.start
        self._first_shown = window_for(self._language, document.position, self._first_shown)
        shows_cursor = draft.caret < len(draft.program) and not draft.selection
        has_operands = len(draft.pieces) < len(draft.program)
        return PairFrame(
            self._language,
            document.pair.tape,
            first=self._first_shown,
            cursor=document.position if shows_cursor else None,
            essential=essential,
            instructions=tuple(
                (start + piece.start, len(piece))
                for piece in draft.pieces
                if has_operands and piece.start < draft.code_end
            ),
            selected=frozenset(start + offset for offset in draft.selection),
        )

    def _title(self) -> TitleBar:
        document = self.document
        draft = document.draft
        place = f"at {document.position:,}"
        if draft.caret == len(draft.program):
            place = f"at the end of {document.name}"
        selected = f"{counted(len(draft.selection), 'byte')} selected" if draft.selection else ""
        subject = (f"editing {document.name}", self._language.short_name)
        return TitleBar(
            subject, place, selected, "insert" if document.is_inserting else "type over"
        )

    def standing_notice(self) -> Notice:
        how = "Type the glyphs; a space is inert, and 0 is a zero."
        if self._typist.assembles:
            how = "Type an instruction, and press enter."
        return self._reloading.notice or Notice(f"{how} shift+arrows select.")

    def hints(self) -> tuple[Hint, ...]:
        mirror = Hint("ctrl+f", "mirror")
        if self._typist.line.text:
            return Hint("enter", "assemble"), Hint("←→", "move"), Hint("bksp", "delete")
        if self.document.draft.selection:
            copy = Hint("ctrl+c", "copy")
            return Hint("tab", "slide"), Hint("ctrl+x", "cut"), mirror, copy, Hint("bksp", "delete")
        return (
            Hint("ctrl+o", "type over" if self.document.is_inserting else "insert"),
            mirror,
            Hint("ctrl+z", "undo"),
            Hint("ctrl+n", "empty"),
            Hint("ctrl+v", "put"),
            Hint("ctrl+y", "redo"),
            Hint("tab", "slide"),
        )

    def leaving_hint(self) -> Hint:
        return Hint("esc", "cancel" if self._typist.line.text else "done")

    def about(self) -> tuple[str, ...]:
        return keys.about(self._language, self._typist.assembles)
