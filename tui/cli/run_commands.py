"""watch, run, list, stop and rm."""

import os
import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from soupscope.core.errors import InputError

from .foreground import run_here
from .groups import with_groups
from .options import DisplayChoices, Json, RunChoices, RunName, WorldChoices
from .printing import print_json, print_table, result, tell
from .starting import EngineChoices, plan_run, reopen

if TYPE_CHECKING:
    from soupscope.core.runs.directory import RunDirectory


def watch(
    context: typer.Context,
    target: Annotated[
        str | None,
        Argument(metavar="[RUN | FILE.dat]", help="A run to attach to, or cubff's checkpoints."),
    ] = None,
    *,
    world: WorldChoices,
    run: RunChoices,
    engine: EngineChoices,
    alarm: Annotated[
        bool, Option("--pause-at-transition", help="Pause and ring when life arises.")
    ] = False,
    paused: Annotated[bool, Option("--paused", help="Start paused.")] = False,
    display: DisplayChoices,
) -> Any:
    """Watch a soup live, and rewind it. With nothing given, this is the paper's run."""
    from soupscope.core.runs import catalog
    from soupscope.core.runs.cubff import holds_checkpoints
    from soupscope.core.runs.messages import Control

    from ..launch import show
    from ..viewer.engines import OwnedEngine, ScriptedEngine

    scratch: Path | None = context.obj  # set while a script is recorded
    goal, path = engine.goal(), None if target is None else catalog.locate(target)
    if target is not None and path is None:
        if holds_checkpoints(Path(target)) and engine.load is None:
            engine, target, paused = replace(engine, load=target), None, goal is None
        elif (world, run, engine) == (WorldChoices(), RunChoices(), EngineChoices()):
            raise catalog.no_such_run(target)
    source = reopen(path, world, run, engine) if path else plan_run(world, run, engine)
    prepared = None if scratch else display.display("use soupscope run")

    directory = _materialise(source, target, scratch)
    control = Control(paused=paused, pause_at_transition=alarm)
    start = ScriptedEngine if scratch else OwnedEngine
    owned = start(directory, goal, control, engine.threads) if goal or not path else None

    from ..viewer.screen import ViewerScreen

    def screen() -> ViewerScreen:
        return ViewerScreen(directory, owned, alarm)

    return show(screen, prepared) if prepared else screen


def _materialise(source: Any, name: str | None, scratch: Path | None = None) -> "RunDirectory":
    """The run that `source` is, or plans."""
    from soupscope.core.runs import catalog
    from soupscope.core.runs.creation import Plan

    if not isinstance(source, Plan):
        existing: RunDirectory = source
        return existing
    if name is None:
        return catalog.create_scratch(source, scratch)
    created = source.create(Path(name))
    catalog.remember(created)
    return created


def run(
    name: Annotated[str, Argument(metavar="RUN", help="The directory to create, or resume.")],
    *,
    world: WorldChoices,
    run: RunChoices,
    engine: EngineChoices,
    detach: Annotated[bool, Option("--detach", help="Run in the background.")] = False,
    log: Annotated[
        Path | None, Option(metavar="FILE", help="Write RUN/log.csv here as well.")
    ] = None,
) -> None:
    """Run a soup with no screen, or resume one."""
    from soupscope.core.presets import long_wait_warning
    from soupscope.core.runs import catalog
    from soupscope.core.runs.directory import is_run
    from soupscope.core.runs.history import latest_epoch
    from soupscope.core.runs.launch import claim, spawn

    goal, path = engine.goal(), Path(name) if is_run(Path(name)) else catalog.scratch_run(name)
    source = reopen(path, world, run, engine) if path else plan_run(world, run, engine)
    if log:
        _check_log(log, path)
    directory = _materialise(source, name)
    lock = claim(directory, goal)
    catalog.remember(directory)
    if "disk_budget" in run.options():
        directory.save_settings(disk_budget=run.options()["disk_budget"])
    if directory.settings.source:
        tell(f"{directory.name}: {directory.settings.source}")
    elif not path and (warning := long_wait_warning(directory.world)):
        tell(warning)
    if engine.epochs is not None and engine.epochs < (reached := latest_epoch(directory)):
        tell(f"{directory.name} is already at epoch {reached:,}, which is past --epochs")
    if detach:
        spawn(directory, lock, owned=False, threads=engine.threads, extra_log=log)
        name = catalog.quoted_name(directory)
        result(f"Running. Watch: soupscope watch {name}   Stop: soupscope stop {name}")
        return
    with lock:
        run_here(directory, engine.threads, log)


