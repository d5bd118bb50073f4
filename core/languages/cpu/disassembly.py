"""Instructions as text, in the Z80's mnemonics, from the same bit fields that run them."""

from collections.abc import Callable

from ..base import signed

_REGISTERS = ("B", "C", "D", "E", "H", "L", "(HL)", "A")
_CONDITIONS = ("NZ", "Z", "NC", "C", "PO", "PE", "P", "M")
_SUMS = ("ADD A,", "ADC A,", "SUB ", "SBC A,", "AND ", "XOR ", "OR ", "CP ")
_SHIFTS = ("RLC", "RRC", "RL", "RR", "SLA", "SRA", "SLL", "SRL")
_ON_A = ("RLCA", "RRCA", "RLA", "RRA", "DAA", "CPL", "SCF", "CCF")
_BLOCKS = "LDI CPI INI OUTI LDD CPD IND OUTD LDIR CPIR INIR OTIR LDDR CPDR INDR OTDR"
_PAIRS = ("BC", "DE", "HL", "SP")
_STACKED_PAIRS = ("BC", "DE", "HL", "AF")


def template(opcode: int) -> str:
    """An unprefixed instruction, with n, nn and e where its operands go."""
    x = opcode >> 6
    y = opcode >> 3 & 7
    z = opcode & 7
    if x == 0:
        return _first_quarter(y, z)
    if x == 1:
        return "HALT" if opcode == 0x76 else f"LD {_REGISTERS[y]},{_REGISTERS[z]}"
    if x == 2:
        return _SUMS[y] + _REGISTERS[z]
    return _last_quarter(y, z)


def _first_quarter(y: int, z: int) -> str:
    register = _REGISTERS[y]
    pair = _PAIRS[y >> 1]
    held = "HL" if y >> 1 == 2 else "A"
    place = ("(BC)", "(DE)", "(nn)", "(nn)")[y >> 1]
    return (
        ("NOP", "EX AF,AF'", "DJNZ e", "JR e")[y] if y < 4 else f"JR {_CONDITIONS[y - 4]},e",
        f"ADD HL,{pair}" if y & 1 else f"LD {pair},nn",
        f"LD {held},{place}" if y & 1 else f"LD {place},{held}",
        f"DEC {pair}" if y & 1 else f"INC {pair}",
        f"INC {register}",
        f"DEC {register}",
        f"LD {register},n",
        _ON_A[y],
    )[z]


def _last_quarter(y: int, z: int) -> str:
    condition = _CONDITIONS[y]
    stacked = _STACKED_PAIRS[y >> 1]
    return (
        f"RET {condition}",
        ("RET", "EXX", "JP HL", "LD SP,HL")[y >> 1] if y & 1 else f"POP {stacked}",
        f"JP {condition},nn",
        ("JP nn", "CB", "OUT (n),A", "IN A,(n)", "EX (SP),HL", "EX DE,HL", "DI", "EI")[y],
        f"CALL {condition},nn",
        ("CALL nn", "DD", "ED", "FD")[y >> 1] if y & 1 else f"PUSH {stacked}",
        f"{_SUMS[y]}n",
        f"RST ${8 * y:02X}",
    )[z]


def disassemble(opcode: int, fetch: Callable[[], int]) -> str:
    """`fetch` gives each following byte."""
    index = {0xDD: "IX", 0xFD: "IY"}.get(opcode)
    if index:
        opcode = fetch()
    if opcode == 0xED:
        text = _extended(fetch())
    elif opcode == 0xCB:
        place = f"({index}{signed(fetch()):+})" if index else None
        return _bit_operation(fetch(), place)
    else:
        text = _indexed(template(opcode), index, fetch) if index else template(opcode)
    if "nn" in text:
        low = fetch()
        high = fetch()
        return text.replace("nn", f"${high:02X}{low:02X}")
    if "e" in text:
        return text.replace("e", f"{signed(fetch()) + 2:+}")
    if "n" in text:
        return text.replace("n", f"${fetch():02X}")
    return text


def _indexed(text: str, index: str, fetch: Callable[[], int]) -> str:
    if text in ("DD", "FD"):
        return "NOP"
    if "(HL)" in text:
        return text.replace("(HL)", f"({index}{signed(fetch()):+})")
    if text == "EX DE,HL":  # the one that no prefix affects
        return text
    name, _, operands = text.partition(" ")
    renamed = {"HL": index, "H": f"{index}H", "L": f"{index}L"}
    operands = ",".join(renamed.get(part, part) for part in operands.split(","))
    return f"{name} {operands}".strip()


def _bit_operation(opcode: int, place: str | None) -> str:
    x = opcode >> 6
    y = opcode >> 3 & 7
    z = opcode & 7
    name = f"{_SHIFTS[y]} " if x == 0 else f"{('BIT', 'RES', 'SET')[x - 1]} {y},"
    also = f",{_REGISTERS[z]}" if place and z != 6 and x != 1 else ""
    return f"{name}{place or _REGISTERS[z]}{also}"


def _extended(opcode: int) -> str:
    y = opcode >> 3 & 7
    z = opcode & 7
    if opcode & 0xE4 == 0xA0:
        return _BLOCKS.split()[4 * (y - 4) + z]
    if opcode >> 6 != 1:
        return "NOP"
    pair = _PAIRS[y >> 1]
    return (
        f"IN {_REGISTERS[y].replace('(HL)', 'F')},(C)",
        f"OUT (C),{_REGISTERS[y].replace('(HL)', '0')}",
        f"ADC HL,{pair}" if y & 1 else f"SBC HL,{pair}",
        f"LD {pair},(nn)" if y & 1 else f"LD (nn),{pair}",
        "NEG",
        "RETI" if y == 1 else "RETN",
        f"IM {(0, 0, 1, 2)[y & 3]}",
        ("LD I,A", "LD R,A", "LD A,I", "LD A,R", "RRD", "RLD", "NOP", "NOP")[y],
    )[z]
