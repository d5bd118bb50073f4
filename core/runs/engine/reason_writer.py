"""Reasons for events as they happen, as far as an engine can afford. Replay finds the rest."""

from collections import deque
from collections.abc import Sequence

from soupscope.core.events.event import Event
from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.meeting_samples import MeetingSample
from soupscope.core.simulation.soup import Soup, snapshot_of

from ..explaining import reasons_for, sample_for_reasons
from ..store.directory import RunDirectory
from ..store.reason_notes import keep_reasons, read_reasons
from ..store.settings import SAMPLES_A_REASON

_WORK_A_SEARCH = 4.0
"""The run's work that pays for the reasons of one epoch, which then cost it under a twentieth."""


class ReasonWriter:
    def __init__(self, run: RunDirectory) -> None:
        self._run = run
        self._has_meetings = run.world.language.habitat.offers(Feature.PARTNERS)
        self._samples: deque[MeetingSample] = deque(maxlen=SAMPLES_A_REASON + 1)
        self._searches = len({subject.epoch for subject in read_reasons(run)})

    def note_epoch(self, soup: Soup) -> None:
        if self._has_meetings and self._run.settings.is_sampled(soup.epoch):
            self._samples.append(sample_for_reasons(snapshot_of(soup, copy=False)))

    def samples_before(self, epoch: int) -> list[MeetingSample]:
        """None at all unless it has each, as it may not just after a resume."""
        at_hand = {sample.epoch: sample for sample in self._samples}
        wanted = self._run.settings.sampled_before(epoch)
        return [at_hand[each] for each in wanted] if at_hand.keys() >= {*wanted} else []

    def explain(
        self, events: Sequence[Event], samples: Sequence[MeetingSample], work: float
    ) -> None:
        is_paid = (self._searches + 1) * _WORK_A_SEARCH <= work
        if is_paid and samples and any(event.question for event in events):
            self._searches += 1
            keep_reasons(self._run, reasons_for(self._run.world, events, samples))
