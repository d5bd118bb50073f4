"""Python's garbage collector, in a process that is all ours. It imports next to nothing."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """For the whole life of a process. Imports and compiling make many objects, little garbage."""
    gc.set_threshold(500_000)
    yield
    gc.freeze()  # Python would spend a while collecting numba's objects on its way out
