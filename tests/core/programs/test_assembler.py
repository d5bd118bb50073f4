"""Assembly: what we print reads back, what people write is read, and nothing is lost unsaid."""

import random

import pytest

from soupscope.core import read_program
from soupscope.core.languages import LANGUAGES
from soupscope.core.programs.arguments import read_argument
from soupscope.core.programs.instructions import has_listing, instruction_at
from soupscope.core.programs.text import reading_of
from soupscope.core.support.errors import InputError

LISTED = [name for name, language in LANGUAGES.items() if has_listing(language)]
Z80 = LANGUAGES["z80"]
FORTH = "forthtrivial"


def rows_of(language, tape):
    position = 0
    while position < len(tape):
        text, length = instruction_at(language, tape, position)
        yield position, tape[position : position + length], text
        position += length


def test_only_bff_has_no_assembler():
    assert all(name.startswith("bff") != (name in LISTED) for name in LANGUAGES)
    with pytest.raises(InputError, match="bff_noheads has no assembler"):
        read_program("bff_noheads", "asm:[.>]")


@pytest.mark.parametrize("name", LISTED)
def test_any_listing_assembles_back(name):
    language = LANGUAGES[name]
    draw = random.Random(name)
    common = [*range(256), *[0xCB, 0xDD, 0xED, 0xFD, 0] * 20]
    for _ in range(12):
        tape = bytes(draw.choices(common, k=draw.choice((1, 2, 3, 5, 16, 64))))
        rows = list(rows_of(language, tape))
        texts = [text for *_, text in rows]
        listing = [
            f"{draw.choice(' ▸●*')} {at:3}  {code.hex(' ').upper():12}  {text}  ; ×63 and so on"
            for at, code, text in rows
        ]
        for source in ("\n".join(texts), " ; ".join(texts).lower(), "\n".join(listing)):
            assert read_program(name, source) == tape, source


@pytest.mark.parametrize("name", ["z80", "8080_long", FORTH, "forthcopy", "forth_long"])
def test_every_opcode_assembles_back(name):
    language = LANGUAGES[name]
    prefixes = "ED CB DD FD DDED FDED DDCB80 FDCB7F" if name == "z80" else ""
    draw = random.Random(0)
    for prefix in ["", *prefixes.split()]:
        tapes = [bytes.fromhex(prefix) + bytes([last]) + draw.randbytes(4) for last in range(256)]
        _, codes, texts = zip(*(next(rows_of(language, tape)) for tape in tapes), strict=True)
        assert read_program(name, "asm:" + "\n".join(texts)) == b"".join(codes)


def test_an_instruction_that_passes_the_end_is_data():
    assert instruction_at(Z80, bytes.fromhex("00213412"), 1, 3) == ("db $21,$34", 2)


@pytest.mark.parametrize("name", ["z80", "8080_long", FORTH, "forth_long", "subleq", "rsubleq4"])
def test_the_debuggers_text_assembles_to_the_same_instruction(name):
    language = LANGUAGES[name]
    draw = random.Random(1)
    for _ in range(150):
        tape = draw.randbytes(128)
        text, _ = language.disassemble(tape, 8)
        code = reading_of(f"asm:{text}", language, origin=8).program
        assert language.disassemble(tape[:8] + code + tape[8 + len(code) :], 8)[0] == text


