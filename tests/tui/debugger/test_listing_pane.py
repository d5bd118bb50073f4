"""The listing on the debugger's real screen."""

import pytest

from screens import words
from soupscope.core.debugging.loading import read_pair
from soupscope.core.languages import LANGUAGES, get_language
from soupscope.core.programs.instructions import has_listing, instruction_at
from soupscope.core.support.randomness import random_bytes
from soupscope.tui.debugger.screen import DebuggerScreen
from soupscope.tui.scripting.stage import staged
from support import answer, asynchronous, press


def debugging(lang, a=None, b=None, steps=300, size=(80, 24)):
    pair = read_pair(a, b, get_language(lang), steps)
    return staged(lambda: DebuggerScreen(pair), size=size)


@asynchronous
async def test_a_replicator_is_listed_with_its_marks_counts_and_jumps():
    async with debugging("forthtrivial", steps=8192) as stage:
        text = await words(stage)
        assert "▸ * 0 0C copyB 1,639× ←5" in text
        assert "3 81 jump +2 1,638× →5" in text and "* 5 C4 jump -5 1,638× →0 ←3" in text
        assert "●* 1 08 inc 1,639×" in await words(stage, "l", "b")


@asynchronous
async def test_a_large_screen_has_it_in_strips_between_the_outline_and_the_whole_run():
    async with debugging("z80", "push", "self", size=(160, 45)) as stage:
        _, listing = (await press(stage)).split("─ Listing")
        listing, _ = listing.split("─ The whole run")
        assert listing.count("LD BC,$01C5") == listing.count("PUSH BC") == 8
    async with debugging("8080_long", size=(160, 45)) as stage:
        assert any(row.count("LD BC,$01C5") > 1 for row in (await press(stage)).splitlines())


@asynchronous
async def test_it_follows_code_that_rewrites_itself():
    async with debugging("rsubleq4") as stage:
        assert "8 00000C04 [+0]=[+0]-[+12] ?+4 0 of 64×" in await words(stage)
        assert "8 38F80C04 [+56]=[-8]-[+12] ?+4 1 of 64×" in await words(stage, "right", "right")


@asynchronous
async def test_a_jump_into_an_instruction_gets_a_line_and_no_ops_fold():
    async with debugging("z80", "hex:3e7618fd") as stage:
        text = await words(stage)
        assert "0 3E76 LD A,$76 1×" in text and "1 76 HALT 1× ←2" in text and "4-31 NOP" in text


@asynchronous
async def test_it_scrolls_to_the_cursor_and_back_to_the_pointer():
    async with debugging("8080_long") as stage:
        await answer(stage, ":", "30000")
        text = await words(stage)
        assert "30000 00 NOP" in text and "PUSH BC" not in text
        assert "▸ 3 C5 PUSH BC" in await words(stage, "right")


def test_a_click_on_a_line_moves_the_cursor(terminal):
    screen = terminal("debug", "--lang", "z80", "hex:3e7618fd")
    screen.expect("JR -1")
    rows = screen.text.splitlines()
    y = next(y for y, row in enumerate(rows) if "JR -1" in row)
    screen.click(rows[y].index("JR -1"), y)
    screen.expect("cursor at 2: 18")


@pytest.mark.parametrize("lang", [name for name in LANGUAGES if has_listing(get_language(name))])
@asynchronous
async def test_the_next_instruction_is_always_on_show(lang):
    language = get_language(lang)
    program = None if language.examples else f"hex:{random_bytes(3, 16).hex()}"
    async with debugging(lang, program, "random", steps=8) as stage:
        debugger = stage.screen.debugger
        while not debugger.at_end:
            pointer = debugger.trace.pointer(debugger.moment)
            text, length = instruction_at(language, debugger.tape, pointer)
            code = debugger.tape[pointer : pointer + length].hex().upper()
            shown = (await words(stage)).replace("▸ * ", "▸ ")
            assert f"▸ {pointer} {code} {text}" in shown
            await press(stage, "right")
