"""A list to choose one thing from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from soupscope.tui.drawing.bars import Hint, Notice, TitleBar
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line, list_row
from soupscope.tui.drawing.palette import Palette

from .keys import Key, KeyTable
from .screen import Areas, BaseScreen, ClickTable


class Choice(NamedTuple):
    name: str
    description: str
    brief: str
    """In place of the description, where that does not fit."""


@dataclass(frozen=True)
class Choices:
    entries: tuple[Choice, ...]
    selected: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = [Line(palette)]
        name_width = max(len(entry.name) for entry in self.entries)
        for index, entry in enumerate(self.entries):
            is_selected = index == self.selected
            line = list_row(palette, is_selected).add("▸ " if is_selected else "  ", "key")
            line.add(f"{entry.name:{name_width}}  ", "key")
            # The notice line has all of the selected one's.
            is_whole = line.width + len(entry.description) <= width
            line.add(entry.description if is_whole else entry.brief).pad_to(width)
            lines.append(line.clickable(Click(Spot.ROW, index)))
        return lines[max(self.selected + 2 - height, 0) :]


class Chooser(BaseScreen):
    AREAS = 2

    def __init__(
        self,
        title: str,
        entries: Iterable[Choice],
        then: Callable[[str], None],
        verb: str = "start",
    ) -> None:
        super().__init__()
        self._verb = verb
        self._heading = title
        self._entries = tuple(entries)
        self._then = then
        self._selected = 0

    def areas(self, width: int, height: int) -> Areas:
        choices = Choices(self._entries, self._selected)
        return [(TitleBar((self._heading,), "", "", ""), 1), (choices, height - 1)]

    def standing_notice(self) -> Notice:
        return Notice(self._entries[self._selected].description)

    def hints(self) -> tuple[Hint, ...]:
        return Hint("↓↑", "select"), Hint("enter", self._verb)

    def key_table(self) -> KeyTable:
        return {
            "Choosing": (
                Key("down j", "Next", partial(self.wheel, 1)),
                Key("up k", "The one before", partial(self.wheel, -1)),
                Key("enter", "Choose this", self._choose),
                Key("escape", "Choose nothing", self.leave),
            )
        }

    def click_table(self) -> ClickTable:
        return {Spot.ROW: self._select}

    def wheel(self, direction: int) -> None:
        self._select(self._selected + direction)

    def _select(self, index: int) -> None:
        self._selected = index % len(self._entries)

    def _choose(self) -> None:
        self._then(self._entries[self._selected].name)
        self.app.pop_screen()
