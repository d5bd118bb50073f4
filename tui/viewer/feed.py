"""Reads what the engine publishes, on a thread of its own, into frozen updates."""

import threading
from dataclasses import dataclass, field, replace

from soupscope.core.events.event import Event
from soupscope.core.measures.measure import Measure
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.live import read_live
from soupscope.core.runs.store.measure_log import MeasureFollower
from soupscope.core.runs.store.messages import Phase, Status, read_status
from soupscope.core.runs.store.reach import latest_epoch
from soupscope.core.runs.store.reason_notes import Reasons
from soupscope.core.simulation.snapshot import Snapshot
from soupscope.core.story.follower import StoryFollower
from soupscope.core.story.replayed import ReplayedStory
from soupscope.core.story.spans import untold_spans
from soupscope.core.support.errors import EXPECTED_ERRORS, describe_error

_POLL_EVERY = 0.05


@dataclass(frozen=True)
class RunUpdate:
    status: Status
    latest_epoch: int
    measures: tuple[Measure, ...] = ()
    published: Snapshot | None = None
    events: tuple[Event, ...] = ()
    untold: int = 0
    """Epochs whose story only a replay can tell."""
    trouble: str = ""
    """Why the run can no longer be read, if it cannot."""
    has_lost_measures: bool = False
    """As far as following them shows, and only while no engine is there to mend them."""
    reasons: Reasons = field(default_factory=dict)
    unexplained: tuple[Event, ...] = ()
    """Those whose reasons only a replay can find."""


class Feed:
    def __init__(self, run: RunDirectory, inline: bool) -> None:
        self._run = run
        self._inline = inline
        self._follower = MeasureFollower(run)
        self.story = StoryFollower(run, is_bounded=True)
        self._rows: tuple[Measure, ...] = ()
        self._replayed: ReplayedStory | None = None
        self._attendance = run.attend()
        self._closed = threading.Event()
        self._update = RunUpdate(read_status(run), latest_epoch(run))
        if not inline:
            threading.Thread(target=self._follow, daemon=True).start()

    def latest(self) -> RunUpdate:
        if self._inline:
            self._poll()
        return self._update

    def close(self) -> None:
        self._closed.set()
        self._attendance.close()

    def _follow(self) -> None:
        self._poll()
        while not self._closed.wait(_POLL_EVERY):
            self._poll()

    def _poll(self) -> None:
        try:
            update = self._read()
            self._run.check_ours()  # after the read, so that nothing of another run is believed
        except EXPECTED_ERRORS as error:
            update = replace(self._update, status=Status(), trouble=describe_error(error))
        self._update = update

    def _read(self) -> RunUpdate:
        status = read_status(self._run)
        before = self._update
        published = before.published
        latest = max(before.latest_epoch, status.epoch)
        if status.phase in (Phase.RUNNING, Phase.PAUSED):
            published = read_live(self._run, published.epoch if published else None) or published
        elif status != before.status:
            # An engine that stops at a birth may have turned back to it.
            published = None
            latest = max(0 if status.goal_birth else latest, latest_epoch(self._run))

        events = self.story.refresh()
        rows = self._follower.refresh()
        replayed = self.story.replayed
        has_new_story = replayed is not self._replayed
        has_new_rows = len(rows) != len(self._rows) or rows[-1:] != self._rows[-1:]
        untold = before.untold
        if has_new_story or status.phase != before.status.phase:
            untold = sum(last - first for first, last in untold_spans(self._run, replayed))
        if status.phase == Phase.STARTING:
            untold = 0
        measures = before.measures
        if has_new_story or has_new_rows:
            measures = tuple(map(replayed.completed, rows))
        self._rows = rows
        self._replayed = replayed

        if published:
            latest = max(latest, published.epoch)
        if measures:
            latest = max(latest, measures[-1].epoch)
        is_short = (measures[-1].epoch if measures else 0) < latest
        is_cut = is_short and status.phase in (Phase.FINISHED, Phase.STOPPED)
        has_lost = not status.is_live and (self._follower.has_met_damage or is_cut)
        return RunUpdate(
            status,
            latest,
            measures,
            published,
            events,
            untold,
            has_lost_measures=has_lost,
            reasons=self.story.reasons,
            unexplained=self.story.unexplained,
        )
