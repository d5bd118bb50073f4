"""Engines, viewers and commands on machines that share a disk, but not its locks."""

import json
import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from soupscope.core.runs.engine.launch import claim
from soupscope.core.runs.store.directory import RunDirectory, is_run
from soupscope.core.runs.store.messages import read_status
from soupscope.core.runs.store.reach import latest_epoch
from soupscope.core.support.ownership import Signs
from soupscope.tui.viewer.session import Session
from support import SMALL, SOUPSCOPE, cli, finish, make_run, on_node, output_of, refusal, wait_until

UNSUPPORTED = "lambda *_: (_ for _ in ()).throw(OSError(38, 'Function not implemented'))"


def start_here(*arguments, **options):
    process = subprocess.Popen([SOUPSCOPE, "run", *arguments], stderr=subprocess.PIPE, **options)
    path = Path(arguments[0])
    wait_until(lambda: is_run(path) and latest_epoch(RunDirectory.open(path)) > 0)
    return process


def suspend(process):
    process.send_signal(signal.SIGSTOP)
    wait_until(lambda: psutil.Process(process.pid).status() == "stopped")


def contents(directory):
    return {path: path.read_bytes() for path in Path(directory).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("other_host", "flock"),
    [("node1", "lambda *_: None"), ("login", "lambda *_: None"), ("login", UNSUPPORTED)],
    ids=["same machine", "another machine", "no locks at all"],
)
def test_a_live_run_is_seen_watched_and_spared_without_locks(terminal, other_host, flock):
    cli("run", "r", *SMALL, "--detach", env=on_node("node1", flock))
    other = on_node(other_host, flock)
    screen = terminal("watch", "r", env=other)
    screen.expect(r"\d/s")
    assert Path("r/live").exists()
    assert json.loads(cli("list", "--json", env=other).stdout)[0]["state"] == "running"
    where = "running;" if other_host == "node1" else "running on node1"
    assert where in refusal("rm", "r", env=other) and where in refusal("run", "r", env=other)
    assert "r stopped at epoch" in cli("stop", "r", env=other).stdout
    screen.expect("The engine has stopped")
    cli("rm", "r", env=other)


def test_a_viewer_that_cannot_make_itself_known_shows_the_run_by_replay():
    cli("run", "r", *SMALL, "--detach")
    run = RunDirectory.open(Path("r"))
    wait_until(lambda: read_status(run).phase == "running")
    run.viewer_signs = Signs(Path("missing/lock"), Path("missing/beat"))
    session = Session(run, None, inline=True, on_error=pytest.fail)
    session.tick(1)
    assert session.shown is None
    session.tick(5)
    assert session.shown.epoch == session.latest_epoch and not run.live.exists()
    session.close()


@pytest.mark.parametrize("how", ["deleted", "emptied", "moved"])
def test_an_engine_that_has_lost_its_directory_writes_nothing(how):
    old = start_here("a", "--num", "1024")
    suspend(old)
    if how == "moved":
        Path("a").rename("b")
    else:
        subprocess.run("rm -r a" if how == "deleted" else "rm -r a/* a/.??*", shell=True)
    make_run("a", 10, num=1024, seed=5)
    before = contents("a")
    old.send_signal(signal.SIGCONT)
    assert b"deleted, moved or taken over" in old.communicate()[1] and old.returncode == 1
    assert contents("a") == before


def test_an_engine_whose_heartbeat_expired_gives_way():
    old = start_here("r", *SMALL, env=on_node("node1"))
    suspend(old)
    beat = Path("r/engine.beat")
    beat.write_text(json.dumps({**json.loads(beat.read_text()), "beat": 0}))
    run = RunDirectory.open(Path("r"))
    assert read_status(run).phase == "died"
    with claim(run):
        before = contents("r")
        old.send_signal(signal.SIGCONT)
        assert b"taken over" in old.communicate()[1]
        assert {
            path: data for path, data in contents("r").items() if path != beat
        }.items() <= before.items()


def test_stopping_a_suspended_run_wakes_it_to_save():
    process = start_here("r", *SMALL)
    suspend(process)
    done = cli("stop", "r")
    assert "suspended" in done.stderr and "r stopped at epoch" in done.stdout
    assert process.wait() == 0


def test_a_viewer_says_when_its_run_is_gone(terminal):
    make_run("r", 5)
    screen = terminal("watch", "r")
    screen.expect("finished")
    cli("rm", "r")
    make_run("r", 9, num=1024, seed=8)
    screen.expect(r"(?s)epoch 5 .*deleted,\s+moved\s+or\s+taken\s+over")


def test_rm_leaves_files_of_the_users_wherever_they_are():
    run = make_run("r", 3, {"tracers": True}, num=2)
    mine = ["keyframes/5.key", "keyframes/notes.txt", "traced/sub/x", ".mine.partial"]
    Path("r/traced/sub").mkdir()
    for name in mine:
        Path("r", name).write_text("mine")
    finish(run, 6)
    assert "keyframes/notes.txt" in output_of("rm", "r")
    assert set(contents("r")) == {Path("r", name) for name in mine}


def test_rm_of_a_link_removes_only_the_link():
    make_run("r", 3)
    before = contents("r")
    Path("link").symlink_to("r")
    assert "not the run" in output_of("rm", "link/")
    assert not os.path.lexists("link") and contents("r") == before
