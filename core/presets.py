"""Worlds worth watching, by name. The slow tests check that each does what it says."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from .errors import unknown_name
from .world import World

_PAPERS_NUM = 131_072
_PAPERS_WAIT = 32_000
"""Epochs. In the paper 40% of runs have life by 16,384, which is one birth in about this many."""
_SMALL = 16_384


@dataclass(frozen=True)
class Preset:
    summary: str
    options: Mapping[str, Any]
    transition: int | None
    """The epoch of its transition, if it has one."""

    @property
    def description(self) -> str:
        return (
            f"{self.summary}; life by epoch {self.transition:,}"
            if self.transition
            else self.summary
        )


PRESETS = {
    "paper": Preset("the paper's case study in BFF", {}, 2433),
}


def get_preset(name: str) -> Preset:
    if name not in PRESETS:
        raise unknown_name("preset", name, PRESETS)
    return PRESETS[name]


@lru_cache(maxsize=4)
def preset_of(world: World) -> Preset | None:
    return next((preset for preset in PRESETS.values() if World(**preset.options) == world), None)


def long_wait_warning(world: World) -> str | None:
    """Births come in proportion to meetings, so a small soup waits longer by as much."""
    if world.plant or preset_of(world) or not world.language.habitat.has_pairs:
        return None
    if world.lang in ("subleq", "rsubleq4"):
        return f"Life is not known to arise in {world.lang}; try --preset rsubleq4-planted."
    if world.lang == "bff_noheads" and world.num <= _SMALL:
        wait = float(f"{_PAPERS_WAIT * _PAPERS_NUM / world.num:.1g}")
        return f"Life is unlikely in so small a soup: expect {wait:,.0f} epochs or more."
    if world.num <= _SMALL // 4:
        return "Life is unlikely in so small a soup; a preset shows it soon."
    return None
