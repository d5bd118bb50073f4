"""What a reader of a run's events should know besides: how it began, and how it stands."""

from collections.abc import Sequence

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import LIFELESS_EPOCHS, EventKind
from soupscope.core.events.reasons import Course, Question, reason_sentences
from soupscope.core.findings.thresholds import REPLICATOR_SCORE
from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.measure import Measure, Presence
from soupscope.core.runs.store.messages import Status
from soupscope.core.runs.store.reason_notes import STANDING, Reasons, Subject
from soupscope.core.runs.store.settings import Settings
from soupscope.core.simulation.wording import sentences_for
from soupscope.core.simulation.world import World
from soupscope.core.support.units import counted, percent

from .follower import MOST_EXPLAINED

_MOST_NAMED = 3
_LEAST_NAMED = 0.02
"""Of the soup."""
_MOST = 0.5
"""Of a species' members. If fewer replicate, its share alone would mislead."""


def opening_remarks(
    settings: Settings, first: Measure | None, events: Sequence[Event]
) -> list[str]:
    """`first` is the run's first measure."""
    remarks = []
    if settings.source:
        remarks.append(f"This run was {settings.source}.")
    if first and first.epoch in settings.given_epochs:
        remarks.append(f"It began with {_makeup(settings.world, first)}.")
    remarks += sentences_for(settings.world)
    if not settings.births and settings.world.language.habitat.offers(Feature.BIRTHS):
        remarks.append("It is not watched for births and extinctions.")
    elif settings.birth_score != REPLICATOR_SCORE:
        remarks.append(
            f"For births and extinctions, a replicator scores {settings.birth_score} or more."
        )
    if any(map(is_false_birth, events)):
        remarks.append(
            "An earlier release took a chance score for a birth here, and so may have missed the "
            "real ones. Delete the run's events.jsonl and watch.json to have them found again."
        )
    return remarks


def is_false_birth(event: Event) -> bool:
    """Whatever replicates has a species, so only an earlier release can have told of this one."""
    has_score = (event.score or 0) >= REPLICATOR_SCORE
    return event.kind is EventKind.BIRTH and has_score and event.species is None


def no_events(settings: Settings) -> str:
    """What to say in place of the events, if there are none."""
    return "No event since it began." if settings.given_epochs else "Nothing has happened yet."


def standing_subject(world: World, last: Measure | None) -> Subject | None:
    """The commonest species at the last measure, if any is common, and has meetings."""
    if not (last and last.species and world.language.habitat.offers(Feature.PARTNERS)):
        return None
    name, presence = max(last.species.items(), key=lambda item: item[1].share)
    return Subject(last.epoch, STANDING, name) if presence.share >= _LEAST_NAMED else None


def standing_remarks(world: World, last: Measure | None, reasons: Reasons) -> list[str]:
    """How things stand at the last measure."""
    if last is None:
        return []
    remarks = [f"At epoch {last.epoch:,} it has {_makeup(world, last)}."]
    subject = standing_subject(world, last)
    if subject and subject in reasons and reasons[subject].is_found:
        question = Question(subject.species, Course.STANDS)
        fares = " ".join(reason_sentences(reasons[subject], question, world.language))
        remarks.append(f"As for {world.language.quote(subject.species)}: {fares}")
    return remarks


def doubts(events: Sequence[Event], status: Status, skipped: int) -> list[str]:
    """What is not known. `skipped` epochs were not looked at."""
    remarks = []
    asked = [event for event in events if event.question]
    if len(asked) > MOST_EXPLAINED and not all(event.reason for event in asked):
        half = MOST_EXPLAINED // 2
        remarks.append(f"In so long a story, replay explains only {half} events at each end.")
    if lag := watch_lag(status):
        remarks.append(lag)
    if skipped:
        remarks.append(
            f"The watch passed over {counted(skipped, 'epoch')}, "
            "so a line that was born and died between two looks may be missing."
        )
    return remarks


def watch_lag(status: Status) -> str | None:
    """Words for a running watch that is so far behind that an extinction could be untold."""
    watched = status.watched_epoch
    if status.is_live and watched is not None and status.epoch - watched >= LIFELESS_EPOCHS:
        return f"Births and extinctions are known only up to epoch {watched:,}."
    return None


def _makeup(world: World, row: Measure) -> str:
    entropy = f"entropy {row.entropy:z.2f}"
    if row.species is None:
        return entropy
    ranked = sorted(row.species.items(), key=lambda item: -item[1].share)[:_MOST_NAMED]
    parts = [_share_of(world, *item) for item in ranked if item[1].share >= _LEAST_NAMED]
    if not parts:
        parts = [f"no species above {_LEAST_NAMED:.0%}"]
    if row.broken_share and row.broken_share >= _LEAST_NAMED:
        parts.append(f"{percent(row.broken_share)} broken copies")
    return f"{', '.join(parts)} and {entropy}"


def _share_of(world: World, name: str, presence: Presence) -> str:
    share = f"{percent(presence.share)} {world.language.quote(name)}"
    if presence.replicating is None:  # on a long tape, only the commonest strings are counted
        return f"at least {share}"
    if presence.replicating < _MOST:
        return f"{share} (of which {presence.replicating:.0%} replicate alone)"
    return share
