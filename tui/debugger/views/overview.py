"""A whole run at a glance, drawn in whatever room a view has left."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import lru_cache

from soupscope.core.debugging.trace import Stored, Trace
from soupscope.core.languages.base import AnyLanguage
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.line import Line, rule
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.tapes import window_for

from .spacetime_rows import TapeRows, Window

LEAST_ROWS = 8
_HEADING_ROWS = 2


@dataclass(frozen=True)
class Overview:
    """The tape at the start, at some of the steps that change it, and at the end."""

    title: str
    rows: TapeRows
    note: str

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        note = "; ".join(filter(None, (self.note, self.rows.part_shown(width))))
        heading = rule(palette, width, self.title, note)
        return [Line(palette), heading, *self.rows.draw(palette, width, height)]


@dataclass(frozen=True)
class Stacked:
    above: Frame
    below: Frame

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = self.above.draw(palette, width, height)
        return [*lines, *self.below.draw(palette, width, height - len(lines))]


def with_overview(
    above: Frame, width: int, height: int, title: str, trace: Trace, moment: int | None = None
) -> Frame:
    """Just `above`, if there is no room or nothing is written. `moment` marks a row."""
    room = room_under(above, width, height)
    if room < LEAST_ROWS or not _stores_on_show(trace):
        return above
    moments, note = _moments(trace, room - _HEADING_ROWS)
    current = None if moment is None else moments[bisect_right(moments, moment) - 1]
    rows = TapeRows(trace, moments, current, _busy_half(trace), _first_shown(trace))
    return Stacked(above, Overview(title, rows, note))


def overview_rows(trace: Trace, most: int) -> int:
    """How many rows to keep for an overview, of at most so many."""
    if most < LEAST_ROWS or not _stores_on_show(trace):
        return 0
    moments, _ = _moments(trace, most - _HEADING_ROWS)
    return min(max(len(moments) + 1 + _HEADING_ROWS, LEAST_ROWS), most)


def room_under(frame: Frame, width: int, height: int) -> int:
    return height - len(frame.draw(Palette(0), width, height))


@lru_cache(maxsize=8)
def trace_of(language: AnyLanguage, tape: bytes, budget: int, entry: int = 0) -> Trace:
    return Trace(language, tape, budget, entry)


@lru_cache(maxsize=4)
def _moments(trace: Trace, most: int) -> tuple[tuple[int, ...], str]:
    """The moments to show, and a note on how they were chosen."""
    stores = _stores_on_show(trace)
    changing = sorted({store.moment for store in stores if store.is_change})
    # Where life has settled, a run writes but changes nothing.
    steps = changing or sorted({store.moment for store in stores})
    count = min(most - 2, len(steps))
    chosen = (steps[index * len(steps) // count] for index in range(count))
    does = "change these bytes" if changing else "write here, but change nothing"
    share = "all" if count == len(steps) else f"{count} of the {len(steps):,}"
    return tuple(sorted({0, *chosen, trace.length})), f"{share} steps that {does}"


@lru_cache(maxsize=4)
def _stores_on_show(trace: Trace) -> list[Stored]:
    """Of a long tape, only the stretch around the run's start is shown."""
    length = 2 * trace.language.program_size
    return [store for store in trace.stores if _place_of(store, trace) < length]


@lru_cache(maxsize=4)
def _busy_half(trace: Trace) -> Window:
    stores = _stores_on_show(trace)
    telling = [store for store in stores if store.is_change] or stores
    return Window.around({_place_of(each, trace) for each in telling}, trace.language.program_size)


def _place_of(store: Stored, trace: Trace) -> int:
    return (store.position - _first_shown(trace)) % trace.language.tape_size


def _first_shown(trace: Trace) -> int:
    return window_for(trace.language, trace.pointer(0))
