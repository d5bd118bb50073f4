"""The debugger's real screen, driven by keys."""

import base64
import subprocess
from pathlib import Path

import pytest

from soupscope.core.debugging.loading import read_pair
from soupscope.core.languages import get_language
from soupscope.core.programs.arguments import read_argument
from soupscope.core.programs.text import read_text
from soupscope.tui.debugger.screen import DebuggerScreen
from soupscope.tui.scripting.stage import staged
from soupscope.tui.terminal.capabilities import Capabilities
from soupscope.tui.terminal.internals import commands_kept
from support import PAPER, answer, asynchronous, press, press_every_key, wait

BFF = get_language("bff_noheads")


def debugging(a="paper", b=None, **options):
    return staged(lambda: DebuggerScreen(read_pair(a, b, BFF, 8192)), **options)


def test_on_a_real_terminal_with_keys_typed_ahead(terminal):
    screen = terminal("debug")
    screen.expect("before step 1 ")
    screen.send("g255\r")
    screen.expect(r"(?s)before step 255 .*head0 at 63: .*head1 at 65: .*exact copy")
    screen.send("left")
    screen.expect(r"\] finds no zero at head0 \(63\), so it loops back to 2")
    screen.click(7 + 10, 5)
    screen.expect("cursor at 74")
    screen.send("\x1b[200~\x1b[31m+++\x1b[0m\n\x1b[201~")
    screen.expect(r"(?s)B  \+\+\+0000.*padded B with 61 zeros")
    screen.send("\x10")
    screen.expect("Search for commands")
    # Each key starts a new search, which empties the list, so the words go in as one paste.
    screen.send("\x1b[200~swap A and B\x1b[201~")
    screen.expect(r"swap A and B[^\w]+Swap A and B\s+key: x")
    screen.send("enter")
    screen.expect(r"A  \+\+\+0000")
    screen.send("q")
    assert screen.wait() == 0 and screen.is_restored()


def test_a_program_piped_in_leaves_the_keyboard_working(terminal):
    screen = terminal("debug", "-", stdin=subprocess.PIPE)
    screen.process.stdin.write(b"+>+\n")
    screen.process.stdin.close()
    screen.expect(r"A  \+>\+000")
    screen.send("right")
    screen.expect("before step 2 ")


@asynchronous
async def test_stepping_playing_and_resetting():
    async with debugging() as stage:
        assert "before step 3 " in await press(stage, "right", "right", "right", "left")
        assert "before step 11 " in await press(stage, "]", "]", "]", "[")
        await press(stage, "home", "space")
        assert "before step 31 " in await wait(stage, 1.01)
        await press(stage, "+", "backspace")
        assert "before step 1 " in await wait(stage, 1)
        text = await press(stage, "end")
        assert "Halted: all its steps are spent." in text and "B  [[{.>]-]" in text


@asynchronous
async def test_moving_by_hand_stops_play_and_other_keys_do_not():
    async with debugging() as stage:
        await press(stage, "space", "l")
        assert "before step 31 " in await wait(stage, 1.01)
        await press(stage, "left")
        assert "before step 30 " in await wait(stage, 1)


@asynchronous
async def test_breakpoints_watchpoints_and_who_wrote():
    async with debugging() as stage:
        await answer(stage, ":", "120")
        text = await press(stage, "v", "c")
        assert "Stopped: watchpoint on 120" in text and "before step 32 " in text
        assert "Stopped: breakpoint on >" in await answer(stage, "B", ">") + await press(stage, "C")
        await press(stage, "X")
        await answer(stage, "g", "200")
        text = await press(stage, "o")
        assert "Step 32 wrote 93 to byte 120, from byte 7" in text and "cursor at 7:" in text
        assert "No step so far wrote byte 7" in await press(stage, "o")
        await press(stage, "home", "h", "h", "b", "space")
        assert "before step 6 " in await wait(stage, 2)


