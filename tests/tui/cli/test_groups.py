"""Several runs at once: started, shared out, stopped and followed together."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from soupscope.core.runs import catalog
from soupscope.core.runs.engine.core_share import share_cores_in
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.messages import Phase, read_status
from soupscope.core.support.cores import usable_cores
from support import (
    FLICKERING,
    FLICKERING_FLAGS,
    SOUPSCOPE,
    cli,
    make_run,
    output_of,
    refusal,
    wait_until,
)


def status_of(name):
    return read_status(RunDirectory.open(Path(name)))


def listed_holders(inode):
    holders = []
    for *_, pid, file, first, last in map(str.split, Path("/proc/locks").read_text().splitlines()):
        if file.endswith(f":{inode}") and int(first) < 1024:
            holders += [int(pid)] * (int(last) - int(first) + 1)
    return holders


def holders_of_cores(folder):
    """A process for each core that is held. The system's list may change while it is read."""
    inode = Path(folder, ".cores").stat().st_ino
    while (holders := listed_holders(inode)) != listed_holders(inode):
        pass
    return holders


def test_each_is_the_run_of_its_seed_and_the_same_command_resumes_and_extends():
    cli("run", "night", "--seeds", "1", "--num", 256, "--epochs", 64)
    told = cli("run", "night", "--seeds", "1-2", "--num", 256, "--epochs", 128).stdout
    assert [line.split(",")[0] for line in told.splitlines()] == [
        f"night/{seed}: finished at epoch 128" for seed in (1, 2)
    ]
    for seed in (1, 2):
        alone = make_run(f"alone{seed}", 128, num=256, seed=seed)
        for file in (alone.settings_file, alone.measures, alone.events):
            assert Path("night", str(seed), file.name).read_bytes() == file.read_bytes()


def test_bad_input_is_refused_before_anything_is_made():
    make_run("night/1", 1, num=2, seed=1)
    Path("night/5").write_text("mine")
    before = set(Path().rglob("*"))
    for words, cause in {
        "new --seeds 0-1 --seed 3": "--seed contradicts --seeds",
        "new --seeds 0-999": "1,000 runs at once",
        "new --seeds 0-99999999999": "runs",
        "new --seeds 3-1": "rising ranges",
        "new --seeds 0-1 --log a.csv": "--log is for one run",
        "new --seeds 0-255 --num 16777216": "of memory",
        "new --seeds 0-1 --no-births --until-birth": "--births",
        "night/1 --seeds 0-1": "is a run",
        "night --seeds 0-2 --num 4": "in night, 1 has num 2",
        "night --seeds 4-5": "already exists",
        "new --on-event=": "--on-event is empty",
    }.items():
        assert cause in refusal("run", *words.split()), words
    assert set(Path().rglob("*")) == before


@pytest.mark.skipif(not Path("/proc/locks").exists(), reason="needs Linux's list of locks")
def test_more_runs_than_cores_take_turns_and_the_last_gets_all():
    cli("run", "night", "--seeds", "0-2", "--num", 4096, "--threads", 1, "--detach")
    names = [f"night/{seed}" for seed in range(3)]

    def have_all_moved():
        assert len(set(holders_of_cores("night"))) <= 1
        return all(status_of(name).epoch > 0 for name in names)

    wait_until(have_all_moved)
    assert "already running" in refusal("run", "night")
    assert "first: soupscope stop night" in refusal("rm", "night")
    os.kill(status_of("night/0").pid, signal.SIGKILL)
    wait_until(lambda: status_of("night/0").phase == Phase.DIED)
    assert "night/1, night/2" in cli("run", "night", "--threads", 2, "--detach").stderr
    assert output_of("stop", "night/0", "night/1").count("stopped at") == 2
    last = status_of("night/2").pid
    wait_until(lambda: holders_of_cores("night") == [last] * min(usable_cores(), 2))
    assert "night/2 stopped" in output_of("stop", "night")
    assert {status_of(name).phase for name in names} == {Phase.STOPPED}


def test_ctrl_c_stops_all_and_a_death_shows_in_the_exit_status(terminal):
    screen = terminal("run", "night", "--seeds", "0-1", "--num", 64)
    screen.expect(r"2 running  epochs [1-9]")
    screen.send("\x03")
    assert screen.wait() == 130 and screen.text.count(": stopped at epoch") == 2

    screen = terminal("run", "night")
    screen.until(lambda: all(status_of(f"night/{seed}").phase == Phase.RUNNING for seed in (0, 1)))
    os.kill(status_of("night/0").pid, signal.SIGKILL)
    screen.expect("night/0: The engine died")
    assert "night/1 stopped" in output_of("stop", "night")
    assert screen.wait() == 1


def test_following_a_folder_names_runs_finds_new_ones_and_outlasts_damage():
    make_run("night/bad", 1, num=2).settings_file.write_text("{")
    cli("run", "night/quiet", "--num", 2, "--no-births", "--measure-every", 10**6, "--detach")
    command = [SOUPSCOPE, "story", "night", "--follow", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as follower:
        try:
            assert b"night/bad" in follower.stderr.readline()
            cli("run", "night/late", *FLICKERING_FLAGS, "--epochs", 80)
            event = json.loads(follower.stdout.readline())
        finally:
            cli("stop", "night")
        assert b"night/bad" not in follower.communicate()[1] and follower.returncode == 0
    assert event == {"run": "night/late", **json.loads(output_of("story", "late", "--json"))[0]}
    assert "night/late\n      73  birth" in output_of("story", "night", "--follow")


def test_several_stories_are_told_in_turn():
    make_run("a", 80, **FLICKERING)
    make_run("b", 80, **FLICKERING)
    assert output_of("story", "b", "a") == f"{output_of('story', 'b')}\n{output_of('story', 'a')}"
    assert [each["run"] for each in json.loads(output_of("story", ".", "--json"))] == ["a", "b"]
    assert "one run" in refusal("story", "a", "b", "-o", "film.cast")
    Path("a/run.json").write_text("{")
    assert cli("story", "a", "b", code=1).stdout.startswith("b: ")


def test_a_run_that_is_named_by_its_seed_is_called_by_its_folder_too():
    make_run("night/3", 1, num=2)
    assert output_of("story", "night/3").startswith("night/3: ")
    assert output_of("list").splitlines()[1].startswith("night/3 ")
    Path("elsewhere").mkdir()
    assert cli("story", "night/3", cwd="elsewhere").stdout.startswith("night/3: ")
    assert catalog.shortest_name(catalog.open_run("3")) == "night/3"
    assert "a folder of runs; name one, such as night/3" in refusal("watch", "night")


def test_rm_takes_a_folder_of_seeds_but_no_other_folder_and_no_file_of_the_users():
    for folder in ("night", "day", "dusk"):
        share_cores_in(Path(folder), None)
        make_run(f"{folder}/0", 1, num=2)
        make_run(f"{folder}/1", 1, num=2)
    Path("day/notes.txt").write_text("mine")
    Path("link").symlink_to("night")
    assert "name its runs" in refusal("rm", "night", ".")
    assert "but not the folder" in output_of("rm", "link")
    cli("rm", "dusk/0")
    assert Path("dusk/.cores").exists() and Path("night/0/run.json").exists()
    assert "day, which still has: notes.txt" in output_of("rm", "night", "night/0", "day", "dusk/1")
    left = {str(path) for path in Path().rglob("*") if path.parts[0] != "state"}
    assert left == {"day", "day/notes.txt", "dusk"}