@pytest.mark.parametrize(
    ("name", "source", "code"),
    [
        ("z80", "LD E,$20 ; LDDR", "1E20EDB8"),
        ("z80", "ld e, 32 ; the target\n\tlddr // go\n# done", "1E20EDB8"),
        ("z80", "db 32,$20,0x20,20h,%100000,0b100000,' ',-1,'A',';'", "20" * 7 + "FF413B"),
        ("z80", "top: DJNZ top ; JR on ; NOP ; on: JP top+1 ; JR $", "10FE180100C3010018FE"),
        ("z80", "size equ 16\norg $100\nhere: ld e,size\ndw here\nds 2,1\nend", "1E1000010101"),
        ("z80", "jp (hl) ; sub a,b ; add c ; ex af,af' ; ld (ix),'x'", "E9908108DD360078"),
        ("z80", "LD BC,01C5 · LD A,7F · RST 38 · RST 56 · JR NZ,+0", "01C5013E7FFFFF20FE"),
        ("z80", "NEG ; NEG [ED4C] ; BIT 0,(IX+1) ; IM 1 ; NOP×2", "ED44ED4CDDCB0146ED560000"),
        ("z80", "; LDIR\nccf ; set up the carry", "3F"),
        ("z80", "LD E,$10 ; DE = 16\nLDIR ; in a loop", "1E10EDB0"),
        ("z80", "LDIR", "EDB0"),
        ("z80", "sll b ; sli b", "CB30CB30"),
        ("8080_long", "CALL 5 ; CALL 5 [DD] ; RET", "CD0500DD0500C9"),
        (FORTH, "copyB inc dup jump", "0C0804C2"),
        (FORTH, "top: COPYB inc dup jump on nop [2C] on: jump top", "0C0804812CC4"),
        (FORTH, "5 ( a -- b ) dec×2 nop \\ the rest", "45090920"),
        ("forth_long", "push -3 push 7 copy inc push -6 push -2 jump", "0D0720210A0E23"),
        ("subleq", "top: [x]=[x]-[y] ?top ; subleq x y ; x: db 5 ; y: db -1", "06070006070605FF"),
        ("rsubleq4", "subleq 9 16 20 4 ; [x]=[+0]-[3] ?-4 ; x: db 1", "091014040400FFFC01"),
    ],
)
def test_source(name, source, code):
    assert read_program(name, source).hex().upper() == code
    assert read_argument(source, LANGUAGES[name]).program.hex().upper() == code


@pytest.mark.parametrize(
    ("name", "source", "message"),
    [
        ("z80", "NOP\nLD E,300", "line 2.*-128 to 255"),
        ("z80", "LD E,HL", "line 1.*after LD E comes n, B, C"),
        ("z80", "LD E,$20 ; LDRR", "line 1.*did you mean.*LDDR.*comment"),
        ("z80", "ld e,$20 ; lddrr", "did you mean LDDR"),
        ("z80", "top: nop ; djnx top", "did you mean DJNZ"),
        ("z80", "nop ; lod hl, target", "did you mean LD"),
        ("z80", "dec", "as numbers.*3 hex digits.*As instructions.*after DEC comes"),
        ("z80", "NOP ; the end ; HALT", "follows 'the end'"),
        ("z80", "LDD E,1", "after LDD comes nothing"),
        ("z80", "top: ds 200\nJR top", r"line 2.*jump of -200.*-126 to \+129"),
        ("z80", "loop: JP lop", "did you mean loop"),
        ("z80", "x: NOP\nx: NOP", "line 2.*line 1 has that label"),
        ("z80", "NEG [ED45]", r"\[ED44\]"),
        ("z80", "BIT 8,A", "0, 1, 2"),
        ("8080_long", "NOP\nLDIR", "line 2.*not an instruction of 8080_long"),
        (FORTH, "dup ; swpa", "did you mean swap"),
        (FORTH, "push 64", "0 to 63"),
        ("forth", "dup copyB", "choose from"),
        ("subleq", "[1]=[2]-[3] ?0", r"\[a\]=\[a\]-\[b\]"),
    ],
)
def test_an_error_names_its_line_and_what_would_fit(name, source, message):
    with pytest.raises(InputError, match=message):
        read_program(name, source)


@pytest.mark.parametrize(
    ("text", "code", "form"),
    [
        ("db 10", "DB10", "hex (as instructions it is 0A; asm: gives that)"),
        ("daa", "27", "assembly (as hex it would not be whole bytes)"),
        ("4  21  db $21", "21", "assembly (a listing; hex: takes all of it as numbers)"),
        ("NOP\nNOP ; ret", "0000C9", "assembly (took 'ret' on line 2 for code)"),
        ("asm:db 10", "0A", "assembly"),
        ("ldir", "1E10EDB0", "the example (asm: gives the instruction)"),
        ("LDIR", "EDB0", "assembly (the example is ldir)"),
        ("LD E,16", "1E10", "assembly (16 is decimal; hex is $16)"),
        ("NOP ; frobnicate", "00", "assembly (took 'frobnicate' for a comment)"),
        (
            "0  00  HALT",
            "76",
            "assembly (line 1 is read from its text, not from the bytes beside it)",
        ),
    ],
)
def test_a_choice_between_readings_is_said(text, code, form):
    reading = read_argument(text, Z80)
    assert (reading.program.hex().upper(), reading.form) == (code, form)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_source_file_at_an_origin(tmp_path, encoding):
    path = tmp_path / "loop.asm"
    path.write_bytes("; déjà vu\r\ntop:\tJP top\r\n".encode(encoding))
    assert read_argument(str(path), Z80, origin=5).program.hex() == "c30500"
