"""The board's rows as they change: which are shown, in what order, and which is selected."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import EventKind
from soupscope.core.story.summary import RunSummary
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress
from soupscope.core.sweeps.survey import Summary, Survey
from soupscope.tui.app.dialogue import Dialogue
from soupscope.tui.app.host import Host
from soupscope.tui.app.jobs import Lane

from .looks import Looks
from .order import arranged, names_of
from .rows import Row

POLL_EVERY = 1.0
_SEARCH_EVERY = 5.0
"""Seconds between looks for new runs."""


class Listing:
    def __init__(self, survey: Survey, host: Host, dialogue: Dialogue) -> None:
        self._survey = survey
        self._host = host
        self._dialogue = dialogue
        self._in_front: Dialogue | None = None
        self._lane = Lane(host.is_scripted, dialogue.complain)
        self._here = Path.cwd()
        # A poll would take turns with the drawing of the first screen, and so delay it.
        self._poll_at = 0.0 if host.is_scripted else POLL_EVERY / 2
        self._search_at = _SEARCH_EVERY
        self.looks = Looks(host.is_scripted)
        self.order = "name"
        self.is_reversed = False
        self.filter = ""
        self.all_rows: tuple[Row, ...] = ()
        self.rows: tuple[Row, ...] = ()
        self.tally = Counter[str]()
        self.selected = 0
        self._top = 0
        self._last_births: dict[Path, int] = {}
        # The first screen waits only for the sparklines that it shows.
        self._summaries = survey.refresh(thorough_for=())
        self._arrange()
        first: tuple[Row, ...] = self.rows[: host.picture.size[1]]
        self._take(survey.refresh({row.path for row in first if row.run}))

    @property
    def current(self) -> Row | None:
        return self.rows[self.selected] if self.rows else None

    def chosen(self) -> Row:
        if self.current is None:
            raise InputError("there is no run to select")
        return self.current

    def include(self, path: Path) -> None:
        self._survey.include(path)

    def search_soon(self) -> None:
        self._poll_at = 0.0
        self._search_at = 0.0

    def tick(self, seconds: float, in_front: Dialogue | None = None) -> None:
        """`in_front` is the dialogue of the screen that covers the board, if one does."""
        self._in_front = in_front
        self._lane.tick(seconds)
        now = self._host.now
        if now < self._poll_at or self._lane.job:
            return
        self._poll_at = now + POLL_EVERY
        must_search = now >= self._search_at
        if must_search:
            self._search_at = now + _SEARCH_EVERY

        def poll(_: Progress) -> dict[Path, Summary]:
            if must_search:
                self._survey.search()
            return self._survey.refresh()

        self._lane.start("", poll, self._take)

    def _take(self, summaries: dict[Path, Summary]) -> None:
        before = self._summaries
        if summaries == before:
            return
        self._summaries = summaries
        self._arrange()
        births = [
            (row.name, birth)
            for row in self.all_rows
            for birth in self._new_births(row, before.get(row.path))
        ]
        for name, birth in births:
            self._host.recorder.mark(f"birth in {name} at epoch {birth.epoch:,}")
        if births:
            self._host.bell()
            _tell_of(births, self._dialogue)
        # The selected run is the one that is open, and its viewer has words of its own.
        selected = self.current.name if self.current else None
        elsewhere = [(name, birth) for name, birth in births if name != selected]
        if self._in_front and elsewhere:
            _tell_of(elsewhere, self._in_front)

    def _new_births(self, row: Row, before: Summary | None) -> Iterator[Event]:
        """A run that has just appeared may be an old one, unless its engine is at work."""
        if row.run is None or row.run is before:
            return
        if isinstance(before, RunSummary):
            self._note_births(row.path, before)
        elif before is not None or not row.is_live:
            return
        heard = self._last_births.get(row.path, -1) if before else row.seen
        births = (event for event in row.run.events if event.kind is EventKind.BIRTH)
        yield from (birth for birth in births if birth.epoch > heard)

    def _note_births(self, path: Path, summary: RunSummary) -> None:
        """An engine that resumes finds its last births again, and they must not ring twice."""
        births = [event.epoch for event in summary.events if event.kind is EventKind.BIRTH]
        self._last_births[path] = max([self._last_births.get(path, -1), *births])

    def _arrange(self) -> None:
        """The selection stays with its run."""
        current = self.current
        names = names_of(self._summaries, self._here)
        self._last_births = {path: at for path, at in self._last_births.items() if path in names}
        self.all_rows = tuple(
            Row(path, names[path], summary, self.looks.seen(path, summary))
            for path, summary in self._summaries.items()
        )
        self.tally = Counter(label for row in self.all_rows for label in row.labels)
        matching = [row for row in self.all_rows if not self.filter or row.matches(self.filter)]
        self.rows = arranged(matching, self.order, self.is_reversed)
        paths = [row.path for row in self.rows]
        is_there = current is not None and current.path in paths
        self.select(paths.index(current.path) if current and is_there else self.selected)

    def top_for(self, room: int) -> int:
        """The first row on show. It moves no more than it must, since scrolling costs bandwidth."""
        top = min(max(self._top, self.selected - room + 1), self.selected)
        self._top = max(min(top, len(self.rows) - room), 0)
        return self._top

    def select(self, index: int) -> None:
        self.selected = max(min(index, len(self.rows) - 1), 0)

    def move(self, rows: int) -> None:
        self.select(self.selected + rows)

    def go_to_fraction(self, fraction: float) -> None:
        self.select(round(fraction * (len(self.rows) - 1)))

    def sort_by(self, order: str) -> None:
        self.order = order
        self.is_reversed = False
        self._arrange()
        self.select(0)

    def reverse(self) -> None:
        self.is_reversed = not self.is_reversed
        self._arrange()
        self.select(0)

    def filter_by(self, words: str) -> None:
        self.filter = words.strip()
        self._arrange()

    def mark_seen(self, *rows: Row) -> None:
        self.looks.mark_seen(rows)
        self._arrange()


def _tell_of(births: list[tuple[str, Event]], dialogue: Dialogue) -> None:
    name, birth = births[-1]
    others = {each for each, _ in births} - {name}
    also = f" Also in: {', '.join(sorted(others))}." if others else ""
    dialogue.say(f"★ {name}, epoch {birth.epoch:,}: {birth.what}{also}", "life")
