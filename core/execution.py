"""One run of one tape."""

from dataclasses import dataclass

from .errors import InputError
from .languages import get_language
from .languages.base import Halt
from .world import MAX_STEPS, checked_bytes, checked_integer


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
    entry = checked_integer("start", start, 0, 0 if language.habitat.has_pairs else len(tape) - 1)
    return Result(*language.interpreter().run(tape, budget, entry))
