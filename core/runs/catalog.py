"""The user's runs: finding them by name, unnamed ones under a size cap, and removing them."""

import hashlib
import os
import shlex
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from soupscope.core.simulation.world import World
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import PARTIAL_SUFFIX, tree_size
from soupscope.core.support.places import state_directory
from soupscope.core.support.units import parse_size

from .creation import RunPlan
from .store.directory import RunDirectory, Settings, is_run
from .store.measure_log import last_measure
from .store.messages import read_status
from .store.reach import latest_epoch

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
        raise no_such_run(name)
    return RunDirectory.open(path)


def open_to_remove(name: str) -> RunDirectory:
    """Also a run whose settings are damaged, as long as it is plainly one of ours."""
    try:
        return open_run(name)
    except InputError:
        path = locate(name)
        if path is None or not (run := RunDirectory(path, Settings(World()))).engine_lock.exists():
            raise
        return run


def no_such_run(name: str) -> InputError:
    if Path(name).suffix == ".dat" and Path(name).is_file():
        return InputError(f"{name} is a checkpoint; make it a run: soupscope run NEW --load {name}")
    return InputError(f"there is no run {name}; soupscope list shows yours, and run starts one")


def scratch_run(name: str) -> Path | None:
    """The unnamed run that was given this name."""
    path = _scratch_home() / name
    return path if name == path.name and not os.path.lexists(name) and is_run(path) else None


def describe_runs(on_error: Callable[[InputError], None]) -> list[dict[str, Any]]:
    """All known runs, and those in the working directory."""
    nearby = [path.resolve() for path in sorted(Path().glob("*")) if is_run(path)]
    descriptions = []
    for path in dict.fromkeys([*known_runs(), *nearby]):
        try:
            run = RunDirectory.open(path)
        except InputError as error:
            on_error(error)
            continue
        measure = last_measure(run)
        descriptions.append(
            {
                "name": run.name,
                "path": str(path),
                "state": read_status(run).phase,
                "epoch": latest_epoch(run),
                "entropy": measure and measure.entropy,
                "transition": measure and measure.transition,
                **{name: getattr(run.world, name) for name in ("lang", "num", "seed")},
                "bytes": tree_size(path),
                "kept": not run.scratch_mark.exists(),
            }
        )
    return descriptions


def known_runs() -> list[Path]:
    """Oldest first."""
    entries = [*_scratch_home().glob("*"), *_links().glob("*")]
    paths = {entry.resolve() for entry in entries if is_run(entry)}
    return sorted(paths, key=lambda path: path.stat().st_mtime)


def quoted_name(run: RunDirectory) -> str:
    """The shortest name that finds this run from any directory, ready for a shell."""
    namesakes = [path for path in known_runs() if path.name == run.name]
    is_shadowed = os.path.lexists(run.name) and Path(run.name).resolve() != run.path.resolve()
    if namesakes == [run.path.resolve()] and not is_shadowed:
        return shlex.quote(run.name)
    return shlex.quote(str(run.path))


def remember(run: RunDirectory) -> None:
    """List this run from now on, and never prune it."""
    run.scratch_mark.unlink(missing_ok=True)
    with suppress(OSError):  # already there, or no state directory: the path still works
        _links().mkdir(parents=True, exist_ok=True)
        _link_to(run).symlink_to(run.path.resolve())


def create(plan: RunPlan, name: str | None, scratch_home: Path | None = None) -> RunDirectory:
    """A run in the directory `name`, or with no name a scratch run."""
    if name is None:
        return create_scratch(plan, scratch_home)
    run = plan.create(Path(name))
    remember(run)
    return run


def create_scratch(plan: RunPlan, home: Path | None = None) -> RunDirectory:
    """A run with a made-up name, to be pruned when newer ones need its room."""
    cap = parse_size(os.environ.get(CAP_VARIABLE, DEFAULT_CAP), CAP_VARIABLE, 1_000_000)
    try:
        home = home or _scratch_home()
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
    for path in home.iterdir():
        with suppress(InputError, OSError):  # not a run, or a kept one
            run = RunDirectory.open(path)
            runs.append((run.scratch_mark.stat().st_mtime_ns, run))
    for _, run in sorted(runs, key=lambda entry: -entry[0]):
        if run.path != spare.path:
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
