"""Stopping one run or many."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import typer

from soupscope.core.runs import catalog
from soupscope.core.runs.engine import launch
from soupscope.core.runs.folders import runs_named
from soupscope.core.runs.store.cores_file import shares_cores
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.reach import latest_epoch
from soupscope.core.support.errors import InputError

from .printing import result, tell
from .run_labels import label_of, trouble_with


def stop_runs(names: Sequence[str]) -> None:
    """All are asked before any is waited for, and trouble with one does not spare the rest."""
    paths = runs_named(names)
    if len(paths) == 1:
        run = catalog.open_even_if_damaged(str(paths[0]))
        name = label_of(run.path) if shares_cores(run.path.parent) else run.name
        _print_end(name, run, launch.stop(run, tell))
        return
    troubled: list[Path] = []
    asked = {}
    for path in paths:
        with _going_on(path, troubled):
            run = catalog.open_even_if_damaged(str(path))
            asked[run] = launch.ask_to_stop(run)
    for run in asked:
        with _going_on(run.path, troubled):
            launch.stop(run, tell)
    for run, was_running in asked.items():
        if run.path not in troubled:
            _print_end(label_of(run.path), run, was_running)
    if troubled:
        raise typer.Exit(1)


def _print_end(name: str, run: RunDirectory, was_running: bool) -> None:
    how = "stopped" if was_running else "was not running; it is"
    result(f"{name} {how} at epoch {latest_epoch(run):,}")


@contextmanager
def _going_on(path: Path, troubled: list[Path]) -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        tell(f"soupscope: {trouble_with(path, error)}")
        troubled.append(path)
