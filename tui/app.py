"""The application: one clock, one picture and one recorder for whichever screen is in front."""

import asyncio
import logging
import signal
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from logging.handlers import QueueHandler
from queue import SimpleQueue

from rich.console import Console
from textual import events
from textual.app import App, ScreenStackError, SystemCommand
from textual.content import Content
from textual.filter import Monochrome, NoColor
from textual.screen import Screen

from .palette import THEMES, Palette
from .recording.recorder import Recorder
from .screens.base import BaseScreen
from .terminal.drivers import OffscreenDriver, TerminalDriver
from .terminal.picture import Picture

FRAMES_PER_SECOND = 15
_ANSWER_SECONDS = 0.4
_BYTES_PER_FRAME = 800
"""On a slow link, frames come no faster than leaves this much for each."""


class SoupscopeApp(App[str]):
    """Its result, if any, is printed when the terminal is back to normal."""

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
        self.picture, self.recorder = picture, recorder
        super().__init__(driver_class=OffscreenDriver if scripted else TerminalDriver)
        # The picture, not Textual, fits colours to the terminal.
        self.console = Console(
            color_system="truecolor", force_terminal=True, no_color=False, quiet=True
        )
        self._filters = [f for f in self._filters if not isinstance(f, Monochrome | NoColor)]
        self.animation_level = "none"
        self.is_scripted = scripted
        """If so, time passes only by `tick`, and all work is done at once, on this thread."""
        self.now = 0.0
        self.caption = ""
        self._answering_until = 0.0
        self.at_exit: list[Callable[[], str | None]] = []
        """Called once the screen has gone. What they return is printed."""
        self._warnings: SimpleQueue[logging.LogRecord] = SimpleQueue()
        self._make_first_screen = first_screen
        self._set_look(theme)

    @property
    def is_behind(self) -> bool:
        """Whether the terminal has yet to be sent the last frame."""
        return isinstance(self._driver, TerminalDriver) and self._driver.sender.is_behind

    @property
    def front(self) -> BaseScreen | None:
        with suppress(ScreenStackError):
            return self.screen if isinstance(self.screen, BaseScreen) else None
        return None

    def is_first(self, screen: BaseScreen) -> bool:
        return self.screen_stack[0] is screen

    def get_default_screen(self) -> Screen[None]:
        return self._make_first_screen()

    def on_mount(self) -> None:
        if self.is_scripted:
            return
        loop = asyncio.get_running_loop()
        logging.getLogger("soupscope").addHandler(QueueHandler(self._warnings))
        logging.getLogger("soupscope").propagate = False  # standard error is under the screen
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
                screen.complain(failure)
            while not self._warnings.empty():
                screen.say(self._warnings.get().getMessage(), "alarm")
            screen.tick(seconds)
            # The newest rows are sent first, so none may overtake the answer to a key.
            if not (self.is_behind and time.monotonic() < self._answering_until):
                self.redraw()

    def redraw(self) -> None:
        if screen := self.front:
            screen.redraw()

    def repaint(self) -> None:
        if isinstance(self._driver, TerminalDriver):
            self._driver.sender.repaint()

    def mark(self, label: str) -> None:
        self.recorder.mark(label)

    def switch_theme(self) -> None:
        self._set_look(THEMES[1 - THEMES.index(self._look)])

    def _set_look(self, theme: str) -> None:
        self._look = theme
        self.palette = Palette.choose(theme, self.picture.capabilities.colours)
        self.register_theme(textual_theme := self.palette.textual_theme())
        self.theme = textual_theme.name

    async def on_event(self, event: events.Event) -> None:
        """Keys are acted on here and now, so that each finds the screen that the last one left."""
        screen = self.front
        if screen and isinstance(event, events.Key):
            self._answering_until = time.monotonic() + _ANSWER_SECONDS
            screen.press(event.key, event.character)
        elif screen and isinstance(event, events.Paste):
            screen.paste(event.text)
        else:
            if isinstance(event, events.Resize):
                self.picture.resize(*event.size)
                self.repaint()
                self.redraw()
            await super().on_event(event)

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        for key in screen.all_keys() if isinstance(screen, BaseScreen) else ():
            shown = Content(f"key: {key.shown}").markup
            yield SystemCommand(key.description, shown, partial(screen.perform, key.action))  # type: ignore[attr-defined]
