"""Sharing work among threads. Kernels release the GIL, and claim their own batches."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

MAX_THREADS = 1024


def start_helpers(count: int, work: Callable[[], None]) -> Iterator[Future[None]]:
    """One at a time, so that a caller who is interrupted knows which have started."""
    pool = _pool_of(os.getpid())
    return (pool.submit(work) for _ in range(count))


@cache
def _pool_of(process: int) -> ThreadPoolExecutor:
    """One pool a process: a forked child inherits a pool, but none of its threads."""
    return ThreadPoolExecutor(MAX_THREADS, thread_name_prefix="soup")
