"""Moving along the timeline."""

from soupscope.core.support.errors import InputError
from soupscope.tui.drawing.plots import EpochAxis
from soupscope.tui.shell.dialogue import Dialogue
from soupscope.tui.shell.host import Host
from soupscope.tui.shell.prompt import read_number

from .session import Session


class Travel:
    def __init__(self, session: Session, host: Host, dialogue: Dialogue) -> None:
        self._session, self._host, self._dialogue = session, host, dialogue

    def by_column(self, direction: int) -> None:
        session = self._session
        span = session.latest_epoch - session.first_epoch
        columns = EpochAxis.columns_in(self._host.picture.size[0])
        session.seek(session.epoch + direction * max(span // columns, 1))

    def ask_epoch(self) -> None:
        session = self._session

        def go(text: str) -> None:  # the run may have gone on while the prompt was open
            session.seek(read_number(text, "an epoch", session.first_epoch, session.latest_epoch))

        question = f"Go to which epoch? {session.first_epoch:,} to {session.latest_epoch:,}"
        self._dialogue.ask(question, go)

    def to_transition(self) -> None:
        if self._session.transition is None:
            raise InputError("this run has had no transition; b pauses and rings if one comes")
        self._session.seek(self._session.transition)

    def to_newest(self) -> None:
        self._session.go_live()

    def cancel(self) -> None:
        if self._session.cancel_work():
            self._dialogue.say("Cancelled.")