@asynchronous
async def test_experiments():
    async with debugging() as stage:
        await answer(stage, ":", "3")
        assert "no copy" in await answer(stage, "e", "0x20")
        assert "exact copy" in await press(stage, "u")
        assert "no copy" in await press(stage, "U")
        assert "only 125 fit" in await answer(stage, "e", "+" * 126)
        await press(stage, "escape", "u", "i")
        assert stage.screen.pair.tape == PAPER * 2
        await answer(stage, "L", "mirror")
        assert "mirror copy" in await press(stage, "a")
        await press(stage, "G", "z", "x")
        assert stage.screen.pair.tape == bytes(64) + BFF.examples["mirror"][::-1]


@asynchronous
async def test_what_is_copied_or_saved_reads_back():
    async with debugging("paper", "random") as stage:
        tape = stage.screen.pair.tape
        text = await press(stage, "Y", "j", "y")
        assert "Sent B as it starts to the clipboard, if" in text and "Copied" not in text
        sent = [c for c in commands_kept(stage.app) if c.startswith("\x1b]52;c;")]
        copied = [read_text(base64.b64decode(c[7:-1]).decode(), BFF) for c in sent]
        assert copied == [tape, tape[64:]]
        await press(stage, "D", "enter")
        assert read_argument("pair.txt", BFF).program == tape
        assert "already exists" in await press(stage, "d", *"pair.txt", "enter")


@asynchronous
async def test_space_time_has_a_row_for_each_step():
    async with debugging("text:+  +", size=(160, 45)) as stage:
        rows = (await press(stage, "t")).split("\n  step ")[1].splitlines()[1:]
        assert [row[:6].strip() for row in rows[:3]] == ["▸1", "4", "end"]
        rows = (await press(stage, "t")).split("\n  step")[1].splitlines()[1:]
        assert [row[:6].strip() for row in rows[:3]] == ["▸1", "2", "3"]
        assert rows[0][7:11] == "+··+" and rows[1][7:11] == ",··+"


@asynchronous
async def test_pointer_and_heads_are_told_apart_without_colour():
    async with debugging(capabilities=Capabilities(colours=0, unicode=False)) as stage:
        marks = [(await press(stage, *keys)).splitlines()[4][7:15] for keys in ([], ["right"])]
        assert marks == ["X **** m", "x^***m  "]
        assert stage.app.picture.text.isascii() and "right/left step" in stage.app.picture.text
        await stage.pilot.click(offset=(3, 23))
        assert "before step 3 " in await press(stage)


@asynchronous
async def test_users_text_is_never_markup():
    Path("[bold]x\x1b[31m").write_text("[red][/red]")
    async with debugging("[bold]x\x1b[31m") as stage:
        assert "[bold]x?[31m" in await press(stage)
        assert "[/b]" in await answer(stage, "g", "[/b]")


@pytest.mark.parametrize("size", [(48, 16), (80, 24), (200, 50)])
@asynchronous
async def test_every_key_works_and_is_in_help(size):
    async with debugging("mirror", "random", size=size) as stage:
        keys = stage.screen.all_keys()
        refusals = {"E": "only a long tape", "F": "from the viewer", "*": "no replicator"}
        refusals["Z"] = refusals["*"]
        press_every_key(stage, refusals)
        pages = [
            await press(stage, "?"),
            *[await press(stage, "down", "down", "down") for _ in range(20)],
        ]
        words = " ".join(" ".join(pages).translate(str.maketrans("│┃", "  ")).split())
        assert [key.keys for key in keys if key.description[:30] not in words] == ["E"]


@asynchronous
async def test_the_tour_breaks_the_papers_replicator():
    async with debugging("paper") as stage:
        await answer(stage, ":", "3")
        assert "result  no copy" in await answer(stage, "e", "x")
        assert stage.screen.pair.tape.startswith(b"[[{x>]-]")
        assert "result  exact copy" in await press(stage, "3", "u", "1")
