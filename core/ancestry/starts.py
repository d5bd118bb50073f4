"""What a run's story says of where to look for an origin. Needs no numba, and no replay."""

from contextlib import suppress

from soupscope.core.measures.events import Event, Happening
from soupscope.core.measures.thresholds import REPLICATOR_SCORE
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.measure_log import last_measure
from soupscope.core.support.errors import InputError

from .story import StoryFollower, birth_of_life_at


def usual_start(run: RunDirectory, species: str | None = None) -> tuple[int | None, int | None]:
    """The epoch to trace back from, or None for the last, and the slot if there is just one."""
    events = StoryFollower(run).refresh()
    if species:
        rises = (e for e in events if e.species == species and not e.is_from_watch)
        return next(
            (event.epoch for event in rises if event.kind is not Happening.FALL), None
        ), None
    if (transition := getattr(last_measure(run), "transition", None)) is not None:
        return transition, None
    for event in reversed(events):
        if event.kind is Happening.BIRTH and (event.score or 0) >= REPLICATOR_SCORE:
            return event.epoch, event.slot
    raise InputError(
        f"{run.name} has had no transition, so there is no takeover to trace; "
        "choose a replicator to trace instead (O, or --slot)"
    )


def recorded_birth(run: RunDirectory, epoch: int) -> Event | None:
    """Of the first replicator since the soup last had none. Most lines at `epoch` lead to it."""
    if run.settings.birth_score > REPLICATOR_SCORE:  # weaker ones may have come before it
        return None
    return birth_of_life_at(StoryFollower(run).refresh(), epoch)


def likely_birth(run: RunDirectory) -> Event | None:
    """The birth on record that the usual search will most likely end at."""
    with suppress(InputError):
        epoch, _ = usual_start(run)
        return None if epoch is None else recorded_birth(run, epoch)
    return None
