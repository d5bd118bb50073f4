"""One run of a sweep. It touches no file, so a worker needs no shared disk."""

import socket
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from soupscope.core.measures.thresholds import TRANSITION_ENTROPY
from soupscope.core.simulation.world import World
from soupscope.core.support.faults import explain_failure

from .store import Outcome


@dataclass(frozen=True)
class Task:
    world: World
    epochs: int
    until_transition: bool
    measure_every: int
    threads: int = 1

    def failed(self, cause: str) -> Outcome:
        return Outcome(self.world, 0, error=cause)


Workers = Callable[[Sequence[Task]], Iterator[Outcome | None]]
"""Runs tasks, and yields outcomes as they come, and None now and then while it waits."""
WAIT_SECONDS = 0.5


def run_task(task: Task) -> Outcome:
    """Whatever goes wrong ends only this run."""
    try:
        return _run(task)
    except Exception as error:
        return task.failed(f"{explain_failure(error)} (on {socket.gethostname()})")


def _run(task: Task) -> Outcome:
    from soupscope.core.simulation.soup import Soup

    started, curve, transition = time.monotonic(), {}, None
    soup = Soup(task.world, threads=task.threads)
    while soup.epoch < task.epochs and not (transition and task.until_transition):
        soup.advance(min(task.measure_every if soup.epoch else 1, task.epochs - soup.epoch))
        entropy = soup.high_order_entropy()
        curve[soup.epoch] = round(entropy, 6)
        if transition is None and entropy >= TRANSITION_ENTROPY:
            transition = soup.epoch
    seconds = round(time.monotonic() - started, 2)
    return Outcome(
        task.world,
        soup.epoch,
        transition,
        curve[soup.epoch],
        (*curve,),
        (*curve.values(),),
        seconds,
    )
