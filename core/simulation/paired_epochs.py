"""An epoch of pairs, shared out among threads."""

from concurrent.futures import Future, wait
from functools import partial

import numpy as np
from numpy.typing import NDArray

from soupscope.core.kernel.pairs import OPS, fill_at_random, run_pairs
from soupscope.core.languages.habitats import Pairs
from soupscope.core.support.threads import start_helpers

from .meetings import first_draw
from .pairing import order_of
from .snapshot import Order
from .world import World


class PairedEpochs:
    def __init__(
        self, habitat: Pairs, world: World, programs: NDArray[np.uint8], threads: int
    ) -> None:
        self._habitat, self._world = habitat, world
        self._programs, self._threads = programs, threads
        self._interpreter = world.language.interpreter()
        self._planned: tuple[int, Order] | None = None

    def fill(self) -> None:
        fill_at_random(self._programs, np.uint64(self._world.seed))

    def order(self, epoch: int) -> Order:
        if self._planned is None or self._planned[0] != epoch:
            self._planned = epoch, order_of(self._world, epoch, self._habitat.neighbourhood)
        return self._planned[1]

    def run(
        self, epoch: int, totals: NDArray[np.int64], origins: NDArray[np.uint64] | None
    ) -> None:
        world, (slots, runs), shared = self._world, self.order(epoch), np.zeros(2, np.int64)
        job = (
            self._programs,
            origins,
            slots if self._habitat.mutates_leftovers else slots[: 2 * runs],
            runs,
            shared,
            np.uint64(first_draw(world, epoch)),
            np.uint64(world.mutation_threshold),
            (epoch + 1) * world.size,
            self._interpreter.address(tracing=origins is not None),
            self._interpreter.rules,
            world.steps,
        )
        helpers = list[Future[None]]()
        try:
            helpers.extend(start_helpers(self._threads - 1, partial(run_pairs, *job)))
            # Shuffling cannot be shared, so it is done for the next epoch while the helpers start.
            self.order(epoch + 1)
            run_pairs(*job)
            for helper in helpers:
                helper.result()
        except KeyboardInterrupt:  # finish the epoch, or the soup would belong to none
            run_pairs(*job)
            wait(helpers)
            raise
        finally:
            totals += (shared[OPS], 1)
