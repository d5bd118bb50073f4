"""Commands and the viewer, given a .soup file."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from run_files import exported, kept_epochs, rewritten

from interface import FORMATS
from soupscope.core import World
from soupscope.core.runs import catalog
from soupscope.tui.scripting.stage import staged
from soupscope.tui.viewer.screen import ViewerScreen
from support import (
    FLICKERING,
    SOUPSCOPE,
    asynchronous,
    cli,
    complaint,
    make_run,
    output_of,
    press,
    refusal,
    soup_at,
)


@pytest.fixture(autouse=True)
def file(file_cache):
    return Path(shutil.copy(FORMATS / "fork-1.soup", "f.soup"))


def spoil_a_measure(file):
    rewritten(file, measures=lambda rows: rows[2].update(ops=1))


def test_commands_say_of_the_file_what_they_say_of_the_run(monkeypatch):
    make_run("night", 100, **FLICKERING)
    Path("mail").mkdir()
    said = cli("export", "night", "-o", "mail/night.soup").stderr
    assert "epochs 0 to 100" in said and "holds no soup" in said
    commands = [
        ("story", "{}"),
        ("census", "{}", "--epoch", "80"),
        ("origin", "{}", "--epoch", "73", "--slot", "10"),
        ("trace", "--run", "{}", "--epoch", "30", "--slot", "3"),
    ]
    before = [output_of(*(word.format("night") for word in words)) for words in commands]
    shutil.rmtree("night")
    monkeypatch.setenv("SOUPSCOPE_STATE_DIR", str(Path("empty").absolute()))
    after = [output_of(*(word.format("mail/night.soup") for word in words)) for words in commands]
    assert "--run mail/night.soup --epoch 73" in after[0]
    assert [text.replace("mail/", "").replace("night.soup", "night") for text in after] == before
    assert "night" not in output_of("list")
    assert not Path("empty").exists() and os.listdir("mail") == ["night.soup"]  # noqa: PTH208


def test_it_goes_on_only_in_a_fork(file):
    data = file.read_bytes()
    assert "soupscope run f-2 --load f.soup" in refusal("run", "f.soup")
    assert "plain file" in refusal("rm", "f.soup")
    assert "whole run" in refusal("export", "f.soup", "-o", "g.soup", "--epoch", 20)
    cli("run", "f-2", "--load", "f.soup", "--load-epoch", 20, "--epochs", 60)
    soups = [catalog.open_run(name) for name in ("f-2", "f.soup")]
    assert soups[0].settings.parent.path == str(file.absolute())
    censuses = [output_of("census", run.name, "--json") for run in soups]
    assert censuses[0] == censuses[1] and file.read_bytes() == data


def test_among_several_runs_it_is_told_and_forked_but_not_followed_or_stopped():
    make_run("r", 80, **FLICKERING)
    exported("r")
    listed = json.loads(output_of("story", "r.soup", "r", "--json"))
    followed = output_of("story", "r.soup", "r", "--json", "--follow").splitlines()
    assert [event["run"] for event in listed] == ["r.soup", "r"]
    assert [*map(json.loads, followed)] == listed
    assert "r.soup\n      73  birth" in output_of("story", "r.soup", "r", "--follow")
    assert "open it: soupscope watch r.soup" in refusal("board", "r.soup")
    assert "soupscope: r.soup is an exported" in cli("stop", "r.soup", "r", code=1).stderr
    forks = cli("run", "night", "--seeds", 1, "--load", "r.soup", "--epochs", 81)
    assert "forked from r.soup at epoch 80" in forks.stderr


def test_one_whose_start_is_hurt_is_refused_and_programs_of_that_name_still_load(file):
    file.write_bytes(bytes(3) + file.read_bytes()[3:1024])
    assert "f.soup is damaged" in refusal("run", "r", "--load", file)
    file.write_bytes(bytes(range(256)))
    assert "raw bytes" in cli("run", "r", "--load", file, "--epochs", 1).stderr


def test_processes_open_one_file_at_once():
    commands = [[SOUPSCOPE, "export", "f.soup", "-o", f"{name}.npy"] for name in "ab"]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    assert [process.wait() for process in processes] == [0, 0]
    assert np.array_equal(np.load("a.npy"), np.load("b.npy"))
    assert kept_epochs("f.soup") == [10, 60]


def test_a_command_says_a_mismatch_and_a_strangers_text_stays_text(file):
    spoil_a_measure(file)
    rewritten(file, settings=lambda rows: rows[0].update(source="\x1b]0;x\x07[red]\ud800"))
    assert "replay does not match f.soup at epoch 17" in refusal("census", "f.soup")
    assert "This run was ?]0;x?[red]?." in output_of("story", "f.soup")


def test_the_viewer_tells_the_story_and_opens_a_birth_with_no_soup(terminal):
    make_run("r", 100, **FLICKERING)
    rewritten(exported("r"), measures=lambda rows: rows[0].update(zeros=0))  # so no soup comes
    shutil.rmtree("state")
    screen = terminal("watch", "r.soup", size=(100, 30))
    screen.expect(r"(?s)r\.soup.*mismatch.*replicator is born.*does not match r\.soup at epoch 1")
    screen.send(b"\x1b[H", "enter")
    screen.expect(r"14 \+ 10 in epoch 73 .* before step 1")
    screen.send(b"\x03")
    screen.wait()
    assert not Path("state").exists()


def test_watch_does_not_resume_it_in_place(terminal):
    screen = terminal("watch", "f.soup", "--epochs", 100, size=(160, 24))
    assert screen.wait() == 2
    assert "go on in a fork: soupscope run f-2 --load f.soup" in screen.text


@asynchronous
async def test_c_goes_on_in_a_fork_and_k_keeps_nothing():
    make_run("r", 20)
    run = catalog.open_run(str(exported("r")))
    async with staged(lambda: ViewerScreen(run)) as stage:
        await press(stage, "K")
        assert "never pruned or listed" in complaint(stage.screen)
        assert "Go on from epoch 20" in await press(stage, "c")
        await press(stage, "enter")
        await stage.wait(0.1)
        session = stage.screen.session
        assert session.run.name == "r-2" and session.shown.epoch > 20
        expected = soup_at(World(num=1024, seed=7), session.shown.epoch)
        assert np.array_equal(session.shown.programs, expected.programs)
    assert {path.name for path in catalog.known_runs()} == {"r", "r-2"}
