"""Deleting runs, and the folders that `run --seeds` made."""

from collections.abc import Sequence
from pathlib import Path

from soupscope.core.runs import catalog
from soupscope.core.runs.folders import found_under
from soupscope.core.runs.store.cores_file import shares_cores, stop_sharing_if_empty
from soupscope.core.runs.store.directory import RunDirectory, is_run
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.errors import InputError, blaming

from .printing import result
from .run_labels import label_of


def remove_runs(names: Sequence[str]) -> None:
    """All are checked before any is deleted. A run may be named twice, or by two paths."""
    folders = [Path(name) for name in names if _is_group(Path(name))]
    runs = [run for name in names for run in _runs_of(name)]
    paths = [*(run.path for run in runs), *(folder.absolute() for folder in folders)]
    links = dict.fromkeys(path for path in paths if path.is_symlink())
    real = {run.path.resolve(): run for run in runs if run.path not in links}.values()
    real_folders = {folder.resolve() for folder in folders if not folder.is_symlink()}
    for run in real:
        if run.is_running():
            raise catalog.still_running(run)
    for link in links:
        _remove_link(link)
    for run in real:
        left = ", ".join(str(path.relative_to(run.path)) for path in catalog.remove(run))
        result(f"Removed {run.title}" + (f", but not your own files: {left}" if left else ""))
    for folder in sorted(real_folders, reverse=True):
        _remove_folder(folder)


def _is_group(path: Path) -> bool:
    return shares_cores(path) and not is_run(path)


def _runs_of(name: str) -> list[RunDirectory]:
    """Any other folder is refused, or a slip such as `rm .` would take every run below it."""
    path = Path(name)
    if _is_group(path):
        members = [] if path.is_symlink() else found_under(path, is_run, depth=1)
        runs = [catalog.open_even_if_damaged(str(member)) for member in members]
        if any(run.is_running() for run in runs):
            stop = command_line("stop", path_argument(path))
            raise InputError(f"{name} is running; first: {stop}")
        return runs
    if not is_run(path) and (inside := found_under(path, is_run)):
        raise InputError(
            f"{name} is a folder that --seeds did not make; name its runs, such as {inside[0]}"
        )
    return [catalog.open_even_if_damaged(name)]


def _remove_link(link: Path) -> None:
    target = link.resolve()
    kind = "run" if is_run(link) else "folder"
    with blaming("delete", link):
        link.unlink()
    result(f"Removed the link {link.name}, but not the {kind} that it led to, {target}")


def _remove_folder(folder: Path) -> None:
    name = label_of(folder)
    stop_sharing_if_empty(folder)
    if left := ", ".join(sorted(path.name for path in folder.iterdir())):
        result(f"Kept the folder {name}, which still has: {left}")
    elif folder != Path.cwd():
        with blaming("delete", folder):
            folder.rmdir()
        result(f"Removed the folder {name}")
