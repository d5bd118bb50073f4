"""Writing a program in the debugger, or in a file that it follows."""

import re
import threading
from pathlib import Path

import pytest

from soupscope.core.debugging.loading import new_pair, read_pair
from soupscope.core.debugging.sources import sources_of
from soupscope.core.languages import LANGUAGES, get_language
from soupscope.tui.debugger.editor import answers
from soupscope.tui.debugger.screen import DebuggerScreen
from soupscope.tui.scripting.stage import staged
from support import PAPER, answer, asynchronous, press, refusal, wait, wait_until

BFF = get_language("bff_noheads")


def writing(name="bff_noheads", **options):
    language = get_language(name)
    return staged(lambda: DebuggerScreen(new_pair(language, language.step_budget)), **options)


def following(a, b=None):
    sources = sources_of(a, b, BFF)
    return staged(lambda: DebuggerScreen(read_pair(a, b, BFF, 500), sources=sources))


def type_in(stage, text):
    for character in text:
        stage.screen.press(*(("enter", None) if character == "\n" else (character, character)))


def tape(stage):
    return stage.screen.document.pair.tape


def test_from_nothing_on_a_real_terminal_with_keys_typed_ahead(terminal):
    screen = terminal("debug", "--new")
    screen.expect("editing A")
    screen.send("[{.>]-]q\x7f\x1b[H\x1b[200~[\x1b[201~\x06\x1a\x19\x1bg")
    screen.expect("which step")
    screen.send("9\r")
    screen.expect(r"(?s)before step 9 .*A 64 of 64, a replicator +species \[\{\.>\].*exact copy")
    screen.send("uq")
    assert screen.wait() == 0 and screen.is_restored()


@asynchronous
async def test_moving_a_stretch_and_undoing():
    async with writing() as stage:
        await press(stage, "I")
        type_in(stage, ".>[[{]-]")
        await press(stage, "home", "shift+right", "shift+right", "tab", "ctrl+x", "right", "right")
        text = await press(stage, "ctrl+v", "ctrl+f")
        assert tape(stage) == PAPER + bytes(64) and "A 64 of 64" in text and "exact copy" in text
        text = await press(stage, "ctrl+o", "+")
        assert tape(stage)[:8] == b"[[{.>+-]" and "no replicator" in text
        await press(stage, "ctrl+z", "escape")
        assert stage.screen.pair.tape == PAPER + bytes(64) and stage.screen.cursor.position == 5
        await press(stage, "u")
        assert stage.screen.pair.tape == b" " * 64 + bytes(64)


@asynchronous
async def test_nothing_leaks_from_a_into_b():
    async with writing() as stage:
        await press(stage, "I", "end", "left", "+")
        assert "the program ends here" in await press(stage, "-")
        await press(stage, "left")
        assert "no room for 1 more byte" in await press(stage, "-")
        stage.screen.paste("+++")
        assert "the program has 1 from here" in await press(stage)
        assert tape(stage) == b"+".rjust(64) + bytes(64)


@pytest.mark.parametrize(
    ("name", "typed", "program"),
    [
        ("forthtrivial", "push 0 dup copyB ", "40040c"),
        ("z80", "LD E,$10\nLDIR\n", "1e10edb0"),
    ],
)
@asynchronous
async def test_instructions_are_typed_and_deleted_whole(name, typed, program):
    async with writing(name) as stage:
        await press(stage, "I")
        blank = tape(stage)
        type_in(stage, typed)
        written = tape(stage)
        assert written.hex().startswith(program)
        type_in(stage, "frob\n")
        assert "frob" in await press(stage) and "! " in await press(stage)
        assert "! " not in await press(stage, "escape") and tape(stage) == written
        await press(stage, "backspace", "home", "delete", "delete")
        assert tape(stage) == blank


@asynchronous
async def test_an_address_counts_from_the_tape_and_not_from_the_cursor():
    async with writing("forthtrivial") as stage:
        await press(stage, "I")
        type_in(stage, "0 dup copyB inc jump 1 ")
        assert tape(stage).startswith(bytes.fromhex("40040c08c220"))
        assert "A 64 of 64" in await press(stage)


