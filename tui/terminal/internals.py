"""What we need from a Textual app that it has no public way to give."""

from typing import Any

from rich.console import Console
from textual._compositor import CompositorUpdate
from textual.app import App
from textual.filter import Monochrome, NoColor

from .drivers import OffscreenDriver, TerminalDriver
from .sender import Sender


def keep_true_colours(app: App[Any]) -> None:
    """Have Textual draw in full colour, whatever the terminal. The picture fits colours to it."""
    app.console = Console(color_system="truecolor", force_terminal=True, no_color=False, quiet=True)
    app._filters = [each for each in app._filters if not isinstance(each, Monochrome | NoColor)]


def keep_faults_quiet(app: App[Any]) -> None:
    """Have an unexpected error end the app without Textual's printing of its traceback."""
    app._fatal_error = app._close_messages_no_wait  # type: ignore[method-assign]


def fault_of(app: App[Any]) -> Exception | None:
    """The error that ended the app, if one did."""
    return app._exception


def sender_of(app: App[Any]) -> Sender | None:
    """None unless the app is on a terminal."""
    return app._driver.sender if isinstance(app._driver, TerminalDriver) else None


def commands_kept(app: App[Any]) -> list[str]:
    """What an app with no terminal would have sent to one, apart from drawing."""
    return app._driver.commands if isinstance(app._driver, OffscreenDriver) else []


def whole_frame(app: App[Any]) -> str:
    """The screen in front as it is now, without waiting for Textual to draw it."""
    update = app.screen._compositor.render_update(full=True, screen_stack=app._background_screens)
    return update.render_segments(app.console) if isinstance(update, CompositorUpdate) else ""
