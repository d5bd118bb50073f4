"""A fork's parent, even if an earlier release made the fork and kept no more than a name."""

import re
from contextlib import suppress
from pathlib import Path

from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress

from . import catalog
from .creation import fork_world
from .joins import given_soup
from .replay import Replayer
from .store.directory import RunDirectory, is_run
from .store.file_run import FileRun
from .store.reach import latest_epoch

_EARLIER_SOURCE = re.compile(r"forked from (.+) at epoch [0-9,]+(, with edits)?", re.DOTALL)


def parent_name(run: RunDirectory) -> str | None:
    """None if it is no fork."""
    if run.settings.parent:
        return run.settings.parent.name
    found = _EARLIER_SOURCE.fullmatch(run.settings.source)
    return found[1] if found and run.settings.given_epochs else None


def parent_of(fork: RunDirectory, progress: Progress) -> RunDirectory | None:
    """Where only a name was kept, a run of that name must show by replay that it is the one."""
    name = parent_name(fork)
    if fork.settings.parent or name is None or isinstance(fork, FileRun):
        return catalog.find_parent(fork)
    places = [fork.path.parent / name, Path(name)]
    with suppress(OSError):
        places += [path for path in catalog.known_runs() if path.name == name]
    for path in dict.fromkeys(place.resolve() for place in places if is_run(place)):
        with suppress(InputError, OSError):
            run = RunDirectory.open(path)
            if path != fork.path.resolve() and _had_first_soup(run, fork, progress):
                return run
    return None


def _had_first_soup(run: RunDirectory, fork: RunDirectory, progress: Progress) -> bool:
    epoch = fork.settings.first_epoch
    if not run.settings.first_epoch <= epoch <= latest_epoch(run):
        return False
    if epoch == run.settings.first_epoch and not _has_same_rules(run, fork):
        return False
    first = given_soup(fork, epoch)
    if run.world.size != fork.world.size or run.world.num != fork.world.num:
        return False
    soup = Replayer(run).soup_at(epoch, progress)
    # A fork carries on its parent's count of ops, which no edit changes.
    if soup.ops != first.ops:
        return False
    alike = (soup.programs == first.programs).all(axis=1)
    has_edits = fork.settings.source.endswith(", with edits")
    return bool(alike.mean() > 0.5 if has_edits else alike.all())


def _has_same_rules(run: RunDirectory, fork: RunDirectory) -> bool:
    """A run's first soup says nothing of its rules, and of its seed only if that made it."""
    seed = run.world.seed if run.settings.given_epochs else fork.world.seed
    return fork_world(run.world, run.name, {"seed": seed}) == fork.world
