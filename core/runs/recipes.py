"""How a run's given soups travel in a `.soup` file: by replay where that can make them."""

import hashlib
from contextlib import suppress

from soupscope.core.simulation.snapshot import SoupState
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress, part_of
from soupscope.core.support.records import json_line

from .joins import Joins, given_soup
from .parents import parent_of
from .replay import Replayer
from .store.directory import RunDirectory
from .store.file_checks import MOST_FOREBEARS
from .store.file_run import FileRun
from .store.run_file import Part, Stage


def stages_of(run: RunDirectory, progress: Progress) -> list[Stage]:
    if isinstance(run, FileRun):
        return list(run.stages)
    given = sorted(run.settings.given_epochs)
    if not given:
        return []
    first = given_soup(run, given[0])
    stages = [_stored(first)]
    recipe = _from_noise(run, MOST_FOREBEARS, part_of(progress, 0, 1 / len(given)))
    if recipe and len(recipe[-1].data.data) <= len(stages[0].data.data):
        stages = recipe

    joins = Joins(run)
    for index, epoch in enumerate(given[1:], 1):
        state = given_soup(run, epoch)
        if joins.holds(epoch, part_of(progress, index / len(given), (index + 1) / len(given))):
            stages.append(_replayed(state, bytes(run.world.size), None))
        else:
            stages.append(_stored(state))
    return stages


def _from_noise(run: RunDirectory, room: int, progress: Progress) -> list[Stage] | None:
    """The stages to its first soup, through at most `room` parents. None if they are not known."""
    given = run.settings.given_epochs
    if not given:
        return []
    if len(given) > 1:
        return None
    if isinstance(run, FileRun):
        is_recipe = all(stage.is_replayed and stage.world for stage in run.stages)
        return list(run.stages) if is_recipe and len(run.stages) <= room else None
    with suppress(InputError, OSError):  # whatever is wrong with a parent, the soup can be stored
        parent = parent_of(run, part_of(progress, 0, 0)) if room else None
        earlier = _from_noise(parent, room - 1, part_of(progress, 0, 0.5)) if parent else None
        if parent and earlier is not None and parent.settings.first_epoch <= given[0]:
            first = given_soup(run, given[0])
            soup = Replayer(parent).soup_at(first.epoch, part_of(progress, 0.5, 1))
            # A fork carries on its parent's count of ops, which no edit changes.
            if (soup.ops, soup.programs.shape) == (first.ops, first.programs.shape):
                world = Part.of(json_line(parent.world.to_json()))
                edits = (soup.programs ^ first.programs).tobytes()
                return [*earlier, _replayed(first, edits, world)]
    return None


def _stored(state: SoupState) -> Stage:
    data = Part.of(state.programs.tobytes())
    return Stage(state.epoch, state.ops, _digest_of(state), is_replayed=False, data=data)


def _replayed(state: SoupState, edits: bytes, world: Part | None) -> Stage:
    digest = _digest_of(state)
    return Stage(state.epoch, state.ops, digest, is_replayed=True, data=Part.of(edits), world=world)


def _digest_of(state: SoupState) -> bytes:
    return hashlib.sha256(state.programs.tobytes()).digest()
