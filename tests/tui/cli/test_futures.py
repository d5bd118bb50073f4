import csv
import hashlib
import io
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from soupscope.core import open_run
from soupscope.core.runs import catalog
from soupscope.core.runs.planning import RunRequest, plan_run
from soupscope.core.runs.store.event_log import all_events
from soupscope.core.runs.store.measure_log import all_measures
from soupscope.core.support.errors import InputError
from soupscope.core.sweeps.futures import fork_point, plan_futures
from soupscope.core.sweeps.planning import SweepRequest
from soupscope.core.sweeps.remarks import remarks_on
from soupscope.core.sweeps.running import run_sweep
from soupscope.core.sweeps.statistics import Report
from soupscope.core.sweeps.store import SweepStore
from soupscope.core.sweeps.task import run_task
from soupscope.tui.options.run import parse_edits
from support import BORN, LIVELY, PAPER, RICH, cli, finish, make_run, refusal

EVERY_4 = {"measure_every": 4}


def futures(name, epoch, edits=(), **options):
    """Of the run `r`, in this process."""
    store = SweepStore(Path(name))
    point = fork_point(store, "r", epoch, parse_edits(list(edits)))
    plan, soup_file = plan_futures(store, point, SweepRequest(**options))(lambda _: None)
    run_sweep(store, plan, lambda tasks: map(run_task, tasks), lambda *_: None, soup_file)
    return Report(store.plan(), store.outcomes().values())


def fork(name, epoch, last, edits=(), **world):
    request = RunRequest(world, {}, parse_edits(list(edits)), "r", epoch)
    finish(run := plan_run(request).create(Path(name)), last)
    return run


def check_equal(future, run):
    rows = list(all_measures(run))
    births = [event.epoch for event in all_events(run) if event.kind == "birth"]
    assert future.world == run.world
    assert future.soup_digest == hashlib.sha256(open_run(run.path).soup().programs).hexdigest()
    assert future.measured_epochs == tuple(row.epoch for row in rows)
    assert future.entropies == tuple(round(row.entropy, 6) for row in rows)
    assert future.transition_epoch == rows[-1].transition
    assert future.birth_epoch == next(iter(births), None)


@pytest.mark.parametrize(
    ("world", "epoch", "edits"),
    [
        (LIVELY, 0, ()),
        (LIVELY, 10, ("3-40,99=paper", "5=hex:07")),
        (LIVELY, 37, ()),
        (BORN, 6, ("0-3=hex:01c5",)),
        ({"lang": "forthtrivial", "grid": (8, 8)}, 5, ()),
    ],
)
def test_a_future_is_the_fork_with_its_seed(world, epoch, edits):
    make_run("r", 40, EVERY_4, **world)
    report = futures("s", epoch, edits, seeds=(1, 2), epochs=47)
    assert len({future.soup_digest for future in report.runs}) == 2
    for future in report.runs:
        seed = future.world.seed
        check_equal(future, fork(f"f{seed}", epoch, 47, edits, seed=seed))


def test_a_birth_comes_where_the_forks_does():
    parent = make_run("r", 100, EVERY_4, **BORN)
    born = next(event.epoch for event in all_events(parent) if event.kind == "birth")
    report = futures("s", born - 1, seeds=(BORN["seed"],), epochs=born + 5)
    assert report.runs[0].birth_epoch == born == report.plan.start.parent_birth
    check_equal(report.runs[0], fork("f", born - 1, born + 5))


def test_a_sweep_goes_on_without_its_parent_and_notices_damage():
    make_run("r", 40, EVERY_4, **LIVELY)
    start = ("--load", "r", "--load-epoch", 10, "--edit", "0-9=paper")
    done = cli("sweep", "s", *start, "--seeds", 1, "--epochs", 20, "--threads", 1)
    assert "1 of 1 futures of r, from epoch 10 to 20" in done.stdout
    assert json.loads(Path("s/sweep.json").read_text())["format"] == 3
    assert "another soup" in refusal("sweep", "s", *start[:4])

    soup = Path("s/start.npy")
    soup.write_bytes(soup.read_bytes()[:-1] + b"?")
    assert "start.npy is damaged" in refusal("sweep", "s")
    assert "start.npy is damaged" in cli("report", "s").stderr
    cli("sweep", "s", *start)

    forked = fork("f", 10, 30, ["0-9=paper"], seed=1, mutation_prob=0.01)
    shutil.rmtree("r")
    assert "leave out --load" in refusal("sweep", "s", *start)
    cli("sweep", "s", "--epochs", 30, "--mutation-prob", 0.01, "--threads", 1)
    check_equal(SweepStore(Path("s")).outcomes()[forked.world], forked)
    assert "r itself came alive at 25" in " ".join(cli("report", "s").stdout.split())

    plan = Path("s/sweep.json")
    stored = json.loads(plan.read_text())
    stored["start"]["parent_entropies"][0] += 1
    plan.write_text(json.dumps(stored))
    assert "fails its check" in refusal("report", "s")
    del stored["start"]
    plan.write_text(json.dumps(stored))
    assert '"start" is missing' in refusal("sweep", "s")


