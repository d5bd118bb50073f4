"""How kernels are compiled and cached.

Kernels release the GIL and never start threads of their own, so any thread may call them. They
work on raw pointers, which cost neither reference counts nor checks for negative indices.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from soupscope.core.support.places import cache_directory

F = TypeVar("F", bound=Callable[..., Any])

Pointer = Any
"""A raw pointer in compiled code."""
Word = Any
"""An unsigned 64-bit integer in compiled code. Mixed with a signed one, it would give a float."""

_OPTIONS = {"error_model": "numpy", "_nrt": False}


def helper(function: F) -> F:
    """Compile a function for other compiled code to inline."""
    options = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(forceinline=True, **options)(function))


def also_compile(function: Callable[..., Any]) -> None:
    """Let compiled code call a function that stays plain Python for everyone else."""
    register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def kernel(function: F) -> F:
    """Compile a function for Python to call."""
    return cast(F, _cached(lambda cache: numba.njit(cache=cache, nogil=True, **_OPTIONS)(function)))


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function now, for kernels to call by its address."""
    return _cached(lambda cache: numba.cfunc(signature, cache=cache, **_OPTIONS)(function))


def _cached(compile_function: Callable[[bool], Any]) -> Any:
    users_directory = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(Path(users_directory or cache_directory()) / _sources_digest())
    try:
        return compile_function(True)
    except (RuntimeError, OSError):  # nowhere to write: compile on every start
        return compile_function(False)
    finally:
        numba.config.CACHE_DIR = users_directory


@cache
def _sources_digest() -> str:
    """Names the cache, since numba itself misses an edit to a helper in another file."""
    core = Path(__file__).parent.parent
    sources = [*sorted(core.glob("kernel/*.py")), *sorted(core.glob("languages/**/*.py"))]
    sources.append(core / "support" / "randomness.py")
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources))
    return f"kernels-{digest.hexdigest()[:16]}"
