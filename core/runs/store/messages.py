"""What engine and viewers tell each other, in two small files."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

from soupscope.core.support.files import read_json, write_json

from .directory import RunDirectory


class Phase(StrEnum):
    STARTING = "starting"
    RUNNING = "running"
    PAUSED = "paused"
    FINISHED = "finished"
    STOPPED = "stopped"
    FAILED = "failed"
    DIED = "died"
    """Never written: it is what a reader makes of a live phase with no engine behind it."""

    @property
    def is_live(self) -> bool:
        return self in (Phase.STARTING, Phase.RUNNING, Phase.PAUSED)


@dataclass(frozen=True)
class Status:
    """What the engine says of itself."""

    phase: str = Phase.STOPPED
    epoch: int = 0
    pid: int = 0
    message: str = ""
    goal_epochs: int | None = None
    goal_entropy: float | None = None
    goal_birth: bool = False

    @property
    def is_live(self) -> bool:
        return Phase(self.phase).is_live


@dataclass(frozen=True)
class Control:
    """The wishes of the viewer that started the engine."""

    paused: bool = False
    single_epochs: int = 0
    """How many single epochs have been asked for in all, so that none is missed or done twice."""
    pace: int | None = None
    """The most epochs a second."""
    pause_at_transition: bool = False
    pause_at_birth: bool = False
    births_heard: int = 0
    """The viewer has paused for those up to this epoch, so the engine need not."""
    detached: bool = False
    """Whether to go on when that viewer has gone."""


Message = TypeVar("Message", Status, Control)


def read_status(run: RunDirectory) -> Status:
    was_running = run.is_running()
    status = _read(run.status, Status)
    if status.phase not in set(Phase):
        status = Status()
    # Checked before and after, since an engine may start or end cleanly in between.
    if status.is_live and not was_running and not run.is_running():
        return replace(status, phase=Phase.DIED)
    return status


def describe_failure(run: RunDirectory, status: Status) -> str | None:
    """Sentences on why the engine is gone, unless it stopped as it should."""
    if status.phase == Phase.FAILED:
        return f"The engine stopped: {status.message}."
    if status.phase != Phase.DIED:
        return None
    died = f"The engine died at epoch {status.epoch:,}. Nothing is lost."
    with suppress(OSError):
        if run.engine_output.stat().st_size:
            return f"{died} What it printed is in {run.engine_output}."
    return died


def write_status(run: RunDirectory, status: Status) -> None:
    write_json(run.status, asdict(status), durable=False, guard=run.check_ours)


def read_control(run: RunDirectory) -> Control:
    return _read(run.control, Control)


def write_control(run: RunDirectory, control: Control) -> None:
    write_json(run.control, asdict(control), durable=False, guard=run.check_ours)


def _read(path: Path, kind: type[Message]) -> Message:
    """Neither file is needed to rebuild a run, so what is missing or unsound takes its default."""
    try:
        stored = read_json(path)
    except (OSError, ValueError):
        return kind()
    types = _FIELD_TYPES[kind]
    return kind(**{k: v for k, v in stored.items() if k in types and isinstance(v, types[k])})


_FIELD_TYPES: dict[type, dict[str, Any]] = {
    kind: get_type_hints(kind) for kind in (Status, Control)
}
