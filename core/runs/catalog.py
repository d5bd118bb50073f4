"""The user's runs: finding them by name, unnamed ones under a size cap, and removing them."""

import hashlib
import logging
import os
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

from soupscope.core.simulation.world import World
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import tree_size
from soupscope.core.support.ownership import lock_out_owners
from soupscope.core.support.places import state_directory
from soupscope.core.support.progress import Progress, no_progress
from soupscope.core.support.units import format_size, parse_size

from .creation import RunPlan
from .soups.found import SOUP_SUFFIXES
from .store.cores_file import stop_sharing_if_empty
from .store.directory import RunDirectory, is_run, title_of, unused_name
from .store.file_run import FileRun, open_file
from .store.removal import delete_directory, delete_files
from .store.run_file import is_run_file
from .store.settings import Parent, Settings

CAP_VARIABLE = "SOUPSCOPE_SCRATCH_CAP"
DEFAULT_CAP = "2GB"


def locate(name: str) -> Path | None:
    """The run or `.soup` file at this path, or else the one known run with this name."""
    if is_run(Path(name)) or is_run_file(Path(name)):
        return Path(name)
    if os.path.lexists(name):
        return None
    matches = [path for path in known_runs() if name in (path.name, title_of(path))]
    if len(matches) > 1:
        raise InputError(f"several runs are called {name}; give a path, such as {matches[0]}")
    return matches[0] if matches else None


def open_run(name: str) -> RunDirectory:
    path = locate(name)
    if path is None:
        raise no_such_run(name)
    return open_at(path)


def open_at(path: Path) -> RunDirectory:
    """Whatever `locate` found."""
    return open_file(path) if is_run_file(path) else RunDirectory.open(path)


def open_even_if_damaged(name: str) -> RunDirectory:
    """To stop or remove it, a run needs no sound settings, as long as it is plainly one of ours."""
    if is_run_file(Path(name)):
        raise InputError(f"{name} is an exported run: a plain file, with no engine; leave it out")
    try:
        return open_run(name)
    except InputError:
        path = locate(name)
        run = None if path is None else RunDirectory(path, Settings(World()))
        if run is None or not run.engine_signs.lock.exists():
            raise
        return run


def no_such_run(name: str) -> InputError:
    if Path(name).suffix.lower() in SOUP_SUFFIXES and os.path.isfile(name):  # noqa: PTH113
        load = command_line("run", unused_name(Path(name).stem), "--load", path_argument(name))
        return InputError(f"{name} is a file, not a run; make it one: {load}")
    if os.path.isdir(name) and not os.access(name, os.X_OK):  # noqa: PTH112 (Path's may raise)
        return InputError(f"cannot look in {name}; check its owner and permissions")
    if os.path.isfile(Path(name) / "sweep.json"):  # noqa: PTH113
        report = command_line("report", path_argument(name))
        return InputError(f"{name} is a sweep, not a run; see its results: {report}")
    if inside := _runs_in(Path(name)):
        board = command_line("board", path_argument(name))
        return InputError(f"{name} is a folder of runs; name one, such as {inside[0]}, or: {board}")
    return InputError(f"there is no run {name}; {command_line('list')} shows yours")


def _runs_in(folder: Path) -> list[Path]:
    try:
        return sorted(filter(is_run, folder.iterdir()))
    except OSError:
        return []


def scratch_run(name: str) -> Path | None:
    """The unnamed run that was given this name."""
    path = _scratch_home() / name
    return path if name == path.name and not os.path.lexists(name) and is_run(path) else None


def find_parent(fork: RunDirectory) -> RunDirectory | None:
    """Where it was, or beside the fork, or among the known runs. Never a mere namesake."""
    parent = fork.settings.parent
    if parent is None or isinstance(fork, FileRun):  # a stranger's path is never followed
        return None
    places = [Path(parent.path), fork.path.parent / parent.name]
    with suppress(OSError):
        places += known_runs()
    for path in (place for place in places if is_run(place) or is_run_file(place)):
        with suppress(InputError, OSError):
            run = open_at(path)
            if is_same_run(run, parent):
                return run
    return None


def is_same_run(run: RunDirectory, parent: Parent) -> bool:
    if run.settings.fingerprint.hex() != parent.fingerprint:
        return False
    if parent.identity is None:  # settings decide all of a run, unless it was given a soup
        return not run.settings.given_epochs
    return run.stamp is not None and run.stamp.identity == parent.identity


def all_runs() -> list[Path]:
    """All known runs, and those in the working directory."""
    nearby = [path.resolve() for path in _runs_in(Path())]
    return list(dict.fromkeys([*known_runs(), *nearby]))


