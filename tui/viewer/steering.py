"""The viewer's actions on its run: pausing, pacing, leaving it, and starting others."""

from bisect import bisect_left
from collections.abc import Mapping

from soupscope.core.errors import InputError
from soupscope.core.presets import PRESETS, long_wait_warning
from soupscope.core.runs import catalog
from soupscope.core.runs.creation import plan_fresh
from soupscope.core.runs.directory import RunDirectory
from soupscope.core.runs.messages import Control

from ..screens.base import BaseScreen
from ..screens.chooser import Chooser
from .engines import OwnedEngine, ScriptedEngine
from .forking import fork_here
from .session import PACES, Session


class Steering(BaseScreen):
    def __init__(self, run: RunDirectory, engine: OwnedEngine | None, alarm: bool) -> None:
        super().__init__()
        self._alarm = alarm
        self._open(run, engine)
        self.host.at_exit.append(self._farewell)

    def _open(self, run: RunDirectory, engine: OwnedEngine | None) -> None:
        self.session = Session(run, engine, self.host.is_scripted, self.complain)
        self._opened_at = self.session.latest_epoch
        self._has_seen_transition = False
        if run.settings.source:
            self.say(f"{run.name}: {run.settings.source}.")
        elif engine and (warning := long_wait_warning(run.world)):
            self.say(warning, "life")

    def action_leave(self) -> None:
        if not self.host.is_first(self):
            self.host.at_exit.remove(self._farewell)
            self.session.close(wait=False)
        super().action_leave()

    def _switch_to(self, run: RunDirectory) -> None:
        engine = self._start_engine(run)
        self.session.close(wait=False)
        self._open(run, engine)

    def action_choose_preset(self) -> None:
        def start(name: str) -> None:
            self._switch_to(catalog.create_scratch(plan_fresh(PRESETS[name].options, {})))

        summaries = {name: preset.description for name, preset in PRESETS.items()}
        self.app.push_screen(Chooser("start a new run; this one is saved", summaries, start))

    def _farewell(self) -> str | None:
        session = self.session
        session.close()
        name = catalog.quoted_name(session.run)
        if session.steers_engine and session.engine and session.engine.control.detached:
            return f"Still running. Come back: soupscope watch {name}"
        return f"Saved. Come back with: soupscope watch {name}" if session.engine else None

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

    def _live_engine(self) -> OwnedEngine:
        if self.session.engine is None or not self.session.steers_engine:
            raise InputError("only the viewer that started a running engine can steer it")
        return self.session.engine

    def _start_engine(self, run: RunDirectory) -> OwnedEngine:
        kind = ScriptedEngine if self.host.is_scripted else OwnedEngine
        return kind(run, None, Control(pause_at_transition=self._alarm))

    def action_pause(self) -> None:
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
        self.ask_fork(self.session.shown.epoch, {})

    def ask_fork(self, epoch: int, edits: Mapping[int, bytes]) -> None:
        session, what = self.session, " with your edits" * bool(edits)
        self.ask(
            f"Fork at epoch {epoch:,}{what}: [NAME] --seed N --mutation-prob P --edit SLOT=PROGRAM",
            lambda options: fork_here(session, epoch, options, edits, self._switch_to),
            f"--seed {(session.world.seed + (not edits)) % 2**64}",
        )
