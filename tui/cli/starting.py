"""From the options of `watch` and `run` to a run: an existing one, or the plan of a new one."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from soupscope.core.errors import InputError

from .options import RunChoices, Threads, WorldChoices

if TYPE_CHECKING:
    from soupscope.core.runs.creation import Plan
    from soupscope.core.runs.directory import RunDirectory
    from soupscope.core.runs.launch import Goal


@dataclass(frozen=True)
class EngineChoices:
    load: Annotated[
        str | None,
        Option(metavar="FROM", help="Start from cubff's checkpoints, or fork another run."),
    ] = None
    load_epoch: Annotated[
        int | None, Option(metavar="N", help="The epoch to fork at.  [default: the last]")
    ] = None
    epochs: Annotated[int | None, Option(metavar="N", help="Stop when N are complete.")] = None
    until_entropy: Annotated[
        float | None, Option(metavar="BITS", help="Stop at a measure this high; 1 is life.")
    ] = None
    threads: Threads = None

    def goal(self) -> "Goal | None":
        from soupscope.core.runs.launch import Goal
        from soupscope.core.world import MAX_THREADS, checked_integer

        if self.threads is not None:
            checked_integer("threads", self.threads, 1, MAX_THREADS)
        is_given = self.epochs is not None or self.until_entropy is not None
        return Goal(self.epochs, self.until_entropy) if is_given else None


def plan_run(world: WorldChoices, run: RunChoices, engine: EngineChoices) -> "Plan":
    from soupscope.core.languages import DEFAULT_LANGUAGE
    from soupscope.core.runs import catalog, creation
    from soupscope.core.runs.directory import RunDirectory
    from soupscope.core.runs.history import History, checked_epoch

    parent = None if engine.load is None else catalog.locate(engine.load)
    if engine.load_epoch is not None and parent is None:
        raise InputError("--load-epoch needs --load RUN; for cubff's files, name the one you want")
    if engine.load is None:
        if run.edit:
            raise InputError(
                "--edit needs --load; to start a fresh soup with a program, --plant it"
            )
        return creation.plan_fresh(world.options(), run.options())
    if parent is None:
        options = world.options()
        edits = run.edits(options.get("lang", DEFAULT_LANGUAGE))
        return creation.plan_from_checkpoints(Path(engine.load), options, run.options(), edits)
    source = RunDirectory.open(parent)
    epoch, options = checked_epoch(source, engine.load_epoch), world.options(source.world.lang)
    edits = run.edits(options.get("lang", source.world.lang))
    return creation.plan_fork(
        source, epoch, lambda: History(source).snapshot(epoch), options, run.options(), edits
    )


def reopen(
    path: Path, world: WorldChoices, run: RunChoices, engine: EngineChoices
) -> "RunDirectory":
    """Options may be repeated, so that one command both starts and resumes, but not changed."""
    from soupscope.core.runs.creation import check_same_start, check_unchanged
    from soupscope.core.runs.directory import RunDirectory
    from soupscope.core.world import World

    existing = RunDirectory.open(path)
    options = world.options(existing.world.lang)
    if world.preset is not None:
        options = vars(World(**options))
    check_unchanged(existing, options, run.options())
    if engine.load is not None or engine.load_epoch is not None or run.edit:
        check_same_start(existing, plan_run(world, run, engine))
    return existing
