"""The files that a pair was read from, and what becomes of the pair when one is saved."""

from dataclasses import replace
from pathlib import Path

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.habitats import Feature
from soupscope.core.programs.arguments import PARTNERS, checked_program
from soupscope.core.programs.files import read_file
from soupscope.core.programs.text import DOTS_ARE_ZEROS, PREFIX
from soupscope.core.support.errors import InputError

from .loading import pair_from, pair_given
from .pair import Pair

_LOOKS_WHILE_MISSING = 10
"""An editor that saves by renaming leaves no file for a moment."""


class Source:
    """Make it before the file is first read, so that no save falls between the two."""

    def __init__(self, argument: str, half: int, b: str | None) -> None:
        self.path = Path(argument.removeprefix(DOTS_ARE_ZEROS)).expanduser()
        self.half = half
        self._dots_are_zeros = argument.startswith(DOTS_ARE_ZEROS)
        self._b = b
        self._seen = self._identity()
        self._reported = self._seen
        self._looks_unchanged = 0

    def was_saved(self) -> bool:
        """Look once. A change may be unfinished, so it counts when a second look finds the same."""
        identity = self._identity()
        self._looks_unchanged = self._looks_unchanged + 1 if identity == self._seen else 0
        self._seen = identity
        patience = 1 if identity else _LOOKS_WHILE_MISSING
        if identity == self._reported or self._looks_unchanged < patience:
            return False
        self._reported = identity
        return True

    def read_into(self, pair: Pair) -> Pair:
        """Only this file's part of the pair changes."""
        language = pair.language
        if self._identity() is None:
            raise InputError(f"{self.path} has gone")
        reading = read_file(self.path, language, self._dots_are_zeros)
        is_whole = self._b is None and len(reading.program) == language.tape_size
        try:
            if is_whole or not language.habitat.offers(Feature.PARTNERS):
                fresh = pair.with_bytes(0, pair_given(reading, language, 1, self._b).tape)
            else:
                checked_program(reading, language, "AB"[self.half])
                fresh = pair_from(reading, pair, self.half * language.program_size)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        if self._b == "self" and pair.half(0) == pair.half(1):
            fresh = fresh.with_half(1, fresh.half(0))
        forms = list(pair.forms)
        forms[self.half] = reading.form
        return replace(
            fresh, title=pair.title, says_edited=pair.says_edited, forms=(forms[0], forms[1])
        )

    def _identity(self) -> tuple[int, ...] | None:
        try:
            found = self.path.stat()
        except OSError:
            return None
        is_file = self.path.is_file()
        return (
            (found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns) if is_file else None
        )


def sources_of(a: str | None, b: str | None, language: AnyLanguage) -> tuple[Source, ...]:
    """For those of A and B that name ordinary files. A pipe can be read only once."""
    named = (a, None if b in PARTNERS else b)
    return tuple(
        Source(argument, half, b)
        for half, argument in enumerate(named)
        if argument and _names_file(argument.removeprefix(DOTS_ARE_ZEROS), language)
    )


def _names_file(argument: str, language: AnyLanguage) -> bool:
    if argument == "-" or argument in language.examples or PREFIX.match(argument):
        return False
    try:
        return Path(argument).expanduser().is_file()
    except (OSError, RuntimeError):  # too long for a name, or ~ and no such user
        return False
