"""Edits to one program keep its length and lose no working byte."""

import random

import pytest

from soupscope.core.debugging.edits import Draft
from soupscope.core.languages import get_language
from soupscope.core.support.errors import InputError
from support import PAPER

BFF = get_language("bff_noheads")
Z80 = get_language("z80")


def instructions(program):
    return bytes(byte for byte in program if byte in b"[]<>{}+-.,")


def test_an_insertion_keeps_every_instruction_in_order_or_is_refused():
    draw = random.Random(1)
    refused = 0
    for _ in range(400):
        pool = b"[]<>{}+-.," + draw.choice([b"", b" ", b"   a", b"\0\0", b" " * 30])
        program = bytes(draw.choices(pool, k=64))
        caret = draw.randrange(65)
        code = b"+" * draw.randint(1, 3)
        try:
            edited = Draft(BFF, program, caret).inserted(code).program
        except InputError:
            refused += 1
            assert b" " * len(code) not in program[caret:]
            continue
        assert len(edited) == 64 and edited.startswith(program[:caret] + code)
        assert instructions(edited) == instructions(program[:caret] + code + program[caret:])
        assert (0 in edited) == (0 in program)
    assert 50 < refused < 350


def test_the_far_end_stays_and_padding_is_used_up():
    assert Draft(BFF, PAPER, 2).inserted(b"+").program == b"[[+" + PAPER[2:55] + PAPER[56:]
    assert Draft(BFF, PAPER, 0, 2).inserted(b"").program == PAPER[2:56] + b"  " + PAPER[56:]
    padded = Draft(BFF, b"[   .>]".ljust(64, b"\0"))
    assert padded.inserted(b"+").program == b"+[   .>]".ljust(64, b"\0")
    assert padded.at(1, selecting=True).inserted(b"").program == b"   .>]".ljust(64, b"\0")


def test_an_operand_of_zero_is_not_spare():
    full = Draft(Z80, b"\x1e\x00" * 8)
    with pytest.raises(InputError, match="no room for 1 more byte"):
        full.inserted(b"\x3c")
    assert full.at(2).beside(1) == 4 and full.at(2).beside(-1) == 0
    assert Draft(Z80, b"\x1e\x10" * 8).typed_over(b"\x3c").program[:4] == b"\x3c\x00\x1e\x10"


def test_sliding_and_mirroring():
    draft = Draft(BFF, b"+-.>".ljust(64), 0, 2)
    assert draft.slid(1).slid(1).program == b".>+-".ljust(64)
    assert draft.slid(1).slid(-1) == draft
    assert draft.mirrored().program == b"+-.>".ljust(62) + b"-+"
    with pytest.raises(InputError, match="as far as it goes"):
        draft.slid(-1)
    with pytest.raises(InputError, match="overwrite itself"):
        draft.at(30).at(34, selecting=True).mirrored()
