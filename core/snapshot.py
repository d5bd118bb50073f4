"""A soup as it stands between two epochs, and the meetings that come next. Needs no numba."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .randomness import MUTATION_RANGE, WORD, mix, stream
from .world import World


class Order(NamedTuple):
    """Pair `p` is `slots[2p]`, then `slots[2p + 1]`."""

    slots: NDArray[np.uint32]
    running_pairs: int
    """The pairs after these are left over: they are mutated, but do not run."""


class SoupState(NamedTuple):
    """All that a run needs, besides its world, to go on."""

    epoch: int
    ops: int
    programs: NDArray[np.uint8]


@dataclass(frozen=True)
class Interaction:
    """One meeting of two programs."""

    epoch: int
    """The epoch that this meeting helps to complete."""
    slots: tuple[int, int]
    tape: bytes
    """The pair as it starts to run: after mutation."""
    mutated: tuple[int, ...]
    budget: int
    """0 for a pair that is left over."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    world: World
    epoch: int
    ops: int
    programs: NDArray[np.uint8]
    order: Order

    def next_interaction(self, slot: int) -> Interaction:
        world = self.world
        pair = int(np.argmax(self.order.slots == slot)) // 2
        left, right = self.order.slots[2 * pair : 2 * pair + 2].tolist()
        tape = bytearray(self.programs[[left, right]].tobytes())
        first = first_draw(world, self.epoch) + pair * len(tape)
        threshold = world.mutation_threshold
        mutated = []
        for position in range(len(tape)):
            draw = mix(first + position)
            if (draw >> 8) % MUTATION_RANGE < threshold:
                tape[position] = draw & 255
                mutated.append(position)
        budget = world.steps if pair < self.order.running_pairs else 0
        return Interaction(self.epoch + 1, (left, right), bytes(tape), tuple(mutated), budget)


def first_draw(world: World, epoch: int) -> int:
    """The state hashed for the first byte of an epoch's first pair. Later bytes count up."""
    return world.num * stream(world.seed, epoch) * world.language.tape_size % WORD


def empty_programs(world: World) -> NDArray[np.uint8]:
    """A soup of zeros, placed so that no program straddles two cache lines."""
    memory = np.zeros(world.size + 64, np.uint8)
    offset = -memory.ctypes.data % 64
    return memory[offset : offset + world.size].reshape(world.num, -1)
