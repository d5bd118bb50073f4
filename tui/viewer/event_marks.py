"""How events look, wherever they are shown."""

from dataclasses import dataclass

from rich.style import Style

from soupscope.core.events.event import Event
from soupscope.core.events.kinds import KINDS, EventKind
from soupscope.tui.drawing.palette import Palette

from .session import Session

SYMBOLS = {kind: KINDS[kind].mark for kind in sorted(KINDS, key=lambda kind: KINDS[kind].rank)}
_STYLES = {EventKind.TRANSITION: "life", EventKind.BIRTH: "alarm", EventKind.EXTINCTION: "faint"}
"""The other kinds have their species' colour."""


@dataclass(frozen=True)
class Shown:
    event: Event
    colour: int | None
    """Its species'."""
    is_new: bool
    """Whether it came since the run was last looked at."""
    why: str
    """Events are equal whatever their reasons, but frames must not be."""

    @property
    def symbol(self) -> str:
        return SYMBOLS[self.event.kind]

    def style(self, palette: Palette, *purposes: str) -> Style:
        if name := _STYLES.get(self.event.kind):
            return palette(*purposes, name)
        return palette.species(self.colour, *purposes)


def shown_events(session: Session) -> tuple[Shown, ...]:
    last_look = session.last_look
    return tuple(
        Shown(
            event,
            session.colours.of(event.species),
            last_look is not None and event.known_from > last_look,
            event.why,
        )
        for event in session.events
    )


def headline(event: Event) -> str:
    return f"{SYMBOLS[event.kind]} Epoch {event.epoch:,}: {event.what}"
