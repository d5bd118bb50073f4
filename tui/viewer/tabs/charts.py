"""Every measure over the run, on the timeline's own axis."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from soupscope.core.runs.history import History, Progress
from soupscope.core.runs.measures import Measure
from soupscope.core.runs.notes import TokenCounts, read_tokens
from soupscope.core.world import World

from ...palette import Palette
from ...screens.base import BaseScreen
from ...widgets.bars import Hint, Message, with_scrollbar
from ...widgets.canvas import Frame
from ...widgets.line import Action, Line
from ...widgets.plots import EpochAxis, area, compact, percent, round_up
from ..session import Session
from .base import Tab

_FAMILIES_CHARTED = 5


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    meaning: str
    epochs: list[int]
    values: list[float]
    show: Callable[[float], str]

    def at(self, epoch: int) -> str:
        index = bisect_right(self.epochs, epoch)
        return self.show(self.values[index - 1]) if index else "-"


def _bits(value: float) -> str:
    return f"{value:z.2f}"


def all_series(
    world: World, rows: tuple[Measure, ...], tokens: TokenCounts, runs: int
) -> Iterator[Series]:
    language, size = world.language, world.size

    def series(
        name: str, meaning: str, values: Mapping[int, float | None], show: Callable[[float], str]
    ) -> list[Series]:
        known = {epoch: value for epoch, value in values.items() if value is not None}
        return [Series(name, meaning, list(known), list(known.values()), show)] if known else []

    def each(value: Callable[[Measure], float | None]) -> dict[int, float | None]:
        return {row.epoch: value(row) for row in rows}

    yield from series(
        "replicators, sampled",
        "The share of a sample that passes 5 or more bytes down five generations.",
        each(lambda row: row.replicators),
        percent,
    )
    for code in _leading_families(rows):
        yield from series(
            f"family {language.to_text(bytes.fromhex(code))}",
            "The share of a sample with this working code, while it is among the top six.",
            {row.epoch: row.families.get(code, 0) for row in rows},
            percent,
        )
    yield from series(
        language.habitat.work_name,
        "How much each run does. It leaps when copy loops appear.",
        {
            b.epoch: (b.ops - a.ops) / (b.epoch - a.epoch) / runs
            for a, b in pairwise(rows)
            if b.ops >= a.ops and b.epoch > a.epoch
        },
        compact,
    )
    yield from series(
        "zeros",
        "The share of bytes that are 0, which stops BFF's loops.",
        each(lambda row: row.zeros / size),
        percent,
    )
    yield from series(
        "high-order entropy",
        "Byte entropy minus compressed size: 1 or more is taken as life.",
        each(lambda row: row.entropy),
        _bits,
    )
    yield from series(
        "byte entropy",
        "Bits for each byte, if only the frequencies of bytes are known.",
        each(lambda row: row.byte_entropy),
        _bits,
    )
    yield from series(
        "compressed size",
        "Bits for each byte after brotli, which finds repeated strings.",
        each(lambda row: 8 * row.brotli_size / size),
        _bits,
    )
    counts = dict(
        sorted({**tokens, **{row.epoch: row.tokens for row in rows if row.tokens}}.items())
    )
    yield from series(
        "unique tokens",
        "Distinct pairs of origin and value. Copying makes them fewer.",
        {e: c[0] for e, c in counts.items()},
        compact,
    )
    yield from series(
        "top-32 tokens",
        "The bytes that carry one of the 32 commonest tokens.",
        {e: c[1] for e, c in counts.items()},
        compact,
    )
    for name in language.instructions:
        yield from series(
            f"instruction {name}",
            f"The share of bytes that are {name}",
            {row.epoch: row.instructions.get(name, 0) / size for row in rows},
            percent,
        )


def _leading_families(rows: tuple[Measure, ...]) -> list[str]:
    """Those that led the soup, in the order of their peaks."""
    peaks: dict[str, tuple[float, int]] = {}
    for row in rows:
        for code, share in list(row.families.items())[:1]:
            peaks[code] = max(peaks.get(code, (0.0, 0)), (share, row.epoch))
    ranked = sorted(peaks, key=lambda code: -peaks[code][0])[:_FAMILIES_CHARTED]
    notable = [code for code in ranked if peaks[code][0] >= peaks[ranked[0]][0] / 10]
    return sorted(notable, key=lambda code: peaks[code][1])


@dataclass(frozen=True)
class ChartsFrame:
    charts: tuple[Series, ...]
    top: int
    selected: int
    total: int
    rows_each: int
    axis: EpochAxis
    epoch: int
    cursor: int | None

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = []
        for index, chart in enumerate(self.charts, self.top):
            is_selected, colour = index == self.selected, palette.series(index + 1)
            caption = Line(palette).add("▸" if is_selected else " ", "key")
            caption.add(f"{chart.at(self.epoch):>5} ", "strong").add(f"{chart.name} ", colour)
            if width - caption.width > len(chart.meaning) + 3:
                caption.add(f" {chart.meaning}", "faint")
            top = round_up(max(*chart.values, 1e-3), (1, 2, 3, 4, 5, 6, 8, 10))
            values = self.axis.sample(chart.epochs, chart.values)
            lines.append(caption.clickable(Action("select", (index,))))
            lines += area(
                palette,
                self.axis,
                values,
                self.rows_each,
                top,
                chart.show(top),
                colour,
                self.cursor,
            )
        return with_scrollbar(lines, width, self.top, len(self.charts), self.total)


class ChartsTab(Tab):
    TITLE = "Charts"
    SHOWS_LEGEND = False

    def __init__(self, session: Session, screen: BaseScreen) -> None:
        super().__init__(session, screen)
        self._lane = session.new_lane()
        self._tokens: TokenCounts = {}
        self._charted: tuple[tuple[Measure, ...], TokenCounts] | None = None
        self._series: list[Series] = []

    @property
    def length(self) -> int:
        return len(self._series)

    def enter(self) -> None:
        self._tokens = {**self._tokens, **read_tokens(self.session.run)}

    def tick(self) -> None:
        session, wanted = self.session, (self.session.reading.measures, self._tokens)
        if session.shown and wanted != self._charted and not self.should_wait:
            self._charted, runs = wanted, max(session.shown.order.runs, 1)
            self._series = list(all_series(session.world, *wanted, runs))

    def frame(self, width: int, height: int) -> Frame:
        if not self._series:
            return Message("Nothing has been measured yet.")
        rows_each = 1 if height < 9 else 2 if height < 40 else 3
        shown, session = self.scroll_into_view(height // (rows_each + 1)), self.session
        charts = tuple(self._series[shown.start : shown.stop])
        axis = EpochAxis(session.first_epoch, session.latest_epoch, EpochAxis.columns_in(width))
        return ChartsFrame(
            charts, self.top, self.row, self.length, rows_each, axis, session.epoch, session.wanted
        )

    def hint(self) -> str | None:
        return self._series[self.row].meaning if self._series else None

    def key_hints(self) -> tuple[Hint, ...]:
        return (Hint("↓↑", "more charts"),)

    def action_count_tokens(self) -> None:
        run = self.session.run
        run.world.language.habitat.require_pairs("a tracer token")

        def count(report: Progress) -> TokenCounts:
            from soupscope.core.analysis.tracers import count_tokens

            return count_tokens(History(run, traced=True), report)

        def show(counts: TokenCounts) -> None:
            self._tokens = counts
            self.screen.say("Tokens counted: their charts are below the entropies.")

        self._lane.start("Replaying with tracers", count, show)
