"""An earlier release's events, worked out again from its measures. Needs no numba.

That release kept only their sentences, from which no reason can be sought, and told of nothing
after a takeover.
"""

from collections.abc import Iterator, Sequence

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import AFTERMATH, OnlySentence
from soupscope.core.events.succession import Succession
from soupscope.core.languages.habitats import Feature
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.measure_log import all_measures, last_measure

from .replayed import ReplayedStory


def retold(run: RunDirectory, replayed: ReplayedStory, told: Sequence[Event]) -> Iterator[Event]:
    """Those of `told` that it finds again, and the kinds that are new. None for a later release."""
    if not _is_outdated(run, told):
        return
    keys = {event.key for event in told}
    succession = Succession(run.world, is_from_noise=not run.settings.given_epochs)
    for row in map(replayed.completed, all_measures(run)):
        for event in succession.events_at(row):
            if event.kind in AFTERMATH or (event.key in keys and event.question):
                yield event


def _is_outdated(run: RunDirectory, told: Sequence[Event]) -> bool:
    if any(isinstance(event.facts, OnlySentence) and not event.is_from_watch for event in told):
        return True
    last = last_measure(run)
    counts_broken = run.world.language.habitat.offers(Feature.PARTNERS)
    return last is not None and counts_broken and last.broken_share is None
