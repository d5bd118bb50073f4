"""Finding by replay the reasons that no engine found. They are kept, if the run can be written."""

from collections.abc import Sequence
from itertools import groupby

from soupscope.core.events.causes import reason_for
from soupscope.core.events.event import Event
from soupscope.core.events.evidence import Evidence
from soupscope.core.events.reasons import Course, Question, Reason
from soupscope.core.measures.meeting_samples import MeetingSample
from soupscope.core.runs.explaining import reasons_for, sample_for_reasons
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.reason_notes import Reasons, Subject, keep_reasons
from soupscope.core.simulation.soup import snapshot_of
from soupscope.core.support.progress import Progress, part_of


def replay_reasons(replayer: Replayer, events: Sequence[Event], progress: Progress) -> Reasons:
    """The events are in order."""
    run = replayer.run
    groups = [list(group) for _, group in groupby(events, key=lambda event: event.epoch)]
    reasons: dict[Subject, Reason] = {}
    samples: dict[int, MeetingSample] = {}
    for index, group in enumerate(groups):
        part = part_of(progress, index / len(groups), (index + 1) / len(groups))
        samples = _samples_before(replayer, group[0].epoch, samples, part)
        found = reasons_for(run.world, group, list(samples.values()))
        keep_reasons(run, found)
        reasons.update(found)
    return reasons


def _samples_before(
    replayer: Replayer, epoch: int, at_hand: dict[int, MeetingSample], progress: Progress
) -> dict[int, MeetingSample]:
    """History is not known across a false join."""
    wanted = replayer.run.settings.sampled_before(epoch)
    first = replayer.joins.unbroken_since(epoch, wanted.start, part_of(progress, 0, 0))
    samples = {}
    for index, each in enumerate(wanted):
        part = part_of(progress, index / len(wanted), (index + 1) / len(wanted))
        if each in at_hand:
            samples[each] = at_hand[each]
        elif each >= first:
            soup = replayer.soup_at(each, part)
            samples[each] = sample_for_reasons(snapshot_of(soup, copy=False))
    return samples


def replay_standing(replayer: Replayer, subject: Subject, progress: Progress) -> Reason:
    """How a species fares with those that it mostly meets, in the meetings after an epoch."""
    world = replayer.run.world
    soup = snapshot_of(replayer.soup_at(subject.epoch, progress), copy=False)
    question = Question(subject.species, Course.STANDS)
    meetings = Evidence(world, [sample_for_reasons(soup)]).meetings_for(question)
    reason = reason_for(world, question, meetings)
    keep_reasons(replayer.run, {subject: reason})
    return reason
