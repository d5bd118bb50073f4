"""Steering the run on show: pausing, pacing, the alarm at the transition, and leaving it."""

from bisect import bisect_left

from soupscope.core.runs import catalog
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.messages import Control, describe_failure, read_status
from soupscope.core.support.errors import InputError
from soupscope.core.support.units import counted
from soupscope.tui.shell.dialogue import Dialogue
from soupscope.tui.shell.host import Host

from .engines import OwnedEngine, start_engine
from .session import Mode, Session

PACES = (1, 2, 4, 8, 16, 32, 64, 128, 256, 1024, None)
"""The most epochs a second. None is no limit."""


class Steering:
    def __init__(
        self, session: Session, host: Host, dialogue: Dialogue, alarm: bool, threads: int | None
    ) -> None:
        self._threads = threads
        self._session, self._host, self._dialogue = session, host, dialogue
        self.alarm = alarm
        """Whether to pause and ring at the transition."""
        self._opened_at = session.latest_epoch
        self._has_seen_transition = False

    def start_engine(self, run: RunDirectory) -> OwnedEngine:
        control = Control(pause_at_transition=self.alarm)
        return start_engine(run, self._host.is_scripted, control, threads=self._threads)

    def notice_transition(self) -> None:
        session, transition = self._session, self._session.transition
        if transition is None or self._has_seen_transition:
            return
        self._has_seen_transition = True
        if transition <= self._opened_at:
            return
        self._host.recorder.mark(f"transition at epoch {transition:,}")
        news = f"◆ Transition at epoch {transition:,}: replicators are taking the soup."
        self._dialogue.say(news, "life")
        if self.alarm:
            self._host.bell()
            if session.steers_engine:
                self._engine.steer(paused=True, pause_at_transition=False)
            else:
                session.seek(transition)

    def pause(self) -> None:
        session = self._session
        if session.mode is Mode.HELD:
            session.go_live()
        elif session.mode is Mode.REPLAYING:
            session.stop_replay()
        elif session.mode is not Mode.LIVE:
            session.start_replay()
        elif session.steers_engine:
            self._engine.steer(paused=not self._engine.control.paused)
        elif session.phase.is_live:
            session.hold()
        else:
            self._dialogue.say("The engine is not running: c continues the run, and ← rewinds it.")

    def step_back(self) -> None:
        self._session.seek(self._session.epoch - 1)

    def step_forwards(self) -> None:
        """At the newest epoch, this pauses the engine, or if it is paused has it run one more."""
        session = self._session
        if session.steers_engine and session.epoch >= session.latest_epoch:
            session.go_live()
        if session.mode is Mode.LIVE and session.steers_engine:
            control = self._engine.control
            if control.paused:
                self._engine.steer(single_epochs=control.single_epochs + 1)
            else:
                self._engine.steer(paused=True)
        elif session.mode is Mode.LIVE and session.is_moving:
            session.hold()
        else:
            session.seek(session.epoch + 1)

    def change_pace(self, direction: int) -> None:
        session = self._session
        if session.mode is Mode.LIVE:
            pace = _next_pace(self._engine.control.pace, direction, session.speed)
            self._engine.steer(pace=pace)
        else:
            pace = session.replay_pace = _next_pace(session.replay_pace, direction, session.speed)
        self._dialogue.say(f"At most {counted(pace, 'epoch')} a second." if pace else "Full speed.")

    def toggle_alarm(self) -> None:
        if self._session.transition is not None:
            raise InputError("the transition has already come; t goes to it")
        self.alarm = not self.alarm
        if self._session.steers_engine:
            self._engine.steer(pause_at_transition=self.alarm)
        will = "Will" if self.alarm else "Will not"
        self._dialogue.say(f"{will} pause and ring at the transition.")

    def resume(self) -> None:
        self._session.adopt(self.start_engine(self._session.run))

    def detach(self) -> None:
        if self._session.steers_engine:
            catalog.remember(self._session.run)
            self._engine.steer(detached=True, paused=False, pace=None, pause_at_transition=False)
        self._host.exit()

    def keep(self) -> None:
        run = self._session.run
        catalog.remember(run)
        self._dialogue.say(f"Kept, and never pruned: {catalog.command_for('watch', run)}")

    def farewell(self) -> str | None:
        """Close the session, and say how to come back to its run."""
        session = self._session
        session.close()
        if session.engine is None:
            return None
        session.run.check_ours()
        watch, status = catalog.command_for("watch", session.run), read_status(session.run)
        if status.is_live and session.engine.control.detached:
            return f"Still running. Come back: {watch}"
        if status.is_live:
            return f"The engine has not stopped yet. Come back with: {watch}"
        if failure := describe_failure(session.run, status):
            return f"{failure} Come back with: {watch}"
        return f"Saved. Come back with: {watch}"

    @property
    def _engine(self) -> OwnedEngine:
        if self._session.engine is None or not self._session.steers_engine:
            raise InputError("only the viewer that started a running engine can steer it")
        return self._session.engine


def _next_pace(pace: int | None, direction: int, speed: float | None) -> int | None:
    index = len(PACES) - 1 if pace is None else bisect_left(PACES[:-1], pace)
    index = max(0, min(index + direction, len(PACES) - 1))
    # Going slower, skip the limits that are too high to make a difference.
    while direction < 0 < index and speed and (PACES[index] or 0) > 0.8 * speed:
        index -= 1
    return PACES[index]
