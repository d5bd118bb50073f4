"""Worlds worth watching, by name. The slow tests check that each does what it says."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .errors import unknown_name


@dataclass(frozen=True)
class Preset:
    summary: str
    options: Mapping[str, Any]
    transition: int | None
    """The epoch of its transition, if it has one."""


PRESETS = {
    "paper": Preset("the paper's case study: life arises, fails, and arises again", {}, 2433),
}


def get_preset(name: str) -> Preset:
    if name not in PRESETS:
        raise unknown_name("preset", name, PRESETS)
    return PRESETS[name]
