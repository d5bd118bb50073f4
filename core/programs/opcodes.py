"""Every opcode of a Forth or a processor with its text, found by asking the disassembler."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.languages.cpu.language import Processor

_INDEXED_BITS = (b"\xdd\xcb", b"\xfd\xcb")
"""After these, the displacement comes before the opcode's last byte."""
_Z80_PAGES = (b"", b"\xed", b"\xcb", b"\xdd", b"\xfd", *_INDEXED_BITS, b"\xdd\xed", b"\xfd\xed")
"""What can come before an opcode's last byte. A name means its first encoding in this order."""
_NAMING_PAGES = 3
"""The others only give these instructions other operands."""
_PROBE = b"\x5a\x6b"
_PROBE_AS_PRINTED = {"+90": "{d}", "+92": "{e}", "$6B5A": "{nn}", "$5A": "{n}", "$6B": "{n}"}


class Opcode(NamedTuple):
    code: bytes
    """With its prefixes, and without its operands."""
    template: str
    """With {n} for a byte, {nn} for two, {d} for a displacement and {e} for a relative jump."""
    length: int

    def encoded(self, operands: bytes) -> bytes:
        if self.code[:2] in _INDEXED_BITS:
            return self.code[:2] + operands + self.code[2:]
        return self.code + operands

    def operands(self, instruction: bytes) -> bytes:
        return instruction[2:3] if self.code[:2] in _INDEXED_BITS else instruction[len(self.code) :]


def opcode_of(language: AnyLanguage, instruction: bytes) -> Opcode:
    prefix = max(filter(instruction.startswith, _prefixes(language)), key=len)
    last = instruction[-1 if prefix in _INDEXED_BITS else len(prefix)]
    return _page(language, prefix)[last]


def all_opcodes(language: AnyLanguage) -> Iterator[Opcode]:
    """Of those that share a text, the usual one comes first."""
    for prefix in _prefixes(language):
        yield from _page(language, prefix).values()


def mnemonics_of(language: AnyLanguage) -> tuple[str, ...]:
    pages = [_page(language, prefix) for prefix in _prefixes(language)[:_NAMING_PAGES]]
    names = [opcode.template.split()[0] for page in pages for opcode in page.values()]
    return tuple(dict.fromkeys(names))


def names_a_block_instruction(language: AnyLanguage, name: str) -> bool:
    """As the example ldir does. It is asked at every start, so it builds no table."""
    if b"\xed" not in _prefixes(language):
        return False
    blocks = (_probed(language, bytes([0xED, last])) for last in range(0xA0, 0xBC))
    return any(opcode.template == name.upper() for opcode in blocks)


@cache
def usual_opcode(language: AnyLanguage, template: str) -> Opcode:
    return next(opcode for opcode in all_opcodes(language) if opcode.template == template)


def _prefixes(language: AnyLanguage) -> tuple[bytes, ...]:
    return _Z80_PAGES if isinstance(language, Processor) and not language.is_8080 else (b"",)


@cache
def _page(language: AnyLanguage, prefix: bytes) -> dict[int, Opcode]:
    """The opcodes that have this prefix, by their last byte."""
    # Zilog documents the indexed bit operations that end in the bits of (HL).
    usual = range(6, 256, 8) if prefix in _INDEXED_BITS else [language.inert_byte]
    codes = [prefix + bytes([last]) for last in (*usual, *range(256))]
    return {code[-1]: _probed(language, code) for code in codes if code not in _prefixes(language)}


def _probed(language: AnyLanguage, code: bytes) -> Opcode:
    """Operands of known values show where operands go in the text."""
    sample = Opcode(code, "", 0).encoded(_PROBE[:1]) + _PROBE[1:]
    text, length = language.disassemble(sample, 0) or ("", 1)
    for printed, slot in _PROBE_AS_PRINTED.items():
        text = text.replace(printed, slot)
    return Opcode(code, text, length)
