"""The application: one clock, one picture and one recorder for whichever screen is in front."""

import asyncio
import logging
import signal
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from logging.handlers import QueueHandler

from textual import events
from textual.app import App, ScreenStackError, SystemCommand
from textual.content import Content
from textual.screen import Screen

from soupscope.tui.drawing.palette import THEMES, Palette
from soupscope.tui.terminal.capabilities import FRAMES_PER_SECOND
from soupscope.tui.terminal.clipboard import copy_with_tmux
from soupscope.tui.terminal.drivers import OffscreenDriver, TerminalDriver
from soupscope.tui.terminal.internals import keep_faults_quiet, keep_true_colours, sender_of
from soupscope.tui.terminal.picture import Picture

from .common_keys import CommonKeys
from .keys import NEVER_TYPED
from .notices import NOTICES
from .recorder import Recorder
from .screen import BaseScreen

_ANSWER_SECONDS = 0.4
_BYTES_PER_FRAME = 800
"""On a slow link, frames come no faster than leaves this much for each."""


class SoupscopeApp(App[str]):
    """The `Host` of every screen. That protocol says what its attributes mean."""

    CSS = """
    CommandPalette SearchIcon { display: none; }
    CommandPalette CommandInput { padding-left: 2; }
    """

    def __init__(
        self,
        first_screen: Callable[[], BaseScreen],
        picture: Picture,
        recorder: Recorder,
        theme: str = "dark",
        *,
        scripted: bool = False,
    ) -> None:
        self.picture = picture
        self.recorder = recorder
        super().__init__(driver_class=OffscreenDriver if scripted else TerminalDriver)
        keep_true_colours(self)
        keep_faults_quiet(self)
        self.animation_level = "none"
        self.is_scripted = scripted
        self.now = 0.0
        self.caption = ""
        self.at_exit: list[Callable[[], str | None]] = []
        self.common_keys = CommonKeys(self, self).keys()
        self._answering_until = 0.0
        self._make_first_screen = first_screen
        if not scripted:  # standard error is under the screen
            logging.getLogger("soupscope").addHandler(QueueHandler(NOTICES))
            logging.getLogger("soupscope").propagate = False
        self._set_look(theme)

    @property
    def is_behind(self) -> bool:
        sender = sender_of(self)
        return sender is not None and sender.is_behind

    @property
    def front(self) -> BaseScreen | None:
        """The screen in front, unless that is one of Textual's own, such as the palette."""
        with suppress(ScreenStackError):
            return self.screen if isinstance(self.screen, BaseScreen) else None
        return None

    def get_default_screen(self) -> Screen[None]:
        return self._make_first_screen()

    def on_mount(self) -> None:
        if self.is_scripted:
            return
        loop = asyncio.get_running_loop()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            loop.add_signal_handler(number, self.exit)
        bandwidth = self.picture.capabilities.bandwidth or float("inf")
        started = time.monotonic()
        self.set_interval(
            1 / min(FRAMES_PER_SECOND, bandwidth / _BYTES_PER_FRAME),
            lambda: self.tick(time.monotonic() - started - self.now),
        )

    def tick(self, seconds: float) -> None:
        self.now += seconds
        failure = None if self.is_scripted else self.recorder.capture(self.now)
        if screen := self.front:
            if failure:
                screen.dialogue.complain(failure)
            if not self.is_scripted:
                _say_what_was_logged(screen)
            for covered in self.screen_stack[:-1]:
                if isinstance(covered, BaseScreen):
                    covered.tick_behind(seconds, screen)
            screen.tick(seconds)
            # The newest rows are sent first, so none may overtake the answer to a key.
            if not (self.is_behind and time.monotonic() < self._answering_until):
                self.redraw()

    def redraw(self) -> None:
        if screen := self.front:
            screen.redraw()

    def repaint(self) -> None:
        if sender := sender_of(self):
            sender.repaint()

    def copy(self, text: str, name: str) -> str:
        if not self.is_scripted and copy_with_tmux(text):
            return f"Copied {name} to tmux's buffer."
        self.copy_to_clipboard(text)  # a request to the terminal, which never answers
        return f"Sent {name} to the clipboard, if this terminal allows that."

    def switch_theme(self) -> None:
        self._set_look(THEMES[1 - THEMES.index(self._look)])

    def _set_look(self, theme: str) -> None:
        self._look = theme
        self.palette = Palette.choose(theme, self.picture.capabilities.colours)
        textual_theme = self.palette.textual_theme()
        self.register_theme(textual_theme)
        self.theme = textual_theme.name

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Resize):
            self.picture.resize(*event.size)
            self.repaint()
            self.redraw()
        if not self._screen_takes(event):
            await super().on_event(event)

    def _screen_takes(self, event: events.Event) -> bool:
        """Keys are acted on here and now, so that each finds the screen that the last one left.

        Textual's own bindings go through queues, where keys typed ahead can overtake each other.
        """
        if event.is_forwarded:  # on its way back from a widget
            return False
        screen = self.front
        if screen is None:
            return isinstance(event, events.Key) and self._press_over_palette(event.key)
        if isinstance(event, events.Key):
            self._answering_until = time.monotonic() + _ANSWER_SECONDS
            return screen.press(event.key, event.character)
        return isinstance(event, events.Paste) and screen.paste(event.text)

    def _press_over_palette(self, key: str) -> bool:
        """As in a prompt, ctrl+c cancels."""
        if key == "ctrl+c":
            self.post_message(events.Key("escape", None))
            return True
        for common in self.common_keys:
            if key in NEVER_TYPED and common.is_pressed_by(key, None):
                common.action()
                return True
        return False

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        if not isinstance(screen, BaseScreen):
            return
        for key in screen.all_keys():
            if key.is_offered:
                shown = Content(f"key: {key.shown}").markup
                yield SystemCommand(key.description, shown, partial(screen.perform, key.action))


def _say_what_was_logged(screen: BaseScreen) -> None:
    while not NOTICES.empty():
        notice = NOTICES.get()
        is_warning = notice.levelno >= logging.WARNING
        screen.dialogue.say(notice.getMessage(), "alarm" if is_warning else "accent")
