"""The views that a language offers, and which of them is on show."""

from soupscope.core.debugging.debugger import FORWARDS
from soupscope.core.languages.habitats import Feature
from soupscope.tui.app.views import Switcher

from .base import View, ViewContext
from .compare import CompareView
from .landscape import LandscapeView
from .outline import OutlineView
from .partners import PartnersView
from .spacetime import SpaceTimeView
from .versus import VersusView


class Views(Switcher[View]):
    def __init__(self, context: ViewContext) -> None:
        self.outline = OutlineView(context)
        self.space_time = SpaceTimeView(context)
        summaries: dict[View, str] = {
            self.outline: "the run as loops and stretches",
            self.space_time: "the tape at each step",
            CompareView(context): "where this run parts from the one before the last change",
        }
        if context.debugger.pair.language.habitat.offers(Feature.PARTNERS):
            summaries |= {
                PartnersView(context): "how the program at the cursor fares against many",
                VersusView(context): "A against B, in both orders",
                LandscapeView(context): "the changes that are lethal, or that would mend it",
            }
        super().__init__(summaries, self.outline)

    def show_machine(self) -> None:
        if self.current.MACHINE_LEAVES is None:
            self.show(self.outline)

    def open(self) -> None:
        if next_view := self.current.open():
            self.show_titled(next_view.TITLE)

    def close(self) -> bool:
        """Close a row of the outline, or leave a view that hides the machine."""
        if self.current.MACHINE_LEAVES is None:
            self.show_machine()
            return True
        return self.current.close()

    def sideways(self, direction: int) -> None:
        if not self.current.sideways(direction):
            self.current.debugger.step(direction)

    def turn_page(self, direction: int) -> None:
        """In a view with no pages, the debugger moves by a page of steps."""
        if not self.current.turn_page(direction):
            self.space_time.turn_page(direction)

    def toggle_noops(self) -> None:
        if self.current is self.space_time:
            self.space_time.toggle_noops()
        self.show(self.space_time)

    def next_window_or_view(self) -> None:
        if self.current is self.space_time and self.space_time.is_cramped:
            self.space_time.next_window()
        else:
            self.show_next(FORWARDS)
