"""Why a run of a tape ended."""

from enum import StrEnum


class Halt(StrEnum):
    """Why a run ended. Compiled interpreters report these by position, so the order is fixed."""

    OUT_OF_STEPS = "out_of_steps"
    LEFT_TAPE = "left_tape"
    UNMATCHED_BRACKET = "unmatched_bracket"
    STACK_OVERFLOW = "stack_overflow"
    STACK_UNDERFLOW = "stack_underflow"
    HALTED = "halted"
