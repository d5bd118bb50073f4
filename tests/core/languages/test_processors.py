"""The Z80 and 8080 against the authors' emulators, and long tapes against their programs."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from soupscope.core import execute
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages import LANGUAGES, get_language
from soupscope.core.languages.cpu.machine import CYCLES
from soupscope.core.support.randomness import mix
from support import digest, reference_rows

Z80 = LANGUAGES["z80"]
I8080 = LANGUAGES["8080_long"]
LONG_BYTES = {"forth_long": bytes(range(36)), "bff_long": b"<>{}+-.,[]\0\0    "}


def outcome_of(language, row):
    """The 8080's reference runs have no limit on cycles, and so ignore that halt."""
    tape = bytearray.fromhex(row["before"])
    state = language.start(b"")
    steps = 0
    while steps < row["limit"]:
        step = language.step(tape, state)
        state = step.state
        steps = steps + 1
        for position, value, _ in step.writes:
            tape[position] = value
        if step.halt == "halted":
            break
    found = {name.lower(): value for name, value in language.registers(state).items()}
    found |= {"after": tape.hex(), "steps": steps, "cycles": state.registers[CYCLES]}
    return {**row, **{name: value for name, value in found.items() if name in row}}


@pytest.mark.parametrize(
    ("language", "name"), [(Z80, "z80.jsonl"), (I8080, "8080.jsonl")], ids=["z80", "8080"]
)
def test_reference_runs(language, name):
    for row in reference_rows(name):
        assert outcome_of(language, row) == row


def test_the_compiled_z80_gives_the_reference_runs():
    for row in reference_rows("z80.jsonl"):
        result = execute("z80", bytes.fromhex(row["before"]), row["limit"])
        assert (result.tape.hex(), result.steps) == (row["after"], row["steps"])


@pytest.mark.parametrize("case", [7, 8])
@pytest.mark.parametrize("lang", LONG_BYTES)
def test_reference_long_tapes(lang, case):
    rows = reference_rows("long_tapes.jsonl")
    expected = {r["runs"]: r["sha256"] for r in rows if (r["lang"], r["case"]) == (lang, case)}
    base = case << 32
    choices = LONG_BYTES[lang]
    found = {}
    tape = bytes(choices[mix(base + index) % len(choices)] for index in range(65_536))
    for run in range(max(expected)):
        tape = execute(lang, tape, start=mix(base + 65_536 + run) % 65_536).tape
        if run + 1 in expected:
            found[run + 1] = digest(tape)
    assert found == expected


@pytest.mark.parametrize("lang", ["forth_long", "bff_long", "bff_long:3", "8080_long"])
@settings(max_examples=60)
@given(
    random=st.randoms(use_true_random=True),
    entry=st.one_of(st.integers(0, 65_535), st.integers(65_500, 65_535)),
    budget=st.integers(0, 600),
)
def test_long_kernels_follow_their_steps(lang, random, entry, budget):
    choices = LONG_BYTES.get(lang.partition(":")[0], bytes(range(256))) + b"Z\\^"
    tape = bytearray(random.choice([b"\0", b"x"]) * 65_536)
    for centre in (entry, random.randrange(65_536)):
        for offset in range(-random.randrange(200), random.randrange(200)):
            tape[(centre + offset) % 65_536] = random.choice(choices)
    trace = Trace(get_language(lang), bytes(tape), budget, entry)
    result = execute(lang, tape, budget, start=entry)
    assert (result.steps, result.ops, result.halt) == (trace.length, trace.ops[-1], trace.halt)
    assert result.tape == trace.tapes[-1]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("213412", "LD HL,$1234"),
        ("edb0", "LDIR"),
        ("dd36fe7f", "LD (IX-2),$7F"),
        ("fd65", "LD IYH,IYL"),
        ("ddcb05c0", "SET 0,(IX+5),B"),
        ("cb7e", "BIT 7,(HL)"),
        ("20fe", "JR NZ,+0"),
        ("ed733412", "LD ($1234),SP"),
        ("ddfd", "NOP"),
    ],
)
def test_disassembly(code, text):
    assert Z80.disassemble(bytes.fromhex(code).ljust(32, b"\0"), 0) == (text, len(code) // 2)


@pytest.mark.parametrize("prefix", [b"", b"\xcb", b"\xed", b"\xdd", b"\xfd\xcb\x01"])
def test_disassembly_is_as_long_as_the_instruction_that_runs(prefix):
    for opcode in range(256):
        tape = (prefix + bytes([opcode])).ljust(32, b"\0")
        text, length = Z80.disassemble(tape, 0)
        if not text.startswith(("JP", "CALL", "RET", "RST")) and not text.endswith(("IR", "DR")):
            assert Z80.step(tape, Z80.start(tape)).state.registers[20] == length, text
        assert text in Z80.explain(tape, Z80.start(tape))
        assert Z80.view(tape, Z80.start(tape)).markers[0].position == 0


def test_the_32_byte_z80_follows_its_step_traced_or_not():
    random = Random(32)
    language = LANGUAGES["z80_32"]
    for _ in range(150):
        tape = random.randbytes(64)
        budget = random.choice([512, random.randrange(80)])
        trace = Trace(language, tape, budget)
        result = execute("z80_32", tape, budget)
        assert (result.tape, result.steps, result.halt) == (
            trace.tapes[-1],
            trace.length,
            trace.halt,
        )
        assert language.interpreter().follow(tape, budget)[0] == result.tape
    copier = language.examples["ldir"].ljust(64, b"\x40")
    assert language.interpreter().follow(copier, 512)[1] == bytes(range(32)) * 2


@pytest.mark.parametrize("lang", ["z80", "z80_32"])
@pytest.mark.parametrize("opcode", [0xB0, 0xB8])
def test_block_copies_run_as_laps_are_those_of_the_step(opcode, lang):
    """Few laps and many, over their own code, on tapes that are settled or nearly."""
    random = Random(opcode)
    language = LANGUAGES[lang]
    size = language.program_size
    for _ in range(150):
        count = random.choice([0, 1, 2, 3, 31, 33, 70, 256])
        target = random.choice([size, random.randrange(2 * size)])
        code = bytes([0x01, count & 255, count >> 8, 0x1E, target])
        # Afterwards it shows its hidden state: R, the flags, and WZ through BIT.
        code += bytes([0xED, opcode, 0xF5, 0xCB, 0x46, 0xF5, 0xED, 0x5F, 0xF5, 0xE5, 0xD5])
        code = code.ljust(size, b"\0")
        other = bytearray(random.choice([code, code, random.randbytes(size)]))
        other[random.randrange(size)] ^= random.choice([0, 1, 8])
        tape = code + other
        budget = random.choice([256, 400, random.randrange(80)])
        trace = Trace(language, tape, budget)
        result = execute(lang, tape, budget)
        assert (result.tape, result.steps) == (trace.tapes[-1], trace.length), tape.hex()
