"""A run directory: what is where in it, and who owns it."""

import os
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, Self

from soupscope.core.simulation.world import NEWEST_FORMAT, World
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import write_json
from soupscope.core.support.heartbeats import read_heartbeat
from soupscope.core.support.ownership import Attendance, Claim, Signs, is_attended, is_owned
from soupscope.core.support.places import state_directory
from soupscope.core.support.records import reading_settings

from .run_file import SUFFIX
from .settings import Settings
from .stamp import Stamp, check_stamp, read_stamp, write_stamp

_SETTINGS_NAME = "run.json"


class LostRunError(InputError):
    """The directory is no longer the run that was opened, or is no longer ours to write."""


class RunDirectory:
    def __init__(self, path: Path, settings: Settings) -> None:
        self.path = path.absolute()
        self.settings = settings
        self.stamp: Stamp | None = None
        self.claim: Claim | None = None
        self._files: list[Path] = []
        self.keyframes = self.path / "keyframes"
        self.traced_keyframes = self.path / "traced"
        self.measures = self._file("measures.jsonl")
        self.log = self._file("log.csv")
        self.status = self._file("status.json")
        self.control = self._file("control.json")
        self.origins = self._file("origins.json")
        self.assemblies = self._file("assemblies.json")
        self.tokens = self._file("tokens.json")
        self.joins = self._file("joins.json")
        self.events = self._file("events.jsonl")
        self.watch = self._file("watch.json")
        self.story = self._file("story.json")
        self.reasons = self._file("reasons.json")
        self.last_look = self._file("looked.json")
        self.stop_request = self._file("stop")
        self.scratch_mark = self._file("scratch")
        self.live = self._file("live")
        self.reserve = self._file("reserve")
        self.engine_output = self._file("engine.txt")
        self.engine_signs = Signs(self._file("engine.lock"), self._file("engine.beat"))
        self.viewer_signs = Signs(self._file("viewers.lock"), self._file("viewers.beat"))
        self.stamp_file = self._file("stamp.json")
        self.settings_file = self._file(_SETTINGS_NAME)

    def _file(self, name: str) -> Path:
        self._files.append(self.path / name)
        return self._files[-1]

    @property
    def world(self) -> World:
        return self.settings.world

    @property
    def location(self) -> Path:
        """Where the user knows it to be."""
        return self.path

    @property
    def name(self) -> str:
        return self.location.name

    @property
    def title(self) -> str:
        return title_of(self.location)

    @property
    def own_files(self) -> list[Path]:
        """The files that a run puts at its top level. The settings, which make it one, are last."""
        return list(self._files)

    @property
    def told_note(self) -> Path:
        """The events that the user has been told of, which are kept with the user's state."""
        stamp = self.stamp or read_stamp(self.stamp_file)
        identity = stamp.identity if stamp else self.settings.fingerprint.hex()
        return state_directory() / "told" / f"{identity.encode().hex()}.json"

    @classmethod
    def open(cls, path: Path) -> Self:
        with reading_settings(path / _SETTINGS_NAME, NEWEST_FORMAT) as stored:
            run = cls(path, Settings.from_json(stored))
            if stamp := read_stamp(run.stamp_file):
                check_stamp(stamp, run.settings)
            run.stamp = stamp
        return run

    def save_settings(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        write_json(self.settings_file, self.settings.to_file())

    def save_stamp(self) -> None:
        self.stamp = write_stamp(self.stamp_file, self.settings)

    def take_claim(self) -> Claim:
        """The right to write this run, held until it is closed or handed over."""
        try:
            claim = Claim.take(self.engine_signs)
        except OSError as error:
            path = path_argument(self.path)
            fork = command_line("run", unused_name(self.name), "--load", path)
            raise InputError(
                f"cannot write in {self.path}: {error.strerror}; to go on elsewhere: {fork}"
            ) from None
        if claim is None:
            raise InputError(f"{self.name} is already running{self.whereabouts}; watch or stop it")
        self.claim = claim
        return claim

    def attend(self) -> Attendance:
        """Until this is closed the engine publishes its soup, and the run is not pruned."""
        return Attendance(self.viewer_signs)

    def is_running(self) -> bool:
        return is_owned(self.engine_signs)

    def is_watched(self) -> bool:
        return is_attended(self.viewer_signs)

    @property
    def whereabouts(self) -> str:
        """Words to put after "running", if its engine is on another machine."""
        heartbeat = read_heartbeat(self.engine_signs.heartbeat)
        return f" on {heartbeat.host}" if heartbeat and not heartbeat.is_local else ""

    def check_ours(self) -> None:
        """Call this just before a write, since a process may have been suspended for any time."""
        if self.claim and not self.claim.closed:
            is_ours = self.claim.is_held()
        elif (stamp := read_stamp(self.stamp_file)) is None:
            is_ours = is_run(self.path)
        else:
            is_ours = stamp == self.stamp if self.stamp else stamp.causes == self.settings.causes
        if not is_ours:
            raise LostRunError(f"{self.path} was deleted, moved or taken over while it was in use")


def title_of(path: Path) -> str:
    """A run's name, but `night/3` for one that is named only by its seed."""
    return f"{path.parent.name}/{path.name}" if path.name.isdecimal() else path.name


def is_run(path: Path) -> bool:
    try:
        return (path / _SETTINGS_NAME).is_file()
    except OSError:
        return False


def unused_name(name: str) -> str:
    """A name to suggest for a new run in the working directory."""
    stem = name.lstrip("-").removesuffix(SUFFIX)
    names = (f"{stem}-{number}" for number in count(2))
    return next(each for each in names if not os.path.lexists(each))
