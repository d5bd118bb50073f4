"""The viewer's screen: it lays out a session's frames and turns keys into its actions."""

from dataclasses import replace
from itertools import count
from typing import ClassVar

from soupscope.core.errors import InputError
from soupscope.core.habitats import Interaction
from soupscope.core.programs.text import write_text
from soupscope.core.runs.directory import RunDirectory
from soupscope.core.runs.meetings import pair_of

from ..debugger.screen import DebuggerScreen
from ..screens.base import Areas
from ..screens.keys import KeyTable
from ..screens.prompt import read_number
from ..widgets.bars import Hint, Notice, TabBar
from ..widgets.line import Action
from ..widgets.plots import EpochAxis
from ..widgets.tapes import PairFrame
from . import status
from .engines import OwnedEngine
from .keys import ABOUT, KEYS
from .pair_panel import PairPanel
from .steering import Steering
from .tabs import TABS
from .tabs.base import Tab
from .timeline import Timeline

_ROOMY = 30


class ViewerScreen(Steering):
    KEYS: ClassVar[KeyTable] = KEYS
    AREAS = 5
    DRAGGABLE = (1, 3)

    def __init__(
        self, run: RunDirectory, engine: OwnedEngine | None = None, alarm: bool = False
    ) -> None:
        super().__init__(run, engine, alarm)

    def _open(self, run: RunDirectory, engine: OwnedEngine | None) -> None:
        super()._open(run, engine)
        self._panel = PairPanel(self.session)
        self._tabs: list[Tab] = [kind(self.session, self) for kind in TABS]
        self.tab: Tab = self._tabs[0]
        if run.world.grid or not run.world.language.habitat.has_pairs:
            self.action_show_tab("Map")

    def perform(self, action: Action) -> None:
        """An action that is a tab's own goes to the tab on show, or else to the one that has it."""
        name = f"action_{action.name}"
        if hasattr(self, name):
            super().perform(action)
            return
        owners = [tab for tab in self._tabs if hasattr(tab, name)]
        if self.tab not in owners and len(owners) == 1:
            self.action_show_tab(owners[0].TITLE)
        if self.tab in owners:
            self._attempt(lambda: getattr(self.tab, name)(*action.arguments))
        self.host.redraw()

    def tick(self, seconds: float) -> None:
        self.session.tick(seconds)
        self._notice_transition()
        self._catch_up(seconds)

    def _catch_up(self, seconds: float = 0.0) -> None:
        self.tab.tick()
        if self.tab.SHOWS_PAIR:
            self._panel.tick(seconds)

    def areas(self, width: int, height: int) -> Areas:
        self._catch_up()
        session, language = self.session, self.session.world.language
        axis = EpochAxis(session.first_epoch, session.latest_epoch, EpochAxis.columns_in(width))
        measures, cursor = session.reading.measures, session.wanted
        timeline = Timeline(
            axis,
            measures,
            session.measure,
            session.ops_per_pair,
            language.habitat.work_name,
            cursor,
            session.birth,
        )
        timeline_rows = 2 + max(1, min(height // self.tab.TIMELINE_SHARE, 6))
        body_rows = height - timeline_rows - 2
        panel = self._panel.frame() if self.tab.SHOWS_PAIR else None
        panel_rows = PairFrame(language, b"").height(width) + 1
        panel_rows += height >= _ROOMY
        if panel is None or body_rows - panel_rows < panel_rows * self.tab.ROWS_PER_PAIR_ROW:
            panel_rows = 0
        body_rows -= panel_rows
        titles = tuple(tab.TITLE for tab in self._tabs)
        return [
            (status.title_bar(session), 1),
            (timeline, timeline_rows),
            (TabBar(titles, self.tab.TITLE, language if self.tab.SHOWS_LEGEND else None), 1),
            (
                self.tab.frame(width, body_rows) if session.shown else status.waiting(session),
                body_rows,
            ),
            (panel or Notice(), panel_rows),
        ]

    def standing_notice(self) -> Notice:
        hint = self.tab.hint()
        urgent = status.progress(self.session) or status.trouble(self.session)
        return urgent or (Notice(hint) if hint else status.guidance(self.session))

    def hints(self) -> tuple[Hint, ...]:
        session = self.session
        if session.is_moving:
            space = "pause" if session.steers_engine or session.is_replaying else "hold"
        else:
            space = "go on" if session.wanted is None or session.is_held else "replay"
        can_trace = (
            session.transition and not session.birth and session.world.language.habitat.has_pairs
        )
        is_stopped = session.wanted is None and not session.phase.is_live
        return (
            Hint("c", "continue") if is_stopped else Hint("space", space),
            Hint("enter", "debug"),
            *self.tab.key_hints(),
            Hint("<" if self.tab.TITLE == "Map" else "←→", "rewind"),
            *([Hint("o", "origin")] if can_trace else []),
            *([Hint("l", "newest")] if session.wanted is not None else []),
            Hint("tab", "views"),
            Hint("r", "record"),
            *([Hint("-", "slower"), Hint("d", "detach")] if session.steers_engine else []),
            Hint("e", "epoch"),
            Hint("g", "go to"),
            Hint("f", "fork"),
            Hint("n", "presets"),
        )

    def about(self) -> tuple[str, ...]:
        source = self.session.run.settings.source
        return (
            *ABOUT,
            self.session.world.language.manual,
            *([f"This run was {source}."] if source else []),
        )

    def action_seek(self, epoch: int) -> None:
        self.session.seek(epoch)

    def action_sideways(self, direction: int) -> None:
        if not self.tab.move_sideways(direction):
            self.action_travel(direction)

    def action_travel(self, direction: int) -> None:
        session = self.session
        span = session.latest_epoch - session.first_epoch
        columns = EpochAxis.columns_in(self.host.picture.size[0])
        session.seek(session.epoch + direction * max(span // columns, 1))

    def action_ask_epoch(self) -> None:
        session = self.session

        def go(text: str) -> None:
            session.seek(read_number(text, "an epoch", session.first_epoch, session.latest_epoch))

        self.ask(f"Go to which epoch? {session.first_epoch:,} to {session.latest_epoch:,}", go)

    def action_to_transition(self) -> None:
        if self.session.transition is None:
            raise InputError("this run has had no transition; b pauses and rings if one comes")
        self.session.seek(self.session.transition)

    def action_live(self) -> None:
        self.session.go_live()

    def action_cancel(self) -> None:
        if self.session.cancel_work():
            self.say("Cancelled.")

    def action_move(self, rows: int) -> None:
        self.tab.move(rows)

    def action_wheel(self, direction: int) -> None:
        self.tab.wheel(direction)

    def action_page(self, direction: int) -> None:
        self.tab.top += direction * self.tab.page
        self.tab.move(direction * self.tab.page)

    def action_scroll_to(self, fraction: float) -> None:
        self.tab.move(round(fraction * (self.tab.length - 1)) - self.tab.row)

    def action_select(self, row: int) -> None:
        self.tab.move(row - self.tab.row)

    def action_select_slot(self, slot: int) -> None:
        if slot >= 0:
            self.session.slot = slot

    def action_ask_slot(self) -> None:
        last = self.session.world.num - 1
        self.ask(
            f"Go to which program? 0 to {last:,}",
            lambda text: self.action_select_slot(read_number(text, "a program", 0, last)),
        )

    def action_open(self) -> None:
        if not self.tab.open(self._debug) and (meeting := self._panel.meeting()):
            self._debug(*meeting)

    def _debug(self, interaction: Interaction, slot: int) -> None:
        session = self.session

        def fork(tape: bytes) -> None:
            size = session.world.language.program_size
            starts = zip(range(0, len(tape), size), interaction.slots or count(), strict=False)
            edits = {
                slot: program
                for start, slot in starts
                if (program := tape[start : start + size]) != interaction.tape[start : start + size]
            }
            self.ask_fork(interaction.epoch - 1, edits)

        pair = pair_of(session.run, interaction, slot)
        if self.host.is_scripted and session.is_scratch:  # the run ends with the script
            pair = replace(pair, command="")
        self.app.push_screen(DebuggerScreen(pair, fork))

    def action_copy(self) -> None:
        if soup := self.session.shown:
            program = soup.programs[self.session.slot].tobytes()
            self.app.copy_to_clipboard(write_text(program, soup.world.language))
            self.say(f"Copied program {self.session.slot} as it is at epoch {soup.epoch:,}.")

    def action_show_tab(self, title: str) -> None:
        self.tab = next((tab for tab in self._tabs if title == tab.TITLE), self.tab)
        self.tab.enter()

    def action_next_tab(self, direction: int) -> None:
        index = (self._tabs.index(self.tab) + direction) % len(self._tabs)
        self.action_show_tab(self._tabs[index].TITLE)
