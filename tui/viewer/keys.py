"""The viewer's keys and help."""

from ..screens.keys import Key, KeyTable
from ..widgets.tapes import MARKS_HELP

KEYS: KeyTable = {
    "The run": (
        Key("space", "Pause or go on; in the past, replay from there", "toggle"),
        Key(". shift+right", "One epoch forwards", "step", 1),
        Key("+ =", "Faster", "change_pace", 1),
        Key("- _", "Slower", "change_pace", -1),
        Key("b", "Pause and ring the bell at the transition", "toggle_alarm"),
        Key("c", "Continue a run whose engine has stopped", "resume"),
        Key("d", "Quit, but leave the run going", "detach"),
        Key("K", "Keep this run: never prune it", "keep"),
        Key("f", "Fork a new run from this epoch", "fork"),
    ),
    "Time": (
        Key("left", "Rewind along the timeline", "travel", -1),
        Key("right", "Go forwards along the timeline", "travel", 1),
        Key(", shift+left", "One epoch back", "step", -1),
        Key("e", "Go to an epoch", "ask_epoch"),
        Key("t", "Go to the transition", "to_transition"),
        Key("l", "Return to the newest epoch", "live"),
        Key("escape", "Cancel a seek or a search", "cancel"),
    ),
    "Programs": (
        Key("down j", "Select the next row", "move", 1),
        Key("up k", "Select the row before", "move", -1),
        Key("pagedown", "Page down", "page", 1),
        Key("pageup", "Page up", "page", -1),
        Key("home", "First row", "scroll_to", 0),
        Key("end", "Last row", "scroll_to", 1),
        Key("g", "Go to a program by its number", "ask_slot"),
        Key("enter", "Debug the selected meeting", "open"),
        Key("y", "Copy the selected program", "copy"),
    ),
    "Views": (
        Key("tab", "Next view", "next_tab", 1),
        Key("shift+tab", "View before", "next_tab", -1),
        Key("1", "Soup: every program", "show_tab", "Soup"),
        Key("2 h", "History: the selected program through time", "show_tab", "History"),
    ),
}

ABOUT = (
    "This is a soup of programs that began as noise. In each epoch they pair up, each pair runs as "
    "one tape on which code can rewrite code, and the halves go back. Wait for a program that "
    "copies itself: it takes over, and high-order entropy leaps past 1. That is the transition.",
    "High-order entropy, in bits per byte, is how much better the soup compresses than its byte "
    "frequencies alone explain. It is near 0 for noise and high for many copies of a few programs.",
    "Ops per pair counts the instructions that a pair executes, leaving out bytes that do nothing.",
    f"The panel below the soup plays the selected program's next meeting. {MARKS_HELP}",
    "The mouse works too: click or drag on the timeline, click a row, double-click to debug it.",
)
