"""A run exported as a .soup file is the same run elsewhere."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from run_files import exported, kept_epochs, rewritten

from interface import FORMATS
from screens import OWN
from soupscope.core import World, open_run
from soupscope.core.runs import catalog, rebuilding
from soupscope.core.runs.engine.launch import Goal, claim
from soupscope.core.runs.engine.loop import Engine
from soupscope.core.runs.planning import RunRequest, plan_run
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.story.sharing import shared
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import tree_size
from soupscope.core.support.progress import no_progress
from support import FLICKERING, LIVELY, PAPER, digest, finish, make_run, save_checkpoints, soup_at

pytestmark = pytest.mark.usefixtures("file_cache")
RING = [(slot, (slot + 1) % 64) for slot in range(64)]


def told(run):
    return [{**event, "command": None} for event in run.story()]


def check_travels(name, monkeypatch, epochs=None):
    """The file is opened where neither the run nor its parents can be found."""
    file = exported(name).absolute()
    run = open_run(name)
    first = RunDirectory.open(Path(name)).settings.first_epoch
    epochs = epochs or [run.epoch, first, (first + run.epoch) // 2]
    soups = [run.soup(epoch) for epoch in epochs]
    story = told(run)
    measures = run.measures()

    for path in Path().iterdir():
        if path.is_dir():
            shutil.rmtree(path)
    copy = open_run(file)
    with monkeypatch.context() as patch:
        patch.delattr(Replayer, "soup_at")
        assert told(copy) == story
        assert copy.measures() == measures
    for soup in soups:
        rebuilt = copy.soup(soup.epoch)
        assert np.array_equal(rebuilt.programs, soup.programs)
        assert rebuilt.ops == soup.ops
    assert copy.path == file and not Path("state").exists()
    return catalog.open_run(str(file))


def make_fork(name, parent, epoch, last, edits=None, **world):
    run = catalog.create(plan_run(RunRequest(world, {}, edits or {}, parent, epoch)), name)
    finish(run, last)
    return run


def stored_epochs(run):
    return [stage.epoch for stage in run.stages if not stage.is_replayed]


@pytest.mark.parametrize(
    ("world", "options", "epochs"),
    [
        (LIVELY, {"measure_every": 4, "tracers": True}, 42),
        (FLICKERING, {}, 300),
        ({"lang": OWN, "num": 64}, {}, 70),
        ({"lang": "forth_long"}, {}, 3),
        ({"pattern": RING, "weights": "instructions=60%", "plant": PAPER, "plant_count": 3}, {}, 9),
        ({"num": 2}, {}, 0),
    ],
)
def test_a_run_from_its_settings_holds_no_soup(world, options, epochs, monkeypatch):
    make_run("r", epochs, options, **world)
    assert check_travels("r", monkeypatch).stages == ()


@pytest.mark.parametrize(
    "name", ["run-1", "run-2", *(f"release-2/{name}" for name in ("own", "loaded", "retold"))]
)
def test_runs_of_earlier_releases_travel(name, monkeypatch):
    shutil.copytree(FORMATS / name, "r")
    check_travels("r", monkeypatch)


def test_forks_of_forks_travel_as_recipes(monkeypatch):
    make_run("r", 20)
    make_fork("f", "r", 10, 20, {3: PAPER}, seed=1)
    make_fork("g", "f", 10, 30, {range(5, 9): PAPER}, mutation_prob=0.01)
    run = check_travels("g", monkeypatch)
    assert len(run.stages) == 2 and stored_epochs(run) == []
    assert run.file.stat().st_size < 4000

    make_fork("h", "g.soup", 25, 35, seed=2)
    assert stored_epochs(check_travels("h", monkeypatch)) == []
    assert exported("h.soup", "again.soup").read_bytes() == Path("h.soup").read_bytes()


def test_a_fork_whose_parent_was_replaced_takes_its_soup_along(monkeypatch):
    parent = make_run("r", 20)
    make_fork("f", "r", 10, 20, seed=1)
    catalog.remove(parent)
    make_run("r", 20, num=1024, seed=8)
    assert stored_epochs(check_travels("f", monkeypatch)) == [10]


def test_only_checkpoints_that_do_not_follow_from_the_one_before_are_stored(monkeypatch):
    world = World(num=64, seed=7)
    save_checkpoints("c", soup_at(world, 4), soup_at(world, 9), soup_at(World(num=64), 12))
    make_fork("r", "c", None, 20, seed=7)
    run = check_travels("r", monkeypatch, epochs=[9, 20, 4, 7, 12])
    assert stored_epochs(run) == [4, 12]
    with pytest.raises(InputError, match="does not reach"):
        open_run("r.soup").soup(10)


def test_a_running_run_is_taken_as_far_as_it_has_got():
    run = make_run("r", 0, **LIVELY)
    with claim(run, Goal(100)):
        engine = Engine(run)
        engine.open()
        for _ in range(50):
            engine.step()
        engine.settle()
        file = shared(RunDirectory.open(run.path), no_progress)
        engine.close()
    Path("r.soup").write_bytes(file.data)
    make_run("stopped", 50, **LIVELY)
    assert open_run("r.soup").measures() == open_run("stopped").measures()
    assert told(open_run("r.soup")) == told(open_run("stopped")) != []


def test_format_1_still_opens():
    run = open_run(FORMATS / "fork-1.soup")
    parent = soup_at(World(**LIVELY), 10)
    parent.programs[0] = list(PAPER)
    assert np.array_equal(run.soup(10).programs, parent.programs)
    assert (run.epoch, digest(run.soup().programs)) == (60, "4dad4a31789e64af")
    assert [event["kind"] for event in run.story()] == ["rise", "transition"]


@pytest.mark.parametrize("key", ["ops", "zeros", "byte_entropy"])
def test_a_mismatch_is_raised_and_nothing_from_there_on_is_kept(key, monkeypatch):
    monkeypatch.setattr(rebuilding, "gap_before_next", lambda *_, **__: 0)
    monkeypatch.setattr(rebuilding, "_SHORTEST_GAP", 0)
    make_run("r", 20, {"measure_every": 4})
    rewritten(exported("r"), measures=lambda rows: rows[2].update({key: rows[2][key] + 1}))
    run = open_run("r.soup")
    for epoch in (20, 9, 10):
        with pytest.raises(InputError, match=r"replay does not match r\.soup at epoch 9"):
            run.soup(epoch)
    assert kept_epochs("r.soup") == [1, 5]


def test_a_recipe_that_gives_another_soup_is_a_mismatch():
    make_run("r", 20)
    make_fork("f", "r", 10, 20, seed=1)
    rewritten(exported("f"), parent_world=lambda world: world.update(seed=8))
    with pytest.raises(InputError, match=r"does not match f\.soup at epoch 10"):
        open_run("f.soup").soup(10)
    assert kept_epochs("f.soup") == []


def test_a_soup_is_rebuilt_with_progress_and_then_kept():
    make_run("r", 20)
    make_fork("f", "r", 10, 20, seed=1)
    exported("f")
    first = []
    second = []
    open_run("f.soup").soup(progress=first.append)
    open_run("f.soup").soup(progress=second.append)
    assert first == pytest.approx([epoch / 20 for epoch in range(1, 21)])
    assert second == []


def test_a_cancelled_recipe_goes_on_from_where_it_was():
    make_run("r", 20)
    make_fork("f", "r", 4, 20, seed=1)
    make_fork("g", "f", 10, 20, seed=2)
    run = open_run(exported("g"))

    def cancel(fraction):
        if fraction > 0.65:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        run.soup(10, progress=cancel)
    rest = []
    soup = run.soup(10, progress=rest.append)
    assert rest == pytest.approx([0.8, 0.9, 1])
    assert np.array_equal(soup.programs, open_run("g").soup(10).programs)


def test_whatever_befalls_the_cache_it_is_mended():
    expected = digest(Replayer(make_run("r", 40, **LIVELY)).soup_at(40).programs)
    exported("r")
    story = open_run("r.soup").story()
    open_run("r.soup").soup()
    files = [path for path in catalog.open_run("r.soup").path.rglob("*") if path.is_file()]
    for path in files:
        for spoil in (lambda file: file.write_bytes(file.read_bytes()[:-9]), Path.unlink):
            spoil(path)
            run = open_run("r.soup")
            assert (run.story(), digest(run.soup().programs)) == (story, expected), path


def test_a_cache_that_cannot_be_written_is_refused_with_the_cure(file_cache):
    make_run("r", 20)
    file_cache.write_text("in the way")
    with pytest.raises(InputError, match=r"cannot unpack r\.soup .* set SOUPSCOPE_CACHE_DIR"):
        open_run(exported("r"))


def test_the_cache_keeps_to_its_cap_and_spares_what_is_open(file_cache, monkeypatch):
    monkeypatch.setenv("SOUPSCOPE_CACHE_CAP", "1MB")
    for seed in range(4):
        make_run(f"r{seed}", 1, num=6000, seed=seed)
        exported(f"r{seed}")
    held = catalog.open_run("r0.soup")
    Replayer(held).soup_at(1)
    os.utime(held.path / "open.lock", (0, 0))
    for seed in range(1, 4):
        open_run(f"r{seed}.soup").soup()
        assert tree_size(file_cache) <= 1_000_000
    assert [kept_epochs(f"r{seed}.soup") for seed in range(4)] == [[1], [], [], [1]]
