"""sweep and report."""

import shutil
import signal
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from soupscope.core.errors import InputError

from .options import DisplayChoices, WorldChoices
from .printing import LinePrinter, progress, tell

if TYPE_CHECKING:
    from soupscope.core.sweeps.plan import Choices, SweepPlan
    from soupscope.core.sweeps.store import SweepStore

Directory = Annotated[Path, Argument(metavar="DIR", help="The sweep's directory.")]


def _list(metavar: str, help_text: str) -> Any:
    return Option(metavar=metavar, help=help_text)


@dataclass(frozen=True)
class SweptChoices:
    """Each takes values with commas between, or may be repeated."""

    lang: Annotated[list[str] | None, _list("NAME,...", "Languages.")] = None
    num: Annotated[list[str] | None, _list("N,...", "Soup sizes.")] = None
    mutation_prob: Annotated[list[str] | None, _list("P,...", "Mutation probabilities.")] = None
    pairing: Annotated[list[str] | None, _list("HOW,...", "random, fixed or cyclic.")] = None
    grid: Annotated[list[str] | None, _list("WxH,...", "Grids.")] = None
    steps: Annotated[list[str] | None, _list("N,...", "Step budgets.")] = None
    pattern: Annotated[list[Path] | None, _list("FILE", "A pattern file; repeat for more.")] = None
    plant: Annotated[list[str] | None, _list("PROGRAM", "One to plant; repeat for more.")] = None
    zero_init: Annotated[bool, Option("--zero-init", help="Start from zeros.")] = False
    fixed_shuffle: Annotated[bool, Option("--fixed-shuffle", hidden=True)] = False

    def choices(self, base: "Choices") -> "Choices":
        choices = dict(base)
        for name, given in vars(self).items():
            found: dict[str, list[Any]] = {}
            for value in _values(name, given):
                for lang in choices.get("lang", [None]) if name == "plant" else [None]:
                    for option, read in WorldChoices(**{name: value}).options(lang).items():
                        found.setdefault(option, []).append(read)
            if self.pairing and name == "fixed_shuffle" and found:
                raise InputError("--fixed_shuffle contradicts --pairing; drop one")
            choices |= {option: list(dict.fromkeys(values)) for option, values in found.items()}
        return choices


def _values(name: str, given: Any) -> list[Any]:
    if isinstance(given, bool) or given is None:
        return [True] * bool(given)
    if name in ("plant", "pattern"):  # where a comma may be part of the value
        return list(given)
    words = [word.strip() for text in given for word in text.split(",")]
    if name in ("num", "steps"):
        if not all(word.isascii() and word.isdecimal() and len(word) < 20 for word in words):
            raise InputError(f"--{name} takes whole numbers with commas between, such as 1024,4096")
        return list(map(int, words))
    return words


