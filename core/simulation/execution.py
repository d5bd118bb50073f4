"""One run of one tape."""

from dataclasses import dataclass

from soupscope.core.kernel.halt import Halt
from soupscope.core.kernel.limits import MAX_STEPS
from soupscope.core.languages import get_language
from soupscope.core.languages.habitats import Feature
from soupscope.core.support.checks import checked_bytes, checked_integer
from soupscope.core.support.errors import InputError


@dataclass(frozen=True)
class Result:
    tape: bytes
    steps: int
    ops: int
    """The steps that were not no-ops."""
    halt: Halt


def execute(lang: str, tape: bytes, steps: int | None = None, *, start: int = 0) -> Result:
    """Run two programs laid end to end, for at most `steps` steps (the language's own limit
    unless given). In a long-tape language, run a whole tape from position `start`."""
    language = get_language(lang)
    tape = checked_bytes("tape", tape)
    if len(tape) != language.tape_size:
        raise InputError(
            f"tape is {len(tape):,} bytes long; a {lang} tape has {language.tape_size:,}"
        )
    budget = language.step_budget if steps is None else steps
    budget = checked_integer("steps", budget, 0, MAX_STEPS)
    last_start = len(tape) - 1 if language.habitat.offers(Feature.ANY_START) else 0
    entry = checked_integer("start", start, 0, last_start)
    return Result(*language.interpreter().run(tape, budget, entry))
