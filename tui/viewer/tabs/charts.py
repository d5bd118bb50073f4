"""Every measure over the run, on the timeline's own axis."""

from dataclasses import dataclass

from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.measure import Measure
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.notes import TokenCounts, read_tokens
from soupscope.core.support.progress import Progress
from soupscope.tui.app.dialogue import Dialogue
from soupscope.tui.app.host import Host
from soupscope.tui.drawing.bars import Hint, Message, Notice, with_scrollbar
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.plots import EpochAxis, area, round_up

from ..session import Session
from ..species_chart import SpeciesChart, SpeciesChartBuilder
from .base import Tab
from .chart_series import Series, all_series

_LEADING = 6
"""Charts that the first page should have: entropy, its two terms, and three on life."""
_WANTED = 8
"""Charts are made taller only once a page has so many."""
_LEAST_SPECIES_ROWS = 5
_MOST_SPECIES_ROWS = 12
_MOST_ROWS_EACH = 3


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
    species: SpeciesChart | None
    species_rows: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = self.species.draw(palette, width - 1, self.species_rows) if self.species else []
        for index, chart in enumerate(self.charts, self.top):
            is_selected = index == self.selected
            colour = palette.series(index + 1)
            caption = Line(palette).add("▸" if is_selected else " ", "key")
            value, epoch = chart.at(self.epoch) or ("-", self.epoch)
            caption.add(f"{value:>5} ", "strong").add(f"{chart.name} ", colour)
            caption.add(f"at {epoch:,} " if epoch != self.epoch else "", "faint")
            if width - caption.width > len(chart.meaning) + 3:
                caption.add(f" {chart.meaning}", "faint")
            top = round_up(max(chart.reach or chart.highest, 1e-3), (1, 2, 3, 4, 5, 6, 8, 10))
            values = self.axis.sample(chart.epochs, chart.values)
            lines.append(caption.clickable(Click(Spot.ROW, index)))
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

    def __init__(self, session: Session, host: Host, dialogue: Dialogue) -> None:
        super().__init__(session, host, dialogue)
        self._lane = session.lanes.new()
        self._tokens: TokenCounts = {}
        self._charted: tuple[tuple[Measure, ...], TokenCounts] | None = None
        self._series: list[Series] = []
        self._species_chart = SpeciesChartBuilder(session)

    @property
    def timeline_share(self) -> int:
        return 20

    @property
    def length(self) -> int:
        return len(self._series)

    def show(self) -> None:
        self._tokens = {**self._tokens, **read_tokens(self.session.run)}

    def catch_up(self) -> None:
        session = self.session
        rows = session.measures.rows
        wanted = (rows, self._tokens)
        if session.shown and wanted != self._charted and not self.should_wait:
            self._charted = wanted
            runs = max(session.shown.order.runs, 1)
            self._series = list(all_series(session.world, rows, self._tokens, runs))

    def frame(self, width: int, height: int) -> Frame:
        if not self._series:
            return Message("Nothing has been measured yet.")
        room = height - max(min(height // 3, _MOST_SPECIES_ROWS), _LEAST_SPECIES_ROWS)
        species = self._species_chart.chart(width) if room >= 2 * _LEADING else None
        room = room if species else height
        rows_each = max(1, min(room // _WANTED - 1, _MOST_ROWS_EACH))
        page = room // (rows_each + 1)
        shown = self.scroll_into_view(page)
        session = self.session
        charts = tuple(self._series[shown.start : shown.stop])
        return ChartsFrame(
            charts,
            self.top,
            self.row,
            self.length,
            rows_each,
            session.axis(width),
            session.shown_epoch,
            session.past_epoch,
            species,
            height - page * (rows_each + 1),
        )

    def notice(self) -> Notice | None:
        return Notice(self._series[self.row].meaning) if self._series else None

    def hints(self) -> tuple[Hint, ...]:
        return (Hint("↓↑", "more charts"),)

    def count_tokens(self) -> None:
        run = self.session.run
        run.world.language.habitat.require(Feature.TRACERS)

        def count(report: Progress) -> TokenCounts:
            from soupscope.core.ancestry.tracers import count_tokens

            return count_tokens(Replayer(run, traced=True), report)

        def show(counts: TokenCounts) -> None:
            self._tokens = counts
            self.dialogue.say("Tokens counted: their charts are further down.")

        self._lane.start("Replaying with tracers", count, show)
