"""Whether the engines of several runs would fit in memory together."""

from collections.abc import Sequence

import psutil

from soupscope.core.support.errors import InputError
from soupscope.core.support.units import format_size

from ..store.settings import Settings

_ENGINE_MEMORY = 80_000_000
"""Bytes, beside the libraries that all engines share."""
_SOUPS_IN_MEMORY = 10
"""An engine's copies of its soup, and the buffers for compressing it, are about so many soups."""
_SOUPS_FOR_TRACERS = 16


def check_memory(runs: Sequence[Settings]) -> None:
    """Each engine keeps its soup in memory, whether or not it is its turn."""
    needed = sum(map(_memory_for, runs))
    free = psutil.virtual_memory().available
    if len(runs) > 1 and needed > free:
        raise InputError(
            f"{len(runs):,} runs need about {format_size(needed)} of memory, and "
            f"{format_size(free)} is free; give fewer --seeds or a smaller --num, or use sweep"
        )


def _memory_for(settings: Settings) -> int:
    soups = _SOUPS_IN_MEMORY + (_SOUPS_FOR_TRACERS if settings.tracers else 0)
    return _ENGINE_MEMORY + soups * settings.world.size
