"""The replication score: how many bytes a program passes down five generations of strangers."""

from collections import Counter
from functools import cache

import numpy as np
from numpy.typing import NDArray

from soupscope.core.kernel.limits import MAX_STEPS
from soupscope.core.kernel.trials import (
    AGREEING_TRIALS,
    TRIALS,
    breeds_true,
    score_each,
    screen_each,
)
from soupscope.core.languages import get_language
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.checks import checked_bytes, checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.randomness import mix

from .thresholds import REPLICATOR_SCORE


def replication_score(lang: str, program: bytes, steps: int | None = None) -> int:
    """From 0 to the program size; a replicator scores 5 or more. Short programs get zeros added.

    Each of its runs takes at most `steps` steps: the language's own limit, unless given.
    """
    language = get_language(lang)
    budget = language.step_budget if steps is None else steps
    budget = checked_integer("steps", budget, 1, MAX_STEPS)
    program = checked_bytes("program", program)
    if len(program) > language.program_size:
        raise InputError(
            f"program is {len(program):,} bytes long; one holds {language.program_size}"
        )
    padded = np.frombuffer(program.ljust(language.program_size, b"\0"), np.uint8)
    return int(replication_scores(language, padded.reshape(1, -1), budget)[0])


def replication_scores(
    language: AnyLanguage, programs: NDArray[np.uint8], budget: int
) -> NDArray[np.int64]:
    language.habitat.require(Feature.SCORES)
    interpreter = language.interpreter()
    scores = np.zeros(len(programs), np.int64)
    partners = trial_partners(language)
    score_each(programs.copy(), partners, interpreter.address(), interpreter.rules, budget, scores)
    return scores


def chance_clause(score: int) -> str:
    """Words to follow the score of a program that is no replicator."""
    return ", as chance can" if score >= REPLICATOR_SCORE else ""


def replicates(language: AnyLanguage, program: bytes, budget: int) -> bool:
    return bool(are_replicators(language, np.frombuffer(program, np.uint8)[None], budget)[0])


def are_replicators(
    language: AnyLanguage,
    programs: NDArray[np.uint8],
    budget: int,
    least_score: int = REPLICATOR_SCORE,
) -> NDArray[np.bool_]:
    """Whether each reaches the score, and by passing its bytes on and not by chance.

    A quick screen spares most programs their score.
    """
    if least_score >= REPLICATOR_SCORE:
        scores, _ = replicator_scores(language, programs, budget)
        return scores >= least_score
    scores = replication_scores(language, programs, budget)  # a lower score needs no copying
    return have_earned(language, programs, scores, budget, least_score)


def replicator_scores(
    language: AnyLanguage, programs: NDArray[np.uint8], budget: int
) -> tuple[NDArray[np.int64], int]:
    """The score of each replicator and 0 for the rest, and how many got past the screen."""
    language.habitat.require(Feature.SCORES)
    interpreter = language.interpreter()
    partners = trial_partners(language)
    passed = np.ones(len(programs), np.bool_)
    screen_each(programs.copy(), partners, interpreter.address(), interpreter.rules, budget, passed)
    scores = np.zeros(len(programs), np.int64)
    scores[passed] = replication_scores(language, programs[passed], budget)
    scores[~have_earned(language, programs, scores, budget)] = 0
    return scores, int(passed.sum())


def have_earned(
    language: AnyLanguage,
    programs: NDArray[np.uint8],
    scores: NDArray[np.int64],
    budget: int,
    least_score: int = REPLICATOR_SCORE,
) -> NDArray[np.bool_]:
    """Which are replicators, where their scores are known already."""
    verdicts = scores >= least_score
    interpreter = language.interpreter()
    bland = np.frombuffer(language.bland_partner, np.uint8)
    for index in np.flatnonzero(verdicts & (scores < sure_score(language, budget))):
        verdicts[index] = breeds_true(
            programs[index].copy(), bland, interpreter.address(), interpreter.rules, budget
        )
    return verdicts


@cache
def sure_score(language: AnyLanguage, budget: int) -> int:
    """The least score that chance cannot explain, or 0 where it explains none.

    The Z80's random partners leave like litter, on which the trials agree with no help.
    """
    run = language.interpreter().run
    tapes = [run(2 * partner.tobytes(), budget)[0] for partner in trial_partners(language)]
    columns = zip(*(tape[language.program_size :] for tape in tapes), strict=True)
    unearned = sum(max(Counter(column).values()) >= AGREEING_TRIALS for column in columns)
    return unearned + REPLICATOR_SCORE if unearned else 0


@cache
def trial_partners(language: AnyLanguage) -> NDArray[np.uint8]:
    base = mix(mix(0))
    size = language.program_size
    partners: list[list[int]] = []
    first = size
    while len(partners) < TRIALS:
        partner = [mix(base ^ mix(first + index)) & 255 for index in range(size)]
        if not language.needs_tidy_partners or _is_tidy(language, bytes(partner)):
            partners.append(partner)
        first += size
    return np.array(partners, np.uint8)


def _is_tidy(language: AnyLanguage, partner: bytes) -> bool:
    """Whether it comes out as it went in, after itself and after a program that does nothing."""
    idle = bytes([language.inert_byte]) * len(partner)
    for first in (partner, idle):
        tape, *_ = language.interpreter().run(first + partner, language.step_budget)
        if not tape.endswith(partner):
            return False
    return True
