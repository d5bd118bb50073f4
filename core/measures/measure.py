"""What is known of a soup at one of a run's measured epochs."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Measure:
    epoch: int
    ops: int
    """Since the run began."""
    brotli_size: int
    byte_entropy: float
    entropy: float
    """High-order entropy."""
    transition: int | None = None
    """Every measure from the transition on names it, so the last one is enough to find it."""
    zeros: int = 0
    instructions: dict[str, int] = field(default_factory=dict)
    replicators: float | None = None
    """Their share of a sample."""
    families: dict[str, float] = field(default_factory=dict)
    """The commonest in a sample: working code in hex, and share."""
    tokens: list[int] | None = None
    """How many are distinct, and how many bytes the 32 commonest have."""
