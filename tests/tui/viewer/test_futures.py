import json
import shutil
from pathlib import Path

import pytest

from screens import words
from soupscope.core.runs.parents import parent_of
from soupscope.core.runs.planning import RunRequest, plan_run
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.support.progress import no_progress
from soupscope.core.sweeps.store import SweepStore
from soupscope.tui.drawing.plots import EpochAxis
from soupscope.tui.drawing.tapes import GUTTER
from soupscope.tui.report.screen import ReportScreen
from soupscope.tui.scripting.stage import staged
from soupscope.tui.viewer.parent_curve import sample_within
from soupscope.tui.viewer.screen import ViewerScreen
from support import LIVELY, PAPER, answer, asynchronous, finish, make_run, press, wait


def timeline_of(text):
    """Its rows of bars, from the top."""
    lines = text.splitlines()
    end = next(number for number, line in enumerate(lines[2:], 2) if "epoch" in line)
    return [line[GUTTER:].rstrip() for line in lines[2:end]]


@asynchronous
async def test_the_parent_is_drawn_behind_until_another_run_takes_its_place():
    make_run("r", 40, {"measure_every": 4}, **LIVELY)
    emptied = RunRequest({}, {}, {range(1024): b"\0"}, "r", 0)
    finish(fork := plan_run(emptied).create(Path("f")), 80)
    async with staged(lambda: ViewerScreen(fork)) as stage:
        text = await wait(stage, 0.1)
        assert "parent r" in text
        top, *_, bottom = timeline_of(text)
        # It came alive, and ran for half as long as its dead fork.
        assert top.strip() and set(top.strip()) <= set(".-'")
        assert abs(len(top) - len(bottom) / 2) <= 1

        shutil.rmtree("r")
        make_run("r", 40, {"measure_every": 4}, **{**LIVELY, "seed": 27})
        text = await wait(stage, 6)
        assert "r not found" in text and timeline_of(text)[0] == ""


def test_a_curve_is_not_drawn_beyond_its_measures():
    axis = EpochAxis(10, 14, 5)
    assert sample_within(axis, [8, 12], [0, 4]) == [2, 3, 4, None, None]
    assert sample_within(axis, [1, 10], [0, 4]) == [None] * 5
    assert sample_within(axis, [15, 20], [0, 4]) == [None] * 5


@asynchronous
async def test_futures_from_the_fork_prompt_and_one_of_them_from_the_report():
    run = make_run("r", 40, {"measure_every": 4}, **LIVELY)
    async with staged(lambda: ViewerScreen(run)) as stage:
        await answer(stage, "e", "10")
        for line, complaint in {
            "--seeds 1-2": "futures need",
            "--epochs 30": "add --seeds",
            "--seeds 1 --seed 2 --epochs 30": "--seed is for one fork",
            "r --seeds 1 --epochs 30": "is not a sweep",
        }.items():
            assert complaint in await answer(stage, "f", line)
            await press(stage, "escape")
        await answer(stage, "f", "--seeds 1 --epochs 30 --edit 0-99=paper")
        await wait(stage, 7)
        text = await words(stage)
        assert "1 of 1 future came alive by epoch 30" in text and "report r-at-10" in text

    shutil.rmtree("r")
    store = SweepStore(Path("r-at-10"))
    async with staged(lambda: ReportScreen(store)) as stage:
        text = await words(stage)
        assert "━ r futures" in text and "r itself came alive at 25" in text
        await press(stage, "enter")
        opened = stage.screen.session
        assert (opened.world.seed, opened.first_epoch) == (1, 10)
        assert opened.run.settings.source == "forked from r at epoch 10, with edits"
        assert opened.replayer.snapshot(10).programs[:100].tobytes() == PAPER * 100


@asynchronous
async def test_the_viewer_opens_the_report_of_its_futures_and_q_comes_back():
    run = make_run("r", 8, num=64)
    async with staged(lambda: ViewerScreen(run, epoch=4, report_screen=ReportScreen)) as stage:
        viewer = stage.screen
        assert "> --seeds 1-20 --epochs 8 " in await press(stage, "F")
        await press(stage, "escape")
        await answer(stage, "F", "--seeds 1 --epochs 8")
        assert isinstance(stage.screen, ReportScreen)
        assert "r-at-4 · 1 of 1 future" in await words(stage)
        assert "F futures" in await words(stage, "q")
        assert stage.screen is viewer and viewer.session.epoch == 4
        assert "Entropy over time" in await words(stage, "F")
        assert "Futures of epoch 3" in await words(stage, "q", ",", "F")


def earlier_fork(epoch, edits):
    """As the releases that kept only the parent's name made it."""
    finish(plan_run(RunRequest({"seed": 9}, {}, edits, "r", epoch)).create(Path("f")), 12)
    stored = json.loads(Path("f/run.json").read_text())
    del stored["parent"]
    Path("f/run.json").write_text(json.dumps(stored))
    return RunDirectory.open(Path("f"))


@pytest.mark.parametrize("epoch", [0, 6])
@pytest.mark.parametrize("edits", [{}, {3: PAPER}], ids=["plain", "edited"])
def test_a_parent_that_is_only_named_must_have_had_the_first_soup(epoch, edits):
    make_run("r", 8, num=64)
    fork = earlier_fork(epoch, edits)
    assert parent_of(fork, no_progress).path == Path("r").resolve()
    for namesake in ({"seed": 1}, {"mutation_prob": 0.01}, {"steps": 20}, {"num": 32}):
        shutil.rmtree("r")
        make_run("r", 8, **{"num": 64, **namesake})
        assert parent_of(fork, no_progress) is None


@asynchronous
async def test_an_earlier_fork_has_its_parents_curve_or_says_that_it_is_not_known():
    make_run("r", 8, num=64)
    fork = earlier_fork(6, {})
    async with staged(lambda: ViewerScreen(fork)) as stage:
        assert ".-' parent r" in await wait(stage, 0.1)
    shutil.rmtree("r")
    make_run("r", 8, num=64, seed=1)
    async with staged(lambda: ViewerScreen(fork)) as stage:
        text = await wait(stage, 0.1)
        assert "r not known" in text and ".-'" not in text
