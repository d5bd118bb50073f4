"""The debugger's keys and help. Where an action has a reverse, that is the same key with shift."""

from soupscope.core.debugging.debugger import BACKWARDS, FORWARDS

from ..screens.keys import Key, KeyTable
from ..widgets.tapes import MARKS_HELP

KEYS: KeyTable = {
    "Moving through the run": (
        Key("right s", "Step forwards", "step", FORWARDS),
        Key("left S", "Step backwards", "step", BACKWARDS),
        Key("down n", "Next real instruction", "step_op", FORWARDS),
        Key("up N", "Real instruction before", "step_op", BACKWARDS),
        Key("]", "Next lap of a loop", "step_lap", FORWARDS),
        Key("[", "Lap before", "step_lap", BACKWARDS),
        Key("}", "Out of this loop", "leave_loop", FORWARDS),
        Key("{", "Back to before this loop", "leave_loop", BACKWARDS),
        Key("w", "Next write", "step_write", FORWARDS),
        Key("W", "Write before", "step_write", BACKWARDS),
        Key("pagedown", "A page of steps forwards", "page", FORWARDS),
        Key("pageup", "A page of steps backwards", "page", BACKWARDS),
        Key("home 0", "Reset to the start", "scroll_to", 0),
        Key("end $", "Go to the end", "scroll_to", 1),
        Key("g", "Go to a step", "ask_step"),
        Key("space", "Play or pause", "play", FORWARDS),
        Key("backspace", "Play backwards", "play", BACKWARDS),
        Key("+ =", "Play faster", "change_speed", 1),
        Key("- _", "Play slower", "change_speed", -1),
    ),
    "Bytes and breakpoints": (
        Key("l shift+right", "Cursor right", "move_cursor", 1),
        Key("h shift+left", "Cursor left", "move_cursor", -1),
        Key("j k shift+down shift+up", "Cursor to the other program", "switch_half"),
        Key(":", "Cursor to a position", "ask_position"),
        Key("o", "Who wrote this byte? Again, to follow it further", "find_writer"),
        Key("b", "Breakpoint at the cursor, on or off", "toggle_breakpoint"),
        Key("B", "Breakpoint on an instruction, on or off", "ask_instruction"),
        Key("v", "Watchpoint on the byte at the cursor, on or off", "toggle_watchpoint"),
        Key("X", "Clear all breakpoints and watchpoints", "clear_stops"),
        Key("c", "Continue to the next of them", "resume", FORWARDS),
        Key("C", "Continue backwards", "resume", BACKWARDS),
    ),
    "Experiments": (
        Key("e", "Edit the starting bytes at the cursor, and rerun", "ask_edit"),
        Key("L", "Load a program or pair (or just paste one)", "ask_load"),
        Key("E", "On a long tape, start again from the cursor", "start_here"),
        Key("x", "Swap A and B", "swap"),
        Key("z", "Partner: zeros", "partner", "zeros"),
        Key("a", "Partner: any random bytes, new each time", "partner", "random"),
        Key("i", "Partner: itself", "partner", "self"),
        Key("G", "Next generation: the offspring becomes the parent", "next_generation"),
        Key("u", "Undo", "undo"),
        Key("U ctrl+r", "Redo", "redo"),
        Key("F", "Fork the run with these programs", "fork"),
        Key("y", "Copy the program at the cursor, as it is now", "copy", "program"),
        Key("Y", "Copy the pair", "copy", "pair"),
        Key("ctrl+y", "Copy the command that reopens this", "copy_command"),
        Key("d", "Save the program at the cursor to a file", "ask_save", "program"),
        Key("D", "Save the pair", "ask_save", "pair"),
    ),
    "Space-time": (
        Key("t", "Show or hide the steps that do nothing", "toggle_noops"),
        Key("tab", "On a narrow screen, show either half or both", "next_window"),
        Key("escape", "Stop playing, or go back to the viewer", "escape"),
    ),
}

ABOUT = (
    "Two programs, A and B, lie end to end on one tape and run as one. You see the machine just "
    "before a step, and a sentence on what that step does. Every move works backwards too.",
    f"{MARKS_HELP} ● is a breakpoint and ○ a watchpoint. Bytes that have changed since the start "
    "are shaded, and those just written glow.",
    "In space-time each row is a step, so copying shows as a growing wedge. If the tape is "
    "wider than the screen, tab switches between its halves and a squeezed view of both.",
    "The result follows each byte through the copies that moved it. A copy is made in reverse when "
    "reading and writing run in opposite directions.",
    "The mouse works too: click a byte or a row, drag the bar at the top, or turn the wheel.",
)
