"""Instructions as a listing gives them: text that assembles back to the very same bytes.

Where several encodings share a name, all but the usual one are followed by their opcode in
brackets, as in `nop [2C]` and `NEG [ED4C]`.
"""

from soupscope.core.languages.base import AnyLanguage, signed
from soupscope.core.languages.subleq.language import Subleq

from .opcodes import opcode_of, usual_opcode


def has_listing(language: AnyLanguage) -> bool:
    """False for BFF, whose glyphs say all there is."""
    return language.disassemble(bytes(4), 0) is not None


def instruction_at(
    language: AnyLanguage, tape: bytes, position: int, end: int | None = None
) -> tuple[str, int]:
    """The text and length of an instruction. One that would pass `end` is data, up to there."""
    room = (len(tape) if end is None else min(end, len(tape))) - position
    length = language.instruction_length(tape, position)
    code = tape[position : position + max(1, min(length, room))]
    if length > room or not has_listing(language):
        return "db " + ",".join(f"${byte:02X}" for byte in code), len(code)
    if isinstance(language, Subleq):
        return _subtraction(language, code), length
    return _instruction(language, code), length


def _instruction(language: AnyLanguage, code: bytes) -> str:
    opcode = opcode_of(language, code)
    text = opcode.template
    if operands := opcode.operands(code):
        text = text.format(
            n=f"${operands[-1]:02X}",
            nn=f"${int.from_bytes(operands, 'little'):04X}",
            d=f"{signed(operands[0]):+}",
            e=f"{signed(operands[0]) + opcode.length:+}",
        )
    is_usual = opcode == usual_opcode(language, opcode.template)
    return text if is_usual else f"{text} [{opcode.code.hex().upper()}]"


def _subtraction(language: Subleq, code: bytes) -> str:
    """Relative operands stay relative, so that the text means the same bytes wherever it is put."""
    if language.is_relative:
        return "[{:+}]=[{:+}]-[{:+}] ?{:+}".format(*map(signed, code))
    target = code[0] % language.tape_size
    minus = code[1] % language.tape_size
    text = f"[{target}]=[{target}]-[{minus}] ?{code[2]}"
    return text if code[:2] == bytes([target, minus]) else f"{text} [{code.hex().upper()}]"
