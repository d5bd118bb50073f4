"""Answers that need the kernel, worked out in the background and kept once they have come.

Each is None until then. The modules that give them load numba, so only the jobs import them.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from soupscope.core.debugging.debugger import Debugger
from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.verdict import Verdict
from soupscope.core.findings.results import result_of
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.errors import describe_error
from soupscope.core.support.progress import Progress
from soupscope.tui.app.dialogue import Dialogue
from soupscope.tui.app.host import Host
from soupscope.tui.app.jobs import Lane
from soupscope.tui.drawing.bars import Notice

if TYPE_CHECKING:
    from soupscope.core.findings.fates import Record
    from soupscope.core.findings.knockouts import Knockouts, Lethality
    from soupscope.core.findings.mends import Mends
    from soupscope.core.findings.profiles import Profile
    from soupscope.core.findings.rivalry import Rivalry
    from soupscope.core.races.outcome import Outcome

T = TypeVar("T")
_MOST_KEPT = 64


class Question:
    """One kind of question, with a lane of its own. A new one cancels the one being answered."""

    def __init__(self, is_inline: bool) -> None:
        self.lane = Lane(is_inline, self._fail)
        self.failure: str | None = None
        self._asked: Hashable = None
        self._answers: dict[Hashable, Any] = {}

    def answer(self, about: Hashable, label: str, work: Callable[[Progress], T]) -> T | None:
        if about != self._asked:
            self.drop()
            self._asked = about
            if about not in self._answers:
                self.lane.start(label, work, partial(self._keep, about))
        return cast(T | None, self._answers.get(about))

    def drop(self) -> None:
        self.lane.cancel()
        self._asked = None
        self.failure = None

    @property
    def notice(self) -> Notice | None:
        """Why there is no answer yet."""
        if job := self.lane.job:
            return Notice(job.label, "accent", job.progress)
        return Notice(f"! {self.failure}", "alarm") if self.failure else None

    def _keep(self, about: Hashable, answer: object) -> None:
        if len(self._answers) == _MOST_KEPT:
            del self._answers[next(iter(self._answers))]
        self._answers[about] = answer

    def _fail(self, error: Exception) -> None:
        self.failure = describe_error(error)


@dataclass
class _Survey:
    """A landscape as far as it has got."""

    about: Hashable = None
    found: "list[Lethality]" = field(default_factory=list)


class Findings:
    def __init__(self, debugger: Debugger, host: Host, dialogue: Dialogue) -> None:
        self._debugger = debugger
        self._profiles = Question(host.is_scripted)
        self._results = Question(host.is_scripted)
        self.slow = Question(host.is_scripted)
        """What the view on show has asked."""
        self.racing = Question(host.is_scripted)
        """Apart, so that the rest of its view need not wait for it."""
        self._errands = Lane(host.is_scripted, dialogue.complain)
        self.shrinking = Lane(host.is_scripted, dialogue.complain)
        questions = (self._profiles, self._results, self.slow, self.racing)
        self._lanes = (*(question.lane for question in questions), self._errands, self.shrinking)
        self._survey = _Survey()
        self._is_on_show = host.is_scripted
        """Loading the kernel waits for the first frame, which it would hold up."""

    def tick(self, seconds: float) -> None:
        self._is_on_show = True
        for lane in self._lanes:
            lane.tick(seconds)

    def close(self) -> None:
        for lane in self._lanes:
            lane.close()

    def profiles(self) -> "tuple[Profile, Profile] | None":
        pair = self._debugger.pair
        if not self._is_on_show or not pair.language.habitat.offers(Feature.SCORES):
            return None

        def work(_: Progress) -> "tuple[Profile, Profile]":
            from soupscope.core.findings.profiles import profiles_of

            return profiles_of(pair)

        return self._profiles.answer(pair.tape, "Scoring both programs", work)

    def result(self) -> Verdict:
        """The bare verdict, until it is known whether the pair makes a replicator."""
        debugger = self._debugger
        pair = debugger.pair
        trace = debugger.trace
        if self.profiles() is None:
            return debugger.verdict
        about = (pair.tape, pair.budget)
        found = self._results.answer(about, "", lambda _: result_of(trace, pair.trial_budget))
        return found or debugger.verdict

    @property
    def notice(self) -> Notice | None:
        return self._profiles.notice or self.slow.notice or self.racing.notice

    def record(self, profile: "Profile") -> "Record | None":
        from soupscope.core.findings.fates import record_of

        work = partial(record_of, profile, self._debugger.pair.soup)
        return self.slow.answer(("record", profile.program), "Trying many partners", work)

    def rivalry(self, a: "Profile", b: "Profile") -> "Rivalry | None":
        from soupscope.core.findings.rivalry import rivalry_of

        about = "rivalry", a.program, b.program
        return self.slow.answer(about, "Running both orders", lambda _: rivalry_of(a, b))

    def race(self, a: "Profile", b: "Profile") -> "Outcome | None":
        """As `soupscope race` has it by default, or with `--run` if the pair came from one."""
        home = self._debugger.pair.world

        def work(progress: Progress) -> "Outcome":
            from soupscope.core.races.outcome import run_race
            from soupscope.core.races.plan import RacePlan, race_world

            world = race_world({"lang": a.language.name, "steps": a.budget}, home)
            return run_race(RacePlan(world, (a.program, b.program)), progress)

        about = (a.program, b.program, a.budget, home)
        return self.racing.answer(about, "Racing them in soups", work)

    def landscape(self, profile: "Profile") -> "tuple[Lethality, ...]":
        """As much of it as is known."""
        about = ("landscape", profile.program)
        if self._survey.about != about:
            self._survey = _Survey(about)
        found = self._survey.found
        pair = self._debugger.pair

        def work(progress: Progress) -> "tuple[Lethality, ...]":
            so_far = list(found)
            for lethality in _knockouts(pair, profile.program).landscape(len(so_far)):
                progress((len(so_far) + 1) / len(profile.program))
                so_far.append(lethality)
                found[:] = so_far
            return tuple(so_far)

        return self.slow.answer(about, "Scoring every mutant", work) or tuple(found)

    def mends(self, profile: "Profile") -> "Mends | None":
        from soupscope.core.findings.mends import mends_of

        work = partial(mends_of, profile.language, profile.program, profile.budget)
        return self.slow.answer(("mends", profile.program), "Trying every single change", work)

    def strip(self, half: int, then: Callable[[bytes, int, int], None]) -> None:
        """`then` is given the stripped program, its score and the score that it had."""
        pair = self._debugger.pair

        def work(_: Progress) -> tuple[bytes, int, int]:
            knockouts = _knockouts(pair, pair.half(half))
            return *knockouts.stripped(), knockouts.score

        def hand_over(stripped: tuple[bytes, int, int]) -> None:
            if self._debugger.pair is pair:  # or else the user has gone on to another
                then(*stripped)

        self._errands.start("", work, hand_over)


def _knockouts(pair: Pair, program: bytes) -> "Knockouts":
    from soupscope.core.findings.knockouts import Knockouts

    return Knockouts(pair.language, program, pair.trial_budget)
