"""Source text to bytes, in two passes: one to place the labels, and one to use them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from soupscope.core.kernel.limits import LONG_TAPE_SIZE
from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.cpu.language import Processor
from soupscope.core.languages.subleq.language import Subleq
from soupscope.core.support.errors import InputError
from soupscope.core.support.units import counted

from ..instructions import has_listing
from .dialect import DataDialect, Dialect, directive_of, first_word
from .forth import ForthDialect
from .processors import ProcessorDialect
from .source import Line, label_names, lines_of
from .statements import encode, name_defined, statements_in
from .subleq import SUBTRACTION, SubleqDialect
from .values import NAME, Scope

_OR_COMMENT = "If it is a comment, start it with #"


class Assembled(NamedTuple):
    program: bytes
    remarks: tuple[str, ...]
    """On the choices that were made in reading it."""


class _Statement(NamedTuple):
    line: Line
    text: str


def assemble(text: str, language: AnyLanguage, origin: int = 0) -> Assembled:
    """`origin` is the address of the first byte."""
    dialect = _dialect_of(language)
    lines = list(lines_of(text, dialect))
    names = label_names(lines)
    comments: list[str] = []
    code = [(line, _code_in(line, dialect, names, comments)) for line in lines]
    statements = [
        _Statement(line, statement)
        for line, parts in code
        for part in parts
        for statement in statements_in(part, dialect, names)
    ]
    _refuse_repeated_labels(statements)
    first = Scope(names, origin, origin)
    _one_pass(statements, dialect, first)
    last = Scope(names, origin, origin, first.values, is_last_pass=True)
    program = _one_pass(statements, dialect, last)
    remarks = (*last.remarks.values(), *_separators_remark(code), *_comments_remark(comments))
    return Assembled(program, remarks)


def is_listing(text: str, language: AnyLanguage) -> bool:
    return all(line.listed for line in lines_of(text.strip(), _dialect_of(language)))


def resembles_assembly(text: str, language: AnyLanguage) -> bool:
    """Whether some statement in it starts as an instruction does."""
    if not has_listing(language):
        return False
    dialect = _dialect_of(language)
    for line in lines_of(text, dialect):
        for part in line.parts:
            words = [first_word(each)[0] for each in statements_in(part, dialect, ())]
            names = [re.split(r"[×(]", word)[0] for word in words]
            if any(dialect.is_mnemonic(name) or directive_of(name) for name in names):
                return True
            if isinstance(dialect, SubleqDialect) and SUBTRACTION.search(part):
                return True
    return False


def may_be_misspelt(text: str, language: AnyLanguage) -> bool:
    """Whether it starts with a word that is no number, and goes on as an instruction would."""
    is_word = has_listing(language) and re.match(r"\s*(?=\w*[g-z])[a-z]+\b", text, re.IGNORECASE)
    return bool(is_word) and _dialect_of(language).resembles_code(
        re.split("[;\n]", text.strip())[0]
    )


@cache
def _dialect_of(language: AnyLanguage) -> Dialect:
    if not has_listing(language):
        return DataDialect(language)
    if isinstance(language, Processor):
        return ProcessorDialect(language)
    return SubleqDialect(language) if isinstance(language, Subleq) else ForthDialect(language)


@contextmanager
def _naming(line: Line, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"line {line.number}, {text[:30]!r}: {error}") from None


def _code_in(line: Line, dialect: Dialect, names: frozenset[str], comments: list[str]) -> list[str]:
    """Its parts, up to one that is prose. Adds to `comments` what might have been meant as code."""
    if line.comment and "×" not in line.comment and dialect.resembles_code(line.comment):
        comments.append(line.comment)
    code = line.parts[:1]
    prose: list[str] = []
    for part in filter(None, line.parts[1:]):
        fault = _fault_in(part, dialect, names)
        with _naming(line, part):
            if fault and dialect.resembles_code(_without_labels(part, names)):
                stop = "" if fault.endswith("?") else "."
                raise InputError(f"{fault}{stop} {_OR_COMMENT}")
            if prose and not fault:
                raise InputError(
                    f"it follows {prose[0][:30]!r}, which is no instruction; mend that, or give "
                    "this a line of its own. If both are a comment, start it with #"
                )
        (prose if fault else code).append(part)
    comments += [part for part in prose if part not in comments]
    return code


def _without_labels(part: str, names: frozenset[str]) -> str:
    """A label is no sign of prose, so a number stands in for it."""
    word, rest = first_word(re.sub(r"^\w+:\s*", "", part))
    rest = re.sub(NAME, lambda found: "0" if found[0].lower() in names else found[0], rest)
    return f"{word} {rest}".strip()


def _fault_in(part: str, dialect: Dialect, names: frozenset[str]) -> str:
    """Why it is not code, wherever it may be put. Empty if it is."""
    statements = statements_in(part, dialect, names)
    if any(re.match(r"(?i)end\s+\S", statement) for statement in statements):
        return "end takes nothing"
    try:
        for statement in statements:
            encode(statement, dialect, Scope(names, 0, 0, is_placed=False))
    except InputError as error:
        return str(error)
    return ""


def _separators_remark(code: list[tuple[Line, list[str]]]) -> list[str]:
    """In source of several lines, an instruction after a semicolon may have been a comment."""
    shared = [(line, parts[1]) for line, parts in code if len(parts) > 1]
    if not shared or sum(any(parts) for _, parts in code) == 1:
        return []
    line, part = shared[0]
    more = f", and the like on {counted(len(shared) - 1, 'other line')}," if shared[1:] else ""
    return [f"took {part[:24]!r} on line {line.number}{more} for code"]


def _comments_remark(comments: list[str]) -> list[str]:
    if not comments:
        return []
    shown = ", ".join(repr(comment[:24]) for comment in comments[:3])
    more = f" and {len(comments) - 3} more" if len(comments) > 3 else ""
    return [f"took {shown}{more} for {'comments' if len(comments) > 1 else 'a comment'}"]


def _refuse_repeated_labels(statements: list[_Statement]) -> None:
    lines: dict[str, int] = {}
    for line, text in statements:
        name = name_defined(text)
        with _naming(line, text):
            if name in lines:
                raise InputError(f"line {lines[name]} has that label too; rename one of them")
        if name:
            lines[name] = line.number


def _one_pass(statements: list[_Statement], dialect: Dialect, scope: Scope) -> bytes:
    program = bytearray()
    for line, text in statements:
        with _naming(line, text):
            code = encode(text, dialect, scope)
            if len(program) + len(code) > LONG_TAPE_SIZE:
                raise InputError(f"the program passes {LONG_TAPE_SIZE:,} bytes; shorten it")
        if code and line.listed and code != line.listed:
            remark = f"line {line.number} is read from its text, not from the bytes beside it"
            scope.remarks.setdefault("listed", remark)
        program += code
        scope.here += len(code)
    return bytes(program)