def remembered() -> list[Path]:
    """Links to all that was given to `remember_path`, whether or not it is still there."""
    return list(_links().glob("*"))


def known_runs() -> list[Path]:
    """Oldest first."""
    entries = [*_scratch_home().glob("*"), *remembered()]
    paths = {entry.resolve() for entry in entries if is_run(entry)}
    return sorted(paths, key=lambda path: path.stat().st_mtime)


def shortest_name(run: RunDirectory) -> str:
    """The shortest argument by which a command finds this run, from any directory."""
    if isinstance(run, FileRun):
        return path_argument(run.file)
    name = run.title
    namesakes = [path for path in known_runs() if title_of(path) == name]
    is_shadowed = os.path.lexists(name) and Path(name).resolve() != run.path.resolve()
    could_mislead = name.startswith("-") or name.lower().endswith(".cast")
    if namesakes == [run.path.resolve()] and not is_shadowed and not could_mislead:
        return name
    return str(run.path)


def command_for(verb: str, run: RunDirectory) -> str:
    return command_line(verb, shortest_name(run))


def remember(run: RunDirectory) -> None:
    """List this run from now on, and never prune it."""
    run.scratch_mark.unlink(missing_ok=True)
    remember_path(run.path)


def remember_path(path: Path) -> None:
    with suppress(OSError):  # already there, or no state directory: the path still works
        _links().mkdir(parents=True, exist_ok=True)
        _link_to(path).symlink_to(path.resolve())


def create(
    plan: RunPlan,
    name: str | None,
    progress: Progress = no_progress,
    scratch_home: Path | None = None,
) -> RunDirectory:
    """A run in the directory `name`, or with no name a scratch run."""
    if name is None:
        return create_scratch(plan, progress, scratch_home)
    run = plan.create(Path(name), progress)
    remember(run)
    return run


def create_scratch(
    plan: RunPlan, progress: Progress = no_progress, home: Path | None = None
) -> RunDirectory:
    """A run with a made-up name. It is pruned once newer ones have taken its room."""
    cap = parse_size(os.environ.get(CAP_VARIABLE, DEFAULT_CAP), CAP_VARIABLE, 1_000_000)
    try:
        home = home or _scratch_home()
        home.mkdir(parents=True, exist_ok=True)
        path = _new_directory(home)
    except OSError:
        import tempfile  # which takes long to import

        home = Path(tempfile.gettempdir()) / f"soupscope-{os.getuid()}"
        home.mkdir(mode=0o700, exist_ok=True)
        path = _new_directory(home)
    try:
        run = plan.create(path, progress)
    except BaseException:
        with suppress(OSError):
            path.rmdir()
        raise
    run.scratch_mark.touch()
    if pruned := _prune(home, cap, spare=run):
        why = f"to keep unnamed runs under {format_size(cap)}"
        logging.getLogger(__name__).warning(f"{why}, deleted the oldest: {', '.join(pruned)}")
    return run


def remove(run: RunDirectory) -> list[Path]:
    """Delete a run. Files that others put in its directory stay, and are returned."""
    records = (_link_to(run.path), run.told_note)
    if (lock := lock_out_owners(run.engine_signs)) is None:
        raise still_running(run)
    with lock:
        delete_files(run)
    # Only now, since NFS keeps a deleted file for as long as it is open.
    left = delete_directory(run)
    for record in records:
        with suppress(OSError):
            record.unlink()
    stop_sharing_if_empty(run.path.parent)
    return left


def still_running(run: RunDirectory) -> InputError:
    return InputError(f"{run.title} is running{run.whereabouts}; first: {command_for('stop', run)}")


def _prune(home: Path, cap: int, spare: RunDirectory) -> list[str]:
    """Delete the oldest until the rest really take no more than `cap`. Returns their names."""
    runs = []
    pruned = []
    for path in home.iterdir():
        with suppress(InputError, OSError):  # not a run, or a kept one
            if not path.is_symlink():
                run = RunDirectory.open(path)
                runs.append((run.scratch_mark.stat().st_mtime_ns, tree_size(path), run))
    used = sum(size for _, size, _ in runs)
    for _, size, run in sorted(runs, key=lambda entry: entry[0]):
        if used > cap and run.path != spare.path and not run.is_watched():
            with suppress(InputError, OSError):  # such as one that is running
                remove(run)
                used -= size
                pruned.append(run.name)
    return pruned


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


def _link_to(path: Path) -> Path:
    return _links() / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:16]
