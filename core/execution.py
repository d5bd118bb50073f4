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


def execute(lang: str, tape: bytes, steps: int | None = None) -> Result:
    """Run two programs laid end to end, for at most `steps` steps (8,192 unless given)."""
    language = get_language(lang)
    tape = checked_bytes("tape", tape)
    if len(tape) != language.tape_size:
        raise InputError(
            f"tape is {len(tape):,} bytes long; give two programs, {language.tape_size} bytes in all"
        )
    budget = language.step_budget if steps is None else steps
    return Result(*language.interpreter().run(tape, checked_integer("steps", budget, 0, MAX_STEPS)))
