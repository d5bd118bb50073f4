"""The collision in which a replicator first came out of two programs that were not replicators.

Lines of descent are followed backwards, an epoch at a time. A program's parent is the half of its
pair that gave it most of its working code, found by running that pair again with its bytes tagged.
A line is followed through ancestors that do not replicate too, since early replicators are often
broken and mended; it ends only when none has replicated for a long while. The earliest birth on a
line is its origin, and the origin of most lines is the answer. So replicators that arose and died
out are never met at all.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from soupscope.core.kernel.interpreter import MADE
from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.families import sample_slots
from soupscope.core.measures.score import replication_score, replication_scores
from soupscope.core.measures.thresholds import REPLICATOR_SCORE
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.measure_log import last_measure
from soupscope.core.runs.store.reach import checked_epoch, latest_epoch
from soupscope.core.simulation.meetings import Meeting, next_meeting
from soupscope.core.simulation.snapshot import Snapshot
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress, part_of

from .records import Ancestor, Arrival, Origin, keep_origin, read_origins

_SAMPLED = 2048
_LINES = 24
_PATIENCE = 48
"""Epochs without a replicator after which a line is given up."""
_USUAL_DEPTH = 150
_STORY_BEFORE, _STORY_AFTER = 40, 6
Scorer = Callable[[bytes], int]


@dataclass
class _Line:
    """Newest first. Lines that reach the same ancestor become one, with their weights added."""

    weight: int = 1
    ancestors: list[Ancestor] = field(default_factory=list)
    birth: int | None = None
    """An index into `ancestors`."""
    parents: tuple[Ancestor, ...] = ()
    quiet: int = 0
    """Epochs since the line last held a replicator."""


def find_origin(
    replayer: Replayer, progress: Progress, epoch: int | None = None, slot: int | None = None
) -> Origin:
    """Of the first transition, or of the program in `slot`. The answer is kept in the run."""
    run = replayer.run
    run.world.language.habitat.require(Feature.BIRTHS)
    if slot is not None:
        checked_integer("slot", slot, 0, run.world.num - 1)
    elif epoch is None and (epoch := getattr(last_measure(run), "transition", None)) is None:
        raise InputError(
            f"{run.name} has had no transition, so there is no takeover to trace; "
            "choose a replicator to trace instead (O, or --slot)"
        )
    epoch = checked_epoch(run, epoch)
    for known in read_origins(run):
        if (known.start_epoch, known.start_slot) == (epoch, slot):
            return known

    score: Scorer = cache(
        lambda program: replication_score(run.world.lang, program, run.world.steps)
    )
    start = replayer.snapshot(epoch, part_of(progress, 0, 0.1))
    lines = _follow(replayer, start, _starting_slots(start, slot), score, progress)
    line = _most_voted(lines)
    chain = _without_repeats(line.ancestors[line.birth :: -1])
    first = chain[0]
    if first.pair:
        story = _story(replayer, first, score, part_of(progress, 0.9, 1))
        origin = Origin(epoch, slot, "born", chain, line.parents, story)
    elif first.epoch > run.settings.first_epoch:
        raise InputError(
            f"program {first.slot} was a replicator already at epoch {first.epoch:,}, and its line "
            f"can be followed no further: {replayer.joins.complaint(first.epoch)}"
        )
    else:
        is_planted = run.world.plant and first.slot == 0
        origin = Origin(epoch, slot, "planted" if is_planted else "given", chain)
    keep_origin(run, origin)
    return origin


def _most_voted(lines: list[_Line]) -> _Line:
    """A line to the birth that most lines lead to. Of births with equal votes, the earliest."""
    votes, line_to = Counter[tuple[int, int]](), {}
    for line in lines:
        assert line.birth is not None
        birth = line.ancestors[line.birth]
        votes[birth.epoch, birth.slot] += line.weight
        line_to[birth.epoch, birth.slot] = line
    return line_to[max(votes, key=lambda birth: (votes[birth], -birth[0]))]


def _starting_slots(start: Snapshot, slot: int | None) -> list[int]:
    slots = sample_slots(start.world.num, _SAMPLED) if slot is None else np.array([slot])
    scores = replication_scores(start.world.language, start.programs[slots], start.world.steps)
    if found := slots[scores >= REPLICATOR_SCORE][:_LINES].tolist():
        return list(found)
    if slot is None:
        raise InputError(
            f"none of {len(slots):,} programs at epoch {start.epoch:,} is a replicator, "
            "so there is none to trace; try another epoch"
        )
    raise InputError(
        f"program {slot} scores {scores[0]} at epoch {start.epoch:,}, so it is no replicator; "
        "choose one from the census"
    )


def _follow(
    replayer: Replayer, start: Snapshot, slots: list[int], score: Scorer, progress: Progress
) -> list[_Line]:
    lines, ended, soup = {slot: _Line() for slot in slots}, [], start
    while lines:
        depth = start.epoch - soup.epoch
        report = 0.1 + 0.8 * depth / (depth + _USUAL_DEPTH / 3)
        progress(report)
        waiting = part_of(progress, report, report)
        if replayer.joins.unbroken_since(soup.epoch, soup.epoch - 1, waiting) == soup.epoch:
            break
        earlier = replayer.snapshot(soup.epoch - 1, waiting)
        going_on: dict[int, _Line] = {}
        for slot, line in lines.items():
            parent = _step_back(line, slot, soup, earlier, score)
            if line.quiet > _PATIENCE:
                ended.append(line)
            elif (other := going_on.setdefault(parent, line)) is not line:
                # The line that has seen a replicator more lately has the earlier birth.
                going_on[parent] = min(other, line, key=lambda each: each.quiet)
                going_on[parent].weight = other.weight + line.weight
        lines, soup = going_on, earlier
    for slot, line in lines.items():
        first = _ancestor(soup, slot, (), score)
        line.ancestors.append(first)
        # A short plant may need a few meetings to make a whole replicator of itself.
        if first.score >= REPLICATOR_SCORE or (soup.world.plant and slot == 0):
            line.birth = len(line.ancestors) - 1
    return [*ended, *lines.values()]


def _step_back(line: _Line, slot: int, soup: Snapshot, earlier: Snapshot, score: Scorer) -> int:
    """Add the program in `slot` to its line, and return the slot of its parent."""
    language, meeting = soup.world.language, next_meeting(earlier, slot)
    child = _ancestor(soup, slot, meeting.slots, score)
    parents = tuple(_ancestor(earlier, each, (), score) for each in meeting.slots)
    replicates = [parent.score >= REPLICATOR_SCORE for parent in parents]
    line.ancestors.append(child)
    line.quiet = 0 if child.score >= REPLICATOR_SCORE else line.quiet + 1
    if child.score >= REPLICATOR_SCORE and not any(replicates):
        line.birth, line.parents = len(line.ancestors) - 1, parents

    sources = np.frombuffer(_sources(earlier, meeting, slot), np.uint8)
    halves = (
        sources[language.working_code(soup.programs[slot : slot + 1])[0]] // language.program_size
    )
    given = [int((halves == half).sum()) for half in (0, 1)]
    # A replicator that a replicator helped to make was not born there, so the line goes that way.
    is_heir = child.score >= REPLICATOR_SCORE
    half = max(
        (0, 1), key=lambda h: (is_heir and replicates[h], given[h], meeting.slots[h] == slot)
    )
    return meeting.slots[half]


def _sources(soup: Snapshot, meeting: Meeting, slot: int) -> bytes:
    """For each byte that `slot` ends with, its position in the pair at the start."""
    language = soup.world.language
    sources = language.interpreter().follow(meeting.tape, meeting.budget)[1]
    return sources[meeting.slots.index(slot) * language.program_size :][: language.program_size]


def _ancestor(soup: Snapshot, slot: int, pair: tuple[int, ...], score: Scorer) -> Ancestor:
    program = soup.programs[slot].tobytes()
    return Ancestor(soup.epoch, slot, pair, program.hex(), score(program))


def _without_repeats(chain: list[Ancestor]) -> tuple[Ancestor, ...]:
    """Leave out the epochs in which the program stayed where and as it was."""
    steps = zip([None, *chain], chain, strict=False)
    return tuple(b for a, b in steps if a is None or (a.slot, a.program) != (b.slot, b.program))


def _story(
    replayer: Replayer, birth: Ancestor, score: Scorer, progress: Progress
) -> tuple[Ancestor, ...]:
    run, slot, size = replayer.run, birth.slot, replayer.run.world.language.program_size
    joins, waiting = replayer.joins, part_of(progress, 0, 0)
    first = joins.unbroken_since(birth.epoch, birth.epoch - _STORY_BEFORE, waiting)
    last = min(birth.epoch + _STORY_AFTER, latest_epoch(run))
    last = joins.unbroken_until(birth.epoch, last, waiting)
    arrivals: tuple[Arrival | None, ...] = (None,) * size
    story, pair = [], tuple[int, ...]()
    for soup in replayer.walk(first, last, progress):
        story.append(replace(_ancestor(soup, slot, pair, score), arrivals=arrivals))
        meeting = next_meeting(soup, slot)
        pair, arrivals = meeting.slots, _arrivals_after(soup, meeting, slot, arrivals)
    return _without_repeats(story)


def _arrivals_after(
    soup: Snapshot, meeting: Meeting, slot: int, before: tuple[Arrival | None, ...]
) -> tuple[Arrival | None, ...]:
    """A byte that only moves within its own program keeps the arrival that it had."""
    size, own_half = soup.world.language.program_size, meeting.slots.index(slot)

    def arrival(source: int) -> Arrival | None:
        if source == MADE or source in meeting.mutated:
            return Arrival(meeting.epoch, is_mutation=True)
        if source // size == own_half:
            return before[source % size]
        return Arrival(meeting.epoch, is_mutation=False)

    return tuple(map(arrival, _sources(soup, meeting, slot)))
