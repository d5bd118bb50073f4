"""A cast played into a terminal that exists only in memory.

Only its cells ever reach the real terminal, so a stranger's cast can draw and do nothing else.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from functools import lru_cache
from typing import Any

import pyte
from pyte.screens import Char

from soupscope.tui.terminal.capabilities import printable
from soupscope.tui.terminal.pens import BOLD, ITALIC, REVERSE, UNDERLINE, Pen, nearest_colour
from soupscope.tui.terminal.picture import Cell

from .cast import Cast, read_size

_NAMES = ("black", "red", "green", "brown", "blue", "magenta", "cyan", "white")
_NAMED = {name: n for n, name in enumerate([*_NAMES, *(f"bright{name}" for name in _NAMES)])}
_NAMED["bfightmagenta"] = 13  # as pyte spells it for backgrounds
_ALTERNATE_SCREENS = {47, 1047, 1049}
_UNKNOWN_TO_PYTE = re.compile(
    r"\x1b[P_^X].*?(?:\x1b\\|\x07)|\x1b\[[<=>][0-9;]*[a-zA-Z]|\x1b\[[?0-9;]*\$[a-z]", re.DOTALL
)
_UNFINISHED = re.compile(r"\x1b(?:\[[0-9;:<=>?$]*|[P_^X][^\x1b\x07]*\x1b?)?\Z")
_COLON_COLOURS = re.compile(r"\x1b\[[0-9;]*:[0-9;:]*m")
_LONGEST_SEQUENCE = 65_536
_MOST_WAYPOINTS = 40
_LEAST_WAYPOINT_GAP = 50_000


class _Screen(pyte.Screen):
    """pyte's screen, with the alternate one that full-screen programs use."""

    _primary: Any = None

    def set_mode(self, *modes: int, **options: Any) -> None:
        if options.get("private") and _ALTERNATE_SCREENS & {*modes} and self._primary is None:
            self._primary = deepcopy((dict(self.buffer), self.cursor))
            self.erase_in_display(2)
        super().set_mode(*modes, **options)

    def reset_mode(self, *modes: int, **options: Any) -> None:
        if options.get("private") and _ALTERNATE_SCREENS & {*modes} and self._primary is not None:
            (lines, self.cursor), self._primary = self._primary, None
            self.buffer.clear()
            self.buffer.update(lines)
            self.dirty.update(range(self.lines))
        super().reset_mode(*modes, **options)


class Emulator:
    def __init__(self, cast: Cast) -> None:
        self.cast = cast
        self._times = [event.seconds for event in cast.events]
        total = sum(len(event.data) for event in cast.events)
        self._waypoint_gap = max(total // _MOST_WAYPOINTS, _LEAST_WAYPOINT_GAP)
        self._waypoints: dict[int, tuple[Any, ...]] = {}
        self._screen = _Screen(*cast.size)
        self._played = self._fed = 0
        self._held = ""
        self._rows: list[list[Cell]] = []
        self._keep_waypoint()
        self._restore(0)

    @property
    def seconds(self) -> float:
        """The time of the last event played."""
        return self._times[self._played - 1] if self._played else 0.0

    def seek(self, seconds: float, most_characters: float = float("inf")) -> bool:
        """Play up to this time, or as near as the limit allows. Says whether it got there."""
        goal = bisect_right(self._times, seconds)
        nearest = max(index for index in self._waypoints if index <= goal)
        if not nearest <= self._played <= goal:
            self._restore(nearest)
        limit = self._fed + most_characters
        while self._played < goal and self._fed < limit:
            _, code, data = self.cast.events[self._played]
            self._played += 1
            if code == "o":
                self._feed(data)
            elif code == "r":
                self._screen.resize(*reversed(read_size(data)))
            if self._fed >= len(self._waypoints) * self._waypoint_gap:
                self._keep_waypoint()
        return self._played == goal

    def rows(self) -> list[list[Cell]]:
        screen = self._screen
        self._rows = [
            list(self._cells(y)) if y in screen.dirty or y >= len(self._rows) else self._rows[y]
            for y in range(screen.lines)
        ]
        screen.dirty.clear()
        return self._rows

    def _cells(self, y: int) -> Iterator[Cell]:
        line = self._screen.buffer[y]
        return (_cell(line[x]) for x in range(self._screen.columns))

    def _feed(self, data: str) -> None:
        self._fed += len(data)
        data, self._held = self._held + data, ""
        if (unfinished := _UNFINISHED.search(data)) and len(unfinished[0]) < _LONGEST_SEQUENCE:
            data, self._held = data[: unfinished.start()], unfinished[0]
        data = _COLON_COLOURS.sub(lambda m: m[0].replace("::", ":").replace(":", ";"), data)
        data = _UNKNOWN_TO_PYTE.sub("", data)
        if not self._try(data):
            for piece in re.split("(?=\x1b)", data):
                self._try(piece)

    def _try(self, data: str) -> bool:
        """pyte raises on sequences with the wrong parameters, which a terminal would ignore."""
        with suppress(TypeError, ValueError, IndexError, KeyError, UnboundLocalError):
            self._stream.feed(data)
            return True
        return False

    def _keep_waypoint(self) -> None:
        self._waypoints[self._played] = _copied(self._screen), self._fed, self._held

    def _restore(self, index: int) -> None:
        screen, self._fed, self._held = self._waypoints[index]
        self._screen, self._played = _copied(screen), index
        self._stream = pyte.Stream(self._screen)
        self._rows = []


def _copied(screen: _Screen) -> _Screen:
    """Characters are immutable, so copying each line is enough, and far quicker than deepcopy."""
    buffer = screen.buffer.copy()
    for y, line in buffer.items():
        buffer[y] = type(line)(line.default)
        buffer[y].update(line)
    return deepcopy(screen, {id(screen.buffer): buffer})


@lru_cache(maxsize=16_384)
def _cell(char: Char) -> Cell:
    flags = {
        BOLD: char.bold,
        ITALIC: char.italics,
        UNDERLINE: char.underscore,
        REVERSE: char.reverse,
    }
    attributes = frozenset(attribute for attribute, is_set in flags.items() if is_set)
    return printable(char.data), Pen(_colour(char.fg), _colour(char.bg), attributes)


def _colour(name: str) -> int | None:
    if re.fullmatch("[0-9a-f]{6}", name):
        red, green, blue = bytes.fromhex(name)
        return nearest_colour((red, green, blue))
    return _NAMED.get(name)
