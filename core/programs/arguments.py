"""What a user names on a command line or in a prompt: an example, a file, `-` or program text."""

import io
import os
import re
import sys
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.errors import InputError

from .files import read_file, read_stream
from .text import MAX_INPUT, PREFIX, read_text

PARTNERS = ("zeros", "random", "self")
_FILE_NAME = re.compile(
    r"(?=.*[a-z])[\w~./ -]*(/[\w.-]*\w/?|\w\.[a-z][a-z0-9]{1,4})", re.ASCII | re.I
)
_WORD = re.compile(r"(?=.*[g-zM-Z])[a-zA-Z]\w*(-\w+)*", re.ASCII)
"""With a letter that is neither hex nor one of cubff's glyphs."""


def read_argument(argument: str, language: AnyLanguage) -> bytes:
    if argument == "-":
        return read_stream(io.BytesIO(_standard_input()), language)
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
    return checked_program(read_argument(argument, language), language, name)


@cache
def _standard_input() -> bytes:
    """It can be read only once, and a sweep reads a program once for each language."""
    return sys.stdin.buffer.read(MAX_INPUT + 1)


def _existing_file(argument: str) -> Path | None:
    path = os.path.expanduser(argument)  # noqa: PTH111 (Path's raises for an unknown user)
    return Path(path) if os.path.exists(path) and not os.path.isdir(path) else None  # noqa: PTH110, PTH112


def name_of(argument: str, language: AnyLanguage, fallback: str) -> str:
    """What a title calls the program that an argument gives."""
    if argument in language.examples or argument in PARTNERS:
        return argument
    return path.name if (path := _existing_file(argument)) else fallback


def checked_program(program: bytes, language: AnyLanguage, name: str) -> bytes:
    if not program:
        raise InputError(f"{name} is empty; give at least one byte")
    if len(program) > language.program_size:
        cause = f"{name} is {len(program):,} bytes long"
        if program.strip(b" ") != program:
            cause += ", counting the spaces at its ends"
        cure = f"a program holds {language.program_size}"
        if name == "A":
            cure += f", and a pair, given with no B, exactly {language.tape_size}"
        raise InputError(f"{cause}; {cure}")
    return program
