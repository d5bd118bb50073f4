"""Source text as lines: without the columns of a listing, and cut at semicolons."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .dialect import Dialect
from .values import NAME, masked, split_at

LABEL = re.compile(rf"({NAME}):\s*")
CONSTANT = re.compile(rf"({NAME}):?(?:\s+\.?equ\s|\s*=)\s*(.+)", re.IGNORECASE)
_MARKS = r"(?:[^\w\s;#/\\\[($%&'\"+-]|\s)*+"
_GAP = r"(?:  |\t)\s*+"
_HEX = r"[0-9A-Fa-f]{2}"
_ROW = re.compile(rf"{_MARKS}[0-9][0-9,]*:?{_GAP}({_HEX}(?: ?{_HEX})*){_GAP}(?=[A-Za-z\[])")
"""What comes before the text in a row of a listing: marks, the address and the bytes."""
_WRAPPED = re.compile(r'\s*(`+|")([^`"\n]+)\1\s*')
_FENCE = re.compile(r"\s*(?:```|~~~)\w*\s*")
_DEBUGGER_LINE = re.compile(r"^\s*code\s+(?=.* · )")


class Line(NamedTuple):
    number: int
    parts: list[str]
    """What lies between its semicolons. Any after the first may be a comment."""
    listed: bytes = b""
    """The bytes beside it, if it is a row of a listing."""
    comment: str = ""
    """After a semicolon that can only start a comment."""


def lines_of(text: str, dialect: Dialect) -> Iterator[Line]:
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[2]
    for number, line in enumerate(text.replace("−", "-").rstrip("\x1a").splitlines(), 1):
        if not _FENCE.fullmatch(line):
            yield _line(number, _DEBUGGER_LINE.sub("", line), dialect)


def _line(number: int, text: str, dialect: Dialect) -> Line:
    row = _ROW.match(text)
    code = split_at(dialect.comment_marks, text[row.end() :] if row else text)[0]
    if row or code.startswith(";"):
        end = masked(f"{code};").index(";")
        listed = bytes.fromhex(row[1]) if row else b""
        return Line(number, [code[:end].strip()], listed, code[end + 1 :].strip())
    return Line(number, split_at(";| · ", code))


def label_names(lines: list[Line]) -> frozenset[str]:
    parts = [masked(part) for line in lines for part in line.parts]
    labels = [name for part in parts for name in LABEL.findall(part)]
    constants = [found[1] for part in parts if (found := CONSTANT.fullmatch(part))]
    return frozenset(name.lower() for name in labels + constants)
