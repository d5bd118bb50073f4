"""The debugger's side of writing a program: opening the editor, and taking in saved files."""

from typing import TYPE_CHECKING

from soupscope.core.debugging.debugger import Execution
from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.sources import Source
from soupscope.core.languages.habitats import Feature
from soupscope.tui.app.screen import BaseScreen
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.sheets import Sheet

from .reloading import Reloading
from .scores import ScoreLine
from .views.base import ViewContext

if TYPE_CHECKING:
    from .editor.document import Document


class Writing:
    def __init__(
        self, context: ViewContext, screen: BaseScreen, sources: tuple[Source, ...]
    ) -> None:
        self._context = context
        self._debugger = context.debugger
        self._screen = screen
        self.reloading = Reloading(sources)
        self._document: Document | None = None
        """Kept between visits, so that undo and the clipboard carry on."""

    def edit(self) -> None:
        from .editor.document import Document  # not needed for the first screen
        from .editor.screen import EditorScreen

        self._context.motion.stop()
        position = self._context.cursor.position
        if self._document is None:
            self._document = Document(self._debugger.pair, position)
        elif self._document.pair != self._debugger.pair:
            self._document.load(self._debugger.pair)
        self._document.go_to(position)
        breakpoints = frozenset(self._debugger.breakpoints)
        editor = EditorScreen(self._document, self.reloading, breakpoints, self._finish)
        self._screen.app.push_screen(editor)

    def tick(self, seconds: float) -> None:
        self.reloading.tick(seconds, self._debugger.pair, self._context.dialogue, self._reload)

    def with_score(self, bar: Frame) -> tuple[Frame, int]:
        """A bar, and under it the score, if the pair has been edited or comes from a file."""
        pair = self._debugger.pair
        is_in_hand = pair.says_edited or self.reloading.sources
        if not is_in_hand or not pair.language.habitat.offers(Feature.SCORES):
            return bar, 1
        score = ScoreLine(self._context.findings.profiles(), self._context.cursor.half)
        return Sheet((bar, score)), 2

    def _finish(self, execution: Execution | None) -> None:
        assert self._document is not None
        self._context.cursor.go_to(self._document.position)
        if self._document.pair.tape != self._debugger.pair.tape:
            self._debugger.experiment(self._document.pair, execution=execution)
            self._context.dialogue.say("Edited. d saves the program, and u undoes it.")

    def _reload(self, pair: Pair, what: str) -> None:
        self._context.experiments.rerun(pair, what, self._debugger.moment)
