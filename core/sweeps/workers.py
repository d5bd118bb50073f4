"""Where a sweep's tasks run: on this machine's cores, or on a Dask cluster.

Each kind yields outcomes as they come, and None now and then while it waits.
"""

import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from soupscope.core.support.errors import InputError

from .store import Outcome
from .task import Task, run_task

Workers = Callable[[Sequence[Task]], Iterator[Outcome | None]]
_HEARTBEAT = 0.5
_CONNECT_SECONDS = 4


@contextmanager
def local_workers(cores: int) -> Iterator[Workers]:
    """A pool for each process, so that one that is killed takes only its own run with it."""

    def new_pool() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _serve_parent_only)

    def run(tasks: Sequence[Task]) -> Iterator[Outcome | None]:
        waiting, threads = deque(tasks), max(cores // max(len(tasks), 1), 1)
        idle = [new_pool() for _ in range(min(cores, len(tasks)))]
        busy: dict[Future[Outcome], tuple[Task, ProcessPoolExecutor]] = {}
        while waiting or busy:
            while waiting and idle:
                task, pool = replace(waiting.popleft(), threads=threads), idle.pop()
                busy[pool.submit(run_task, task)] = task, pool
            yield None
            for future in wait(busy, _HEARTBEAT, FIRST_COMPLETED).done:
                (task, pool), error = busy.pop(future), future.exception()
                if error:
                    pool.shutdown(wait=False)
                idle.append(new_pool() if error else pool)
                yield task.failed(error) if error else future.result()
        for pool in idle:
            pool.shutdown()

    try:
        yield run
    finally:
        for child in multiprocessing.active_children():
            child.kill()


def _serve_parent_only() -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C too, and ends us
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """A task takes one thread, so a worker runs as many at once as it has threads, and no more."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask; install the extra: pip install '.[cluster]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # failures are reported by us
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"no Dask scheduler answers at {address}; give the address that `dask scheduler` prints"
        ) from None

    def run(tasks: Sequence[Task]) -> Iterator[Outcome | None]:
        finished: SimpleQueue[Any] = SimpleQueue()
        futures = dict(zip(client.map(run_task, list(tasks), pure=False), tasks, strict=True))
        for future in futures:
            future.add_done_callback(finished.put)
        while futures:
            try:
                future = finished.get(timeout=_HEARTBEAT)
            except Empty:
                future = None
            if client.status != "running":
                raise InputError(f"lost the scheduler at {address}; the same command resumes")
            yield future and _collected(future, futures.pop(future))

    with client:
        yield run


def _collected(future: Any, task: Task) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except (Exception, CancelledError) as error:  # whatever went wrong, it ends only this run
        return task.failed(error)
    return outcome
