"""The Z80 and the 8080, in the Z80's mnemonics."""

import re
from collections.abc import Collection
from functools import cached_property

from soupscope.core.support.errors import InputError

from ..opcodes import Opcode, all_opcodes, mnemonics_of
from .dialect import Dialect, first_word, wrong_encoding
from .values import BYTE, WORD, Scope, listed, masked, number_in, split_at

_RESERVED = re.compile(r"[ABCDEFHLIRZPM]|AF'?|BC|DE|HL|SP|I[XY][HL]?|N[ZC]|P[OE]", re.IGNORECASE)
_INDEXED = re.compile(r"\(\s*(I[XY])\s*((?:[-+{].*)?)\)", re.IGNORECASE)
_ON_A = ("ADD", "ADC", "SUB", "SBC", "AND", "XOR", "OR", "CP")
_SYNONYMS: dict[tuple[str, ...], tuple[str, ...]] = {
    **{("JP", f"({pair})"): (pair,) for pair in ("HL", "IX", "IY")},
    ("EX", "AF", "AF"): ("AF", "AF'"),
    ("EX", "HL", "DE"): ("DE", "HL"),
    ("IN", "(C)"): ("F", "(C)"),
}
_Shape = tuple[str, ...]
"""A mnemonic, then each operand with n in place of its number."""


def _kind(operand: str) -> str:
    bare = "".join(operand.split()).upper()
    if indexed := _INDEXED.fullmatch(operand):
        return f"({indexed[1].upper()}+n)"
    is_place = bare.startswith("(") and bare.endswith(")")
    if _RESERVED.fullmatch(bare[1:-1] if is_place else bare):
        return bare
    return "(n)" if is_place else "n"


def _parts(text: str) -> tuple[str, list[str]]:
    name, rest = first_word(re.sub(r"^(\w+)\(", r"\1 (", text))
    return name.upper(), split_at(",", rest) if rest else []


class ProcessorDialect(Dialect):
    @cached_property
    def mnemonics(self) -> Collection[str]:
        return mnemonics_of(self.language)

    @cached_property
    def _opcodes(self) -> dict[_Shape, list[Opcode]]:
        table: dict[_Shape, list[Opcode]] = {}
        for opcode in all_opcodes(self.language):
            name, operands = _parts(opcode.template)
            table.setdefault((name, *map(_kind, operands)), []).append(opcode)
        return table

    def is_reserved(self, name: str) -> bool:
        return bool(_RESERVED.fullmatch(name))

    def split(self, text: str, names: Collection[str]) -> list[str]:
        """Instructions with no operands may stand in a row, as in a species' name."""
        words = masked(text).split()
        is_row = all((word.partition("×")[0].upper(),) in self._opcodes for word in words)
        return words if is_row else [text]

    def encode(self, text: str, code: bytes, scope: Scope) -> bytes:
        name, operands = _parts(text)
        if name in ("SLI", "SL1"):  # Zilog gave it no name, so it has several
            name = "SLL"
        if name not in self.mnemonics:
            raise self.unknown(first_word(text)[0])
        operands = self._as_printed(name, operands)
        shape = (name, *map(_kind, operands))
        if shape not in self._opcodes:
            raise self._misfit(shape)
        fitting = _with_constants(self._opcodes[shape], operands, scope)
        chosen = next((each for each in fitting if code in (b"", each.code)), None)
        if chosen is None:
            raise wrong_encoding(code, [each.code for each in fitting])
        slots = zip(_parts(chosen.template)[1], operands, strict=True)
        return chosen.encoded(b"".join(_filled(*slot, chosen, scope) for slot in slots))

    def _as_printed(self, name: str, operands: list[str]) -> list[str]:
        """Assemblers differ over a few instructions, and over whether a sum names A."""
        if synonym := _SYNONYMS.get((name, *("".join(it.split()).upper() for it in operands))):
            return list(synonym)
        names_a = (name, "A", "B") in self._opcodes
        if name in _ON_A and names_a and len(operands) == 1 and _kind(operands[0]) != "HL":
            return ["A", *operands]
        if name in _ON_A and not names_a and len(operands) == 2 and _kind(operands[0]) == "A":
            return operands[1:]
        return operands

    def _misfit(self, shape: _Shape) -> InputError:
        """Say what could stand at the first place where the instruction goes wrong."""
        size = len(shape)
        while not any(other[:size] == shape[:size] for other in self._opcodes):
            size -= 1
        others = [other for other in self._opcodes if other[:size] == shape[:size]]
        choices = [other[size] if len(other) > size else "nothing" for other in others]
        start = f"{shape[0]} {','.join(shape[1:size])}".strip()
        key = " (n is a number or a label)" if {"n", "(n)"} & set(choices) else ""
        return InputError(f"no such operands; after {start} comes {listed(choices)}{key}")


def _with_constants(opcodes: list[Opcode], operands: list[str], scope: Scope) -> list[Opcode]:
    """In BIT 3, IM 1 and RST $38, the number is part of the opcode."""
    for place, operand in enumerate(operands):
        printed = [_parts(opcode.template)[1][place] for opcode in opcodes]
        if number_in(printed[0]) is None:
            continue
        # No address of a restart is one in both hex and decimal, bar 0 and 8.
        value = scope.value(f"${operand}" if f"${operand}" in printed else operand)
        if value is not None:
            pairs = zip(opcodes, printed, strict=True)
            opcodes = [opcode for opcode, constant in pairs if number_in(constant) == value]
        if not opcodes:
            raise InputError(f"{value} is out of range; give {listed(printed)}")
    return opcodes


def _filled(slot: str, operand: str, opcode: Opcode, scope: Scope) -> bytes:
    if "{d}" in slot:
        displacement = _INDEXED.sub(r"\2", operand) or "0"
        return bytes([scope.bounded(displacement, (-128, 127)) % 256])
    if "{e}" in slot:
        distance = scope.distance(operand, (opcode.length - 128, opcode.length + 127))
        return bytes([((distance or 0) - opcode.length) % 256])
    if "{" not in slot:
        return b""
    size = 2 if "{nn}" in slot else 1
    number = _with_base(operand[1:-1].strip() if slot.startswith("(") else operand, size, scope)
    value = scope.bounded(number, WORD if size == 2 else BYTE)
    return (value % 65_536).to_bytes(2, "little")[:size]


def _with_base(number: str, size: int, scope: Scope) -> str:
    """Hex may come bare, two digits to a byte, as in LD BC,01C5. What can be decimal is."""
    if len(number) != 2 * size or not re.fullmatch("[0-9A-Fa-f]+", number):
        return number
    if number.lower() in scope.names or re.fullmatch("0b[01]+", number):
        return number
    if number.isdecimal() and not number.startswith("0"):
        scope.remarks.setdefault("decimal", f"{number} is decimal; hex is ${number}")
        return number
    if not re.fullmatch("0+[0-9]", number):
        scope.remarks.setdefault("hex", f"{number} is hex")
    return f"${number}"
