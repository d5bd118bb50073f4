"""Slow work, kept off the screen's thread. A lane does one job at a time; a new one cancels it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress

T = TypeVar("T")


class _CancelledError(Exception):
    pass


@dataclass
class Job(Generic[T]):
    label: str
    work: Callable[[Progress], T]
    then: Callable[[T], None]
    progress: float = 0.0
    age: float = 0.0
    is_cancelled: bool = False
    outcome: tuple[T] | Exception | None = None

    def run(self) -> None:
        try:
            self._report(0.0)
            self.outcome = (self.work(self._report),)
        except Exception as error:  # raised again on the screen's thread
            self.outcome = error

    def _report(self, fraction: float) -> None:
        if self.is_cancelled:
            raise _CancelledError
        self.progress = fraction


class Lane:
    def __init__(self, inline: bool, on_error: Callable[[Exception], None]) -> None:
        self.job: Job[Any] | None = None
        self._on_error = on_error
        self._queue: SimpleQueue[Job[Any] | None] | None = None if inline else SimpleQueue()
        if self._queue:
            threading.Thread(target=_serve, args=(self._queue,), daemon=True).start()

    def start(self, label: str, work: Callable[[Progress], T], then: Callable[[T], None]) -> None:
        self.cancel()
        self.job = Job(label, work, then)
        if self._queue:
            self._queue.put(self.job)
        else:
            self.job.run()
            self.tick(0)

    def cancel(self) -> None:
        if self.job:
            self.job.is_cancelled, self.job = True, None

    def tick(self, seconds: float) -> None:
        """Hand over a finished job's result."""
        if (job := self.job) is None:
            return
        job.age += seconds
        if job.outcome is not None:
            self.job = None
            if isinstance(job.outcome, tuple):
                job.then(*job.outcome)
            elif isinstance(job.outcome, InputError | OSError | MemoryError):
                self._on_error(job.outcome)
            else:
                raise job.outcome

    def close(self) -> None:
        self.cancel()
        if self._queue:
            self._queue.put(None)


def _serve(queue: "SimpleQueue[Job[Any] | None]") -> None:
    while job := queue.get():
        job.run()
        del job
