"""Sharing work among threads. Kernels release the GIL, and claim their own batches."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

MAX_THREADS = 1024
_most_threads = MAX_THREADS


def limit_threads(most: int) -> None:
    """For the work that this process starts next. The caller's own thread counts as one."""
    global _most_threads
    _most_threads = most


def start_helpers(count: int, work: Callable[[], None]) -> Iterator[Future[None]]:
    """One at a time, so that a caller who is interrupted knows which have started.

    Under a limit there are fewer, so the caller must do whatever work they leave.
    """
    pool = _pool_of(os.getpid())
    return (pool.submit(work) for _ in range(min(count, _most_threads - 1)))


@cache
def _pool_of(process: int) -> ThreadPoolExecutor:
    """One pool a process: a forked child inherits a pool, but none of its threads."""
    return ThreadPoolExecutor(MAX_THREADS, thread_name_prefix="soup")
