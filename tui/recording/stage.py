"""The app with no terminal and a clock of our own: fast, and the same every time."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

from textual import events
from textual.pilot import Pilot

from soupscope.core.errors import InputError
from soupscope.core.files import replacing

from ..app import FRAMES_PER_SECOND, SoupscopeApp
from ..outputs import check_output
from ..screens.base import BaseScreen
from ..terminal.capabilities import Capabilities
from ..terminal.picture import Picture
from ..widgets.bars import LEAST_SIZE
from .cast import checked_speed
from .recorder import Recorder
from .sinks import SUFFIXES, Sink, make_sink

FRAME = 1 / FRAMES_PER_SECOND


@dataclass(frozen=True)
class Production:
    """How a recording is to be made, and where it goes."""

    output: Path
    size: tuple[int, int] = (80, 24)
    theme: str = "dark"
    speed: float = 1.0
    cast_version: int = 2
    force: bool = False
    title: str = ""

    def __post_init__(self) -> None:
        check_output(self.output, SUFFIXES, self.force)
        if self.size[0] < LEAST_SIZE[0] or self.size[1] < LEAST_SIZE[1]:
            raise InputError("that size is too small; give at least {}x{}".format(*LEAST_SIZE))
        checked_speed(self.speed)

    def record(
        self, first_screen: Callable[[], BaseScreen], direct: Callable[["Stage"], Awaitable[None]]
    ) -> None:
        async def perform(sink: Sink) -> None:
            async with staged(first_screen, self.size, self.theme, sink, self.speed) as stage:
                await direct(stage)
                sink.close(stage.recorded)

        with replacing(self.output) as stream:
            suffix = self.output.suffix.lower()
            asyncio.run(
                perform(make_sink(suffix, stream, self.size, self.cast_version, self.title))
            )


class Stage:
    def __init__(self, app: SoupscopeApp, pilot: Pilot[str], speed: float) -> None:
        self.app, self._pilot, self._speed = app, pilot, speed
        self.recorded = 0.0
        """Seconds of recording so far."""
        self._layout: object = None

    @property
    def screen(self) -> BaseScreen:
        assert self.app.front is not None
        return self.app.front

    async def press(self, key: str) -> None:
        character = " " if key == "space" else key if len(key) == 1 else None
        await self.app.on_event(events.Key(key, character))
        await self.settle()

    async def wait(self, seconds: float) -> None:
        """Seconds of the app's time, which the recording's speed shortens."""
        frames = max(round(seconds / self._speed / FRAME), 1)
        for _ in range(frames):
            await self.frame(seconds / frames)

    async def frame(self, seconds: float | None = None) -> None:
        """Record what is on show, then let a frame's time pass."""
        seconds = FRAME * self._speed if seconds is None else seconds
        await self.settle()
        self.app.recorder.capture(self.recorded)
        self.recorded += seconds / self._speed
        self.app.tick(seconds)

    async def settle(self) -> None:
        """Bring the picture up to date."""
        app = self.app
        app.redraw()
        screen = app.screen
        while self._layout != (
            layout := (screen, [(c.styles.height, c.size) for c in screen.children])
        ):
            self._layout = layout
            for _ in range(3):  # a change of height takes Textual a few rounds of messages
                await self._pilot.pause(0)
        await asyncio.sleep(0)
        update = screen._compositor.render_update(full=True, screen_stack=app._background_screens)
        app.picture.draw(update.render_segments(app.console))  # type: ignore[union-attr]


@asynccontextmanager
async def staged(
    first_screen: Callable[[], BaseScreen],
    size: tuple[int, int] = (80, 24),
    theme: str = "dark",
    sink: Sink | None = None,
    speed: float = 1.0,
    capabilities: Capabilities | None = None,
) -> AsyncIterator[Stage]:
    picture = Picture(capabilities or Capabilities(), *size)
    app = SoupscopeApp(first_screen, picture, Recorder(picture, sink=sink), theme, scripted=True)
    try:
        async with app.run_test(headless=False, size=size) as pilot:
            stage = Stage(app, pilot, speed)
            app.tick(0)
            await stage.settle()
            yield stage
    finally:
        for finish in app.at_exit:
            finish()
