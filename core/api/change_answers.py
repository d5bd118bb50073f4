"""The shapes of the answers on mending and shrinking a program."""

from typing import NotRequired, TypedDict


class Mend(TypedDict):
    positions: list[int]
    values: list[int]
    score: int
    program: str


class Mends(TypedDict):
    tried: int
    working: int
    changes: list[Mend]


class Shrunk(TypedDict):
    program: str
    score: int
    working_before: int
    working_after: int
    tried: int


class Changes(TypedDict):
    mends: NotRequired[Mends | None]
    """Only for a program that is no replicator."""
    shrunk: NotRequired[Shrunk | None]
    """Only if asked for."""
    not_shrunk: NotRequired[str]
    """Why `shrunk` is None."""