def test_the_parents_own_seed_is_not_counted_unless_something_changed():
    make_run("r", 40, EVERY_4, **LIVELY)
    report = futures("s", 8, seeds=(24, 25, 26, 27), epochs=26)
    forks = [fork(f"f{seed}", 8, 26, seed=seed) for seed in (24, 25, 27)]
    alive = sum(any(row.entropy >= 1 for row in all_measures(run)) for run in forks)
    assert (report.done, report.planned, report.groups[0].planned) == (4, 4, 3)
    fate, real, own, replicator = remarks_on(report)
    assert fate.startswith(f"{alive} of 3 futures came alive by epoch 26")
    assert real == "r itself came alive at 25."
    assert own == "Seed 26 only repeats r, so it is not counted."
    assert "A replicator was there at the start" in replicator
    rows = csv.DictReader(io.StringIO(cli("report", "s", "--csv").stdout))
    assert [row["repeats_parent"] for row in rows] == ["0", "0", "1", "0"]

    changed = futures("t", 8, ["0-1023=hex:00"], seeds=(26,), epochs=12)
    assert remarks_on(changed) == [
        "0 of 1 future came alive by epoch 12; others still might.",
        "r itself came alive at 25, after these futures end.",
        "The futures start with 1,024 programs edited.",
    ]


def test_other_settings_and_an_earlier_transition_are_told():
    make_run("r", 40, EVERY_4, **LIVELY)
    report = futures("s", 8, choices={"mutation_prob": [0.5]}, seeds=(26,), epochs=9)
    assert len(report.groups[0].outcomes) == 1
    assert "All differ from r in --mutation-prob." in remarks_on(report)

    def told(*entropies):
        curve = {"parent_epochs": (1, 8, 9), "parent_entropies": entropies}
        plan = replace(report.plan, start=replace(report.plan.start, **curve))
        return remarks_on(Report(plan, report.runs))[1]

    assert told(2, 0.5, 1) == "r itself came alive again at 9."
    assert told(2, 0.5, 0.9) == "r itself stayed under entropy 1 from 8 to 9, as far as it ran."
    assert told(0, 2, 3) == "r itself had entropy 3.00 at 9."


def test_a_soup_that_is_past_its_transition_has_no_rate():
    make_run("r", 40, EVERY_4, **LIVELY)
    report = futures("s", None, seeds=(1, 2), epochs=44)
    still = sum(run.entropies[-1] >= 1 for run in report.runs)
    fate, real, _ = remarks_on(report)
    assert f"no transition to count; {still} of 2 futures ended past 1" in fate
    assert "r had gone no further" in real
    printed = cli("report", "s").stdout
    assert printed.splitlines()[2].split()[1:] == ["2", "-", "-", "-", "-", str(still)]
    assert "never" not in printed and "Time to transition" not in printed
    assert "past the transition" in refusal("plot", "s", "-o", "s.svg", "--figure", "transitions")
    with pytest.raises(InputError, match="no future can have a transition"):
        futures("t", None, seeds=(1,), epochs=44, until_transition=True)
    assert not Path("t").exists()


