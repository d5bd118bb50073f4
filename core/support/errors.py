"""Errors whose message is meant for the user."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 40


class InputError(ValueError):
    """Bad settings, programs or files. The message is one line: the cause, then the cure."""


def unknown_name(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, suggesting the nearest."""
    names = list(choices)
    nearest = get_close_matches(str(name).lower(), names, n=1)
    cure = (
        f"did you mean {nearest[0]}?"
        if nearest
        else f"choose from {' '.join(names[:_MOST_LISTED])}"
    )
    return InputError(f"unknown {kind} {name!r}; {cure}")


def describe_error(error: Exception) -> str:
    """One line for an error that is not a fault of ours."""
    if isinstance(error, FileExistsError):
        return f"{error.filename} already exists; give another name"
    if isinstance(error, OSError) and error.strerror:
        return f"cannot write {error.filename or 'the file'}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "there is not enough memory; try a smaller --num"
    return str(error)
