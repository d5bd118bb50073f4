"""The board, on the stage and on a real terminal."""

import json
import re
import shutil
from pathlib import Path

import pytest

from screens import words
from soupscope.core.runs.engine.launch import stop
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.messages import read_status
from soupscope.core.runs.store.notes import read_last_look
from soupscope.core.sweeps.survey import Survey
from soupscope.tui.board.listing import POLL_EVERY
from soupscope.tui.board.screen import BoardScreen
from soupscope.tui.scripting.stage import staged
from soupscope.tui.terminal.capabilities import Capabilities
from support import (
    FLICKERING,
    LIVELY,
    ROOT,
    answer,
    asynchronous,
    cli,
    complaint,
    finish,
    make_run,
    on_node,
    press,
    refusal,
    replay,
    unchecked_rows,
    wait_until,
)


def board(*names, **options):
    return staged(lambda: BoardScreen(Survey(names)), **options)


def lively(name):
    return make_run(name, 40, {"measure_every": 4}, **LIVELY)


def dead(name, seed=7):
    return make_run(name, 3, num=64, seed=seed)


def add_sweep():
    shutil.copytree(ROOT / "tests/formats/release-2/sweep", "many")


def row(text, name):
    return next(line for line in text.splitlines() if re.match(rf".. ?{re.escape(name)} ", line))


def bells(screen):
    """The same byte also ends a command to the terminal."""
    return re.sub(rb"\x1b\][^\a]*\a", b"", screen.output).count(b"\a")


async def polled(stage):
    stage.app.tick(POLL_EVERY + 0.1)
    return await press(stage)


def order(stage):
    return [each.branch + each.name for each in stage.screen.listing.rows]


@pytest.mark.parametrize(
    "capabilities", [Capabilities(), Capabilities(16), Capabilities(0, unicode=False)]
)
@asynchronous
async def test_a_row_has_the_facts_that_are_on_record(capabilities):
    run = lively("[b]old")
    dead("noise")
    last = unchecked_rows(run.measures)[-1]
    species = max(last["species"], key=lambda name: last["species"][name]["share"])
    event = max(unchecked_rows(run.events), key=lambda each: each["epoch"])
    async with board(size=(160, 30), capabilities=capabilities) as stage:
        text = await press(stage)
        living = row(text, "[b]old")
        facts = rf"alive +finished +40 \S+ +{last['entropy']:.2f} +{last['replicators']:.0%} "
        assert re.search(facts, living) and species in living
        assert re.search(rf"[a-z] {event['epoch']} ", living)
        assert re.search("[▄▅▆▇=%#]", living) and re.search(" none .* [▁_]{8}", row(text, "noise"))
        assert "entropy passes 1" in await words(stage)
        assert "No event is on record" in await press(stage, "down")


@asynchronous
async def test_the_story_has_the_reasons_that_are_on_record_and_seeks_no_others():
    run = lively("r")
    run.reasons.unlink(missing_ok=True)
    async with board(size=(200, 90)) as stage:
        assert " why " not in await polled(stage)
        assert not run.reasons.exists()
        cli("story", "r")
        assert " why " in await polled(stage)


@asynchronous
async def test_forks_stand_under_their_own_parent_in_any_order_and_words_filter():
    dead("a/10")
    dead("a/2")
    lively("m")
    cli("run", "z", "--load", "a/2", "--epochs", 4)
    cli("run", "y", "--load", "z", "--epochs", 5)
    cli("sweep", "later", "--load", "a/2", "--runs", 1, "--epochs", 5, "--threads", 1)
    async with board() as stage:
        family = ["a/2", "├ later", "└ z", "  └ y"]
        assert order(stage) == [*family, "a/10", "m"]
        assert "by life" in await press(stage, "s", "down", "enter")
        assert order(stage)[0] == "m"
        await press(stage, "S")
        assert order(stage)[-1] == "m"
        await answer(stage, "/", "ALIVE finished")
        assert order(stage) == ["m"]
        assert "No run matches" in await answer(stage, "/", "[x")
        await press(stage, "escape")
        assert len(order(stage)) == 6
    cli("rm", "a/2")
    dead("a/2")  # a namesake, with the very same settings
    async with board("a", "z") as stage:
        assert order(stage) == ["a/2", "a/10", "z"]


@pytest.mark.parametrize("size", [(48, 16), (80, 24), (160, 45)])
@asynchronous
async def test_damage_is_one_row_and_runs_come_and_go(size):
    dead("bad")
    settings = Path("bad/run.json").read_text()
    Path("bad/run.json").write_text("{\n\x1b[31m")
    dead("gone")
    dead("x" * 40 + "日本\x1b")
    async with board(size=size) as stage:
        text = await press(stage, "enter")
        assert re.search("damaged +run.json", row(text, "bad"))
        assert "line 2" in complaint(stage.screen) and "\x1b" not in text
        Path("bad/run.json").write_text(settings)
        shutil.rmtree("gone")
        dead("come")
        stage.app.tick(6)
        assert "finished" in row(await press(stage), "bad")
        assert order(stage)[:2] == ["bad", "come"] and len(order(stage)) == 3


