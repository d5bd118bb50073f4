"""What the pair being written does and scores, worked out behind the keys.

Work starts once the keys pause, and never while its lane is busy, so a burst of them costs one job.
An answer is given only for the very pair that it was worked out for.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from soupscope.core.debugging.debugger import Execution, execution_of
from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.verdict import Verdict
from soupscope.core.findings.results import result_of
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.errors import describe_error
from soupscope.tui.app.jobs import Lane

if TYPE_CHECKING:
    from soupscope.core.findings.profiles import Profile

T = TypeVar("T")
_PAUSE_SECONDS = 0.05


class Scores(NamedTuple):
    profiles: "tuple[Profile, Profile]"
    result: Verdict


class _Latest(Generic[T]):
    def __init__(self, is_inline: bool) -> None:
        self.lane = Lane(is_inline, self._fail)
        self._asked: Pair | None = None
        self._answer: T | None = None
        self._failure = ""

    def of(self, pair: Pair) -> T | None:
        return self._answer if pair == self._asked else None

    def failure_of(self, pair: Pair) -> str:
        return self._failure if pair == self._asked else ""

    def ask(self, pair: Pair, work: Callable[[], T]) -> None:
        if pair != self._asked and self.lane.job is None:
            self._asked = pair
            self._answer = None
            self._failure = ""
            self.lane.start("", lambda _: work(), self.keep)

    def keep(self, answer: T) -> None:
        self._answer = answer

    def _fail(self, error: Exception) -> None:
        self._failure = describe_error(error)


class Answers:
    def __init__(self, is_inline: bool) -> None:
        self._is_inline = is_inline
        self.executions = _Latest[Execution](is_inline)
        self.scores = _Latest[Scores](is_inline)
        """Apart, so that the outline need not wait while a kernel is loaded or compiled."""
        self._pair: Pair | None = None
        self._age = 0.0

    def follow(self, pair: Pair, seconds: float = 0.0) -> None:
        self._age = self._age + seconds if pair == self._pair else 0.0
        self._pair = pair
        self.executions.lane.tick(seconds)
        self.scores.lane.tick(seconds)
        if self._age < _PAUSE_SECONDS and not self._is_inline:
            return
        self.executions.ask(pair, lambda: execution_of(pair))
        execution = self.executions.of(pair)
        if execution and pair.language.habitat.offers(Feature.SCORES):
            self.scores.ask(pair, lambda: _scores_of(pair, execution))

    def close(self) -> None:
        self.executions.lane.close()
        self.scores.lane.close()


def _scores_of(pair: Pair, execution: Execution) -> Scores:
    from soupscope.core.findings.profiles import profiles_of  # which loads numba

    return Scores(profiles_of(pair), result_of(execution.trace, pair.trial_budget))
