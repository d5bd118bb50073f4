"""A row of the board: what it says of a run, a sweep, or one that cannot be read."""

from dataclasses import dataclass
from pathlib import Path

from soupscope.core.events.event import Event
from soupscope.core.measures.measure import Measure
from soupscope.core.story.summary import Life, RunSummary
from soupscope.core.support.heartbeats import Heartbeat
from soupscope.core.sweeps.summary import SweepSummary
from soupscope.core.sweeps.survey import Damage, Summary


@dataclass(frozen=True)
class Row:
    path: Path
    name: str
    summary: Summary
    seen: int = -1
    """How far it had got when it was last looked at."""
    branch: str = ""
    """The lines that tie a fork to its parent."""

    @property
    def run(self) -> RunSummary | None:
        return self.summary if isinstance(self.summary, RunSummary) else None

    @property
    def sweep(self) -> SweepSummary | None:
        return self.summary if isinstance(self.summary, SweepSummary) else None

    @property
    def measure(self) -> Measure | None:
        return self.run.measure if self.run else None

    @property
    def heartbeat(self) -> Heartbeat | None:
        return None if isinstance(self.summary, Damage) else self.summary.heartbeat

    @property
    def is_live(self) -> bool:
        return self.run.status.is_live if self.run else bool(self.sweep and self.sweep.is_running)

    @property
    def state(self) -> str:
        if run := self.run:
            if run.is_suspended:
                return "suspended"
            return "stopping" if run.is_stopping else run.status.phase
        if sweep := self.sweep:
            if sweep.is_running:
                return "running"
            if sweep.report is None:
                return "reading"
            return "finished" if sweep.report.done == sweep.report.planned else "stopped"
        return "damaged"

    @property
    def life(self) -> str:
        if self.run:
            return self.run.life.value
        return "sweep" if self.sweep else ""

    @property
    def is_alive(self) -> bool:
        return self.life == Life.ALIVE

    @property
    def trouble(self) -> str | None:
        if isinstance(self.summary, Damage):
            return self.summary.cause
        if self.run and self.run.has_damaged_measures and not self.is_live:
            return "measures.jsonl is damaged; the viewer rebuilds it"
        return self.run.failure if self.run else None

    @property
    def last_event(self) -> Event | None:
        return self.run.events[-1] if self.run and self.run.events else None

    @property
    def news(self) -> int:
        """How many events, or results of a sweep, have come since it was last looked at."""
        if self.run:
            return sum(event.known_from > self.seen for event in self.run.events)
        return max(reach_of(self.summary) - max(self.seen, 0), 0)

    @property
    def labels(self) -> list[str]:
        """Those under which the title counts it."""
        flags = {"with news": self.news, "in trouble": self.trouble}
        return [self.life, self.state, *(label for label in flags if flags[label])]

    def matches(self, words: str) -> bool:
        """Whether each of the words is in its name, or in something that is said of it."""
        texts = [self.name, self.state, self.life, "new" if self.news else ""]
        if self.heartbeat:
            texts.append(self.heartbeat.host)
        if self.run:
            texts.append(self.run.run.world.language.short_name)
            texts.append(self.run.leader[0] if self.run.leader else "")
        if self.last_event:
            texts.append(self.last_event.kind)
        return all(word in " ".join(texts).casefold() for word in words.casefold().split())


def reach_of(summary: Summary) -> int:
    """How far it has got: a run in epochs, and a sweep in results."""
    if isinstance(summary, RunSummary):
        # A birth may be on record before the engine has said that it got so far.
        return max([summary.epoch, *(event.known_from for event in summary.events)])
    return summary.report.done if isinstance(summary, SweepSummary) and summary.report else 0
