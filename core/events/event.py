"""A thing that happened in a run. Needs no numba."""

from dataclasses import dataclass, field
from functools import cached_property

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.habitats import Feature
from soupscope.core.simulation.meetings import Meeting

from .kinds import KINDS, EventKind, Facts
from .reasons import Question, Reason, reason_sentences


@dataclass(frozen=True)
class Event:
    epoch: int
    kind: EventKind
    facts: Facts
    language: AnyLanguage = field(compare=False, repr=False)
    meeting: Meeting | None = None
    """For a birth, the one that it came out of, kept whole so that it opens with no replay."""
    reason: Reason | None = field(default=None, compare=False)
    """None until it has been sought."""

    @cached_property
    def sentence(self) -> str:
        """What happened, and why if that has been sought."""
        return " ".join(filter(None, [self.what, self.why]))

    @property
    def what(self) -> str:
        return self.facts.sentence(self.language)

    @property
    def why(self) -> str:
        if self.reason is None or self.question is None:
            return ""
        return " ".join(reason_sentences(self.reason, self.question, self.language))

    @property
    def question(self) -> Question | None:
        """Reasons come from meetings, which a long tape does not have."""
        return self.facts.question() if self.language.habitat.offers(Feature.PARTNERS) else None

    @property
    def species(self) -> str | None:
        return self.facts.species

    @property
    def slot(self) -> int | None:
        return self.facts.slot

    @property
    def score(self) -> int | None:
        return self.facts.score

    @property
    def share(self) -> float | None:
        return self.facts.share

    @property
    def key(self) -> tuple[int, int, str]:
        """It tells events apart, and sorts them."""
        return self.epoch, list(EventKind).index(self.kind), self.species or ""

    @property
    def rank(self) -> int:
        return KINDS[self.kind].rank

    @property
    def is_from_watch(self) -> bool:
        return KINDS[self.kind].is_from_watch

    @property
    def known_from(self) -> int:
        """The first epoch at which it can be told."""
        return self.epoch + KINDS[self.kind].delay
