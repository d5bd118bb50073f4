"""The editor's screen. It draws from the starting bytes alone, so no key waits for a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from soupscope.core.debugging.debugger import Execution
from soupscope.core.debugging.pair import Pair
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.units import counted
from soupscope.tui.app.keys import Action, Key, KeyTable
from soupscope.tui.app.screen import Areas, BaseScreen, ClickTable
from soupscope.tui.drawing.bars import Hint, Notice, TitleBar
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.clicks import Spot
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Paragraph
from soupscope.tui.drawing.tapes import PairFrame, window_for

from ..marks import essential_positions
from ..reloading import Reloading
from ..scores import ScoreLine
from ..views.beside import Beside, Boxed
from ..views.overview import Stacked
from . import keys
from .answers import Answers
from .document import Document
from .frames import OutlineFrame, ResultFrame, TapeFrame
from .listing import DraftListing
from .typist import Typist

_RESULT_ROWS = 2
_MOST_ERROR_ROWS = 3
_LEAST_OUTLINE_ROWS = 5
_LEAST_OUTLINE_WIDTH = 34
_LEAST_LISTING_ROWS = 9


class EditorScreen(BaseScreen):
    AREAS = 6

    def __init__(
        self,
        document: Document,
        reloading: Reloading,
        breakpoints: frozenset[int],
        done: Callable[[Execution | None], None],
    ) -> None:
        """`done` is given the run of the pair as it was left, if that has been worked out."""
        super().__init__()
        self.document = document
        self._reloading = reloading
        self._done = done
        self._language = document.pair.language
        self._typist = Typist(document)
        self._listing = DraftListing(document, breakpoints)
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
        if self._typist.takes(key):
            self.perform(partial(self._typist.edit, key))
        elif character == "?" and self._typist.line.text:  # as in SUBLEQ's branch, and not for help
            self.perform(partial(self._typist.type, character))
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
        essential = essential_positions(profiles)
        tape = self._tape(essential)
        self._row_length = tape.row_length(width)

        score_rows = int(self._language.habitat.offers(Feature.SCORES))
        result = ResultFrame(verdict, failure)
        result_rows = max(result.height(width), _RESULT_ROWS)
        # What is left is shared without regard to the answers, so that the tape never jumps.
        room = self.host.picture.size[1] - 4 - _RESULT_ROWS
        least = _LEAST_LISTING_ROWS if self._typist.assembles else _LEAST_OUTLINE_ROWS
        tape_rows = min(tape.height(width) + 1, max(room - least, 3))
        parts: list[tuple[Frame, int]] = [
            (self._title(), 1),
            (TapeFrame(tape, document.position), tape_rows),
            (ScoreLine(profiles, document.start // self._language.program_size), score_rows),
            (result, result_rows),
        ]
        areas = []
        for frame, rows in parts:
            areas.append((frame, min(rows, height)))
            height -= areas[-1][1]
        error = Paragraph(self._typist.line.error, "alarm")
        wanted = len(error.draw(Palette(0), width, height)) if error.text else 0
        error_rows = min(wanted, _MOST_ERROR_ROWS, max(height - 1, 0))
        height -= error_rows
        body = self._body(execution, essential, width, height)
        return [*areas, (body, height), (error, error_rows)]

    def _body(
        self, execution: Execution | None, essential: frozenset[int], width: int, height: int
    ) -> Frame:
        """The outline, and the listing beside it or, on a narrow screen, above it."""
        outline = OutlineFrame(execution)
        if not self._typist.assembles or height < 1:
            return outline
        trace = execution.trace if execution else None
        listing = partial(self._listing.frame, self._typist.line, trace, essential)
        right = max(self._listing.columns.width, width // 2)
        if width - right > _LEAST_OUTLINE_WIDTH:
            return Beside(outline, listing(right, height), width - right - 1, height)
        rows = height - _LEAST_OUTLINE_ROWS
        if rows < _LEAST_OUTLINE_ROWS:
            return listing(width, height)
        return Stacked(listing(width, rows), Boxed(outline, height - rows))

    def _tape(self, essential: frozenset[int]) -> PairFrame:
        document = self.document
        draft = document.draft
        start = document.start
        self._first_shown = window_for(self._language, document.position, self._first_shown)
        shows_cursor = draft.caret < len(draft.program) and not draft.selection
        return PairFrame(
            self._language,
            document.pair.tape,
            first=self._first_shown,
            cursor=document.position if shows_cursor else None,
            essential=essential,
            instructions=tuple(
                (start + piece.start, len(piece))
                for piece in draft.pieces
                if self._typist.assembles and piece.start < draft.code_end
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

    def help_hint(self) -> Hint:
        return Hint("f1", "help") if self._typist.line.text else super().help_hint()

    def leaving_hint(self) -> Hint:
        return Hint("esc", "cancel" if self._typist.line.text else "done")

    def about(self) -> tuple[str, ...]:
        return keys.about(self._language, self._typist.assembles)
