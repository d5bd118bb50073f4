"""Where a language's programs live: in pairs, or all together on one long tape.

A habitat gives a world its defaults, makes its epochs, and says what a program's next run is.
Importing this needs no numba; only `stepper` does.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .randomness import MUTATION_RANGE, WORD, mix, stream

if TYPE_CHECKING:
    from .snapshot import Snapshot
    from .world import World

Offsets = tuple[tuple[int, int], ...]
WITHIN_TWO: Offsets = tuple((x, y) for y in range(-2, 3) for x in range(-2, 3) if x or y)
SIDE_BY_SIDE: Offsets = ((0, -1), (-1, 0), (1, 0), (0, 1))


class Order(NamedTuple):
    """An epoch's plan. Pair `p` is `slots[2p]`, then `slots[2p + 1]`."""

    slots: NDArray[np.uint32]
    runs: int
    """The pairs after this many are left over, and do not run."""


@dataclass(frozen=True)
class Interaction:
    """One run, as it is about to start."""

    epoch: int
    """The epoch that it helps to complete."""
    slots: tuple[int, ...]
    """The programs that make up the tape; none if the tape is the whole soup."""
    tape: bytes
    budget: int
    """0 for a pair that is left over."""
    mutated: tuple[int, ...] = ()
    entry: int = 0

    @property
    def title(self) -> str:
        if self.slots:
            return "{} + {} in epoch {:,}".format(*self.slots, self.epoch)
        return f"from {self.entry:,}, after epoch {self.epoch - 1:,}"


class Stepper(Protocol):
    """Makes epochs happen to one array of programs."""

    def fill(self) -> None: ...

    def order(self, epoch: int) -> Order: ...

    def run(
        self, epoch: int, totals: NDArray[np.int64], origins: NDArray[np.uint64] | None
    ) -> None:
        """Run the next epoch, whole even if interrupted, and add its ops and 1 to `totals`."""


@dataclass(frozen=True, kw_only=True)
class Habitat(ABC):
    has_pairs: ClassVar[bool]
    work_name: ClassVar[str]
    """What a soup's ops, divided by its runs, are."""
    mutation_prob: float = 1 / 4096
    grid: tuple[int, int] | None = None
    num: int = 131_072

    @abstractmethod
    def tape_size(self, program_size: int) -> int: ...

    @abstractmethod
    def stepper(self, world: "World", programs: NDArray[np.uint8], threads: int) -> Stepper: ...

    @abstractmethod
    def next_interaction(self, snapshot: "Snapshot", slot: int) -> Interaction: ...

    @abstractmethod
    def next_runs(
        self, snapshot: "Snapshot", slots: NDArray[np.intp]
    ) -> Iterator[tuple[bytes, int]]:
        """The tape and entry of many next runs: quickly, since mutations are left out."""

    @property
    def byte_pool(self) -> bytes:
        """What noise is made of here."""
        return bytes(range(256))

    def require_pairs(self, what: str) -> None:
        if not self.has_pairs:
            raise InputError(
                f"{what} has no meaning on a long tape, which has no separate programs"
            )


@dataclass(frozen=True, kw_only=True)
class Pairs(Habitat):
    has_pairs: ClassVar[bool] = True
    work_name: ClassVar[str] = "ops per pair"
    neighbourhood: Offsets = WITHIN_TWO
    """Whom a cell of a grid may pick."""
    mutates_leftovers: bool = True

    def tape_size(self, program_size: int) -> int:
        return 2 * program_size

    def stepper(self, world: "World", programs: NDArray[np.uint8], threads: int) -> Stepper:
        from .epochs.pairs import PairStepper

        return PairStepper(self, world, programs, threads)

    def next_interaction(self, snapshot: "Snapshot", slot: int) -> Interaction:
        world, order = snapshot.world, snapshot.order
        pair = int(np.argmax(order.slots == slot)) // 2
        slots = order.slots[2 * pair : 2 * pair + 2].tolist()
        tape, runs, mutated = bytearray(snapshot.programs[slots].tobytes()), pair < order.runs, []
        first = first_draw(world, snapshot.epoch) + pair * len(tape)
        threshold = world.mutation_threshold if runs or self.mutates_leftovers else 0
        for position in range(len(tape)):
            draw = mix(first + position)
            if (draw >> 8) % MUTATION_RANGE < threshold:
                tape[position] = draw & 255
                mutated.append(position)
        budget = world.steps if runs else 0
        return Interaction(snapshot.epoch + 1, tuple(slots), bytes(tape), budget, tuple(mutated))

    def next_runs(
        self, snapshot: "Snapshot", slots: NDArray[np.intp]
    ) -> Iterator[tuple[bytes, int]]:
        order = snapshot.order.slots
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        return (
            (pair.tobytes(), 0)
            for pair in snapshot.programs[order.reshape(-1, 2)[places[slots] // 2]]
        )


def first_draw(world: "World", epoch: int) -> int:
    """The state hashed for the first byte of an epoch's first pair. Later bytes count up."""
    return world.num * stream(world.seed, epoch) * world.language.tape_size % WORD


@dataclass(frozen=True, kw_only=True)
class LongTape(Habitat):
    """One circular tape, kept as rows. Mutation is by the step, and every step counts as an op."""

    has_pairs: ClassVar[bool] = False
    work_name: ClassVar[str] = "steps per run"
    num: int = 1024
    runs_per_epoch: int = 4096
    starting_bytes: bytes = bytes(range(256))
    mutant_bytes: bytes = bytes(range(256))

    def tape_size(self, program_size: int) -> int:
        return self.num * program_size

    def stepper(self, world: "World", programs: NDArray[np.uint8], threads: int) -> Stepper:
        from .epochs.long_tape import LongTapeStepper

        return LongTapeStepper(self, world, programs)

    def next_interaction(self, snapshot: "Snapshot", slot: int) -> Interaction:
        """What a run that started at this row would do now."""
        tape, entry = snapshot.programs.tobytes(), slot * snapshot.programs.shape[1]
        return Interaction(snapshot.epoch + 1, (), tape, snapshot.world.steps, entry=entry)

    def next_runs(
        self, snapshot: "Snapshot", slots: NDArray[np.intp]
    ) -> Iterator[tuple[bytes, int]]:
        tape = snapshot.programs.tobytes()
        return ((tape, slot * snapshot.programs.shape[1]) for slot in slots.tolist())

    @property
    def byte_pool(self) -> bytes:
        return bytes({*self.starting_bytes, *self.mutant_bytes})