@asynchronous
async def test_every_key_works_on_the_least_screen_in_each_kind_of_language():
    for name in ("rsubleq4", "8080_long"):
        async with writing(name, size=(48, 16)) as stage:
            await press(stage, "I")
            editor = stage.screen
            editor.paste("hex:01020304")
            keys = [key.keys.split()[0] for group in editor.key_table().values() for key in group]
            for key in keys:
                if key not in ("escape", "ctrl+c"):
                    editor.press(key)
            assert "result" in await press(stage)
            assert len(tape(stage)) == LANGUAGES[name].tape_size


def test_a_burst_of_keys_costs_one_job_and_no_stale_answer_is_given(monkeypatch):
    release = threading.Event()
    asked = []

    def held_back(pair, run=answers.execution_of):
        asked.append(pair)
        release.wait()
        return run(pair)

    monkeypatch.setattr(answers, "execution_of", held_back)
    first, *burst, last = (read_pair("+" * n, None, BFF, 20) for n in range(1, 30))
    found = answers.Answers(is_inline=False)
    for pair in (first, *burst, last):
        found.follow(pair)
        found.follow(pair, 1.0)
    release.set()

    def answered():
        found.follow(last, 1.0)
        return found.executions.of(last)

    assert wait_until(answered).trace.tapes[0] == last.tape
    assert asked == [first, last] and found.executions.of(first) is None
    found.close()


@asynchronous
async def test_saved_files_are_reloaded():
    a = Path("a.txt")
    a.write_text("+>+>+\n")
    Path("b.txt").write_text("--\n")
    async with following("a.txt", "b.txt") as stage:
        screen = stage.screen
        await answer(stage, ":", "3")
        await press(stage, "b", "2", "right")
        view = screen.views.current
        a.unlink()
        assert "Not reloaded" not in await wait(stage, 0.3)
        Path("new").write_bytes(PAPER)
        Path("new").rename(a)
        assert "Reloaded a.txt" in await wait(stage, 0.4)
        assert screen.pair.tape == PAPER + b"--" + bytes(62) and screen.views.current is view
        assert (screen.cursor.position, screen.debugger.moment) == (3, 1)
        assert screen.debugger.breakpoints == {3}
        await press(stage, "u")
        assert screen.pair.tape.startswith(b"+>+>+\0") and not screen.debugger.can_undo

        Path("b.txt").write_text("+" * 65)
        assert "Not reloaded: b.txt: B is 65 bytes" in await wait(stage, 0.4)
        assert screen.pair.half(1) == b"--" + bytes(62)
        await press(stage, "I")
        Path("b.txt").write_text("<<<")
        assert "Reloaded b.txt" in await wait(stage, 0.4)
        assert tape(stage) == b"+>+>+".ljust(64, b"\0") + b"<<<".ljust(64, b"\0")
        assert "Not reloaded" not in await press(stage, "left")


def test_new_takes_no_program():
    assert "--new starts from nothing" in refusal("debug", "paper", "--new")


@asynchronous
async def test_the_listing_follows_each_key_and_its_counts_follow_the_run(monkeypatch):
    async with writing("z80") as stage:
        await press(stage, "b", "I")
        type_in(stage, "LD E,$10\nLDIR\n")
        assert re.search(r"●\* ?0 1E10 LD E,\$10 +\d+×", await press(stage))
        monkeypatch.setattr(answers.Answers, "follow", lambda *_: None)
        await press(stage, "left")
        type_in(stage, "INC A\nDEC")
        text = await press(stage)
        assert re.search(r"2 3C +INC A *\n.* 3 +DEC *\n.* 3 EDB0 LDIR *\n", text)


@asynchronous
async def test_a_caret_is_typed_like_any_other_character():
    async with writing() as stage:
        await press(stage, "I", "^", "+")
        assert tape(stage)[:2] == b"^+"


@asynchronous
async def test_labels_at_the_edit_prompt_count_from_the_cursor():
    async with writing("z80") as stage:
        await answer(stage, ":", "5")
        await answer(stage, "e", "top: INC A ; JP top")
        assert stage.screen.pair.tape[5:9].hex() == "3cc30500"


@asynchronous
async def test_a_branch_of_subleq_is_typed_as_it_is_printed():
    async with writing("rsubleq4") as stage:
        await press(stage, "I")
        type_in(stage, "[+1]=[+2]-[+3] ?+4")
        assert "f1 help" in await press(stage)
        await press(stage, "enter")
        assert tape(stage)[:4] == bytes([1, 2, 3, 4])
