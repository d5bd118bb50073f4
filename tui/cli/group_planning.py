"""Which runs `run FOLDER --seeds` means. All are checked before any is made."""

import os
from dataclasses import replace
from pathlib import Path

from soupscope.core.programs.world_options import settled
from soupscope.core.runs import planning
from soupscope.core.runs.creation import RunPlan, check_vacant
from soupscope.core.runs.engine.core_share import MOST_SHARING
from soupscope.core.runs.folders import found_under
from soupscope.core.runs.planning import RunRequest
from soupscope.core.runs.store.directory import RunDirectory, is_run
from soupscope.core.support.errors import InputError
from soupscope.core.sweeps.plan import read_seeds

Members = dict[Path, RunDirectory | RunPlan]
"""The runs that exist, and the plans of those that do not."""


def plan_seeds(folder: Path, typed: str, request: RunRequest) -> Members:
    seeds = read_seeds(typed)
    if len(seeds) > MOST_SHARING:
        raise InputError(
            f"--seeds asks for {len(seeds):,} runs at once; give up to {MOST_SHARING}, or use sweep"
        )
    _check_folder(folder)
    if request.load is None and not is_run(folder / str(seeds[0])):
        # A program to plant is read just once, since it may come from a pipe.
        request = replace(request, world_options=settled(request.world_options))
    members: Members = {}
    for seed in seeds:
        path = folder / str(seed)
        seeded = replace(request, world_options={**request.world_options, "seed": seed})
        member = _reopened(path, seeded) if is_run(path) else _planned(path, seeded)
        members[path] = member
        if request.load and request.load_epoch is None and member.settings.parent:
            # All fork at one epoch, though their parent may be running.
            request = replace(request, load_epoch=member.settings.parent.epoch)
    return members


def reopen_all(folder: Path, request: RunRequest) -> Members:
    paths = found_under(folder, is_run, depth=1)
    if not paths:
        raise InputError(f"{folder} has no runs to resume; give --seeds to make some")
    return {path: _reopened(path, request) for path in paths}


def _check_folder(folder: Path) -> None:
    if is_run(folder):
        raise InputError(f"{folder} is a run, and --seeds needs a folder; give another name")
    if os.path.lexists(folder / "sweep.json"):
        raise InputError(f"{folder} is a sweep, and --seeds needs a folder; give another name")
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder} already exists and is not a directory; give another name")


def _reopened(path: Path, request: RunRequest) -> RunDirectory:
    try:
        return planning.reopen(path, request)
    except InputError as error:  # which may call the run just by its seed
        raise InputError(f"in {path.parent}, {error}") from None


def _planned(path: Path, request: RunRequest) -> RunPlan:
    plan = planning.plan_run(request)
    check_vacant(RunDirectory(path, plan.settings))
    return plan
