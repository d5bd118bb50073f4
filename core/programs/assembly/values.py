"""Operands: numbers in the usual notations, characters, labels, and sums of them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from soupscope.core.support.errors import InputError, nearest_name

NAME = r"[A-Za-z_.@][\w.]*"
QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
"""The quote of AF' opens nothing."""
BYTE = (-128, 255)
WORD = (-32_768, 65_535)
_TERM = re.compile(rf"\s*([-+]?)\s*({QUOTED}|[^-+\s]+)\s*")
_NOTATIONS = (
    (r"([0-9]{1,20})d?", 10),
    (r"(?:\$|0x|&h?)([0-9a-f]{1,20})", 16),
    (r"([0-9][0-9a-f]{0,20})h", 16),
    (r"(?:%|0b)([01]{1,20})", 2),
    (r"([01]{1,20})b", 2),
    (r"0o([0-7]{1,20})", 8),
)


def number_in(word: str) -> int | None:
    if re.fullmatch(r"""(['"])[ -~]\1""", word):
        return ord(word[1])
    for pattern, base in _NOTATIONS:
        if found := re.fullmatch(pattern, word.lower()):
            return int(found[1], base)
    return None


def masked(text: str) -> str:
    """With what is in quotes blanked out, so that a search for marks passes over it."""
    return re.sub(QUOTED, lambda found: "'" * len(found[0]), text)


def split_at(pattern: str, text: str) -> list[str]:
    """As `re.split`, but not within quotes, and with the parts stripped."""
    parts = []
    start = 0
    for found in re.finditer(pattern, masked(text)):
        parts.append(text[start : found.start()].strip())
        start = found.end()
    return [*parts, text[start:].strip()]


def is_signed(text: str) -> bool:
    """A jump to such an operand goes by a distance, and to any other goes to an address."""
    return text.lstrip().startswith(("+", "-"))


def listed(choices: Iterable[str]) -> str:
    *others, last = dict.fromkeys(choices)
    return f"{', '.join(others)} or {last}" if others else last


@dataclass
class Scope:
    """What operands can refer to. Until the last pass, a label may have no value yet."""

    names: frozenset[str]
    """Of the labels, in lower case."""
    start: int
    here: int
    values: dict[str, int] = field(default_factory=dict)
    is_last_pass: bool = False
    is_placed: bool = True
    """False when a statement is only tried out, and its address is not known."""
    remarks: dict[str, str] = field(default_factory=dict)
    """The first remark on each kind of choice that was made."""

    def value(self, text: str) -> int | None:
        terms = _TERM.findall(text)
        is_sum = all(sign for sign, _ in terms[1:]) and not _TERM.sub("", text)
        if not terms or not is_sum:
            cause = f"{text[:20]!r} is not a number" if text else "a number is missing"
            raise InputError(f"{cause}; give one such as 32, $20 or a label")
        values = [(-1 if sign == "-" else 1, self._term(word)) for sign, word in terms]
        known = [sign * value for sign, value in values if value is not None]
        return sum(known) if len(known) == len(values) else None

    def _term(self, word: str) -> int | None:
        if word == "$":
            return self.here if self.is_placed else None
        if (number := number_in(word)) is not None:
            return number
        name = word.lower()
        if name in self.values or (name in self.names and not self.is_last_pass):
            return self.values.get(name)
        nearest = nearest_name(name, self.names - {name})
        cure = f"did you mean {nearest}?" if nearest else "give one such as 32, $20 or %100000"
        raise InputError(f"{word[:20]!r} is neither a number nor a label; {cure}")

    def bounded(self, text: str, bounds: tuple[int, int]) -> int:
        value = self.value(text)
        low, high = bounds
        if value is not None and not low <= value <= high:
            raise InputError(f"{value} is out of range; give {low} to {high}")
        return value or 0

    def distance(self, text: str, bounds: tuple[int, int]) -> int | None:
        """From the start of this instruction to where a jump goes."""
        value = self.value(text)
        if value is None or not (self.is_placed or is_signed(text)):
            return None
        distance = value if is_signed(text) else value - self.here
        low, high = bounds
        if not low <= distance <= high:
            raise InputError(f"that is a jump of {distance:+}; it can reach {low:+} to {high:+}")
        return distance