def _check_log(log: Path, resumed: Path | None) -> None:
    """A log is rewritten on every start, so it must be new, or this run's own."""
    from ..outputs import check_output

    if resumed and log.is_file() and (resumed / "log.csv").is_file():
        with log.open("rb") as theirs, (resumed / "log.csv").open("rb") as ours:
            if all(theirs.readline(99) in (ours.readline(99), b"") for _ in range(2)):
                return
    if os.path.lexists(log) and not (log.is_file() and log.stat().st_size == 0):
        raise InputError(f"{log} already exists and is not this run's log; give another name")
    check_output(log, [log.suffix.lower()], force=True)


def list_runs(as_json: Json = False) -> None:
    """List your runs."""
    from soupscope.core.runs.catalog import describe_runs
    from soupscope.core.units import format_size

    runs = describe_runs(on_error=lambda error: tell(f"soupscope: {error}"))
    if as_json:
        print_json(runs)
    elif not runs:
        tell("No runs yet. Start one with: soupscope watch")
    else:
        heading = ("run", "state", "epoch", "entropy", "transition", "size", "world", "directory")
        rows = [
            (
                run["name"],
                run["state"],
                f"{run['epoch']:,}",
                "-" if run["entropy"] is None else f"{run['entropy']:z.2f}",
                "-" if run["transition"] is None else f"{run['transition']:,}",
                format_size(run["bytes"]),
                f"{run['lang']}, seed {run['seed']}, {run['num']:,}",
                run["path"] if run["kept"] else "(unnamed: may be pruned)",
            )
            for run in runs
        ]
        print_table([heading, *rows], right=(2, 3, 4, 5))


def stop(name: RunName) -> None:
    """Save a run and stop its engine."""
    from soupscope.core.runs import catalog, launch
    from soupscope.core.runs.history import latest_epoch

    directory = catalog.open_run(name)
    how = "stopped" if launch.stop(directory) else "was not running; it is"
    result(f"{directory.name} {how} at epoch {latest_epoch(directory):,}")


def rm(names: Annotated[list[str], Argument(metavar="RUN...", help="Stopped runs.")]) -> None:
    """Delete runs."""
    from soupscope.core.runs import catalog

    directories = {run.path.resolve(): run for run in map(catalog.open_to_remove, names)}.values()
    for directory in directories:
        if directory.is_running():
            raise InputError(
                f"{directory.name} runs; first: soupscope stop {catalog.quoted_name(directory)}"
            )
    for directory in directories:
        left = ", ".join(path.name for path in catalog.remove(directory))
        result(f"Removed {directory.name}" + (f", but not your own files: {left}" if left else ""))


def parse_fork(line: str) -> tuple[str | None, WorldChoices, RunChoices]:
    """The options typed into the viewer's fork prompt."""
    from .main import Command, invoke

    def fork(
        name: Annotated[str | None, Argument()] = None, *, world: WorldChoices, run: RunChoices
    ) -> tuple[str | None, WorldChoices, RunChoices]:
        return name, world, run

    parser = typer.Typer(add_completion=False, context_settings={"help_option_names": []})
    parser.command(cls=Command)(with_groups(fork))
    try:
        words = shlex.split(line)
    except ValueError as error:
        raise InputError(f"{str(error).lower()}; close the quote") from None
    if any(word == "-" or word.endswith("=-") for word in words):
        raise InputError("standard input is the keyboard here; give a file, or text:-")
    parsed: tuple[str | None, WorldChoices, RunChoices] = invoke(parser, words)
    return parsed
