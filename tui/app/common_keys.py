"""The keys that work on every screen. Each acts on whichever screen is in front."""

from typing import cast

from textual.app import App

from soupscope.core.support.errors import InputError

from .help import HelpScreen
from .host import Host
from .keys import Key
from .screen import BaseScreen


class CommonKeys:
    def __init__(self, app: App[str], host: Host) -> None:
        self._app = app
        self._host = host

    def keys(self) -> tuple[Key, ...]:
        app = self._app
        return (
            Key("r", "Start or stop recording", self._toggle_recording),
            Key("m", "Put a marker in the recording", self._mark),
            Key("P", "Save a picture of the screen", self._save_still),
            Key("T", "Switch between dark and light", self._switch_theme),
            Key("ctrl+l", "Draw the screen afresh", self._host.repaint),
            Key("ctrl+p", "Search all commands", app.action_command_palette),
            Key("ctrl+z", "Suspend to the shell", app.action_suspend_process),
            Key("? f1", "Help", self._show_help),
            Key("q", "Close this screen, or quit", lambda: self._screen.leave()),
            Key("ctrl+c ctrl+q", "Quit", app.exit),
        )

    @property
    def _screen(self) -> BaseScreen:
        return cast(BaseScreen, self._app.screen)

    def _toggle_recording(self) -> None:
        self._screen.dialogue.say(self._host.recorder.toggle(self._host.now))

    def _mark(self) -> None:
        if not self._host.recorder.is_recording:
            raise InputError("markers go into a recording; press r to start one")
        self._host.recorder.mark("mark")
        self._screen.dialogue.say("Marked.")

    def _save_still(self) -> None:
        self._screen.dialogue.say(f"Saved {self._host.recorder.save_still()}")

    def _switch_theme(self) -> None:
        if self._host.picture.capabilities.colours < 256:
            raise InputError("with 16 colours or none, the terminal's own theme is used")
        self._host.switch_theme()

    def _show_help(self) -> None:
        screen = self._screen
        if isinstance(screen, HelpScreen):
            screen.leave()
        else:
            keys = {**screen.key_table(), "Everywhere": screen.common_keys()}
            self._app.push_screen(HelpScreen(screen.about(), keys))
