"""The user's runs: finding them by name, unnamed ones under a size cap, and removing them."""

import hashlib
import os
import shutil
import tempfile
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..errors import InputError
from ..files import PARTIAL_SUFFIX, tree_size
from ..places import state_directory
from ..units import parse_size
from .creation import Plan
from .directory import RunDirectory, is_run

CAP_VARIABLE = "SOUPSCOPE_SCRATCH_CAP"
DEFAULT_CAP = "2GB"


def locate(name: str) -> Path | None:
    """The run at this path, or else the one known run with this name."""
    if is_run(Path(name)):
        return Path(name)
    if os.path.lexists(name):
        return None
    matches = [path for path in known_runs() if path.name == name]
    if len(matches) > 1:
        raise InputError(f"several runs are called {name}; give a path, such as {matches[0]}")
    return matches[0] if matches else None


def open_run(name: str) -> RunDirectory:
    path = locate(name)
    if path is None:
        raise InputError(f"there is no run {name}; soupscope list shows the runs there are")
    return RunDirectory.open(path)


def known_runs() -> list[Path]:
    """Oldest first."""
    entries = [*_scratch_home().glob("*"), *_links().glob("*")]
    paths = {entry.resolve() for entry in entries if is_run(entry)}
    return sorted(paths, key=lambda path: path.stat().st_mtime)


def shortest_name(run: RunDirectory) -> str:
    """A name that finds this run from any directory."""
    with suppress(InputError):
        if (found := locate(run.name)) and found.resolve() == run.path.resolve() in known_runs():
            return run.name
    return str(run.path)


def remember(run: RunDirectory) -> None:
    """List this run from now on, and never prune it."""
    run.scratch_mark.unlink(missing_ok=True)
    with suppress(OSError):  # already there, or no state directory: the path still works
        _links().mkdir(parents=True, exist_ok=True)
        _link_to(run).symlink_to(run.path.resolve())


def create_scratch(plan: Plan) -> RunDirectory:
    """A run with a made-up name, to be pruned when newer ones need its room."""
    cap = parse_size(os.environ.get(CAP_VARIABLE, DEFAULT_CAP), CAP_VARIABLE, 1_000_000)
    try:
        home = _scratch_home()
        home.mkdir(parents=True, exist_ok=True)
        path = _new_directory(home)
    except OSError:
        home = Path(tempfile.gettempdir()) / f"soupscope-{os.getuid()}"
        home.mkdir(mode=0o700, exist_ok=True)
        path = _new_directory(home)
    run = plan.create(path)
    run.scratch_mark.touch()
    _prune(home, cap - plan.settings.disk_budget, spare=run)
    return run


def remove(run: RunDirectory) -> list[Path]:
    """Delete a run. Files that others put in its directory stay, and are returned."""
    link = _link_to(run)
    with run.lock_as_writer():
        for path in [*run.path.glob(f".*{PARTIAL_SUFFIX}"), *run.own_files]:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)
    with suppress(OSError):
        link.unlink()
    left = sorted(run.path.iterdir())
    if not left:
        run.path.resolve().rmdir()
    return left


def _prune(home: Path, room: int, spare: RunDirectory) -> None:
    runs = []
    for path in sorted(home.iterdir(), reverse=True):
        with suppress(InputError):
            runs.append(RunDirectory.open(path))
    for run in runs:
        if run.path != spare.path and run.scratch_mark.exists():
            room -= tree_size(run.path)
            if room < 0 and not run.is_running() and not run.is_watched():
                with suppress(InputError, OSError):
                    remove(run)


def _new_directory(home: Path) -> Path:
    stamp = time.strftime("%Y%m%d-%H%M%S")
    for attempt in count():
        path = home / (f"{stamp}-{attempt}" if attempt else stamp)
        with suppress(FileExistsError):
            path.mkdir()
            break
    return path


def _scratch_home() -> Path:
    return state_directory() / "runs"


def _links() -> Path:
    return state_directory() / "named"


def _link_to(run: RunDirectory) -> Path:
    return _links() / hashlib.sha256(os.fsencode(run.path.resolve())).hexdigest()[:16]
