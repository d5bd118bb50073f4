"""What a sweep is to run: some settings, each with some seeds, all to the same goal."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ..errors import InputError
from ..languages import LANGUAGES
from ..randomness import WORD
from ..runs.directory import DEFAULT_MEASURE_EVERY, MAX_EPOCH
from ..world import World, checked_integer

MAX_RUNS = 100_000
Choices = Mapping[str, Sequence[Any]]
"""For each world option, the values to try."""


@dataclass(frozen=True)
class Batch:
    settings: tuple[World, ...]
    """With seed 0."""
    seeds: tuple[int, ...]


@dataclass(frozen=True)
class SweepPlan:
    batches: tuple[Batch, ...]
    epochs: int
    until_transition: bool = False
    measure_every: int = DEFAULT_MEASURE_EVERY

    def __post_init__(self) -> None:
        checked_integer("epochs", self.epochs, 1, MAX_EPOCH)
        checked_integer("measure_every", self.measure_every, 1, MAX_EPOCH)
        _check_count(max(len(batch.settings) * len(batch.seeds) for batch in self.batches))

    def worlds(self) -> list[World]:
        """Seed by seed, so that an unfinished sweep has as many runs of each setting."""
        pairs = (pair for batch in self.batches for pair in product(batch.seeds, batch.settings))
        return [replace(setting, seed=seed) for seed, setting in dict.fromkeys(pairs)]


@dataclass(frozen=True)
class Experiment:
    summary: str
    choices: Choices
    epochs: int
    runs: int = 1000


_RATES = [percent / 100 for percent in (0, 0.012, 0.024, 0.048, 0.1, 0.5, 1)]
EXPERIMENTS = {
    "long": Experiment("BFF for 16,384 epochs", {}, 16_384),
    "short": Experiment("BFF for 128 epochs", {}, 128),
    "planted": Experiment(
        "128 epochs, with the paper's replicator planted",
        {"plant": [LANGUAGES["bff_noheads"].examples["paper"]]},
        128,
    ),
    "no-noise": Experiment(
        "16,384 epochs with no mutation and a fixed order",
        {"mutation_prob": [0], "pairing": ["fixed"]},
        16_384,
    ),
    "mutation-rates": Experiment("seven rates, from 0 to 1%", {"mutation_prob": _RATES}, 16_384),
    "forth": Experiment("the paper's Forth for 2,048 epochs", {"lang": ["forthtrivial"]}, 2048),
    "subleq": Experiment("both SUBLEQs for 2,048 epochs", {"lang": ["subleq", "rsubleq4"]}, 2048),
}


def settings_of(choices: Choices) -> tuple[World, ...]:
    """Every combination."""
    return tuple(dict.fromkeys(World(**options) for options in _combinations(choices)))


def _combinations(choices: Choices) -> Iterator[dict[str, Any]]:
    count = 1
    for values in choices.values():
        count *= len(values)
    _check_count(count)
    return (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))


def read_seeds(text: str) -> tuple[int, ...]:
    """`0-99`, `7`, or several such with commas. Both ends of a range count."""
    seeds: dict[int, None] = {}
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,20})(?:\s*(?:-|\.\.)\s*([0-9]{1,20}))?\s*", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise InputError(f"--seeds has {part[:20]!r}; give rising ranges such as 0-99,200")
        first, last = (
            int(found[1]),
            checked_integer("a seed", int(found[2] or found[1]), 0, WORD - 1),
        )
        _check_count(len(seeds) + last - first + 1)
        seeds.update(dict.fromkeys(range(first, last + 1)))
    return tuple(seeds)


def _check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"that is {runs:,} runs; ask for at most {MAX_RUNS:,} at a time")
