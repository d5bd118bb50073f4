"""The viewer's keys and help."""

from ..screens.keys import Key, KeyTable
from ..widgets.tapes import MARKS_HELP

KEYS: KeyTable = {
    "The run": (
        Key("space", "Pause or go on; in the past, replay from there", "pause"),
        Key(". shift+right", "One epoch forwards", "step", 1),
        Key("+ =", "Faster", "change_pace", 1),
        Key("- _", "Slower", "change_pace", -1),
        Key("b", "Pause and ring the bell at the transition", "toggle_alarm"),
        Key("c", "Continue a run whose engine has stopped", "resume"),
        Key("d", "Quit, but leave the run going", "detach"),
        Key("K", "Keep this run: never prune it", "keep"),
        Key("f", "Fork a new run from this epoch", "fork"),
        Key("n", "New run from a preset", "choose_preset"),
    ),
    "Time": (
        Key("left", "Rewind along the timeline; on the map, go left", "sideways", -1),
        Key("right", "Go forwards; on the map, go right", "sideways", 1),
        Key("<", "Rewind along the timeline, in any view", "travel", -1),
        Key(">", "Go forwards along the timeline, in any view", "travel", 1),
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
        Key("/", "Search the soup for a pattern", "search"),
    ),
    "Views": (
        Key("tab", "Next view", "next_tab", 1),
        Key("shift+tab", "View before", "next_tab", -1),
        Key("1", "Soup: every program", "show_tab", "Soup"),
        Key("2", "Census: the commonest families and programs", "show_tab", "Census"),
        Key("3", "Map: the soup from above", "show_tab", "Map"),
        Key("4", "Charts: every measure over time", "show_tab", "Charts"),
        Key("5 h", "History: the selected program through time", "show_tab", "History"),
        Key("6", "Origin: the birth, once it is found", "show_tab", "Origin"),
        Key("v", "Vary the view: another list, or other colours", "vary"),
        Key("z", "Zoom the map in", "zoom", 1),
        Key("Z", "Zoom the map out", "zoom", -1),
    ),
    "Where it came from": (
        Key("o", "Find the origin of life", "find_origin", False),
        Key("O", "Find the origin of the selected program", "find_origin", True),
        Key("x", "Colour the soup by where each byte came from", "toggle_tracers"),
        Key("]", "Ask about the next byte", "pick_byte", 1),
        Key("[", "Ask about the byte before", "pick_byte", -1),
        Key("X", "Count tracer tokens by replay, and chart them", "count_tokens"),
    ),
}

ABOUT = (
    "This is a soup of programs that began as noise. In each epoch they pair up, each pair runs as "
    "one tape on which code can rewrite code, and the halves go back. Wait for a program that "
    "copies itself: it takes over, and high-order entropy leaps past 1. That is the transition.",
    "Each character is a byte. Instructions are coloured by what they do, 0 is the zero byte, and "
    "a faint dot is a byte that does nothing. Other languages than BFF are shown in hex.",
    "High-order entropy, in bits per byte, is byte entropy (what the frequencies of bytes explain) "
    "minus compressed size (what is left after brotli). It is near 0 for noise, and high for many "
    "copies of a few programs.",
    "Ops per pair counts the instructions that a pair executes, leaving out bytes that do nothing. "
    "The charts of zeros and of each instruction give their share of all bytes.",
    "The replication score, up to 64, counts the bytes that a program passes down five generations "
    "of random partners. A replicator scores 5 or more. Their share is measured on a sample.",
    "A family is the programs with the same working code, whatever their inert bytes, mirror "
    "images included. Groups that chance explains are left out.",
    "A tracer token is a byte's origin (where and when the start or a mutation made it) with its "
    "value. As one program spreads, unique tokens fall, and the top 32 come to cover most bytes.",
    f"The panel below the soup plays the selected program's next meeting. {MARKS_HELP}",
    "The mouse works too: click or drag on the timeline, click a row, double-click to debug it.",
)
