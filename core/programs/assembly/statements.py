"""One statement to its bytes: a label, a constant, data or an instruction."""

import re
from collections.abc import Collection

from soupscope.core.kernel.limits import LONG_TAPE_SIZE
from soupscope.core.support.errors import InputError

from .dialect import Dialect, directive_of, first_word
from .source import CONSTANT, LABEL
from .values import BYTE, QUOTED, WORD, Scope, masked, split_at

_ENCODING = re.compile(r"(.*[^-=\s])\s+\[((?:[0-9A-Fa-f]{2} ?)+)\]")
_REPEATED = re.compile(r"(.*[^×\s])\s*×([0-9]{1,4})")
_ADDRESS = (0, LONG_TAPE_SIZE - 1)


def statements_in(part: str, dialect: Dialect, names: Collection[str]) -> list[str]:
    if CONSTANT.fullmatch(part):
        return [part]
    labels = []
    while label := LABEL.match(part):
        labels.append(f"{label[1]}:")
        part = part[label.end() :]
    return labels + (dialect.split(part, names) if part else [])


def name_defined(statement: str) -> str:
    found = CONSTANT.fullmatch(statement) or LABEL.fullmatch(statement)
    return found[1].lower() if found else ""


def encode(statement: str, dialect: Dialect, scope: Scope) -> bytes:
    if name := name_defined(statement):
        _define(name, statement, dialect, scope)
        return b""
    if repeated := _REPEATED.fullmatch(statement):
        return _unrepeated(repeated[1], dialect, scope) * int(repeated[2])
    return _unrepeated(statement, dialect, scope)


def _define(name: str, statement: str, dialect: Dialect, scope: Scope) -> None:
    if dialect.is_reserved(name):
        raise InputError(f"{name} has a meaning already; give the label another name")
    constant = CONSTANT.fullmatch(statement)
    value = scope.value(constant[2]) if constant else scope.here
    if value is not None and scope.is_placed:
        scope.values[name] = value


def _unrepeated(statement: str, dialect: Dialect, scope: Scope) -> bytes:
    word, rest = first_word(statement)
    if directive := directive_of(word):
        return _directive(directive, rest, scope)
    if found := _ENCODING.fullmatch(statement):
        return dialect.encode(found[1], bytes.fromhex(found[2]), scope)
    return dialect.encode(statement, b"", scope)


def _directive(directive: str, text: str, scope: Scope) -> bytes:
    if directive == "end":
        return b""
    operands = split_at("," if "," in masked(text) else r"(?<![-+\s])\s+(?![-+]\s)", text)
    if directive == "db":
        return b"".join(_data(operand, scope) for operand in operands)
    if directive == "dw":
        words = [scope.bounded(operand, WORD) % 65_536 for operand in operands]
        return b"".join(word.to_bytes(2, "little") for word in words)
    is_unknown = scope.value(operands[0]) is None and scope.is_placed
    if is_unknown or len(operands) > (2 if directive == "ds" else 1):
        raise InputError(f"{directive} needs one number, or a label that comes before it")
    number = scope.bounded(operands[0], _ADDRESS)
    if directive == "ds":
        return bytes([scope.bounded("".join(operands[1:]) or "0", BYTE) % 256]) * number
    if scope.here == scope.start:  # before any code, org only says where the program will be
        scope.start = number
        scope.here = number
    return bytes(scope.bounded(operands[0], (scope.here, _ADDRESS[1])) - scope.here)


def _data(operand: str, scope: Scope) -> bytes:
    if re.fullmatch(QUOTED, operand) and operand.isascii():
        return operand[1:-1].encode()
    return bytes([scope.bounded(operand, BYTE) % 256])
