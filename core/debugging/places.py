"""Positions on a tape: their names, and the distances between them."""

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.habitats import Feature


def half_name(language: AnyLanguage, position: int) -> str | None:
    """A or B, whichever holds a position. A long tape has no halves."""
    if not language.habitat.offers(Feature.PARTNERS):
        return None
    return "AB"[position // language.program_size]


def place_name(language: AnyLanguage, position: int) -> str:
    half = half_name(language, position)
    return f"{position} in {half}" if half else f"{position:,}"


def shortest_way(distance: int, size: int) -> int:
    """Round a circle of this size."""
    return (distance + size // 2) % size - size // 2