def sweep(
    directory: Directory,
    *,
    preset: Annotated[
        str | None, _list("NAME", "One of the paper's experiments; see `presets`.")
    ] = None,
    seeds: Annotated[
        str | None, Option("--seeds", "--seed", metavar="0-99", help="The seeds.")
    ] = None,
    runs: Annotated[int | None, Option(metavar="N", min=1, help="Seeds 0 to N-1.")] = None,
    epochs: Annotated[int | None, _list("N", "How far each run goes.")] = None,
    until_transition: Annotated[
        bool | None,
        Option("--until-transition/--to-the-end", help="Stop each run at its transition."),
    ] = None,
    swept: SweptChoices,
    measure_every: Annotated[
        int | None, _list("N", "Epochs between measures.  [default: 64]")
    ] = None,
    threads: Annotated[int | None, _list("N", "Cores to use here.  [default: all]")] = None,
    scheduler: Annotated[str | None, _list("ADDRESS", "Run on this Dask cluster instead.")] = None,
) -> None:
    """Run many seeds and settings, or resume or extend a sweep."""
    from soupscope.core.cores import usable_cores
    from soupscope.core.sweeps import workers
    from soupscope.core.sweeps.store import SweepStore
    from soupscope.core.world import MAX_THREADS, checked_integer

    for first, second, both in (
        ("seeds", "runs", seeds and runs),
        ("threads", "scheduler", threads and scheduler),
    ):
        if both:
            raise InputError(f"--{first} contradicts --{second}; drop one")
    store, goal = (
        SweepStore(directory),
        {"epochs": epochs, "until_transition": until_transition, "measure_every": measure_every},
    )
    seeds = f"0-{runs - 1}" if runs else seeds
    plan = _plan(store, preset, seeds, swept, {k: v for k, v in goal.items() if v is not None})
    cores = checked_integer(
        "threads", usable_cores() if threads is None else threads, 1, MAX_THREADS
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    pool = workers.local_workers(cores) if scheduler is None else workers.cluster_workers(scheduler)
    with pool as run, store.writing(plan):
        failures = _work(store, plan, run)
    _print_report(store, only_rates=True)
    if failures:
        tell(f"soupscope: {failures} runs failed; the same command tries them again")
        raise typer.Exit(1)


def _plan(
    store: "SweepStore",
    preset: str | None,
    seeds: str | None,
    swept: SweptChoices,
    goal: dict[str, Any],
) -> "SweepPlan":
    """What is not given is as the sweep last had it, or else as the preset has it."""
    from soupscope.core.errors import unknown_name
    from soupscope.core.presets import PRESETS
    from soupscope.core.sweeps.plan import EXPERIMENTS, Batch, SweepPlan, read_seeds, settings_of

    old, base = store.plan() if store.exists() else None, {}
    if preset in EXPERIMENTS:
        experiment = EXPERIMENTS[preset]
        base = dict(experiment.choices)
        if old is None:
            goal, seeds = {"epochs": experiment.epochs, **goal}, seeds or f"0-{experiment.runs - 1}"
    elif preset in PRESETS:
        base = {name: [value] for name, value in PRESETS[preset].options.items() if name != "seed"}
    elif preset is not None:
        raise unknown_name("preset", preset, [*EXPERIMENTS, *PRESETS])

    if old is None:
        if seeds is None or "epochs" not in goal:
            raise InputError(
                "a new sweep needs --seeds and --epochs, unless its --preset is an experiment"
            )
        return SweepPlan((Batch(settings_of(swept.choices(base)), read_seeds(seeds)),), **goal)
    if goal.get("measure_every", old.measure_every) != old.measure_every:
        raise InputError(
            f"--measure-every contradicts this sweep's, {old.measure_every}; leave it out"
        )
    if goal.get("epochs", old.epochs) < old.epochs:
        raise InputError(
            f"--epochs can only lengthen this sweep, which has {old.epochs:,}; leave it out"
        )
    last, is_new = old.batches[-1], preset is not None or swept != SweptChoices()
    settings = settings_of(swept.choices(base)) if is_new else last.settings
    batch = Batch(settings, last.seeds if seeds is None else read_seeds(seeds))
    return replace(old, batches=(*old.batches, *[batch] * (batch != last)), **goal)


def _work(store: "SweepStore", plan: "SweepPlan", run: Any) -> int:
    """Returns how many runs failed."""
    from soupscope.core.sweeps.task import Task

    known, worlds = store.outcomes(), plan.worlds()
    wanted = [world for world in worlds if world not in known or not known[world].meets(plan)]
    tasks = [
        Task(world, plan.epochs, plan.until_transition, plan.measure_every) for world in wanted
    ]
    finished = failures = alive = 0
    with progress(store.path.name) as report:
        for outcome in run(tasks):
            if outcome:
                store.add(outcome)
                finished, alive = finished + 1, alive + (outcome.transition_epoch is not None)
                if outcome.error:
                    failures += 1
                    tell(f"{outcome.world.lang}, seed {outcome.world.seed} failed: {outcome.error}")
            done = len(worlds) - len(tasks) + finished
            report(
                finished / len(tasks), f"{done:,} of {len(worlds):,} runs, {alive} new with life"
            )
    return failures


def report(
    directory: Directory,
    *,
    as_csv: Annotated[bool, Option("--csv", help="Print a row for each run.")] = False,
    plain: Annotated[bool, Option("--print", help="Print the figures; no screen.")] = False,
    display: DisplayChoices,
) -> None:
    """Show a sweep's results, also while it runs."""
    from soupscope.core.sweeps.statistics import Report
    from soupscope.core.sweeps.store import SweepStore

    store = SweepStore(directory)
    plan = store.plan()
    if as_csv:
        Report(plan, store.outcomes().values()).write_csv(sys.stdout)
    elif plain or not sys.stdout.isatty():
        _print_report(store, only_rates=False)
    else:
        from ..launch import show
        from ..report.screen import ReportScreen

        show(lambda: ReportScreen(store), display.display("give --print or --csv"))


def _print_report(store: "SweepStore", only_rates: bool) -> None:
    from soupscope.core.sweeps.statistics import Report

    from ..report.figures import printed

    printer, width = LinePrinter(), min(shutil.get_terminal_size().columns, 120)
    found = Report(store.plan(), store.outcomes().values())
    for line in printed(printer.palette, found, max(width, 60), only_rates):
        printer(line)
