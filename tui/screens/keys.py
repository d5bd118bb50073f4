"""A screen's one table of keys gives its bindings, its help and its commands in the palette."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..widgets.line import Action

_SHOWN_AS = {
    "left": "←",
    "right": "→",
    "up": "↑",
    "down": "↓",
    "escape": "esc",
    "pageup": "pgup",
    "pagedown": "pgdn",
    "backspace": "bksp",
}


@dataclass(frozen=True)
class Key:
    keys: str
    """Characters, or Textual's names, separated by spaces. The first is the one shown."""
    description: str
    name: str
    argument: object = None

    @property
    def action(self) -> Action:
        return Action(self.name, () if self.argument is None else (self.argument,))

    @property
    def shown(self) -> str:
        modifier, plus, key = self.keys.split()[0].rpartition("+")
        return modifier + plus + _SHOWN_AS.get(key, key)


KeyTable = dict[str, tuple[Key, ...]]
COMMON_KEYS = (
    Key("r", "Start or stop recording", "record"),
    Key("m", "Put a marker in the recording", "mark"),
    Key("P", "Save a picture of the screen", "still"),
    Key("T", "Switch between dark and light", "switch_theme"),
    Key("ctrl+l", "Draw the screen afresh", "redraw"),
    Key("ctrl+p", "Search all commands", "command_palette"),
    Key("ctrl+z", "Suspend to the shell", "suspend"),
    Key("? f1", "Help", "help"),
    Key("q", "Close this screen, or quit", "leave"),
    Key("ctrl+c ctrl+q", "Quit", "quit"),
)


def nearest_beyond(values: Sequence[float], start: float, direction: int) -> float | None:
    beyond = [value for value in values if (value - start) * direction > 0]
    return min(beyond, key=lambda value: abs(value - start), default=None)


def next_speed(speeds: Sequence[float], speed: float, direction: int) -> float:
    """What + or - makes of a speed."""
    choice = nearest_beyond(speeds, speed, direction)
    return speed if choice is None else choice


def in_words(shown: str) -> str:
    """Without Unicode, arrows would be drawn as < and v, which are other keys."""
    arrows = [
        name for character in shown for name, arrow in _SHOWN_AS.items() if arrow == character
    ]
    return "/".join(arrows) or shown
