"""Reasons for a run's events, from samples of its meetings."""

from collections.abc import Sequence

from soupscope.core.events.causes import reason_for
from soupscope.core.events.event import Event
from soupscope.core.events.evidence import Evidence
from soupscope.core.measures.meeting_samples import MeetingSample, sample_meetings
from soupscope.core.simulation.snapshot import Snapshot
from soupscope.core.simulation.world import World

from .store.reason_notes import Reasons, subject_of

_MEETINGS_KEPT = 4096


def sample_for_reasons(soup: Snapshot) -> MeetingSample:
    return sample_meetings(soup, _MEETINGS_KEPT)


def reasons_for(world: World, events: Sequence[Event], samples: Sequence[MeetingSample]) -> Reasons:
    """The events are of one epoch, and the samples are those before it."""
    evidence = Evidence(world, samples)
    return {
        subject_of(event): reason_for(world, question, evidence.meetings_for(question))
        for event in events
        if (question := event.question)
    }
