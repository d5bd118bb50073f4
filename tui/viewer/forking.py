"""Forking from the viewer, with the options that the command line takes."""

from collections.abc import Callable, Mapping
from pathlib import Path

from soupscope.core.runs import catalog
from soupscope.core.runs.creation import check_vacant, plan_fork
from soupscope.core.runs.directory import RunDirectory
from soupscope.core.snapshot import Snapshot

from ..cli.run_commands import parse_fork
from .session import Session


def fork_here(
    session: Session,
    epoch: int,
    line: str,
    edits: Mapping[int, bytes],
    then: Callable[[RunDirectory], None],
) -> None:
    """Bad options are refused at once. The soup is rebuilt and copied in the background."""
    name, world, run_choices = parse_fork(line)
    edits = {**edits, **run_choices.edits(world.lang or session.world.lang)}
    shown = session.shown

    def soup() -> Snapshot:
        return shown if shown and shown.epoch == epoch else session.history.snapshot(epoch)

    world_options = world.options(session.world.lang)
    plan = plan_fork(session.run, epoch, soup, world_options, run_choices.options(), edits)

    if name is not None:
        check_vacant(RunDirectory(Path(name), plan.settings))

    def create(_: object) -> RunDirectory:
        if name is None:
            return catalog.create_scratch(plan)
        run = plan.create(Path(name))
        catalog.remember(run)
        return run

    session.is_replaying = False
    session.seeking.start(f"Forking at epoch {epoch:,}", create, then)
