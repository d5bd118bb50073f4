"""A run directory: what is where in it, its settings, and its locks."""

import fcntl
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO, Self

from soupscope.core.languages.habitats import Feature
from soupscope.core.simulation.world import World
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import read_json, try_lock, write_json
from soupscope.core.support.units import format_size

FORMAT = 1
MAX_EPOCH = 2**53
DEFAULT_MEASURE_EVERY = 64
DEFAULT_DISK_BUDGET = 512_000_000
KEYFRAME_OVERHEAD = 64
TRACED_SIZE = 9
"""Bytes kept for each byte of the soup when its origin is kept too."""
_LEAST_KEYFRAMES = 2
_LOCK_PATIENCE = 0.3
"""Seconds. A viewer holds the lock for an instant when it checks whether the engine lives."""


@dataclass(frozen=True)
class Settings:
    world: World
    measure_every: int = DEFAULT_MEASURE_EVERY
    disk_budget: int = DEFAULT_DISK_BUDGET
    tracers: bool = False
    given_epochs: tuple[int, ...] = ()
    """Epochs whose soups were copied in, not computed. Their keyframes are never thinned."""
    source: str = ""
    """Where those came from, and what was assumed about them."""

    def __post_init__(self) -> None:
        checked_integer("measure_every", self.measure_every, 1, MAX_EPOCH)
        for epoch in self.given_epochs:
            checked_integer("a loaded epoch", epoch, 0, MAX_EPOCH)
        if self.tracers:
            self.world.language.habitat.require(Feature.TRACERS)
        least = self.least_disk_budget(self.world, self.tracers)
        if self.disk_budget < least:
            raise InputError(
                f"a disk budget of {format_size(self.disk_budget)} is too small for this soup; "
                f"give at least {format_size(least * 1.01)}"
            )

    @staticmethod
    def least_disk_budget(world: World, tracers: bool) -> int:
        """With tracers, half the budget goes to keyframes that hold them."""
        size = 2 * TRACED_SIZE * world.size if tracers else world.size
        return _LEAST_KEYFRAMES * (size + 2 * KEYFRAME_OVERHEAD)

    @property
    def first_epoch(self) -> int:
        return min(self.given_epochs, default=0)

    def is_measured(self, epoch: int) -> bool:
        """Whether a run measures this epoch even if it is not its last."""
        return (epoch > 0 and (epoch - 1) % self.measure_every == 0) or epoch in self.given_epochs


class RunDirectory:
    def __init__(self, path: Path, settings: Settings) -> None:
        self.path = path.absolute()
        self.settings = settings
        self.keyframes = self.path / "keyframes"
        self.traced_keyframes = self.path / "traced"
        self.measures = self.path / "measures.jsonl"
        self.log = self.path / "log.csv"
        self.status = self.path / "status.json"
        self.control = self.path / "control.json"
        self.origins = self.path / "origins.json"
        self.tokens = self.path / "tokens.json"
        self.stop_request = self.path / "stop"
        self.scratch_mark = self.path / "scratch"
        self.live = self.path / "live"
        self.reserve = self.path / "reserve"
        self.engine_output = self.path / "engine.txt"
        self.engine_lock = self.path / "engine.lock"
        self.viewer_lock = self.path / "viewers.lock"

    @property
    def world(self) -> World:
        return self.settings.world

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def own_files(self) -> list[Path]:
        """All that a run puts at its top level. The settings, which make it a run, come last."""
        files = [value for value in vars(self).values() if isinstance(value, Path)]
        return [*(file for file in files if file != self.path), _settings_file(self.path)]

    @classmethod
    def open(cls, path: Path) -> Self:
        file = _settings_file(path)
        try:
            stored = read_json(file)
            if stored["format"] > FORMAT:
                raise InputError(
                    f"its format is version {stored['format']}, and this soupscope reads up to "
                    f"{FORMAT}; upgrade soupscope"
                )
            return cls(path, _settings_from(stored))
        except OSError as error:
            raise InputError(f"cannot read {file}: {error.strerror}") from None
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{file} is damaged; restore it from a copy, or rm the run") from None

    def save_settings(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        stored = {"format": FORMAT, **vars(self.settings), "world": self.world.to_json()}
        write_json(_settings_file(self.path), stored)

    def lock_as_writer(self) -> BinaryIO:
        """The right to write this run, held until every copy of the file is closed."""
        try:
            lock = self.engine_lock.open("ab")
        except OSError as error:
            raise InputError(
                f"cannot write in {self.path}: {error.strerror}; "
                f"to go on elsewhere: soupscope run NEW --load {self.path}"
            ) from None
        deadline = time.monotonic() + _LOCK_PATIENCE
        while not try_lock(lock, fcntl.LOCK_EX):
            if time.monotonic() > deadline:
                lock.close()
                raise InputError(f"{self.name} is already running; watch it, or stop it first")
            time.sleep(0.01)
        return lock

    def lock_as_viewer(self) -> BinaryIO | None:
        """While this is open the engine publishes its soup, and the run is not pruned."""
        try:
            lock = self.viewer_lock.open("rb")
        except OSError:
            return None
        fcntl.flock(lock, fcntl.LOCK_SH)
        return lock

    def is_running(self) -> bool:
        return _is_held(self.engine_lock, "rb", fcntl.LOCK_SH)

    def is_watched(self) -> bool:
        return _is_held(self.viewer_lock, "ab", fcntl.LOCK_EX)


def is_run(path: Path) -> bool:
    try:
        return _settings_file(path).is_file()
    except OSError:
        return False


def _is_held(path: Path, open_mode: str, lock_mode: int) -> bool:
    try:
        with path.open(open_mode) as file:
            return not try_lock(file, lock_mode)  # type: ignore[arg-type]
    except OSError:
        return False


def _settings_file(path: Path) -> Path:
    return path / "run.json"


def _settings_from(stored: dict[str, Any]) -> Settings:
    return Settings(
        World.from_json(stored["world"]),
        stored["measure_every"],
        stored["disk_budget"],
        bool(stored["tracers"]),
        tuple(stored["given_epochs"]),
        str(stored["source"]),
    )
