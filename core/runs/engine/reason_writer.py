"""Reasons for events as they happen, as far as an engine can afford. Replay finds the rest."""

import time
from collections import deque
from collections.abc import Sequence

from soupscope.core.events.event import Event
from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.meeting_samples import MeetingSample
from soupscope.core.simulation.soup import Soup, snapshot_of

from ..explaining import reasons_for, sample_for_reasons
from ..store.directory import RunDirectory
from ..store.reason_notes import keep_reasons
from ..store.settings import SAMPLES_A_REASON

_SHARE_OF_TIME = 0.044
"""Of the engine's CPU time. With the taking of samples, it stays within a twentieth."""
_A_LONG_SEARCH = 1.0
"""Seconds, which must be in hand before one is begun."""
_MOST_WAITING = 3


class ReasonWriter:
    def __init__(self, run: RunDirectory) -> None:
        self._run = run
        self._has_meetings = run.world.language.habitat.offers(Feature.PARTNERS)
        self._samples: deque[MeetingSample] = deque(maxlen=SAMPLES_A_REASON + 1)
        self._waiting: deque[tuple[Sequence[Event], Sequence[MeetingSample]]] = deque(
            maxlen=_MOST_WAITING
        )
        self._started = time.process_time()
        self._spent = 0.0

    def note_epoch(self, soup: Soup) -> None:
        if self._has_meetings and self._run.settings.is_sampled(soup.epoch):
            self._samples.append(sample_for_reasons(snapshot_of(soup, copy=False)))

    def samples_before(self, epoch: int) -> list[MeetingSample]:
        """None at all unless it has each, as it may not just after a resume."""
        at_hand = {sample.epoch: sample for sample in self._samples}
        wanted = self._run.settings.sampled_before(epoch)
        return [at_hand[each] for each in wanted] if at_hand.keys() >= {*wanted} else []

    def explain(self, events: Sequence[Event], samples: Sequence[MeetingSample]) -> None:
        """Call it at every measure. Events that it cannot yet afford wait for a later one."""
        if samples and any(event.question for event in events):
            self._waiting.append((events, samples))
        while self._waiting and self._can_afford():
            started = time.thread_time()
            keep_reasons(self._run, reasons_for(self._run.world, *self._waiting.popleft()))
            self._spent += time.thread_time() - started

    def _can_afford(self) -> bool:
        allowed = _SHARE_OF_TIME * (time.process_time() - self._started)
        return self._spent + _A_LONG_SEARCH <= allowed
