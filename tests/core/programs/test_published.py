"""Programs as people publish them: between bars, after labels, with comments, and escaped."""

import html
import random
import re

import pytest

from soupscope.core import InputError
from soupscope.core.languages import LANGUAGES
from soupscope.core.programs.text import read_text, reading_of

BFF = LANGUAGES["bff_noheads"]
SHORT = "[<,}]  ]},<["
WHOLE = "[<,}]" + " " * 54 + "]},<["
FRAMES = [
    *(
        "|%s|",
        "│%s│",
        "| %s |",
        "| 17 | `%s` | 0.5 |",
        "┌─┐\n│%s│\n└─┘",
        "<pre><code>%s</code></pre>",
    ),
    *(
        "   17: 00C4 %s",
        "  parent  %s",
        "best = %s",
        "12\t%s",
        "slot 3: |%s|  # mine",
        "# mine\n%s\n \n",
    ),
    *("%s  // 13 long, mirrored", "%s  # ours, v2", "%s /* the copier */", "%s (13 bytes)"),
]
ESCAPES = [
    str,
    html.escape,
    lambda text: html.escape(html.escape(text)),
    lambda text: text.replace("<", "&#60;").replace("[", "&#x5B;"),
    lambda text: re.sub(r"[][]", r"\\\g<0>", text),
]


@pytest.mark.parametrize("frame", FRAMES)
def test_a_published_program_is_read_as_meant_and_we_say_how(frame):
    for program in (SHORT, WHOLE):
        for escape in ESCAPES:
            reading = reading_of(frame % escape(program), BFF)
            assert reading.program == program.encode() and reading.places


@pytest.mark.parametrize("frame", ["|%s|", "| %s |", "17: %s", "parent   %s", "%s  # mine"])
def test_a_whole_program_keeps_the_spaces_at_its_ends(frame):
    program = "  [.>]".ljust(64)
    assert read_text(frame % program, BFF) == program.encode()


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("[.>]  score 64", "[.>]"),
        ("+" * 54 + "  score 64", "+" * 54),
        (f"|{WHOLE[:30] + WHOLE[32:]}|", WHOLE[:30] + WHOLE[32:]),
    ],
)
def test_two_likely_readings_are_both_given(text, inside):
    with pytest.raises(InputError, match=f"give hex:{inside.encode().hex()}; .* with text:"):
        read_text(text, BFF)
    assert read_text(f"text:{text}", BFF) == text.encode()


def test_any_whole_program_is_found_in_any_frame_and_signs_as_filler_stay_bytes():
    chance = random.Random(1)
    for _ in range(200):
        program = chance.randbytes(64)
        for text in (chance.choice(ESCAPES)(BFF.to_text(program)), program.hex()):
            assert read_text(chance.choice(FRAMES) % text, BFF) == program
        filled = "".join(chance.choices("[]{}<>.,+-|#/&\\:123 ", k=64))
        assert read_text(filled, BFF) == filled.encode()


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("2 {+", b"{+"),
        ("1. [.>]", b"[.>]"),
        ("[12] [.>]", b"[.>]"),
        ("} \\]}].", b"} ]}]."),
        ("12 10 5b2e3e7d5d", b"[.>}]"),
        ('"Wy4+fV0g"', b"[.>}] "),
    ],
)
def test_faint_signs_around_a_short_program_decide_nothing(text, inside):
    with pytest.raises(InputError, match=f"give hex:{inside.hex()}; .* with text:"):
        read_text(text, BFF)


@pytest.mark.parametrize("text", ["*  ] B", "[.>] ;  V.<", "}[> --[ ,.4", "[\\+]".ljust(64)])
def test_stray_signs_are_filler(text):
    assert read_text(text, BFF) == read_text(f"text:{text}", BFF)


def test_escaped_bytes_that_are_by_chance_as_long_as_a_program_are_unescaped():
    program = bytes(range(200, 215)) + b"[.>]"
    assert len(repr(program)[2:-1]) == BFF.program_size
    assert read_text(repr(program)[2:-1], BFF) == program


def test_a_stray_letter_after_a_hash_does_not_cut_a_program_short():
    assert read_text("[.>] # y", BFF) == b"[.>]"
    with pytest.raises(InputError, match="start it with text:"):
        read_text("[.>] # y }[-]", BFF)
