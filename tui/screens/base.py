"""What all screens share: a stack of canvases, a notice line, a footer, prompts and common keys."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, cast

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from soupscope.core.errors import InputError, describe_error

from ..widgets.bars import LEAST_SIZE, Footer, Hint, Message, Notice
from ..widgets.canvas import Canvas, Frame
from ..widgets.line import Action
from .keys import COMMON_KEYS, Key, KeyTable, in_words
from .prompt import Prompt

if TYPE_CHECKING:
    from ..app import SoupscopeApp

_NOTICE_SECONDS = 6.0
Areas = Sequence[tuple[Frame, int]]
"""Frames with their heights, from the top."""


class BaseScreen(Screen[None]):
    DEFAULT_CSS = "BaseScreen { overflow: hidden hidden; }"
    KEYS: ClassVar[KeyTable] = {}
    AREAS: ClassVar[int] = 1
    """How many `areas` returns."""
    DRAGGABLE: ClassVar[tuple[int, ...]] = ()

    def __init__(self) -> None:
        super().__init__()
        self._canvases = [Canvas(draggable=n in self.DRAGGABLE) for n in range(self.AREAS + 2)]
        self._news: Notice | None = None
        self._news_until = 0.0
        self._prompt: Prompt | None = None

    @property
    def host(self) -> "SoupscopeApp":
        return cast("SoupscopeApp", self.app)

    def areas(self, width: int, height: int) -> Areas:
        raise NotImplementedError

    def hints(self) -> tuple[Hint, ...]:
        return ()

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

    def pasted(self, text: str) -> None:
        """Text was pasted with no prompt open."""

    def all_keys(self) -> Iterator[Key]:
        return (key for group in (*self.KEYS.values(), COMMON_KEYS) for key in group)

    def compose(self) -> ComposeResult:
        yield from self._canvases

    def redraw(self) -> None:
        width, height = self.host.picture.size
        if width < LEAST_SIZE[0] or height < LEAST_SIZE[1]:
            cure = "Make it at least {}x{}, or press q to quit.".format(*LEAST_SIZE)
            areas: Areas = [(Message(f"Terminal too small ({width}x{height}).", (cure,)), height)]
            areas = [*areas, *[(Notice(), 0)] * (self.AREAS + 1)]
        else:
            notice = self._notice()
            foot: Areas = [(notice, notice.height(width)), (self._prompt or self._footer(), 1)]
            foot = [(frame, 0 if self.hides_foot() else rows) for frame, rows in foot]
            areas = [*self.areas(width, height - foot[0][1] - foot[1][1]), *foot]
        for canvas, (frame, rows) in zip(self._canvases, areas, strict=True):
            canvas.show(frame, self.host.palette, width, max(rows, 0))

    def _notice(self) -> Notice:
        if self._prompt:
            prompt = self._prompt
            return Notice(prompt.error, "alarm") if prompt.error else Notice(prompt.question, "key")
        if self.host.caption:
            return Notice(self.host.caption, "life")
        standing = self.standing_notice()
        is_news = self.host.now < self._news_until and standing.progress is None
        return self._news if self._news and is_news else standing

    def _footer(self) -> Footer:
        leave = Hint("q", "quit" if self.host.is_first(self) else "back")
        hints = (*self.hints(), Hint("?", "help"), leave)
        if not self.host.picture.capabilities.unicode:
            hints = tuple(Hint(in_words(hint.key), hint.label) for hint in hints)
        return Footer(hints, self.host.recorder.is_announced)

    def say(self, text: str, style: str = "accent") -> None:
        self._news, self._news_until = Notice(text, style), self.host.now + _NOTICE_SECONDS

    def complain(self, error: Exception) -> None:
        self.say(f"! {describe_error(error)}", "alarm")

    def ask(self, question: str, accept: Callable[[str], object], suggestion: str = "") -> None:
        """Prompt for a line. If `accept` refuses it, the prompt stays open and says why."""
        self._prompt = Prompt(question, accept, suggestion=suggestion)

    def press(self, key: str, character: str | None = None) -> None:
        character = character if character and character.isprintable() else None
        if self._prompt is None:
            names = {key, character}
            if found := next((k for k in self.all_keys() if names & {*k.keys.split()}), None):
                self.perform(found.action)
        elif key in ("escape", "ctrl+c"):
            self._prompt = None
        elif key == "enter":
            self._answer(self._prompt)
        else:
            self._prompt = self._prompt.typed(character) if character else self._prompt.edited(key)
        self.host.redraw()

    def paste(self, text: str) -> None:
        if self._prompt:
            self._prompt = self._prompt.typed(text.rstrip("\r\n"))
        else:
            self._attempt(lambda: self.pasted(text))
        self.host.redraw()

    def perform(self, action: Action) -> None:
        if method := getattr(self, f"action_{action.name}", None):
            self._attempt(lambda: method(*action.arguments))
        self.host.redraw()

    def _attempt(self, action: Callable[[], object]) -> None:
        self._news = None
        try:
            action()
        except (InputError, OSError) as error:
            self.complain(error)

    def _answer(self, prompt: Prompt) -> None:
        self._prompt = None
        try:
            if answer := prompt.text or prompt.suggestion:
                prompt.accept(answer)
        except (InputError, OSError) as error:
            self._prompt = replace(prompt, error=f"! {describe_error(error)}")

    def on_mount(self) -> None:
        self.redraw()

    def on_canvas_clicked(self, message: Canvas.Clicked) -> None:
        if self._prompt is None:
            self.perform(message.action)
            if message.is_double and message.action.name in ("select", "select_slot"):
                self.press("enter")

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.perform(Action("wheel", (1,)))

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.perform(Action("wheel", (-1,)))

    def action_press(self, shown: str) -> None:
        """A key's name was clicked."""
        first = in_words(shown).partition("/")[0] or shown
        if found := next((key for key in self.all_keys() if in_words(key.shown) == first), None):
            self.perform(found.action)

    def action_help(self) -> None:
        from .help import HelpScreen

        self.app.push_screen(HelpScreen(self.about(), {**self.KEYS, "Everywhere": COMMON_KEYS}))

    def action_leave(self) -> None:
        if self.host.is_first(self):
            self.app.exit()
        else:
            self.app.pop_screen()

    def action_quit(self) -> None:
        self.app.exit()

    def action_suspend(self) -> None:
        self.app.action_suspend_process()

    def action_command_palette(self) -> None:
        self.app.action_command_palette()

    def action_record(self) -> None:
        self.say(self.host.recorder.toggle(self.host.now))

    def action_mark(self) -> None:
        if not self.host.recorder.is_recording:
            raise InputError("markers go into a recording; press r to start one")
        self.host.mark("mark")
        self.say("Marked.")

    def action_still(self) -> None:
        self.say(f"Saved {self.host.recorder.save_still()}")

    def action_switch_theme(self) -> None:
        if self.host.picture.capabilities.colours < 256:
            raise InputError("with 16 colours or none, the terminal's own theme is used")
        self.host.switch_theme()

    def action_redraw(self) -> None:
        self.host.repaint()
