"""The story of the selected row, as far as it is on record."""

from dataclasses import dataclass

from soupscope.core.events.event import Event
from soupscope.core.runs.parents import parent_name
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.simulation.wording import phrases_for
from soupscope.core.story.follower import StoryFollower
from soupscope.core.story.summary import RunSummary
from soupscope.core.support.changes import Changes
from soupscope.core.sweeps.statistics import Report
from soupscope.tui.app.jobs import Lane
from soupscope.tui.drawing.line import Line, paragraph, rule
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.viewer.event_list import EventList
from soupscope.tui.viewer.event_marks import Shown
from soupscope.tui.viewer.species_colours import SpeciesColours

from .listing import POLL_EVERY
from .rows import Row
from .table import sweep_in_words


@dataclass(frozen=True)
class Story:
    row: Row
    events: tuple[Event, ...]
    reasons: int
    """How many have one. Events are equal whatever their reasons, but frames must not be."""
    focus: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        row = self.row
        lines = [rule(palette, width, row.name)]
        if row.trouble:
            lines += paragraph(palette, f"! {row.trouble}", width, "alarm")
        if row.run:
            lines += paragraph(palette, _about(row.run), width, "faint")
            lines += self._events(palette, row.run, width, height - len(lines))
        elif row.sweep and row.sweep.report:
            lines += _results(palette, row.sweep.report, width, height)
        return lines[:height]

    def _events(self, palette: Palette, run: RunSummary, width: int, height: int) -> list[Line]:
        if not self.events:
            return paragraph(palette, "No event is on record.", width)
        colours = SpeciesColours()
        colours.learn(run.curve)
        shown = tuple(
            Shown(event, colours.of(event.species), event.known_from > self.row.seen, event.why)
            for event in self.events
        )
        last = self.events[-1].epoch
        events = EventList(shown, self.focus, last, has_cursor=False, has_reasons=True)
        return events.draw(palette, width, max(height, 1))


class Teller:
    """Follows the whole story of one run at a time, off the screen's thread."""

    def __init__(self, lane: Lane) -> None:
        self.lane = lane
        self._follow(None)

    def _follow(self, summary: RunSummary | None) -> None:
        self.lane.cancel()
        self._run = summary.run if summary else None
        self._follower = StoryFollower(summary.run, is_bounded=True) if summary else None
        self._changes = Changes()
        self._read_at = 0.0
        self._events = summary.events if summary else ()
        self._back = 0
        """How many events before the last is the one in focus."""

    def story_of(self, row: Row, now: float) -> Story:
        if (row.run.run if row.run else None) is not self._run:
            self._follow(row.run)
        if self._run and self._follower and now >= self._read_at and not self.lane.job:
            self._read_at = now + POLL_EVERY
            self._read(self._run, self._follower, self._changes)
        reasons = sum(event.reason is not None for event in self._events)
        return Story(row, self._events, reasons, max(len(self._events) - 1 - self._back, 0))

    def _read(self, run: RunDirectory, follower: StoryFollower, changes: Changes) -> None:
        def read(_: object) -> tuple[Event, ...]:
            has_changed = changes.any_in(run.events, run.story, run.reasons)
            return follower.refresh() if has_changed else follower.events

        self.lane.start("", read, self._take)

    def _take(self, events: tuple[Event, ...]) -> None:
        self._events = events

    def scroll(self, events: int) -> None:
        self._back = max(min(self._back + events, len(self._events) - 1), 0)


def _about(summary: RunSummary) -> str:
    run = summary.run
    world = run.world
    phrases = [world.language.short_name, f"seed {world.seed}", world.extent, *phrases_for(world)]
    if parent := parent_name(run):
        phrases.append(f"fork of {parent} at {run.settings.first_epoch:,}")
    if summary.host and summary.status.is_live:
        phrases.append(f"on {summary.host}")
    return " · ".join(phrases)


def _results(palette: Palette, report: Report, width: int, height: int) -> list[Line]:
    about = f"{sweep_in_words(report)}. Each runs {report.goal}. {report.caveat}"
    lines = paragraph(palette, about, width, "faint")
    for run in report.runs[:height]:
        moments = {"birth": run.birth_epoch, "transition": run.transition_epoch}
        parts = [f"{name} at {epoch:,}" for name, epoch in moments.items() if epoch is not None]
        what = f"failed: {run.error}" if run.error else ", ".join(parts) or "no transition"
        setting = f", {report.label(run.world)}" if report.varied else ""
        style = "alarm" if run.error else "life" if run.transition_epoch else "text"
        lines += paragraph(palette, f"seed {run.world.seed}{setting}: {what}", width, style)
    return lines
