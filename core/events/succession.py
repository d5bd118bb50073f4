"""The events that follow from a run's measures: its transition, and the fortunes of its species.

Shares are sampled, and so waver. A species must therefore change fourfold between a rise and a
fall, and drop to a quarter of the soup before it can take over, or spread, a second time.
Needs no numba.
"""

from collections.abc import Iterator

from msgspec import Struct

from soupscope.core.measures.measure import Measure, Presence
from soupscope.core.simulation.world import World

from .aftermath import Aftermath
from .event import Event
from .kinds import KINDS, EventKind, Facts, Fall, Rise, Spread, Takeover, Transition

RISEN = 0.1
_MOST = 0.5
"""Of the soup."""
_LEAD = 2
"""A species takes over only with so many times the share of the next. Two halves are a draw."""
_SWING = 4
_FEW = 0.25
"""Of a species and its broken copies."""


class _Trend(Struct, frozen=True):
    is_up: bool = False
    extreme: float = 0
    """Its highest share since it rose, or its lowest since it fell."""
    when: int = 0
    has_ruled: bool = False
    has_spread: bool = False

    def after(self, presence: Presence, next_share: float, epoch: int) -> "_Trend":
        """`next_share` is that of the commonest other species."""
        share = presence.share
        if self.is_up:
            is_up = share >= self.extreme / _SWING
        else:
            is_up = share >= max(RISEN, _SWING * self.extreme)
        is_up |= share > _MOST
        rules = share > _MOST and share >= _LEAD * next_share
        has_ruled = rules or (self.has_ruled and share >= _MOST / 2)
        filled = presence.with_broken
        spreads = filled > _MOST and _working_share(presence) < _FEW * filled
        has_spread = (spreads and bool(presence.broken)) or (
            self.has_spread and filled >= _MOST / 2
        )
        goes_further = share > self.extreme if is_up else share < self.extreme
        if is_up != self.is_up or goes_further:
            return _Trend(is_up, share, epoch, has_ruled, has_spread)
        return _Trend(is_up, self.extreme, self.when, has_ruled, has_spread)

    @property
    def matters(self) -> bool:
        """A species that has sunk low enough is as if it had never been."""
        return self.is_up or self.has_spread or _SWING * self.extreme > RISEN


class Succession:
    def __init__(self, world: World, *, is_from_noise: bool) -> None:
        """In a soup that was given, what the first measure finds is no news."""
        self._world = world
        self._knows_past = is_from_noise
        self._trends: dict[str, _Trend] = {}
        self._was_by_own_loop = False
        self._fell_at: dict[str, int] = {}
        self._aftermath = Aftermath()

    def events_at(self, row: Measure) -> list[Event]:
        """Give it every measure, in order."""
        events = [self._transition(row)] if row.transition == row.epoch else []
        if row.species is not None:
            self._allow_for_renaming(row)
            names = sorted({*row.species, *self._trends})
            news = [event for name in names for event in self._follow(name, row)]
            if self._knows_past:
                events += news
            events += self._aftermath_at(row, news)
        self._knows_past = row.species is not None
        return sorted(events, key=lambda event: event.key)

    def _aftermath_at(self, row: Measure, news: list[Event]) -> Iterator[Event]:
        """One event at a time says enough of a species."""
        upsets = (EventKind.FALL, EventKind.TAKEOVER)
        self._aftermath.forget(each.species or "" for each in news if each.kind in upsets)
        for facts in self._aftermath.facts_at(row):
            if facts.species not in (each.species for each in news):
                yield self._event(row, facts)

    def _allow_for_renaming(self, row: Measure) -> None:
        """Rows that count no broken copies named a program by its own loop alone.

        Between those and others, shares leap as names merge or part, and that is no news.
        """
        is_by_own_loop = row.broken_share is None
        if is_by_own_loop != self._was_by_own_loop and self._trends:
            self._trends = {}
            self._knows_past = False
        self._was_by_own_loop = is_by_own_loop

    def _follow(self, name: str, row: Measure) -> Iterator[Event]:
        species = row.species or {}
        presence = species.get(name, Presence(0))
        others = {other: each.share for other, each in species.items() if other != name}
        old = self._trends.pop(name, _Trend())
        new = old.after(presence, max(others.values(), default=0), row.epoch)
        if new.matters:
            self._trends[name] = new

        rivals = [other for other in others if others[other] >= RISEN]
        rival = max(rivals, key=others.__getitem__, default=None)
        rival_share = None if rival is None else others[rival]
        share = presence.share
        if new.has_ruled and not old.has_ruled:
            takeover = Takeover(
                species=name,
                share=share,
                replicating=presence.replicating,
                loops=presence.loops,
                fell_at=self._fell_at.pop(name, None),
                rival=rival,
                rival_share=rival_share,
            )
            yield self._event(row, takeover)
        elif new.is_up and not old.is_up:
            rise = Rise(
                species=name,
                share=share,
                replicating=presence.replicating,
                loops=presence.loops,
                fell_at=self._fell_at.pop(name, None),
            )
            yield self._event(row, rise)
        elif old.is_up and not new.is_up:
            fall = Fall(
                species=name,
                share=share,
                peak_share=old.extreme,
                peak_epoch=old.when,
                rival=rival,
                rival_share=rival_share,
                zero_share=row.zeros / self._world.size,
            )
            self._fell_at[name] = row.epoch
            yield self._event(row, fall)
        if new.has_spread and not old.has_spread:
            spread = Spread(
                species=name,
                share=share,
                broken_share=presence.broken or 0,
                working_share=round(_working_share(presence), 4),
            )
            yield self._event(row, spread)

    def _transition(self, row: Measure) -> Event:
        was_sought = row.species is not None or row.replicators is not None
        facts = Transition(
            entropy=row.entropy,
            has_replicators=row.has_replicators if was_sought else None,
            replicator_share=row.replicators,
            zero_share=row.zeros / self._world.size,
        )
        return self._event(row, facts)

    def _event(self, row: Measure, facts: Facts) -> Event:
        kind = next(kind for kind, traits in KINDS.items() if traits.facts is type(facts))
        return Event(row.epoch, kind, facts, self._world.language)


def _working_share(presence: Presence) -> float:
    return presence.share * (presence.replicating or 0)
