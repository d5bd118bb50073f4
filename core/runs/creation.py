"""Making a run: from a seed, from cubff's checkpoints, or from an epoch of another run."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from soupscope.core.languages import get_language
from soupscope.core.simulation.snapshot import Snapshot, SoupState
from soupscope.core.simulation.world import World
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import PARTIAL_SUFFIX

from .store.cubff import check_fits_checkpoint, find_checkpoints
from .store.directory import DEFAULT_DISK_BUDGET, RunDirectory, Settings
from .store.keyframes import DamagedKeyframeError, Keyframes

_START_OPTIONS = ("zero_init", "plant")


@dataclass(frozen=True)
class RunPlan:
    """A run that is checked, but not yet on disk."""

    settings: Settings
    soups: Callable[[], Iterable[SoupState]] = field(default=tuple)
    """Reads the given soups, one at a time."""

    def create(self, path: Path) -> RunDirectory:
        run = RunDirectory(path, self.settings)
        check_vacant(run)
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot create {path}: {error.strerror}") from None
        with run.lock_as_writer():
            check_vacant(run)
            for stale in run.keyframes.glob("*.key"):
                stale.unlink()
            run.viewer_lock.touch()
            for state in self.soups():
                Keyframes(run).write(state, 0.0)
            run.save_settings()
        return run


def plan_fresh(world_options: Mapping[str, Any], run_options: Mapping[str, Any]) -> RunPlan:
    return RunPlan(_settings(World(**world_options), run_options))


def plan_from_checkpoints(
    path: Path,
    world_options: Mapping[str, Any],
    run_options: Mapping[str, Any],
    edits: Mapping[int, bytes],
) -> RunPlan:
    """From a directory, as many checkpoints are kept as half the disk budget holds."""
    checkpoints = find_checkpoints(path)
    world = _loaded_world({"num": checkpoints[0].num}, world_options, path.name)
    check_fits_checkpoint(world)
    settings = _settings(world, run_options)
    room = max(1, Keyframes(RunDirectory(path, settings)).room // 2)
    if len(checkpoints) > room:
        chosen = np.linspace(len(checkpoints) - 1, 0, room).round().astype(int)[::-1]
        checkpoints = [checkpoints[index] for index in chosen]
    if edits:
        checkpoints = checkpoints[-1:]

    guesses = {
        "lang": world.lang,
        "seed": world.seed,
        "mutation_prob": f"{world.mutation_prob:.3g}",
    }
    assumed = [f"{name} {value}" for name, value in guesses.items() if name not in world_options]
    source = f"loaded from {path.name}"
    source += f"; assumed {', '.join(assumed)}" if assumed else ""
    source += "; cubff's soup resets are not continued" if checkpoints[-1].resets != 1 else ""
    epochs = tuple(checkpoint.epoch for checkpoint in checkpoints)
    _check_edits(edits, world)
    return RunPlan(
        replace(settings, given_epochs=epochs, source=source),
        lambda: (_edited(checkpoint.read(world), edits) for checkpoint in checkpoints),
    )


def plan_fork(
    parent: RunDirectory,
    epoch: int,
    read_soup: Callable[[], Snapshot],
    world_options: Mapping[str, Any],
    run_options: Mapping[str, Any],
    edits: Mapping[int, bytes],
) -> RunPlan:
    """Settings that are not given are the parent's."""
    inherited = {k: v for k, v in vars(parent.world).items() if k not in _START_OPTIONS}
    if world_options.get("lang", parent.world.lang) != parent.world.lang:
        language = get_language(world_options["lang"])
        if (language.program_size, language.tape_size) != (
            parent.world.language.program_size,
            parent.world.language.tape_size,
        ):
            raise InputError(f"{language.name} cannot run the soup of {parent.name}; start afresh")
    if world_options.keys() & {"pairing", "grid", "pattern"}:
        inherited = {k: v for k, v in inherited.items() if k not in ("pairing", "grid", "pattern")}
    world = _loaded_world(inherited, world_options, parent.name)
    settings = _settings(world, {"measure_every": parent.settings.measure_every, **run_options})
    source = f"forked from {parent.name} at epoch {epoch:,}"
    source += ", with edits" if edits else ""
    _check_edits(edits, world)

    def soups() -> Iterable[SoupState]:
        snapshot = read_soup()
        return [_edited(SoupState(epoch, snapshot.ops, snapshot.programs.copy()), edits)]

    return RunPlan(replace(settings, given_epochs=(epoch,), source=source), soups)


def check_unchanged(
    run: RunDirectory, world_options: Mapping[str, Any], run_options: Mapping[str, Any]
) -> None:
    """Refuse options that contradict an existing run. Only its disk budget may change."""
    stored = {**vars(run.world), **vars(run.settings)}
    for name, value in {**world_options, **run_options}.items():
        if name != "disk_budget" and value != stored[name]:
            has = "another" if isinstance(value, bytes) else stored[name]
            raise InputError(
                f"{run.name} has {name} {has}, which --{name.replace('_', '-')} contradicts; "
                f"leave it out, or fork: soupscope run NEW --load {run.name} ..."
            )


def check_same_start(run: RunDirectory, plan: RunPlan) -> None:
    """Refuse to resume a run as if it had been loaded from soups that it was not."""

    def is_stored(state: SoupState) -> bool:
        with suppress(OSError, DamagedKeyframeError):
            return np.array_equal(Keyframes(run).read(state.epoch)[0].programs, state.programs)
        return False

    if plan.settings.given_epochs != run.settings.given_epochs or not all(
        map(is_stored, plan.soups())
    ):
        raise InputError(
            f"--load contradicts {run.name}, which started from another soup; "
            "leave it out to resume, or give a new name"
        )


def _settings(world: World, run_options: Mapping[str, Any]) -> Settings:
    roomy = Settings.least_disk_budget(world, run_options.get("tracers", False)) * 3 // 2
    return Settings(world, **{"disk_budget": max(DEFAULT_DISK_BUDGET, roomy), **run_options})


def _loaded_world(known: Mapping[str, Any], options: Mapping[str, Any], name: str) -> World:
    for option in _START_OPTIONS:
        if options.get(option):
            raise InputError(
                f"--{option.replace('_', '-')} contradicts --load, which gives the starting soup; "
                "to change a program in it, use --edit SLOT=PROGRAM"
            )
    if options.get("num", known["num"]) != known["num"]:
        raise InputError(f"--num contradicts {name}, which has {known['num']:,}; leave it out")
    return World(**{**known, **options})


def _check_edits(edits: Mapping[int, bytes], world: World) -> None:
    for slot in edits:
        checked_integer("the slot to edit", slot, 0, world.num - 1)


def _edited(state: SoupState, edits: Mapping[int, bytes]) -> SoupState:
    for slot, program in edits.items():
        state.programs[slot] = np.frombuffer(
            program.ljust(state.programs.shape[1], b"\0"), np.uint8
        )
    return state


def check_vacant(run: RunDirectory) -> None:
    """The directory must be new or empty, or hold only what a broken creation left."""
    if not run.path.exists():
        return
    leftovers = {run.engine_lock, run.viewer_lock}
    if run.path.is_dir():
        found = {path for path in run.path.iterdir() if not path.name.endswith(PARTIAL_SUFFIX)}
        if found <= leftovers or (
            run.engine_lock in found and found <= {*leftovers, run.keyframes}
        ):
            return
    raise InputError(f"{run.path} already exists and is not an empty directory; give another name")
