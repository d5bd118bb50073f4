"""SUBLEQ's one instruction: as it is printed, `[a]=[b]-[c] ?t`, or as `subleq` and its bytes."""

import re
from collections.abc import Collection

from soupscope.core.languages.subleq.language import Subleq
from soupscope.core.support.errors import InputError

from .dialect import Dialect, first_word, wrong_encoding
from .values import BYTE, Scope, is_signed, number_in, split_at

_CELL = r"\s*\[([^][]+)\]\s*"
_PRINTED = re.compile(rf"{_CELL}(?:={_CELL}-|-=){_CELL}(?:\?(.+))?")
SUBTRACTION = re.compile(r"\]\s*-?=\s*\[")
_OFFSET = (-128, 127)


class SubleqDialect(Dialect):
    language: Subleq

    @property
    def mnemonics(self) -> Collection[str]:
        return tuple(dict.fromkeys(("subleq", self.language.name)))

    def resembles_code(self, text: str) -> bool:
        is_numbers = re.fullmatch(r"[-+0-9\s,]+", text)
        return bool(is_numbers or text.startswith("[") or super().resembles_code(text))

    def encode(self, text: str, code: bytes, scope: Scope) -> bytes:
        word, rest = first_word(text)
        if found := _PRINTED.fullmatch(text):
            target, first, second, branch = found.groups()
            cells = [cell.strip() for cell in (target, first or target, second)]
            values = self._printed(cells, branch, scope)
        elif self.is_mnemonic(word):
            values = self._bytes(split_at("," if "," in rest else r"\s+", rest), scope)
        else:
            raise self._misfit()
        usual = bytes(value % 256 for value in values)
        if code and scope.is_last_pass and self._meaning(code) != self._meaning(usual):
            raise wrong_encoding(code, [usual])
        return code or usual

    def _misfit(self) -> InputError:
        forms = "[a]=[b]-[c] ?t, or subleq a b c t"
        if not self.language.is_relative:
            forms = "[a]=[a]-[b] ?t, or subleq a b t"
        return InputError(f"that is not an instruction of {self.language.name}; write {forms}")

    def _meaning(self, code: bytes) -> list[int]:
        """Addresses wrap round the pair, but a branch does not."""
        return [*(byte % self.language.tape_size for byte in code[:-1]), code[-1]]

    def _printed(self, cells: list[str], branch: str | None, scope: Scope) -> list[int]:
        if branch is None:
            branch = f"$+{self.language.width}"
        if not self.language.is_relative:
            target, first, second = (scope.bounded(cell, BYTE) for cell in cells)
            if target != first:
                raise self._misfit()
            return [target, second, scope.bounded(branch, BYTE)]
        if branch.startswith("-") and all(map(str.isdecimal, cells)):  # all are addresses
            scope.remarks.setdefault("address", f"?{branch} is an address, as the cells are")
            branch = f"0{branch}"
        offsets = [self._offset(cell, scope) for cell in cells]
        return [*offsets, scope.distance(branch, _OFFSET) or 0]

    def _offset(self, cell: str, scope: Scope) -> int:
        """To an address, it is the shorter way round."""
        if is_signed(cell):
            return scope.bounded(cell, _OFFSET)
        size = self.language.tape_size
        return (scope.bounded(cell, BYTE) - scope.here + size // 2) % size - size // 2

    def _bytes(self, operands: list[str], scope: Scope) -> list[int]:
        """A number is the byte itself. A label becomes an offset where operands are relative."""
        width = self.language.width
        if len(operands) == width - 1:
            operands = [*operands, f"$+{width}"]
        if len(operands) != width:
            raise self._misfit()
        values = []
        for operand in operands:
            if self.language.is_relative and number_in(operand.lstrip("+-")) is None:
                values.append(scope.distance(operand, _OFFSET) or 0)
            else:
                values.append(scope.bounded(operand, BYTE))
        return values