@asynchronous
async def test_enter_opens_a_viewer_or_a_report_and_q_comes_back():
    dead("a")
    add_sweep()
    async with board() as stage:
        assert "3 of 3 runs" in row(await press(stage), "many")
        assert "finished at epoch 3" in await press(stage, "enter")
        assert "95% interval" in await press(stage, "q", "down", "enter")
        for key in "qxcnD":
            await press(stage, key)
        assert "many is a sweep" in complaint(stage.screen)


@asynchronous
async def test_deleting_takes_a_yes_and_spares_the_users_files():
    dead("a")
    dead("b")
    Path("a/notes.txt").write_text("mine")
    async with board() as stage:
        assert "Kept a." in await press(stage, "D", "enter")
        assert "not your own files: notes.txt" in await answer(stage, "D", "yes")
        assert [path.name for path in Path("a").iterdir()] == ["notes.txt"]
        assert order(stage) == ["b"]


@asynchronous
async def test_the_next_seed_continuing_and_stopping_use_real_engines():
    model = dead("night/7")
    dead("elsewhere", seed=8)
    async with board("night/7", "elsewhere") as stage:
        assert "Started seed 9" in await press(stage, "end", "n")
        new = RunDirectory.open(Path("night/9"))
        assert {**vars(new.world), "seed": 7} == vars(model.world)
        await press(stage, "c")
        wait_until(lambda: read_status(new).phase == "finished" and read_status(model).epoch > 3)
        assert read_status(new).epoch == 3
        assert "running" in row(await polled(stage), "night/7")
        assert "x stops it" in await press(stage, "D")
        text = await press(stage, "x")
        assert "stopped" in row(text, "night/7") and "finished" in row(text, "night/9")


def test_a_birth_rings_once_and_news_lasts_until_it_has_been_seen(terminal):
    run = make_run("r", 60, **FLICKERING)
    screen = terminal("board")
    screen.expect("r .* none")
    finish(run, 80)
    screen.expect(r"r, epoch 73: A replicator is born")
    screen.expect(r"r +\+1 ")
    screen.send("q")
    assert screen.wait() == 0 and bells(screen) == 1
    assert read_last_look(run) is None

    finish(run, 150)
    count = sum(event["epoch"] > 80 for event in unchecked_rows(run.events))
    screen = terminal("board", "--record", "board.cast")
    screen.expect(rf"r +\+{count} .*extinct")
    screen.send("enter")
    screen.expect("(?s)epoch 150 .*Census")
    screen.send("q")
    screen.expect(r"r +† extinct")
    screen.send("q")
    assert screen.wait() == 0 and bells(screen) == 0
    assert read_last_look(run) == 150
    assert "† extinct" in "".join(replay("board.cast").display)


@asynchronous
async def test_a_birth_rings_and_is_named_while_a_viewer_covers_the_board(monkeypatch):
    dead("a")
    run = make_run("r", 60, **FLICKERING)
    async with board() as stage:
        rings = []
        monkeypatch.setattr(stage.app, "bell", lambda: rings.append(stage.screen))
        await press(stage, "enter")
        viewer = stage.screen
        finish(run, 80)
        assert "r, epoch 73: A replicator is born" in await polled(stage)
        await press(stage, "q")
        assert re.search(r"r +\+1 ", await polled(stage))
        assert rings == [viewer] and stage.screen is not viewer


def test_it_follows_a_run_on_another_node(terminal):
    cli("run", "far", "--num", 64, "--threads", 1, "--detach", env=on_node("node7"))
    screen = terminal("board", env=on_node("login"))
    screen.expect(r"far .*running +node7 +[\d,]+ +[\d,.k]+/s")
    screen.send("x")
    screen.expect(r"far .*none +stopped")
    assert not stop(RunDirectory.open(Path("far")), print)


def test_a_script_records_it_and_list_has_the_same_facts():
    run = lively("r")
    cli("run", "f", "--load", "r", "--load-epoch", 20, "--epochs", 21)
    Path("s.txt").write_text("command board\nkeys down\n")
    cli("record", "s.txt", "-o", "s.cast")
    assert "fork of r at 20" in "".join(replay("s.cast").display)
    listed = {each["name"]: each for each in json.loads(cli("list", "--json").stdout)}
    assert listed["f"]["parent"] == {"name": "r", "path": str(run.path), "epoch": 20}
    assert listed["r"]["parent"] is None
    assert listed["r"]["replicators"] == unchecked_rows(run.measures)[-1]["replicators"]
    events = unchecked_rows(run.events)
    last = listed["r"]["last_event"]
    assert last["epoch"] == max(event["epoch"] for event in events)
    assert any(last.items() <= event.items() for event in events)
    assert "no run nowhere" in refusal("board", "nowhere")
    assert "use the command list" in refusal("board")
