"""The soup: programs that meet, mutate and run, an epoch at a time."""

import os
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .entropy import entropy_of
from .kernel.epoch import OPS, fill_at_random, run_pairs
from .pairing import order_of
from .snapshot import Snapshot, SoupState, empty_programs, first_draw
from .world import MAX_THREADS, World, checked_integer

_PROGRAMS_PER_THREAD = 2048
"""With less than this to do, a thread costs more to wake than it saves."""


class Soup:
    """A world's soup, from epoch 0. The number of threads changes its speed and nothing else."""

    def __init__(self, world: World | None = None, *, threads: int | None = None) -> None:
        self.world = world = world or World()
        if threads is None:
            threads = min(_usable_cores(), max(1, world.num // _PROGRAMS_PER_THREAD))
        self._threads = checked_integer("threads", threads, 1, MAX_THREADS)
        self._interpreter = world.language.interpreter()
        self._programs = empty_programs(world)
        if not world.zero_init:
            fill_at_random(self._programs, np.uint64(world.seed))
        if world.plant:
            self._programs[0, : len(world.plant)] = np.frombuffer(world.plant, np.uint8)
        self._epoch = self._ops = 0
        self._order = order_of(world, 0)

    @property
    def programs(self) -> NDArray[np.uint8]:
        """The soup itself, a program a row. Epochs change it in place, and so may you."""
        return self._programs

    @property
    def epoch(self) -> int:
        """Epochs completed."""
        return self._epoch

    @property
    def ops(self) -> int:
        """Instructions executed so far, not counting no-ops."""
        return self._ops

    def advance(self, epochs: int = 1) -> None:
        for _ in range(checked_integer("epochs", epochs, 0, 2**63)):
            self._run_epoch()

    def high_order_entropy(self) -> float:
        """In bits per byte: near 0 for noise, 1 or more once replicators have spread."""
        return entropy_of(self._programs).high_order

    def _run_epoch(self) -> None:
        world, shared = self.world, np.zeros(2, np.int64)
        job = (
            self._programs,
            *self._order,
            shared,
            np.uint64(first_draw(world, self._epoch)),
            np.uint64(world.mutation_threshold),
            self._interpreter.address(),
            self._interpreter.rules,
            world.steps,
        )
        pool = _thread_pool(os.getpid())
        helpers: list[Future[None]] = []
        following = None
        try:
            helpers.extend(pool.submit(run_pairs, *job) for _ in range(self._threads - 1))
            # Shuffling cannot be shared, so it is done for the next epoch while the helpers start.
            following = order_of(world, self._epoch + 1)
            run_pairs(*job)
            for helper in helpers:
                helper.result()
        except KeyboardInterrupt:  # finish the epoch, or the soup would belong to none
            run_pairs(*job)
            wait(helpers)
            raise
        finally:
            self._epoch, self._ops = self._epoch + 1, self._ops + int(shared[OPS])
            self._order = following or order_of(world, self._epoch)


def restore(soup: Soup, state: SoupState) -> None:
    soup.programs[:] = state.programs
    soup._epoch, soup._ops = state.epoch, state.ops
    soup._order = order_of(soup.world, state.epoch)


def snapshot_of(soup: Soup, *, copy: bool = True) -> Snapshot:
    """Without `copy`, the snapshot holds only until the soup advances."""
    programs = soup.programs.copy() if copy else soup.programs
    return Snapshot(soup.world, soup.epoch, soup.ops, programs, soup._order)


@cache
def _thread_pool(process: int) -> ThreadPoolExecutor:
    """One pool a process: a forked child inherits a pool, but none of its threads."""
    return ThreadPoolExecutor(MAX_THREADS, thread_name_prefix="soup")


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
