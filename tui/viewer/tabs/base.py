"""What the viewer asks of a tab."""

from dataclasses import dataclass
from typing import ClassVar

from soupscope.core.habitats import Interaction
from soupscope.core.languages.base import AnyLanguage

from ...palette import Palette
from ...widgets.bars import Hint
from ...widgets.canvas import Frame
from ...widgets.line import Action, Line, finish_rule
from ...widgets.tapes import legend
from ..session import Session


class Tab:
    """By default, a list with one row selected."""

    TITLE: ClassVar[str]
    SHOWS_PAIR: ClassVar[bool] = True

    def __init__(self, session: Session) -> None:
        self.session = session
        self.page = 1
        """Rows on show."""
        self.top = 0

    @property
    def row(self) -> int:
        return 0

    @property
    def length(self) -> int:
        return 1

    def select(self, row: int) -> None:
        """`row` is within the list."""

    def move(self, rows: int) -> None:
        self.select(max(0, min(self.row + rows, self.length - 1)))

    def scroll_into_view(self, page: int) -> None:
        """Keep the selection on a page of this many rows."""
        self.page = page = max(page, 1)
        top = min(max(self.top, self.row + 1 - page), self.row)
        self.top = max(0, min(top, self.length - page))

    def enter(self) -> None:
        """The user has switched to this tab."""

    def frame(self, width: int, height: int) -> Frame:
        """Asked for only once the session has a soup to show."""
        raise NotImplementedError

    def tick(self, link_is_busy: bool) -> None:
        """Catch up with the session. A tab that draws much waits until the link is free."""

    def hint(self) -> str | None:
        """What the notice line says, if this tab has something of its own to say."""
        return None

    def key_hints(self) -> tuple[Hint, ...]:
        return ()

    def meeting(self) -> tuple[Interaction, int] | None:
        """The interaction and slot that enter opens, if not the selected program's next."""
        return None


@dataclass(frozen=True)
class TabBar:
    titles: tuple[str, ...]
    active: str
    language: AnyLanguage

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        line = Line(palette).add(" ─", "rule")
        for title in self.titles:
            style = "badge" if title == self.active else "faint"
            line.add(f" {title} ", style, Action("show_tab", (title,))).add(
                "─" * (width > 60), "rule"
            )
        key = Line(palette)
        for entry in legend(self.language, palette):
            if line.width + key.width + entry.width + 6 <= width:
                key.add(" ").extend(entry).add(" ")
        if key.width:
            return [line.finish(key.add("─ ", "rule"), width, "─", "rule")]
        return [finish_rule(line, width)]
