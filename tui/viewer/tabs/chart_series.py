"""The series that the charts draw."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from soupscope.core.measures.measure import Measure, Quantity, Unit, quantities_in
from soupscope.core.runs.store.measure_log import with_tokens
from soupscope.core.runs.store.notes import TokenCounts
from soupscope.core.simulation.world import World
from soupscope.core.support.units import percent
from soupscope.tui.drawing.plots import compact

_FAMILIES_CHARTED = 5
_TERMS = ("byte_entropy", "brotli_size")
"""They share a scale, since high-order entropy is the gap between them."""
_BITS_IN_BYTE = 8


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    meaning: str
    epochs: list[int]
    values: list[float]
    """NaN at a measure that did not record it."""
    show: Callable[[float], str]
    reach: float | None = None
    """What its scale must hold, if that is not its own highest value."""

    def at(self, epoch: int) -> tuple[str, int] | None:
        """The last value that is not after this epoch, and the epoch that it is of."""
        index = bisect_right(self.epochs, epoch)
        if not index or math.isnan(value := self.values[index - 1]):
            return None
        return self.show(value), self.epochs[index - 1]

    @property
    def highest(self) -> float:
        return max((value for value in self.values if not math.isnan(value)), default=0)


def _bits(value: float) -> str:
    return f"{value:z.2f}"


_FORMATS: dict[Unit, Callable[[float], str]] = {
    Unit.SHARE: percent,
    Unit.BYTES_OF_SOUP: percent,
    Unit.BITS: _bits,
    Unit.NUMBER: "{:.3g}".format,
    Unit.COMPRESSED_BYTES: _bits,
}


def all_series(
    world: World, rows: tuple[Measure, ...], tokens: TokenCounts, runs: int
) -> Iterator[Series]:
    """`tokens` are the counts of a replay, and `runs` the runs of a tape in an epoch."""
    rows = tuple(with_tokens(row, tokens) for row in rows)
    quantities = quantities_in(world.language)
    reach = max((max(row.byte_entropy, row.byte_entropy - row.entropy) for row in rows), default=0)
    reach = min(reach, _BITS_IN_BYTE)  # noise grows a little when it is compressed
    first_count = len(quantities) - len(world.language.instructions)
    for quantity in quantities[:first_count]:
        for series in _series_of(quantity, world, rows, runs):
            yield replace(series, reach=reach) if quantity.column in _TERMS else series
    for code in _leading_families(rows):
        yield Series(
            f"family {world.language.code_text(bytes.fromhex(code))}",
            "The share of a sample with this working code. Only the top six are recorded.",
            [row.epoch for row in rows],
            [row.families.get(code, math.nan) for row in rows],
            percent,
        )
    for quantity in quantities[first_count:]:
        yield from _series_of(quantity, world, rows, runs)


def _series_of(
    quantity: Quantity, world: World, rows: tuple[Measure, ...], runs: int
) -> Iterator[Series]:
    """Nothing, if no row has it."""
    values = {row.epoch: value for row in rows if (value := quantity.value(row)) is not None}
    if quantity.unit is Unit.TOTAL_SO_FAR:
        values = _rates(values, runs)
    elif quantity.unit is Unit.BYTES_OF_SOUP:
        values = {epoch: count / world.size for epoch, count in values.items()}
    elif quantity.unit is Unit.COMPRESSED_BYTES:
        values = {epoch: _BITS_IN_BYTE * size / world.size for epoch, size in values.items()}
    if values and quantity.unit is Unit.NUMBER:  # or a line would join the times when there is life
        values = {row.epoch: values.get(row.epoch, math.nan) for row in rows}
    if values:
        show = _FORMATS.get(quantity.unit, compact)
        yield Series(quantity.title, quantity.meaning, list(values), list(values.values()), show)


def _rates(totals: Mapping[int, float], runs: int) -> dict[int, float]:
    """For each run of a tape, since the measure before. A total starts again at a given soup."""
    return {
        epoch: (totals[epoch] - totals[before]) / (epoch - before) / runs
        for before, epoch in pairwise(totals)
        if totals[epoch] >= totals[before] and epoch > before
    }


def _leading_families(rows: tuple[Measure, ...]) -> list[str]:
    """Those that led the soup, in the order of their peaks."""
    peaks: dict[str, tuple[float, int]] = {}
    for row in rows:
        for code, share in list(row.families.items())[:1]:
            peaks[code] = max(peaks.get(code, (0.0, 0)), (share, row.epoch))
    ranked = sorted(peaks, key=lambda code: -peaks[code][0])[:_FAMILIES_CHARTED]
    notable = [code for code in ranked if peaks[code][0] >= peaks[ranked[0]][0] / 10]
    return sorted(notable, key=lambda code: peaks[code][1])
