"""What all screens share: a stack of canvases, a notice line, a footer, and taking input.

A screen lays out frames. What its keys do lives in small controllers that it owns.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, cast

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from soupscope.tui.drawing.bars import LEAST_SIZE, Footer, Hint, Message, Notice
from soupscope.tui.drawing.canvas import Canvas, Frame
from soupscope.tui.drawing.clicks import Click, Spot

from .dialogue import Dialogue
from .host import Host
from .keys import NEVER_TYPED, Action, Key, KeyTable, arrows_in, in_words

Areas = Sequence[tuple[Frame, int]]
"""Frames with their heights, from the top."""
ClickTable = Mapping[Spot, Callable[[Any], object]]
"""What a click on each kind of spot does. On a kind that is left out, it does nothing."""


class BaseScreen(Screen[None]):
    DEFAULT_CSS = "BaseScreen { overflow: hidden hidden; }"
    AREAS: ClassVar[int] = 1
    """How many `areas` returns."""
    DRAGGABLE: ClassVar[tuple[int, ...]] = ()
    """The areas in which dragging the mouse counts as clicking."""

    def __init__(self) -> None:
        super().__init__()
        self.host = cast(Host, self.app)
        self.dialogue = Dialogue(self.host)
        self._canvases = [Canvas(draggable=n in self.DRAGGABLE) for n in range(self.AREAS + 2)]

    # What each screen fills in.

    def areas(self, width: int, height: int) -> Areas:
        raise NotImplementedError

    def key_table(self) -> KeyTable:
        return {}

    def click_table(self) -> ClickTable:
        return {}

    def hints(self) -> tuple[Hint, ...]:
        """The keys to name in the footer, the most useful first."""
        return ()

    def help_hint(self) -> Hint:
        return Hint("?", "help")

    def leaving_hint(self) -> Hint:
        return Hint("q", "quit" if self.is_first else "back")

    def common_keys(self) -> tuple[Key, ...]:
        """Those of the app's own keys that work here."""
        return self.host.common_keys

    def standing_notice(self) -> Notice:
        """What the notice line says when there is no news."""
        return Notice()

    def hides_foot(self) -> bool:
        return False

    def about(self) -> tuple[str, ...]:
        """Paragraphs for this screen's help."""
        return ()

    def tick(self, seconds: float) -> None:
        """Time passes. Only the screen in front is told."""

    def tick_behind(self, seconds: float, front: "BaseScreen") -> None:
        """Time passes while another screen covers this one."""

    def wheel(self, direction: int) -> None:
        """The mouse's wheel was turned: 1 is down, -1 up."""

    def pasted(self, text: str) -> None:
        """Text was pasted with no prompt open."""

    # Drawing.

    def compose(self) -> ComposeResult:
        yield from self._canvases

    def on_mount(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        width, height = self.host.picture.size
        if width < LEAST_SIZE[0] or height < LEAST_SIZE[1]:
            cure = "Make it at least {}x{}, or press q to quit.".format(*LEAST_SIZE)
            message = Message(f"Terminal too small ({width}x{height}).", (cure,))
            hidden = [(Notice(), 0)] * (len(self._canvases) - 1)
            areas: Areas = [(message, height), *hidden]
        else:
            foot = self._foot(width)
            areas = [*self.areas(width, height - sum(rows for _, rows in foot)), *foot]
        for canvas, (frame, rows) in zip(self._canvases, areas, strict=True):
            canvas.show(frame, self.host.palette, width, max(rows, 0))

    def _foot(self, width: int) -> Areas:
        notice = self._notice()
        last_line = self.dialogue.prompt or self._footer()
        if self.hides_foot():
            return [(notice, 0), (last_line, 0)]
        return [(notice, notice.height(width)), (last_line, 1)]

    def _notice(self) -> Notice:
        if prompt := self.dialogue.prompt:
            return Notice(prompt.error, "alarm") if prompt.error else Notice(prompt.question, "key")
        if self.host.caption:
            return Notice(self.host.caption, "life")
        standing = self.standing_notice()
        if standing.progress is not None:
            return standing
        return self.dialogue.news or standing

    def _footer(self) -> Footer:
        hints = (*self.hints(), self.help_hint(), self.leaving_hint())
        if not self.host.picture.capabilities.unicode:
            hints = tuple(replace(hint, spelling=in_words(hint.key)) for hint in hints)
        return Footer(hints, self.host.recorder.is_announced)

    # Input.

    def all_keys(self) -> list[Key]:
        groups = (*self.key_table().values(), self.common_keys())
        return [key for group in groups for key in group]

    def press(self, key: str, character: str | None = None) -> bool:
        """Act on a key. False if it is not this screen's, and so is left for a focused widget."""
        character = character if character and character.isprintable() else None
        if self.dialogue.prompt and key not in NEVER_TYPED:
            self.dialogue.type(key, character)
            self.host.redraw()
            return True
        found = next((each for each in self.all_keys() if each.is_pressed_by(key, character)), None)
        if found is None or self._focused_widget_takes(key, character):
            return False
        self.perform(found.action)
        return True

    def _focused_widget_takes(self, key: str, character: str | None) -> bool:
        """While a text field has the focus, q is a letter and an arrow moves its cursor."""
        if self.focused is None or key == "ctrl+c":
            return False
        binding = self.active_bindings.get(key)
        is_bound = binding is not None and binding.node is self.focused
        return is_bound or self.focused.check_consume_key(key, character)

    def paste(self, text: str) -> bool:
        """False if the text is left for a focused widget."""
        if prompt := self.dialogue.prompt:
            self.dialogue.prompt = prompt.typed(text.rstrip("\r\n"))
            self.host.redraw()
        elif self.focused is None:
            self.perform(partial(self.pasted, text))
        else:
            return False
        return True

    def perform(self, action: Action) -> None:
        self.dialogue.attempt(action)
        self.host.redraw()

    def click(self, click: Click) -> None:
        table = {Spot.KEY: self._press_shown, **self.click_table()}
        if click.spot in table:
            self.perform(partial(table[click.spot], click.value))

    def _press_shown(self, shown: str) -> None:
        """A key's name was clicked. Of a pair of arrows, the first counts."""
        arrows = arrows_in(shown)
        name = arrows[0] if arrows else shown
        for key in self.all_keys():
            if in_words(key.shown) == name:
                key.action()
                return

    def on_canvas_clicked(self, message: Canvas.Clicked) -> None:
        if self.dialogue.prompt is None:
            self.click(message.click)
            if message.is_double and message.click.spot in (Spot.ROW, Spot.SLOT):
                self.press("enter")

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.perform(partial(self.wheel, 1))

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.perform(partial(self.wheel, -1))

    # Leaving.

    @property
    def is_first(self) -> bool:
        return self.app.screen_stack[0] is self

    def leave(self) -> None:
        if self.is_first:
            self.app.exit()
        else:
            self.app.pop_screen()
