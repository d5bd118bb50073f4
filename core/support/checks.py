"""Checks of arguments. Each returns the value in its proper type, or raises `InputError`."""

import operator
from collections.abc import Mapping
from typing import Any

from .errors import InputError


def checked_integer(name: str, value: Any, least: int, most: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        shown = f"{number:,}" if abs(number) < 10**30 else "far too long"
        raise InputError(f"{name} is {shown}; give a number from {least:,} to {most:,}")
    return number


def checked_bytes(name: str, value: Any) -> bytes:
    """The bytes of anything that holds single bytes, such as a row of `Soup.programs`."""
    try:
        view = memoryview(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be bytes, not {type(value).__name__}") from None
    if view.itemsize != 1:
        raise InputError(f"{name} must be bytes; convert the array with .astype('uint8')")
    return view.tobytes()


def only_given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Without the options that are None, which stands for "not given"."""
    return {name: value for name, value in options.items() if value is not None}
