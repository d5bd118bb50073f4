"""`run --on-event`."""

import json
import shutil
from pathlib import Path

import psutil

from soupscope.core.runs.engine.launch import Goal, claim
from soupscope.core.runs.engine.loop import Engine
from soupscope.core.runs.engine.news import News, past_of
from soupscope.core.runs.store.event_log import all_events
from soupscope.core.runs.store.reason_notes import keep_reasons, read_reasons
from support import (
    FLICKERING,
    FLICKERING_FLAGS,
    LIVELY,
    LIVELY_FLAGS,
    cli,
    finish,
    forked,
    make_run,
    output_of,
    wait_until,
)

KEEP = ("--on-event", "cat >> heard")


def heard():
    lines = Path("heard").read_text().split("\n")[:-1] if Path("heard").exists() else []
    return [json.loads(line) for line in lines]


def epochs_heard():
    return [event["epoch"] for event in heard()]


def files_with(text, run):
    files = filter(Path.is_file, Path(run).rglob("*"))
    return [file for file in files if text.encode() in file.read_bytes()]


def said_with(setup, *arguments):
    setup = f"from soupscope.tui.cli import event_hook as hook\n{setup}"
    done = forked([*map(str, arguments)], setup=setup)
    assert done.returncode == 0, done.stderr
    return done.stderr.decode()


def test_each_event_is_told_once_as_story_tells_it_even_at_the_very_end():
    name = "$(touch spliced)"
    cli("run", name, *FLICKERING_FLAGS, "--epochs", 73, *KEEP)
    birth, rise = heard()  # the rise is seen only because the run ends there
    assert (birth["epoch"], rise["epoch"], rise["kind"]) == (73, 73, "rise")
    cli("run", name, "--epochs", 280, *KEEP)
    story = json.loads(output_of("story", name, "--json"))
    assert len(story) == 5 and [birth, *heard()[2:]] == [{"run": name, **event} for event in story]
    assert not Path("spliced").exists()


def test_what_the_measure_at_a_stop_showed_is_not_told_again():
    for last in (30, 200):
        cli("run", "r", *LIVELY_FLAGS[:-2], "--epochs", last, *KEEP)
    transitions = [event["epoch"] for event in heard() if event["kind"] == "transition"]
    assert transitions == [30]
    assert '"epoch": 65, "kind": "transition"' in output_of("story", "r", "--json")


def test_a_reason_that_is_on_record_comes_with_its_event():
    twin = make_run("twin", 65, **LIVELY)
    sentences = [event["sentence"] for event in json.loads(output_of("story", "twin", "--json"))]
    keep_reasons(make_run("r", 1, **LIVELY), read_reasons(twin))
    cli("run", "r", "--epochs", 65, *KEEP)
    explained = [event for event in heard() if "reason" in event["facts"]]
    assert explained and all(event["sentence"] in sentences for event in explained)


def test_events_that_are_found_again_after_two_kills_are_no_news():
    run = make_run("r", 10, **FLICKERING)
    shutil.copytree("r", "early")
    finish(run, 80)
    shutil.rmtree(run.keyframes)  # as if it was killed before it saved again
    shutil.copytree("early/keyframes", run.keyframes)
    shutil.copy("early/watch.json", run.watch)
    past_of(run)
    with claim(run, Goal(200)):
        Engine(run).open()  # and killed again at once
    assert list(all_events(run)) == []
    cli("run", "r", "--epochs", 180, *KEEP)
    assert epochs_heard() == [93, 179] and next(all_events(run)).epoch == 73
    assert list(Path("state/told").iterdir()) == []


def test_events_that_are_found_again_after_damage_are_no_news():
    run = make_run("r", 80, **FLICKERING)
    run.events.write_text("")
    past = past_of(run)
    finish(run, 180)
    assert [event.epoch for event in News(run, past, 0).read()] == [93, 179]


def test_detached_runs_tell_and_a_failure_is_noted_without_the_command():
    hook = "cat >> heard; s3cret-mailer"
    flags = (*FLICKERING_FLAGS[:-2], "--epochs", 80, "--on-event", hook, "--detach")
    cli("run", "night", "--seeds", 205, *flags)
    cli("run", "one", "--seed", 205, *flags)
    for run in ("night/205", "one"):
        output = Path(run, "engine.txt")
        wait_until(lambda: "status 127, for the birth at epoch 73" in output.read_text())  # noqa: B023
        assert files_with("s3cret", run) == []
    assert sorted(event["run"] for event in heard()) == ["night/205", "one"]


def test_the_report_of_a_fault_does_not_quote_the_command():
    setup = "from soupscope.core.runs.engine.loop import Engine\nEngine.step = None"
    for run, words in {"a": ["--on-event", "s3cret"], "b": ["--on-event=s3cret"]}.items():
        assert forked(["run", run, "--num", "2", *words], setup=setup).returncode == 1
        assert files_with("--on-event", run) and files_with("s3cret", run) == []


IMPATIENT = """
hook.PATIENCE = 0.05
hook._POLL_EVERY = 0.01
def once_all_is_ready(self, process, wait_for=hook.EventHook._wait_for):
    import os, time
    while not (os.path.exists(f"ready-{process.pid}") and self._have_runs_ended()):
        self._gather()
        time.sleep(0.005)
    return wait_for(self, process)
hook.EventHook._wait_for = once_all_is_ready
"""
"""A command's time starts once it has its child and the run has ended, however slow those are."""


def test_a_command_that_hangs_is_ended_with_its_children():
    hook = "timeout 99 sleep 99 & echo $! >> children; touch ready-$$; wait"
    said = said_with(IMPATIENT, "run", "r", *FLICKERING_FLAGS, "--epochs", 280, "--on-event", hook)
    assert "given up after 0.05 s, for the birth at epoch 73" in said and "keeps hanging" in said
    children = Path("children").read_text().split()
    assert len(children) == 3
    for pid in map(int, children):
        wait_until(lambda: is_gone(pid))  # noqa: B023


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_slow_command_misses_events_in_the_middle_but_not_the_last():
    hook = "cat >> heard; until grep -q finished r/status.json; do sleep 0.01; done"
    arguments = ("run", "r", *FLICKERING_FLAGS, "--epochs", 3000, "--on-event", hook)
    assert "too slow" in said_with("hook.MOST_WAITING = 4\nhook.LONGEST_LAG = -1", *arguments)
    logged = [json.loads(line)["epoch"] for line in Path("r/events.jsonl").read_text().splitlines()]
    told = epochs_heard()
    assert len(told) < len(logged) and (told[0], told[-1]) == (logged[0], logged[-1])


def test_rm_takes_the_note_of_what_was_told():
    for name in ("sound", "damaged"):
        past_of(make_run(name, 80, **FLICKERING))
    assert len(list(Path("state/told").iterdir())) == 2
    Path("damaged/run.json").write_text("{")
    cli("rm", "sound", "damaged")
    assert list(Path("state/told").iterdir()) == []
