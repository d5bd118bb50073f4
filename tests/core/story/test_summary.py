"""A summary costs little, however long the run."""

import json
import os
import signal
from itertools import pairwise
from pathlib import Path

import psutil
import pytest

from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.messages import Status, read_status, write_status
from soupscope.core.story.summary import SummaryFollower
from soupscope.core.sweeps.survey import Survey
from support import FLICKERING, cli, finish, make_run, unchecked_rows, wait_until


def test_life_follows_births_and_extinctions():
    run = make_run("r", 60, **FLICKERING)
    follower = SummaryFollower(run.path)
    lives = [follower.refresh().life]
    for epoch in (80, 150):
        finish(run, epoch)
        lives.append(follower.refresh().life)
    assert lives == ["none", "born", "extinct"]


@pytest.mark.skipif(not hasattr(psutil.Process, "io_counters"), reason="reads are not counted")
def test_little_of_a_million_epochs_is_read_and_nothing_if_nothing_has_changed():
    run = make_run("r", 300, **FLICKERING)
    row = unchecked_rows(run.measures)[0]
    epochs = range(1, 1_000_002, 64)
    rows = ({**row, "epoch": epoch, "entropy": epoch / 1e6} for epoch in epochs)
    run.measures.write_text("".join(f"{json.dumps(each)}\n" for each in rows))
    run.events.write_bytes(run.events.read_bytes() * 1000)
    Survey(["r"]).refresh()  # so that all is imported

    process = psutil.Process()

    def bytes_read(work):
        before = process.io_counters().read_chars
        return work(), process.io_counters().read_chars - before

    survey = Survey(["r"])
    summaries, cost = bytes_read(survey.refresh)
    (summary,) = summaries.values()
    assert cost < 400_000 < min(run.measures.stat().st_size, run.events.stat().st_size) / 4
    sampled = [each.epoch for each in summary.curve]
    assert (sampled[0], sampled[-1], summary.epoch) == (1, 1_000_001, 1_000_001)
    assert max(b - a for a, b in pairwise(sampled)) < 50_000
    again, cost = bytes_read(survey.refresh)
    assert again == summaries and cost < 200  # the counter's own file


def test_speed_goes_by_the_times_on_the_files():
    run = make_run("r", 3, num=64)
    with run.take_claim():
        os.utime(run.control, (2**32, 2**32))  # no keyframe is of this engine
        follower = SummaryFollower(run.path)
        speeds = []
        for second, epoch in ((100, 10), (102, 60), (104, 210)):
            write_status(run, Status("running", epoch, pid=1))
            os.utime(run.status, (second, second))
            speeds.append(follower.refresh().speed)
    assert speeds == [None, 25, 50]


def test_a_killed_engine_is_noticed_though_no_file_changes():
    cli("run", "r", "--num", 64, "--threads", 1, "--detach")
    run = RunDirectory.open(Path("r"))
    follower = SummaryFollower(run.path)
    wait_until(lambda: follower.refresh().status.phase == "running")
    os.kill(read_status(run).pid, signal.SIGKILL)
    assert "died at epoch" in wait_until(lambda: follower.refresh().failure)