def test_futures_that_stop_at_a_birth_are_censored():
    parent = make_run("r", 100, EVERY_4, **RICH)
    born = next(event.epoch for event in all_events(parent) if event.kind == "birth")
    last = born + 3
    report = futures("s", born - 1, ["0=hex:00"], seeds=(50,), epochs=last, until_birth=True)
    assert report.runs[0].epochs == born
    assert remarks_on(report)[0] == (
        f"At least 0 of 1 future came alive by epoch {last}; 1 stopped too early to tell."
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--load r --seeds 1 --epochs 5", "give one after 5"),
        ("--load r --seeds 1", "futures need --seeds, and --epochs"),
        ("--load r --load-epoch 6 --seeds 1 --epochs 9", "r has no epoch 6"),
        ("--load r --seeds 1 --epochs 9 --plant paper", "use --edit"),
        ("--load r --seeds 1 --epochs 9 --lang z80", "cannot run the soup"),
        ("--load r --seeds 1 --epochs 9 --lang bff,bff8 --edit 0=+", "one language"),
        ("--load r --seeds 1 --epochs 9 --edit 0-999999999999=paper", "the slot to edit"),
        ("--load r --seeds 1 --epochs 9 --edit 9-3=paper", "rising ranges"),
        ("--load r --seeds 1 --epochs 9 --edit 1,023=paper", "no commas in a number"),
        ("--seeds 1 --epochs 9 --edit 0=paper", "need --load"),
    ],
)
def test_refusals_leave_nothing(arguments, words):
    make_run("r", 5, num=64)
    assert words in refusal("sweep", "s", *arguments.split())
    assert not Path("s").exists()


def test_an_ordinary_sweep_has_no_key_of_futures_and_takes_no_load():
    make_run("r", 5, num=64)
    cli("sweep", "s", "--num", 64, "--seeds", 0, "--epochs", 2, "--no-births")
    plan = json.loads(Path("s/sweep.json").read_text())
    row = json.loads(Path("s/results.jsonl").read_text())
    assert (plan["format"], list(plan)[-1]) == (1, "births")
    assert (row["format"], list(row)[-1]) == (1, "births_watched")
    assert "a sweep from noise" in refusal("sweep", "s", "--load", "r")


def test_edits_take_ranges_and_the_later_one_wins():
    make_run("r", 5, num=64)
    edits = ("--edit", "4=hex:01", "--edit", "2-5,60..63=paper", "--edit", "4=hex:07")
    cli("run", "f", "--load", "r", *edits, "--epochs", 5)
    expected = open_run("r").soup().programs.copy()
    expected[[2, 3, 5, 60, 61, 62, 63]] = list(PAPER)
    expected[4] = [7] + [0] * 63
    assert (open_run("f").soup().programs == expected).all()


def test_a_fork_finds_its_parent_and_never_a_namesake():
    parent = make_run("r", 5, num=64)
    child = fork("f", 3, 4)
    stored = json.loads(child.settings_file.read_text())
    assert stored["format"] == 1
    facts = {"identity": parent.stamp.identity, "path": str(parent.path), "epoch": 3}
    assert facts.items() <= stored["parent"].items()
    assert "parent" not in json.loads(parent.settings_file.read_text())
    assert catalog.find_parent(child).path == parent.path

    Path("r").rename("moved")
    make_run("r", 5, num=64)
    assert catalog.find_parent(child) is None
    catalog.remember(catalog.open_run("moved"))
    assert catalog.find_parent(child).name == "moved"

    del stored["parent"]  # as earlier releases wrote it
    child.settings_file.write_text(json.dumps(stored))
    released = catalog.open_run("f")
    assert released.settings.fingerprint == child.settings.fingerprint
    assert catalog.find_parent(released) is None


def test_a_parent_with_no_stamp_is_known_by_its_settings():
    make_run("r", 5, num=64).stamp_file.unlink()
    child = fork("f", 3, 4)
    assert child.settings.parent.identity is None and catalog.find_parent(child).name == "r"
    shutil.rmtree("r")
    make_run("r", 5, num=64, seed=1).stamp_file.unlink()
    assert catalog.find_parent(child) is None


def test_plots_of_forks_and_of_several_runs():
    def plotted(*arguments):
        cli("plot", *arguments, "-o", "p.svg", "--force", "--size", 12)
        return Path("p.svg").read_text()

    make_run("r", 40, EVERY_4, **LIVELY)
    fork("f", 10, 50, seed=3)
    futures("s", 10, seeds=(1, 2), epochs=30)
    both = plotted("r", "f", "--epochs", "5-45")
    assert "r: seed 26" in both and "f: seed 3, forked from r at epoch 10" in both
    assert ">parent r<" in plotted("f")
    assert "the black one is r itself" in plotted("s")
    assert "within 0-50" in refusal("plot", "r", "f", "-o", "q.svg", "--epochs", "0-51")
    assert "only entropy" in refusal("plot", "r", "f", "-o", "q.svg", "--figure", "species")
    assert "is a sweep, not a run" in refusal("plot", "s", "r", "-o", "q.svg")
    shutil.rmtree("r")
    make_run("r", 40, EVERY_4, num=64)
    alone = plotted("f")
    assert "that run was not found" in alone and ">parent r<" not in alone
