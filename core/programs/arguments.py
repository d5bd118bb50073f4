"""What a user names on a command line or in a prompt: an example, a file, `-` or program text."""

import os
import re
import sys
from difflib import get_close_matches
from pathlib import Path

from ..debugging.pair import Pair
from ..errors import InputError
from ..languages.base import AnyLanguage
from ..randomness import random_bytes
from .files import read_file, read_stream
from .padding import padded
from .text import PREFIX, read_text

PARTNERS = ("zeros", "random", "self")
_FILE_NAME = re.compile(
    r"(?=.*[a-z])[\w~./ -]*(/[\w.-]*\w/?|\w\.[a-z][a-z0-9]{1,4})", re.ASCII | re.I
)
_WORD = re.compile(r"(?=.*[g-zM-Z])[a-zA-Z]\w*(-\w+)*", re.ASCII)
"""With a letter that is neither hex nor one of cubff's glyphs."""


def read_argument(argument: str, language: AnyLanguage) -> bytes:
    if argument == "-":
        return read_stream(sys.stdin.buffer, language)
    if argument in language.examples or PREFIX.match(argument):
        return read_text(argument, language)
    if path := _existing_file(argument):
        return read_file(path, language)
    if argument in PARTNERS:
        raise InputError(f"{argument} can only be the partner, B; give a program first")
    if _FILE_NAME.fullmatch(argument) or _WORD.fullmatch(argument):
        if os.path.isdir(argument):  # noqa: PTH112 (Path's raises on a name too long)
            raise InputError(f"{argument} is a directory; give a file that holds one program")
        nearest = get_close_matches(argument.lower(), [*language.examples, *PARTNERS], 1)
        cure = (
            f"did you mean {nearest[0]}?" if nearest else "if it is a program, start it with text:"
        )
        raise InputError(f"there is no file or example {argument}; {cure}")
    return read_text(argument, language)


def read_program(argument: str, language: AnyLanguage, name: str = "the program") -> bytes:
    """One program, not yet padded."""
    return _checked_program(read_argument(argument, language), language, name)


def read_pair(
    a: str | None, b: str | None, language: AnyLanguage, budget: int, pad: str = "zeros"
) -> Pair:
    """A alone may hold a whole pair. B is zeros unless given, and may be one of `PARTNERS`."""
    padded(b"", language, pad)  # a bad choice is refused even if nothing needs padding
    if a is None:
        a = next(iter(language.examples), None)
    if a is None:
        raise InputError(f"{language.name} has no built-in example; give a program")
    if a == b == "-":
        raise InputError("A and B cannot both come from standard input; send them as one pair")
    first = read_argument(a, language)
    if b is None and len(first) == language.tape_size:
        return Pair(language, first, budget, _name(a, language, "pair"), pad=pad)
    first = _checked_program(first, language, "A")
    left = padded(first, language, pad)
    if not language.habitat.has_pairs:
        return Pair(
            language,
            first + _surroundings(b, language)[len(first) :],
            budget,
            _name(a, language, "A"),
        )
    partners = {"zeros": bytes(len(left)), "random": random_bytes(0, len(left)), "self": left}
    b = "zeros" if b is None else b
    second = partners[b] if b in partners else read_program(b, language, "B")
    return Pair(
        language,
        left + padded(second, language, pad),
        budget,
        f"{_name(a, language, 'A')} + {_name(b, language, 'B')}",
        padding=(len(left) - len(first), len(left) - len(second)),
        pad=pad,
    )


def _surroundings(b: str | None, language: AnyLanguage) -> bytes:
    if b not in (None, "zeros", "random"):
        raise InputError("on a long tape, B is what lies around A; give zeros or random")
    pool, size = language.habitat.byte_pool, language.tape_size
    return (
        bytes(pool[n % len(pool)] for n in random_bytes(0, size)) if b == "random" else bytes(size)
    )


def pair_from(program: bytes, pair: Pair, position: int) -> Pair:
    """`pair` with the program at `position` replaced, or all of it if `program` is that long."""
    language = pair.language
    if len(program) == language.tape_size:
        return pair.with_bytes(0, program)
    if not language.habitat.has_pairs:
        return pair.with_bytes(position, program)
    half = position // language.program_size
    whole = padded(_checked_program(program, language, "that"), language, pair.pad)
    return pair.with_half(half, whole, len(whole) - len(program))


def _existing_file(argument: str) -> Path | None:
    path = os.path.expanduser(argument)  # noqa: PTH111 (Path's raises for an unknown user)
    return Path(path) if os.path.exists(path) and not os.path.isdir(path) else None  # noqa: PTH110, PTH112


def _name(argument: str, language: AnyLanguage, fallback: str) -> str:
    if argument in language.examples or argument in PARTNERS:
        return argument
    return path.name if (path := _existing_file(argument)) else fallback


def _checked_program(program: bytes, language: AnyLanguage, name: str) -> bytes:
    if not program:
        raise InputError(f"{name} is empty; give at least one byte")
    if len(program) > language.program_size:
        spaces = ", counting the spaces at its ends" * (program.strip(b" ") != program)
        pair = f", and a pair, given with no B, exactly {language.tape_size}" * (name == "A")
        raise InputError(
            f"{name} is {len(program):,} bytes long{spaces}; "
            f"a program holds {language.program_size}{pair}"
        )
    return program
