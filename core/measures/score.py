"""The replication score: how many bytes a program passes down five generations of strangers."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from soupscope.core.kernel.limits import MAX_STEPS
from soupscope.core.kernel.trials import breed
from soupscope.core.languages import get_language
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.checks import checked_bytes, checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.randomness import mix

_TRIALS = 13
_GENERATIONS = 5
_AGREEING_TRIALS = 4
_CHUNK = 512


def replication_score(lang: str, program: bytes, steps: int | None = None) -> int:
    """From 0 to the program size; a replicator scores 5 or more. Short programs get zeros added.

    Each of its runs takes at most `steps` steps: the language's own limit, unless given.
    """
    language = get_language(lang)
    budget = checked_integer(
        "steps", language.step_budget if steps is None else steps, 1, MAX_STEPS
    )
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
    scores = np.zeros(len(programs), np.int64)
    for start in range(0, len(programs), _CHUNK):
        chunk = programs[start : start + _CHUNK].copy()
        scores[start : start + _CHUNK] = _score(language, chunk, budget)
    return scores


def _score(language: AnyLanguage, programs: NDArray[np.uint8], budget: int) -> NDArray[np.int64]:
    size, interpreter = language.program_size, language.interpreter()
    tapes = np.empty((len(programs), _TRIALS, 2 * size), np.uint8)
    breed(
        programs,
        _partners(size),
        _GENERATIONS,
        interpreter.address(),
        interpreter.rules,
        budget,
        tapes,
    )
    kept = (tapes[:, :, :size] == programs[:, None, :]).sum(axis=1) >= _AGREEING_TRIALS
    # Once sorted over the trials, agreeing values stand side by side.
    ranked, reach = np.sort(tapes[:, :, size:], axis=1), _AGREEING_TRIALS - 1
    passed_on = (ranked[:, reach:] == ranked[:, :-reach]).any(axis=1)
    scores: NDArray[np.int64] = np.minimum(kept.sum(axis=1), passed_on.sum(axis=1))
    return scores


@cache
def _partners(size: int) -> NDArray[np.uint8]:
    base = mix(mix(0))
    draws = [mix(base ^ mix(size + index)) & 255 for index in range(_TRIALS * size)]
    return np.array(draws, np.uint8).reshape(_TRIALS, size)
