from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soupscope.tui.terminal.keyboard import Keyboard

PASTED = "\x1b[38:5:237mĠ\x1b[0m[.>]\r\n"
TYPED = f"a\x1b[200~{PASTED}\x1b[201~\x1b[Cq".encode()


@given(st.lists(st.integers(1, len(TYPED) - 1), unique=True))
def test_a_coloured_paste_arrives_whole_however_it_is_split(cuts):
    keyboard = Keyboard()
    edges = [0, *sorted(cuts), len(TYPED)]
    messages = [m for a, b in pairwise(edges) for m in keyboard.feed(TYPED[a:b])]
    assert [getattr(m, "key", None) or m.text for m in messages] == ["a", PASTED, "right", "q"]


def test_junk_is_dropped_and_the_keys_after_it_are_not():
    assert [
        message.key for message in Keyboard().feed(b"\x1b[M \xe9q\xff\x1b[99999999999999ux")
    ] == ["x"]


@pytest.mark.parametrize(
    ("reads", "keys"),
    [
        ([b"\x1b "], "escape space"),
        ([b"\x1b", b"", b".2"], "escape full_stop 2"),
        ([b"\x1b2g\x1b[C"], "escape 2 g right"),
        ([b"\x1b\x1b[C\x1b"], "escape right escape"),
        ([b"\x1b[\x1bO"], "escape left_square_bracket escape O"),
        ([b"\x1b", b"", b"", b"[", b"", b"C\x1bOD"], "right left"),
        ([b"\x1b\x7f\x1b", b"", b"b"], "ctrl+w escape b"),
    ],
)
def test_an_escape_is_kept_whatever_is_typed_after_it(reads, keys):
    keyboard = Keyboard()
    messages = [message for data in reads + [b""] * 10 for message in keyboard.feed(data)]
    assert [message.key for message in messages] == keys.split()
