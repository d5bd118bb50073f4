"""The soups of a `.soup` file: making its given ones, checking replay, and keeping what passes."""

import hashlib
import math
from contextlib import suppress

import numpy as np

from soupscope.core.simulation.snapshot import SoupState, empty_programs
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress

from .store.directory import LostRunError
from .store.file_run import FileRun, refusal
from .store.keyframes import DamagedKeyframeError, Keyframes
from .store.run_file import UnfitError
from .store.settings import KEYFRAME_OVERHEAD
from .store.thinning import gap_before_next

_SHORTEST_GAP = 1.0
"""Of work. These keyframes are whole, so that processes may share them, and so are fewer."""


class MismatchError(InputError):
    """Replay does not give the run that a file describes."""


def check_replay(run: FileRun, state: SoupState) -> bool:
    """False if this epoch has no measure to check it by."""
    from soupscope.core.simulation.entropy import byte_counts, shannon_of

    expected = run.expected.get(state.epoch)
    if expected is None:
        return False
    counts = byte_counts(state.programs)
    entropy = shannon_of(counts)
    if state.ops != expected.ops:
        difference = f"{state.ops:,} ops, not {expected.ops:,}"
    elif counts[0] != expected.zeros:
        difference = f"{counts[0]:,} zeros, not {expected.zeros:,}"
    elif not math.isclose(entropy, expected.byte_entropy, abs_tol=1e-12):
        difference = f"a byte entropy of {entropy:.9f}, not {expected.byte_entropy:.9f}"
    else:
        return True
    raise _mismatch(run, state.epoch, difference)


def _mismatch(run: FileRun, epoch: int, difference: str) -> MismatchError:
    run.mismatch = (
        f"replay does not match {run.file} at epoch {epoch:,}: it gives {difference}; "
        "the file was altered, or made by other rules, so do not trust its story"
    )
    return MismatchError(run.mismatch)


def is_worth_keeping(run: FileRun, epoch: int, work: float, kept_work: float) -> bool:
    """`kept_work` is that of the last keyframe on the way here."""
    gap = max(gap_before_next(work, Keyframes(run).room, eventful=False), _SHORTEST_GAP)
    return epoch == run.last_epoch or work - kept_work >= gap


def keep(run: FileRun, state: SoupState, work: float) -> bool:
    """False if the cache has no room for it, or cannot be written."""
    with suppress(OSError, LostRunError):
        if run.place.make_room(run.world.size + KEYFRAME_OVERHEAD):
            keyframes = Keyframes(run)
            keyframes.write(state._replace(origins=None), work)
            keyframes.thin(())
            return True
    return False


def epochs_to_make(run: FileRun, epoch: int) -> int:
    """About how many must be replayed before this given soup is at hand."""
    at_hand = {*Keyframes(run).epochs(), run.last_made.epoch if run.last_made else None}
    stored = {stage.epoch for stage in run.stages if not stage.is_replayed}
    starts = (each for each in run.settings.given_epochs if each in at_hand | stored)
    return epoch - max((start for start in starts if start <= epoch), default=0)


def make_given(run: FileRun, epoch: int, progress: Progress) -> SoupState:
    """From the nearest stage before it that is at hand."""
    goal = max(index for index, stage in enumerate(run.stages) if stage.epoch == epoch)
    index = goal
    while (state := _at_hand(run, index)) is None and _needs_stage_before(run, index):
        index -= 1
    first = state.epoch if state else 0

    def report(reached: float) -> None:
        progress((reached - first) / (epoch - first))

    for each in range(index + 1 if state else index, goal + 1):
        state = _made(run, each, state, report)
        if _is_given(run, each):
            check_replay(run, state)
            if not keep(run, state, 0.0):
                run.last_made = state.copy()
    assert state is not None
    return state


def _needs_stage_before(run: FileRun, index: int) -> bool:
    return index > 0 and run.stages[index].is_replayed and index not in run.half_made


def _is_given(run: FileRun, index: int) -> bool:
    return index >= len(run.stages) - len(run.settings.given_epochs)


def _at_hand(run: FileRun, index: int) -> SoupState | None:
    if not _is_given(run, index):
        return None
    epoch = run.stages[index].epoch
    if (made := run.last_made) and made.epoch == epoch:
        return made.copy()
    with suppress(OSError, DamagedKeyframeError):
        return Keyframes(run).read(epoch)[0]
    return None


def _made(run: FileRun, index: int, before: SoupState | None, report: Progress) -> SoupState:
    """`report` is told each epoch."""
    stage = run.stages[index]
    programs = empty_programs(run.world)
    try:
        programs.reshape(-1)[:] = np.frombuffer(stage.data.unpacked(), np.uint8)
    except UnfitError as error:
        raise refusal(run.file, error) from None
    if stage.is_replayed:
        programs ^= _replayed(run, index, run.half_made.get(index, before), report).programs
    if hashlib.sha256(programs.data).digest() != stage.digest:
        raise _mismatch(run, stage.epoch, "other bytes than the run was given")
    return SoupState(stage.epoch, stage.ops, programs)


def _replayed(run: FileRun, index: int, start: SoupState | None, report: Progress) -> SoupState:
    """A viewer cancels this at every seek, so its work is not thrown away."""
    from soupscope.core.simulation.soup import Soup, restore, state_of

    soup = Soup(run.stage_worlds[index])
    if start:
        restore(soup, start)
    try:
        while soup.epoch < run.stages[index].epoch:
            soup.advance()
            report(soup.epoch)
    except BaseException:
        run.half_made[index] = state_of(soup)
        raise
    return state_of(soup)
