"""The editor's keys. Each reaches it through tmux and SSH, and none is a character to be typed."""

from collections.abc import Callable
from functools import partial

from soupscope.core.languages.base import AnyLanguage
from soupscope.tui.app.keys import Action, Key, KeyTable

from .document import Document
from .typist import Typist


def editing_keys(
    document: Document, typist: Typist, row: Callable[[], int], escape: Action, copy: Action
) -> KeyTable:
    def leap(direction: int, selecting: bool) -> None:
        document.leap(direction * row(), selecting)

    def undo() -> str:
        return "" if typist.cancel() else document.undo()

    def moves(shift: str, verb: str) -> tuple[Key, ...]:
        selecting = bool(shift)
        return (
            Key(f"{shift}right", f"{verb} right", partial(document.step, 1, selecting)),
            Key(f"{shift}left", f"{verb} left", partial(document.step, -1, selecting)),
            Key(f"{shift}down", f"{verb} down a row", partial(leap, 1, selecting)),
            Key(f"{shift}up", f"{verb} up a row", partial(leap, -1, selecting)),
            Key(f"{shift}home", f"{verb} to the start", partial(document.home, selecting)),
            Key(
                f"{shift}end",
                f"{verb} to the code's end, then on",
                partial(document.end, selecting),
            ),
        )

    return {
        "Editing": (
            Key("enter", "Assemble what has been typed", typist.enter, typist.assembles),
            Key("ctrl+o insert", "Type over, or insert", document.switch_mode),
            Key("backspace", "Delete what is before the cursor", partial(document.erase, -1)),
            Key("delete", "Delete what is at the cursor", partial(document.erase, 1)),
            Key("ctrl+f", "Mirror the selection, or first half, to the far end", document.mirror),
            Key("ctrl+n", "Start from nothing: make this program inert", document.clear),
            Key("ctrl+z", "Undo", undo),
            Key("ctrl+y", "Redo", document.redo),
            Key("escape", "Drop a half-typed instruction, or go back to stepping", escape),
        ),
        "Moving a stretch": (
            Key("tab", "Slide the selection right", partial(document.slide, 1)),
            Key("shift+tab", "Slide it left", partial(document.slide, -1)),
            Key("ctrl+x", "Cut it", document.cut),
            Key("ctrl+c", "Copy it; with nothing selected, as esc", copy),
            Key("ctrl+v", "Put it at the cursor", document.put),
        ),
        "The cursor": moves("", "Go"),
        "Selecting": moves("shift+", "Select"),
    }


def about(language: AnyLanguage, assembles: bool) -> tuple[str, ...]:
    typing = "Glyphs type themselves: a space is inert, and 0 is a zero."
    if assembles:
        typing = (
            "Type an instruction, and enter assembles it at the cursor. In Forth, so does space."
        )
    return (
        f"You are editing the starting bytes. {typing} The answers follow each key.",
        "A program keeps its length. Inserting uses up spare bytes at its end, or else in its "
        "longest gap, and is refused if there are none. In typing over, nothing shifts.",
        "Back in the debugger, u undoes all that you did here at once, and d saves the program.",
        language.manual,
    )
