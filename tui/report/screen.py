"""The report's screen. It follows the sweep as results come in."""

from dataclasses import dataclass
from typing import ClassVar

from soupscope.core.errors import InputError
from soupscope.core.runs import catalog
from soupscope.core.runs.creation import plan_fresh
from soupscope.core.runs.launch import Goal
from soupscope.core.runs.messages import Control
from soupscope.core.sweeps.statistics import Report
from soupscope.core.sweeps.store import SweepStore

from ..palette import Palette
from ..screens.base import Areas, BaseScreen
from ..screens.keys import Key, KeyTable
from ..viewer.engines import OwnedEngine
from ..viewer.jobs import Lane
from ..viewer.screen import ViewerScreen
from ..widgets.bars import Hint, Message, Notice, TabBar, TitleBar, with_scrollbar
from ..widgets.line import Action, Line
from . import figures

_TABS = ("Runs", "Entropy", "Transitions", "Final")
_REFRESH_EVERY = 1.0
_MOST_RATE_ROWS = 8


@dataclass(frozen=True)
class Rates:
    report: Report
    selected: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        heading, *rows = figures.rates(palette, self.report, width)
        top = max(self.selected + 2 - height, 0)
        lines = [Line(palette).add(" ").extend(heading)]
        for index, row in enumerate(rows[top:], top):
            line = Line(palette).add(
                "▸" if index == self.selected and len(rows) > 1 else " ", "key"
            )
            lines.append(line.extend(row).clickable(Action("pick", (index,))))
        return lines


@dataclass(frozen=True)
class Body:
    report: Report
    tab: str
    group: int
    row: int

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        report, group = self.report, self.report.groups[self.group]
        if self.tab == "Runs" and report.runs:
            return self._runs(palette, width, height)
        if not group.outcomes:
            return Message("No run of this setting has finished yet.").draw(palette, width, height)
        rows = max(height - 2, 1)
        if self.tab == "Entropy":
            return figures.entropy_quantiles(palette, report, group, width, rows)
        if self.tab == "Final":
            return figures.final_entropy(palette, group, width, rows)
        groups, room = [each for each in report.groups if each.outcomes], max(rows // 2, 1)
        groups = groups[max(groups.index(group) + 1 - room, 0) :][:room]
        each = max(rows // len(groups) - (len(groups) > 1), 1)
        return figures.time_to_transition(palette, report, groups, width, each)

    def _runs(self, palette: Palette, width: int, height: int) -> list[Line]:
        page, lines = max(height - 1, 1), []
        top = self.row // page * page
        for index, run in enumerate(self.report.runs[top : top + page], top):
            line = Line(palette, *["selected"] * (index == self.row))
            line.add("▸" if index == self.row else " ", "key")
            style = "alarm" if run.error else "life" if run.transition_epoch else "text"
            lines.append(
                line.add(figures.run_row(self.report, run), style, Action("select", (index,)))
            )
        total = len(self.report.runs)
        bar = with_scrollbar(lines, width, max(min(top, total - page), 0), page, total)
        return [Line(palette).add(f" {figures.RUNS_HEADING}", "faint"), *bar]


class ReportScreen(BaseScreen):
    KEYS: ClassVar[KeyTable] = {
        "The report": (
            Key("tab", "Next figure", "next_tab", 1),
            Key("shift+tab", "Figure before", "next_tab", -1),
            *(
                Key(str(n), f"{title} figure", "show_tab", title)
                for n, title in enumerate(_TABS, 1)
            ),
            Key("right", "Next setting", "next_group", 1),
            Key("left", "Setting before", "next_group", -1),
            Key("down j", "Next run", "wheel", 1),
            Key("up k", "Run before", "wheel", -1),
            Key("pagedown", "Ten runs down", "wheel", 10),
            Key("pageup", "Ten runs up", "wheel", -10),
            Key("home", "First run", "scroll_to", 0),
            Key("end", "Last run", "scroll_to", 1),
            Key("enter", "Replay the selected run in the viewer", "open"),
        )
    }
    AREAS = 4

    def __init__(self, store: SweepStore) -> None:
        super().__init__()
        self._store, self._lane = store, Lane(self.host.is_scripted, self.complain)
        self._report = self._read()
        self._tab, self._group, self._row = _TABS[0], 0, 0
        self._bytes_read, self._refresh_at = -1, _REFRESH_EVERY

    def _read(self) -> Report:
        return Report(self._store.plan(), self._store.outcomes().values())

    def tick(self, seconds: float) -> None:
        self._lane.tick(seconds)
        if self.host.now >= self._refresh_at and not self._lane.job:
            self._refresh_at, results = self.host.now + _REFRESH_EVERY, self._store.results
            size = results.stat().st_size if results.exists() else 0
            if size != self._bytes_read:
                self._bytes_read = size
                self._lane.start("", lambda _: self._read(), self._show)

    def _show(self, report: Report) -> None:
        """The selection stays on its run, wherever that has moved in the order."""
        selected = [run.world for run in self._report.runs[self._row : self._row + 1]]
        self._report, self._group = report, min(self._group, len(report.groups) - 1)
        self._row = next((n for n, run in enumerate(report.runs) if run.world in selected), 0)

    def areas(self, width: int, height: int) -> Areas:
        report = self._report
        rate_rows = 1 + min(len(report.groups), _MOST_RATE_ROWS, max(height // 5, 1))
        state = "done" if report.done == report.planned else "unfinished"
        return [
            (TitleBar((self._store.path.name, figures.headline(report)), "", "", state), 1),
            (Rates(report, self._group), rate_rows),
            (TabBar(_TABS, self._tab), 1),
            (Body(report, self._tab, self._group, self._row), height - rate_rows - 2),
        ]

    def standing_notice(self) -> Notice:
        if self._tab != "Runs" and len(self._report.groups) > 1:
            return Notice(self._report.groups[self._group].label)
        return Notice("life: runs with a transition; median: its epoch; at end: runs still at 1.")

    def hints(self) -> tuple[Hint, ...]:
        setting = [Hint("→←", "setting")] * (len(self._report.groups) > 1)
        return Hint("tab", "figures"), Hint("↓↑", "select"), Hint("enter", "replay"), *setting

    def about(self) -> tuple[str, ...]:
        return (
            "A run has life if its high-order entropy ever measured 1. Intervals are Wilson's. "
            "A run that stopped at its transition keeps its last entropy in the figures.",
        )

    def action_show_tab(self, title: str) -> None:
        self._tab = title

    def action_next_tab(self, direction: int) -> None:
        self._tab = _TABS[(_TABS.index(self._tab) + direction) % len(_TABS)]

    def action_pick(self, group: int) -> None:
        self._group = group % len(self._report.groups)

    def action_next_group(self, direction: int) -> None:
        self.action_pick(self._group + direction)

    def action_select(self, row: int) -> None:
        self._tab, self._row = _TABS[0], max(0, min(row, len(self._report.runs) - 1))

    def action_wheel(self, rows: int) -> None:
        self.action_select(self._row + rows)

    def action_scroll_to(self, fraction: float) -> None:
        self.action_select(round(fraction * len(self._report.runs)))

    def action_open(self) -> None:
        if not self._report.runs:
            raise InputError("no run has finished yet")
        outcome, plan = self._report.runs[self._row], self._report.plan
        run = catalog.create_scratch(
            plan_fresh(vars(outcome.world), {"measure_every": plan.measure_every})
        )
        engine = OwnedEngine(run, Goal(outcome.epochs or plan.epochs), Control())
        self.app.push_screen(ViewerScreen(run, engine))
