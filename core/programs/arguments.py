"""What a user names on a command line or in a prompt: an example, a file, `-` or program text."""

import logging
import os
import re
import sys
from functools import cache
from pathlib import Path

from soupscope.core.languages import LANGUAGES
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.support.errors import InputError, nearest_name
from soupscope.core.support.files import warn_once
from soupscope.core.support.units import counted

from .files import read_data, read_file
from .instructions import has_listing
from .text import DOTS_ARE_ZEROS, MAX_INPUT, PREFIX, TEXT, ParsedProgram, is_assembly, reading_of

PARTNERS = ("zeros", "random", "self")
_FILE_NAME = re.compile(
    r"(?=.*[a-z])[\w~./ -]*(/[\w.-]*\w/?|\w\.[a-z][a-z0-9]{1,4})", re.ASCII | re.I
)
_WORD = re.compile(r"(?=.*[g-zM-Z])[a-zA-Z]\w*(-\w+)*", re.ASCII)
"""With a letter that is neither hex nor one of cubff's glyphs."""


def read_argument(argument: str, language: AnyLanguage, origin: int = 0) -> ParsedProgram:
    """`origin` is the address from which the labels of assembly count."""
    zeros = argument.startswith(DOTS_ARE_ZEROS)
    argument = argument.removeprefix(DOTS_ARE_ZEROS)
    if argument == "-":
        return read_data(_standard_input(), language, zeros, raw=False, origin=origin)
    if argument in language.examples or PREFIX.match(argument):
        return reading_of(argument, language, dots_are_zeros=zeros, origin=origin)
    if path := _existing_file(argument):
        return read_file(path, language, dots_are_zeros=zeros, origin=origin)
    if argument in PARTNERS:
        raise InputError(f"{argument} can only be the partner, B; give a program first")
    is_name = _FILE_NAME.fullmatch(argument) or _WORD.fullmatch(argument)
    if is_name and not is_assembly(argument, language):
        if os.path.isdir(argument):  # noqa: PTH112 (Path's raises on a name too long)
            raise InputError(f"{argument} is a directory; give a file that holds one program")
        cure = _cure(argument, language, PARTNERS)
        raise InputError(f"there is no file or example {argument}; {cure}")
    return reading_of(argument, language, dots_are_zeros=zeros, origin=origin)


def refuse_unknown_example(text: str, language: AnyLanguage) -> None:
    """A word is most likely a name, though in BFF it would also be a program of inert bytes."""
    if _WORD.fullmatch(text) and text not in language.examples and not is_assembly(text, language):
        raise InputError(f"there is no example {text[:40]}; {_cure(text, language)}")


def _cure(name: str, language: AnyLanguage, partners: tuple[str, ...] = ()) -> str:
    if nearest := nearest_name(name.lower(), [*language.examples, *partners]):
        hint = f" For an instruction, give asm:{name[:40]}" if has_listing(language) else ""
        return f"did you mean {nearest}?{hint}"
    if any(name in other.examples for other in LANGUAGES.values()):
        own = ", ".join(language.examples) or "none"
        return f"that one is not written for {language.short_name}, which has {own}"
    return f"if it is a program, start it with {'asm:' if has_listing(language) else 'text:'}"


def read_program(argument: str, language: AnyLanguage, name: str = "the program") -> bytes:
    """One program for a soup, not yet padded. How it was read is logged."""
    reading = read_argument(argument, language)
    program = checked_program(reading, language, name)
    if reading.form:
        size = counted(len(program), "byte")
        warn_once(f"read {name} as {reading.form}: {size}", logging.INFO)
    return program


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
    path = _existing_file(argument)
    return path.name if path else fallback


def checked_program(
    reading: ParsedProgram, language: AnyLanguage, name: str, *, may_be_pair: bool = False
) -> bytes:
    program = reading.program
    if not program:
        raise InputError(f"{name} is empty; give at least one byte")
    if len(program) > language.program_size:
        cause = f"{name} is {len(program):,} bytes long"
        if reading.notation:
            cause += f" when read as {reading.short_form}"
        if reading.notation == TEXT and program.strip(b" ") != program:
            cause += ", counting the spaces at its ends"
        cure = f"a program holds {language.program_size}"
        if may_be_pair:
            cure += f", and a pair, given with no B, exactly {language.tape_size}"
        raise InputError(f"{cause}; {cure}")
    return program
