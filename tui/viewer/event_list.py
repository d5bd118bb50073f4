"""Events as a list: a mark, an epoch and a sentence each."""

import textwrap
from dataclasses import dataclass
from functools import partial

from soupscope.tui.drawing.bars import with_scrollbar
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line, list_row
from soupscope.tui.drawing.palette import Palette

from .event_marks import Shown

_WHY = "why"


@dataclass(frozen=True)
class EventList:
    """It shows as many as fit around the one in focus."""

    events: tuple[Shown, ...]
    focus: int
    epoch: int
    """The one on show. Later events are faint."""
    is_on_reason: bool = False
    """Whether the cursor is on the reason of the one in focus."""
    has_cursor: bool = True
    has_reasons: bool = False
    """Whether they are shown even with no cursor."""

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        first = self.focus
        end = self.focus + 1
        lines = self._lines(palette, self.focus, width)
        while True:  # a row above and a row below in turn, until neither fits
            count = end - first
            if first > 0:
                above = self._lines(palette, first - 1, width)
                if len(above) + len(lines) <= height:
                    first -= 1
                    lines = above + lines
            if end < len(self.events):
                below = self._lines(palette, end, width)
                if len(lines) + len(below) <= height:
                    end += 1
                    lines = lines + below
            if end - first == count:
                return with_scrollbar(lines[:height], width, first, count, len(self.events))

    def _lines(self, palette: Palette, index: int, width: int) -> list[Line]:
        shown = self.events[index]
        event = shown.event
        has_focus = self.has_cursor and index == self.focus
        click = Click(Spot.ROW, index) if self.has_cursor else Click(Spot.EPOCH, event.epoch)
        label_width = len(f"{self.events[-1].event.epoch:,}")
        label = f"{event.epoch:,}".rjust(label_width)
        indent = len(label) + 6
        wrap = partial(textwrap.wrap, width=max(width - indent - 1, 8), break_on_hyphens=False)
        what = wrap(f"New: {event.what}" if shown.is_new else event.what)
        why = wrap(shown.why) if self.has_cursor or self.has_reasons else []
        cursor = len(what) if self.is_on_reason else 0
        lines = list[Line]()
        for row, text in enumerate([*what, *why]):
            is_why = row >= len(what)
            is_selected = has_focus and is_why == self.is_on_reason
            base = ("selected",) if is_selected else ()
            style = "faint" if event.epoch > self.epoch else "text"
            line = list_row(palette, is_selected)
            line.add("▸" if has_focus and row == cursor else " ", "key")
            if not row:
                line.add(shown.symbol, shown.style(palette, *base))
                line.add(f" {label}", "key" if has_focus else "strong")
            elif row == len(what):
                line.pad_to(indent - len(_WHY) - 3).add(_WHY, "faint")
            # The name of its species is drawn in that species' colour.
            before, name, after = text.partition(event.species) if event.species else (text, "", "")
            line.pad_to(indent - 1).add(before, style)
            line.add(name, palette.species(shown.colour, *base)).add(after, style)
            lines.append(line.pad_to(width - 1 if is_selected else 0).clickable(click))
        return lines
