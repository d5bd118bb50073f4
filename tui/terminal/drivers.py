"""Textual drivers that draw into the app's picture: one for a terminal, and one for none."""

import os
import select
import signal
import sys
import termios
from contextlib import suppress
from typing import Any, Protocol, cast

from textual import events
from textual.app import App
from textual.drivers.headless_driver import HeadlessDriver
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from .keyboard import Keyboard
from .picture import Picture, is_frame
from .sender import Sender

_PATIENCE = 1.5
"""Seconds that quitting waits for a stalled terminal."""
_ESCAPE_POLL = 0.02
_SYNCHRONISE = ("\x1b[?2026h", "\x1b[?2026l")


class _HasPicture(Protocol):
    picture: Picture


class TerminalDriver(LinuxDriver):
    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self._picture = cast(_HasPicture, app).picture
        self.sender = Sender(self._picture, sys.stdout.fileno(), self._hang_up)
        self._raw_modes: list[Any] | None = None
        """The terminal's modes as we need them, while it is ours."""

    def suspend(self) -> None:
        """Stop the whole job, as the terminal's own Ctrl-Z does, and go on when it is resumed.

        Under make or a script, the shell waits for those, and not for us. With no shell to return
        to, the system ignores this signal, and so we simply go on.
        """
        if self._raw_modes is None:
            return
        self.suspend_application_mode()
        handler = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        os.killpg(0, signal.SIGTSTP)
        signal.signal(signal.SIGTSTP, handler)
        with suppress(termios.error):  # in the background, this stops us until `fg`
            termios.tcsetattr(self.fileno, termios.TCSANOW, termios.tcgetattr(self.fileno))
        self.resume_application_mode()

    def _sigtstp_application(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(self.suspend)

    def _sigcont_application(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(self._take_terminal_back)

    def _take_terminal_back(self) -> None:
        """After a stop that we could not prepare for, a shell may have changed modes and screen."""
        if self._raw_modes is not None:
            with suppress(termios.error):
                termios.tcsetattr(self.fileno, termios.TCSANOW, self._raw_modes)
            self.sender.repaint()

    def write(self, data: str) -> None:
        if is_frame(data):
            self._picture.draw(data)
            self.sender.wake()
        elif data not in _SYNCHRONISE:
            self.sender.command(data)

    def start_application_mode(self) -> None:
        super().start_application_mode()  # type: ignore[no-untyped-call]
        with suppress(termios.error):
            self._raw_modes = termios.tcgetattr(self.fileno)
        self.sender.repaint()

    def disable_input(self) -> None:
        self.sender.stop_painting(_PATIENCE)
        super().disable_input()

    def stop_application_mode(self) -> None:
        self._raw_modes = None
        self.sender.stop_painting(_PATIENCE)
        self.write("\x1b[0m")
        super().stop_application_mode()
        self.sender.drain(_PATIENCE)

    def process_message(self, message: Message) -> None:
        if isinstance(message, events.CursorPosition):
            self.sender.answered()
        else:
            super().process_message(message)

    def run_input_thread(self) -> None:
        """Unlike Textual's, this survives any bytes, and notices the end of input."""
        keyboard = Keyboard()
        while not self.exit_event.is_set():
            is_ready = select.select([self.fileno], [], [], _ESCAPE_POLL)[0]
            try:
                data = os.read(self.fileno, 4096) if is_ready else b""
            except BlockingIOError:
                continue
            except OSError:
                data = b""
            if is_ready and not data:
                self._hang_up()
                return
            for message in keyboard.feed(data):
                self.process_message(message)

    def _hang_up(self) -> None:
        with suppress(RuntimeError):  # the app has ended already
            self._loop.call_soon_threadsafe(self._app.exit)


class OffscreenDriver(HeadlessDriver):
    """For scripts, which take each frame when they choose. Keeps what else the app would send."""

    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self.commands: list[str] = []

    @property
    def is_headless(self) -> bool:
        return False

    def write(self, data: str) -> None:
        if not is_frame(data):
            self.commands.append(data)
