"""How long work tells its caller how far it has got."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Is told the fraction done. It cancels the work by raising."""


def no_progress(fraction: float) -> None:
    """For callers with nobody to tell."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For a stage that makes up this stretch of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)
