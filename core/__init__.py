"""The simulation. The names in `__all__` are soupscope's public interface; the rest may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import InputError
    from .execution import Result, execute
    from .languages.base import Halt
    from .score import replication_score
    from .soup import Soup
    from .world import World

__all__ = ["Halt", "InputError", "Result", "Soup", "World", "execute", "replication_score"]

_MODULES = {
    "Halt": ".languages.base",
    "InputError": ".errors",
    "Result": ".execution",
    "Soup": ".soup",
    "World": ".world",
    "execute": ".execution",
    "replication_score": ".score",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that screens and `--help` do not wait for numba."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
