"""What goes on once life has spread: a lasting balance, broken copies that gain, and drift.

Each is told once, and again only after a far greater change, so a quiet soup adds no events.
Needs no numba.
"""

from collections.abc import Iterable, Iterator
from statistics import fmean

from soupscope.core.measures.measure import Kin, Measure, Presence

from .kinds import Balance, Decay, Drift

_STRIDE = 64
"""Epochs. Measures that are closer than this would only add their noise."""
_LASTING = 1024
_LEAST_PARTY = 0.1
_LEAST_HOST = 0.05
"""Of the soup: what each side of a balance begins with, or a species beside its broken copies."""
_WIDEST_SWAY = 0.2
_LEAST_BROKEN = 0.2
_BROKEN_GROWTH = 4
_FIRST_DRIFT = 1.0
_LEAP = 0.25
"""Bits for each byte. A leap is what entropy does in one stride as a species sweeps the soup."""
_DRIFT_GROWTH = 1.5


class Aftermath:
    def __init__(self) -> None:
        self._last: Measure | None = None
        self._balances = _Balances()
        self._decays = _Decays()
        self._drifts = _Drifts()

    def forget(self, species: Iterable[str]) -> None:
        """These have fallen or taken over, so a balance that they come to is a new one."""
        self._balances.forget(set(species))

    def facts_at(self, row: Measure) -> Iterator[Balance | Decay | Drift]:
        """Give it every measure, in order."""
        last = self._last
        if last and row.epoch - last.epoch < _STRIDE:
            return
        self._last = row
        yield from self._balances.facts_at(row)
        yield from self._decays.facts_at(row)
        yield from self._drifts.facts_at(row, last)


def _share_of(kin: Kin, row: Measure) -> float:
    presence = (row.species or {}).get(kin.name or "", Presence(0))
    return (presence.broken or 0) if kin.is_broken else presence.share


def _parties_in(row: Measure) -> list[Kin]:
    """The commonest species, and the next or its own broken copies, if both are common enough."""
    # A long tape's shares are only lower bounds.
    named = [Kin(name) for name, each in (row.species or {}).items() if each.loops is None]
    named.sort(key=lambda kin: -_share_of(kin, row))
    if not named or _share_of(named[0], row) < _LEAST_HOST:
        return []
    others = [*named[1:2], Kin(named[0].name, is_broken=True)]
    other = max(others, key=lambda kin: _share_of(kin, row))
    return [named[0], other] if _share_of(other, row) >= _LEAST_PARTY else []


class _Balances:
    def __init__(self) -> None:
        self._since = 0
        self._shares: dict[Kin, list[float]] = {}
        """Of the two parties, at each measure since they have been steady."""
        self._told: set[frozenset[Kin]] = set()

    def forget(self, species: set[str]) -> None:
        self._told = {each for each in self._told if not species & {kin.name for kin in each}}

    def facts_at(self, row: Measure) -> Iterator[Balance]:
        for kin, shares in self._shares.items():
            shares.append(_share_of(kin, row))
        is_steady = all(
            max(shares) - min(shares) <= min(*shares, _WIDEST_SWAY)
            for shares in self._shares.values()
        )
        is_lasting = row.epoch - self._since >= _LASTING
        if self._shares and is_steady and not is_lasting:
            return
        if self._shares and is_steady and frozenset(self._shares) not in self._told:
            self._told.add(frozenset(self._shares))
            (first, shares), (other, other_shares) = self._shares.items()
            yield Balance(
                species=first.name or "",
                share=round(fmean(shares), 4),
                rival=None if other.is_broken else other.name,
                rival_share=round(fmean(other_shares), 4),
                since=self._since,
                epochs=row.epoch - self._since,
            )
        self._since = row.epoch
        self._shares = {kin: [_share_of(kin, row)] for kin in _parties_in(row)}


class _Decays:
    def __init__(self) -> None:
        self._soundest: dict[str, tuple[Presence, int]] = {}
        """Each common species when least of it was broken, and the epoch."""

    def facts_at(self, row: Measure) -> Iterator[Decay]:
        known = self._soundest
        self._soundest = {}
        for name, now in (row.species or {}).items():
            if now.broken is None or (name not in known and now.share < _LEAST_PARTY):
                continue
            then, epoch = known.get(name, (now, row.epoch))
            has_grown = _broken_part(now) >= _BROKEN_GROWTH * _broken_part(then)
            is_news = has_grown and now.broken >= _LEAST_BROKEN
            if is_news:
                yield Decay(
                    species=name,
                    share=now.share,
                    broken_share=now.broken,
                    since=epoch,
                    share_then=then.share,
                    broken_share_then=then.broken or 0,
                )
            is_sounder = now.share >= _LEAST_PARTY and _broken_part(now) <= _broken_part(then)
            self._soundest[name] = (now, row.epoch) if is_news or is_sounder else (then, epoch)


def _broken_part(presence: Presence) -> float:
    return (presence.broken or 0) / (presence.with_broken or 1)


class _Drifts:
    def __init__(self) -> None:
        self._extremes: list[Measure] = []
        """The lowest and the highest, since the last leap or drift."""
        self._least = _FIRST_DRIFT

    def facts_at(self, row: Measure, last: Measure | None) -> Iterator[Drift]:
        strides = (row.epoch - last.epoch) / _STRIDE if last else 0
        if not last or abs(row.entropy - last.entropy) >= min(_LEAP * strides, _FIRST_DRIFT):
            self._extremes = []
        for then in self._extremes:
            if abs(row.entropy - then.entropy) >= self._least:
                self._least *= _DRIFT_GROWTH
                self._extremes = []
                yield Drift(
                    entropy=row.entropy,
                    byte_entropy=row.byte_entropy,
                    since=then.epoch,
                    entropy_then=then.entropy,
                    byte_entropy_then=then.byte_entropy,
                )
                break
        ranked = sorted([row, *self._extremes], key=lambda each: each.entropy)
        self._extremes = [ranked[0], ranked[-1]]
