"""The screen that plays a cast."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import ClassVar

from rich.style import Style

from ..palette import Palette
from ..screens.base import Areas, BaseScreen
from ..screens.keys import Key, KeyTable, nearest_beyond, next_speed
from ..terminal.pens import BOLD, COLOUR_TABLE, ITALIC, REVERSE, UNDERLINE, Pen
from ..terminal.picture import Cell
from ..widgets.bars import Hint, Notice, Scrubber
from ..widgets.line import Line
from .cast import Cast
from .emulator import Emulator

_SPEEDS = (0.125, 0.25, 0.5, 1, 2, 4, 8, 16)
_CHARACTERS_PER_TICK = 60_000
"""So that keys still answer during a long seek."""
_CONTROL_ROWS = 3
_CONTROLS_LINGER = 2.5


@dataclass(frozen=True)
class CastFrame:
    rows: list[list[Cell]]

    def draw(self, palette: Palette, width: int, height: int) -> list[Line]:
        lines = []
        for row in self.rows[:height]:
            lines.append(line := Line(palette))
            for pen, cells in groupby(row[:width], key=lambda cell: cell[1]):
                line.add("".join(text for text, _ in cells), _style(pen, palette))
        return lines


@lru_cache(maxsize=4096)
def _style(pen: Pen, palette: Palette) -> Style:
    ink, paper = (None if c is None else "rgb({},{},{})".format(*COLOUR_TABLE[c]) for c in pen[:2])
    flags = {"bold": BOLD, "italic": ITALIC, "underline": UNDERLINE, "reverse": REVERSE}
    words = " ".join(name for name, attribute in flags.items() if attribute in pen.attributes)
    return palette() + Style(color=ink, bgcolor=paper) + Style.parse(words or "none")


class PlayerScreen(BaseScreen):
    KEYS: ClassVar[KeyTable] = {
        "Playing": (
            Key("space", "Pause or play", "pause"),
            Key("right", "Five seconds forwards", "skip", 5),
            Key("left", "Five seconds back", "skip", -5),
            Key(".", "One frame forwards", "step", 1),
            Key(",", "One frame back", "step", -1),
            Key("] n", "Next marker", "to_marker", 1),
            Key("[ N", "Marker before", "to_marker", -1),
            Key("+ =", "Faster", "change_speed", 1),
            Key("- _", "Slower", "change_speed", -1),
            Key("home 0", "Go to the start", "scroll_to", 0),
            Key("end", "Go to the end", "scroll_to", 1),
        )
    }
    AREAS = 2
    DRAGGABLE = (1,)

    def __init__(self, cast: Cast, speed: float = 1.0) -> None:
        super().__init__()
        self._cast, self._emulator = cast, Emulator(cast)
        self._markers = [event for event in cast.events if event.code == "m"]
        self._seconds, self._speed, self._is_playing = 0.0, speed, True
        self._is_caught_up = True
        self._controls_until = _CONTROLS_LINGER

    def tick(self, seconds: float) -> None:
        if self._is_playing and self._is_caught_up:
            self._seconds = min(self._seconds + seconds * self._speed, self._cast.duration)
            self._is_playing = self._seconds < self._cast.duration

    def hides_foot(self) -> bool:
        """If the cast needs the whole terminal, controls show only when paused or just used."""
        is_tight = len(self._emulator.rows()) + _CONTROL_ROWS > self.host.picture.size[1]
        return is_tight and self._is_playing and self.host.now > self._controls_until

    def press(self, key: str, character: str | None = None) -> None:
        self._controls_until = self.host.now + _CONTROLS_LINGER
        super().press(key, character)

    def areas(self, width: int, height: int) -> Areas:
        self._is_caught_up = self._emulator.seek(self._seconds, _CHARACTERS_PER_TICK)
        duration, bar_rows = self._cast.duration or 1, int(not self.hides_foot())
        marks = tuple(marker.seconds / duration for marker in self._markers)
        scrubber = Scrubber(self._seconds / duration, marks)
        return [(CastFrame(self._emulator.rows()), height - bar_rows), (scrubber, bar_rows)]

    def standing_notice(self) -> Notice:
        cast, rows, (width, height) = self._cast, self._emulator.rows(), self.host.picture.size
        state = "▶" if self._is_playing else "■ end" if self._seconds >= cast.duration else "‖"
        parts = [f"{state} {_clock(self._seconds)} of {_clock(cast.duration)}"]
        parts += [f"{self._speed:g}×"] * (self._speed != 1)
        if len(rows[0]) > width or len(rows) > height:
            parts.append(f"cropped: it is {len(rows[0])}x{len(rows)}")
        parts += ["the file is cut short"] * cast.is_cut
        parts += [f"◆ {m.data or 'marker'}" for m in self._markers if m.seconds <= self._seconds][
            -1:
        ]
        return Notice(" · ".join(filter(None, [*parts, cast.title]))[: width - 2], "accent")

    def hints(self) -> tuple[Hint, ...]:
        space = Hint("space", "pause" if self._is_playing else "play")
        return (
            space,
            Hint("→←", "seek"),
            Hint("]", "next marker"),
            Hint("+", "faster"),
            Hint("-", "slower"),
        )

    def about(self) -> tuple[str, ...]:
        return (
            "A recording can draw here, and nothing more: it never reaches your terminal itself.",
        )

    def action_pause(self) -> None:
        if self._seconds >= self._cast.duration:
            self._seconds = 0.0
        self._is_playing = not self._is_playing

    def action_skip(self, seconds: float) -> None:
        self._seconds = max(0.0, min(self._seconds + seconds, self._cast.duration))

    def action_wheel(self, direction: int) -> None:
        self.action_skip(direction)

    def action_scroll_to(self, fraction: float) -> None:
        self._seconds = fraction * self._cast.duration

    def action_step(self, direction: int) -> None:
        self._is_playing = False
        self._go_to_nearest([event.seconds for event in self._cast.events], direction)

    def action_to_marker(self, direction: int) -> None:
        if not self._go_to_nearest([marker.seconds for marker in self._markers], direction):
            self.say(f"No {'later' if direction > 0 else 'earlier'} marker.")

    def _go_to_nearest(self, times: list[float], direction: int) -> bool:
        # While playing, a marker only just passed is the one that the user wants to get behind.
        now = self._seconds - (direction < 0 and self._is_playing)
        if (time := nearest_beyond(times, now, direction)) is not None:
            self._seconds = time
        return time is not None

    def action_change_speed(self, direction: int) -> None:
        self._speed = next_speed(_SPEEDS, self._speed, direction)


def _clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
