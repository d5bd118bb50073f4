"""The viewer's screen: it lays out a session's frames and turns keys into its actions."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import ClassVar

from soupscope.core.errors import InputError
from soupscope.core.programs.text import write_text
from soupscope.core.runs import catalog
from soupscope.core.runs.directory import RunDirectory
from soupscope.core.runs.meetings import pair_of
from soupscope.core.runs.messages import Control

from ..debugger.screen import DebuggerScreen
from ..screens.base import Areas, BaseScreen
from ..screens.keys import KeyTable
from ..screens.prompt import read_number
from ..widgets.bars import Hint, Notice
from ..widgets.plots import EpochAxis
from ..widgets.tapes import PairFrame
from . import status
from .engines import OwnedEngine, ScriptedEngine
from .forking import FORK_QUESTION, fork_here
from .keys import ABOUT, KEYS
from .pair_panel import PairPanel
from .session import PACES, Session
from .tabs import make_tabs
from .tabs.base import Tab, TabBar
from .timeline import Timeline

_LEAST_BODY = 5
_ROOMY = 30


class ViewerScreen(BaseScreen):
    KEYS: ClassVar[KeyTable] = KEYS
    AREAS = 5
    DRAGGABLE = (1, 3)

    def __init__(
        self, run: RunDirectory, engine: OwnedEngine | None = None, alarm: bool = False
    ) -> None:
        super().__init__()
        self._alarm = alarm
        self._open(run, engine)
        self.host.at_exit.append(self._farewell)

    def _open(self, run: RunDirectory, engine: OwnedEngine | None) -> None:
        self.session = Session(run, engine, self.host.is_scripted, self.complain)
        self._panel = PairPanel(self.session)
        self._tabs = make_tabs(self.session)
        self.tab: Tab = self._tabs[0]
        self._opened_at = self.session.latest_epoch
        self._has_seen_transition = False
        if run.settings.source:
            self.say(f"{run.name}: {run.settings.source}.")

    def _farewell(self) -> str | None:
        session = self.session
        session.close()
        name = catalog.quoted_name(session.run)
        if session.steers_engine and session.engine and session.engine.control.detached:
            return f"Still running. Come back: soupscope watch {name}   Stop: soupscope stop {name}"
        return f"Saved. Come back with: soupscope watch {name}" if session.engine else None

    def tick(self, seconds: float) -> None:
        self.session.tick(seconds)
        self._notice_transition()
        self._catch_up(seconds)

    def _catch_up(self, seconds: float = 0.0) -> None:
        self.tab.tick(self.host.is_behind)
        if self.tab.SHOWS_PAIR:
            self._panel.tick(seconds)

    def _notice_transition(self) -> None:
        session, transition = self.session, self.session.transition
        if transition is None or self._has_seen_transition:
            return
        self._has_seen_transition = True
        if transition <= self._opened_at:
            return
        self.host.mark(f"transition at epoch {transition:,}")
        self.say(f"◆ Transition at epoch {transition:,}: replicators are taking the soup.", "life")
        if self._alarm:
            self.app.bell()
            if session.engine and session.steers_engine:
                session.engine.steer(paused=True, pause_at_transition=False)
            else:
                session.seek(transition)

    def areas(self, width: int, height: int) -> Areas:
        self._catch_up()
        session, language = self.session, self.session.world.language
        axis = EpochAxis(session.first_epoch, session.latest_epoch, EpochAxis.columns_in(width))
        measures, cursor = session.reading.measures, session.wanted
        timeline = Timeline(axis, measures, session.measure, session.ops_per_pair, cursor)
        timeline_rows = 2 + max(1, min(height // 7, 6))
        body_rows = height - timeline_rows - 2
        panel = self._panel.frame() if self.tab.SHOWS_PAIR else None
        panel_rows = PairFrame(language, bytes(language.tape_size)).height(width) + 1
        panel_rows += height >= _ROOMY
        if panel is None or body_rows - panel_rows < _LEAST_BODY:
            panel_rows = 0
        body_rows -= panel_rows
        titles = tuple(tab.TITLE for tab in self._tabs)
        return [
            (status.title_bar(session), 1),
            (timeline, timeline_rows),
            (TabBar(titles, self.tab.TITLE, language), 1),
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
        is_stopped = session.wanted is None and not session.phase.is_live
        return (
            Hint("c", "continue") if is_stopped else Hint("space", space),
            Hint("enter", "debug"),
            *self.tab.key_hints(),
            Hint("←→", "rewind"),
            *([Hint("l", "newest")] if session.wanted is not None else []),
            Hint("tab", "views"),
            Hint("r", "record"),
            *([Hint("-", "slower"), Hint("d", "detach")] if session.steers_engine else []),
            Hint("e", "epoch"),
            Hint("g", "go to"),
            Hint("f", "fork"),
        )

    def about(self) -> tuple[str, ...]:
        source = self.session.run.settings.source
        return (*ABOUT, *([f"This run was {source}."] if source else []))

    def _live_engine(self) -> OwnedEngine:
        if self.session.engine is None or not self.session.steers_engine:
            raise InputError("only the viewer that started a running engine can steer it")
        return self.session.engine

    def _start_engine(self, run: RunDirectory) -> OwnedEngine:
        kind = ScriptedEngine if self.host.is_scripted else OwnedEngine
        return kind(run, None, Control(pause_at_transition=self._alarm))

    def action_toggle(self) -> None:
        session = self.session
        if session.is_held:
            session.go_live()
        elif session.wanted is not None:
            session.is_replaying = not session.is_replaying
        elif session.steers_engine:
            self._live_engine().steer(paused=not self._live_engine().control.paused)
        elif session.phase.is_live:
            session.hold()
        else:
            self.say("The engine is not running: c continues the run, and ← rewinds it.")

    def action_step(self, direction: int) -> None:
        session = self.session
        if direction > 0 and session.steers_engine and session.epoch >= session.latest_epoch:
            session.go_live()
        if direction > 0 and session.steers_engine and session.wanted is None:
            control = self._live_engine().control
            self._live_engine().steer(
                paused=True, single_epochs=control.single_epochs + control.paused
            )
        elif direction > 0 and session.is_moving and session.wanted is None:
            session.hold()
        else:
            session.seek(session.epoch + direction)

    def action_change_pace(self, direction: int) -> None:
        session, is_past = self.session, self.session.wanted is not None
        pace = session.replay_pace if is_past else self._live_engine().control.pace
        index = len(PACES) - 1 if pace is None else bisect_left(PACES[:-1], pace)
        index = max(0, min(index + direction, len(PACES) - 1))
        # Skip the limits that are too high to make a difference.
        while direction < 0 < index and session.speed and (PACES[index] or 0) > 0.8 * session.speed:
            index -= 1
        if is_past:
            session.replay_pace = PACES[index]
        else:
            self._live_engine().steer(pace=PACES[index])
        plural = "s" * (PACES[index] != 1)
        self.say(
            f"At most {PACES[index]} epoch{plural} a second." if PACES[index] else "Full speed."
        )

    def action_toggle_alarm(self) -> None:
        if self.session.transition is not None:
            raise InputError("the transition has already come; t goes to it")
        self._alarm = not self._alarm
        if self.session.steers_engine:
            self._live_engine().steer(pause_at_transition=self._alarm)
        self.say(f"Will {'' if self._alarm else 'not '}pause and ring at the transition.")

    def action_resume(self) -> None:
        self.session.adopt(self._start_engine(self.session.run))

    def action_detach(self) -> None:
        if self.session.steers_engine:
            catalog.remember(self.session.run)
            self._live_engine().steer(
                detached=True, paused=False, pace=None, pause_at_transition=False
            )
        self.app.exit()

    def action_keep(self) -> None:
        catalog.remember(self.session.run)
        self.say(f"Kept as {catalog.quoted_name(self.session.run)}: it will never be pruned.")

    def action_fork(self) -> None:
        if self.session.shown is None:
            raise InputError("there is no soup to fork yet")
        soup = self.session.shown
        question = FORK_QUESTION.format(epoch=soup.epoch, slot=self.session.slot)
        self.ask(
            question, partial(self._fork, soup.epoch, {}), f"--seed {(soup.world.seed + 1) % 2**64}"
        )

    def _fork(self, epoch: int, edits: Mapping[int, bytes], options: str) -> None:
        def switch(run: RunDirectory) -> None:
            engine = self._start_engine(run)
            self.session.close(wait=False)
            self._open(run, engine)

        fork_here(self.session, epoch, options, edits, switch)

    def action_seek(self, epoch: int) -> None:
        self.session.seek(epoch)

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
            raise InputError("there has been no transition yet; b pauses and rings when it comes")
        self.session.seek(self.session.transition)

    def action_live(self) -> None:
        self.session.go_live()

    def action_cancel(self) -> None:
        if self.session.cancel_work():
            self.say("Cancelled.")

    def action_move(self, rows: int) -> None:
        self.tab.move(rows)

    def action_wheel(self, direction: int) -> None:
        self.tab.top += 3 * direction
        self.tab.move(3 * direction)

    def action_page(self, direction: int) -> None:
        self.tab.top += direction * self.tab.page
        self.tab.move(direction * self.tab.page)

    def action_scroll_to(self, fraction: float) -> None:
        self.tab.move(round(fraction * (self.tab.length - 1)) - self.tab.row)

    def action_select(self, row: int) -> None:
        self.tab.move(row - self.tab.row)

    def action_select_slot(self, slot: int) -> None:
        self.session.slot = slot

    def action_ask_slot(self) -> None:
        last = self.session.world.num - 1
        self.ask(
            f"Go to which program? 0 to {last:,}",
            lambda text: self.action_select_slot(read_number(text, "a program", 0, last)),
        )

    def action_open(self) -> None:
        if meeting := self.tab.meeting() or self._panel.meeting():
            interaction, slot = meeting

            def fork(programs: tuple[bytes, bytes]) -> None:
                edits = dict(zip(interaction.slots, programs, strict=True))
                self._fork(interaction.epoch - 1, edits, "")

            pair = pair_of(self.session.run, interaction, slot)
            if self.host.is_scripted and self.session.is_scratch:  # the run ends with the script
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
