"""What a sweep is asked to run, at first and when it is extended."""

import shutil
from pathlib import Path

import pytest

from soupscope.core import InputError, World
from soupscope.core.languages import LANGUAGES
from soupscope.core.presets import get_experiment
from soupscope.core.sweeps.plan import Batch
from soupscope.core.sweeps.planning import SweepRequest, plan_sweep
from soupscope.core.sweeps.statistics import Report
from soupscope.core.sweeps.store import Outcome, SweepStore
from support import PAPER

FORTH = LANGUAGES["forthtrivial"].examples["paper"]
FIRST = {"lang": ["forthtrivial"], "num": [64], "plant": ["paper"]}
KEPT = {"lang": "forthtrivial", "num": 64, "plant": FORTH}


@pytest.fixture
def store():
    return SweepStore(Path("s"))


def planned(store, choices=None, **request):
    if not store.exists():
        request = {"seeds": (3, 4), "epochs": 2, **request}
    plan = plan_sweep(store, SweepRequest(choices or {}, **request))
    with store.writing(plan):
        return plan


@pytest.mark.parametrize(
    ("given", "worlds"),
    [
        ({}, [KEPT]),
        ({"mutation_prob": [0.01, 0]}, [{**KEPT, "mutation_prob": p} for p in (0.01, 0)]),
        ({"lang": ["bff_noheads"]}, [{"num": 64, "plant": PAPER}]),
        ({"grid": [(4, 4)]}, [{**KEPT, "num": None, "grid": (4, 4)}]),
        ({"pairing": ["fixed"]}, [{**KEPT, "pairing": "fixed"}]),
    ],
)
def test_what_is_not_given_stays_as_it_was(store, given, worlds):
    planned(store, FIRST)
    plan = planned(store, given)
    assert plan.batches[-1] == Batch(tuple(World(**world) for world in worlds), (3, 4))
    assert len(plan.batches) == (2 if given else 1) and plan.epochs == 2


def test_every_earlier_setting_is_extended(store):
    planned(store, {"num": [2, 4], "steps": [9]})
    settings = planned(store, {"zero_init": [True]}).batches[-1].settings
    assert settings == tuple(World(num=num, steps=9, zero_init=True) for num in (2, 4))


def test_another_language_brings_its_own_defaults(store):
    planned(store, {"grid": [(4, 4)]})
    assert planned(store, {"lang": ["z80"]}).batches[-1].settings == (World("z80", grid=(4, 4)),)


def test_an_experiment_sets_the_kind_of_world_and_leaves_its_size(store):
    planned(store, FIRST)
    settings = planned(store, experiment=get_experiment("short")).batches[-1].settings
    assert settings == (World(num=64),)


def test_each_language_plants_its_own_example(store):
    plan = planned(store, {"lang": ["bff_noheads", "forthtrivial"], "plant": ["paper"]})
    assert [world.plant for world in plan.batches[0].settings] == [PAPER, FORTH]


def test_a_failure_hides_no_earlier_result_and_a_short_run_is_not_counted(store):
    plan = planned(store, {"num": [2]})
    first, second = plan.worlds()
    with store.writing(plan):
        for world, epochs in ((first, 2), (second, 1)):
            store.add(Outcome(world, epochs, None, 0.0, (1,), (0.0,)))
        store.add(Outcome(first, 0, error="lost"))
    report = Report(plan, store.outcomes().values())
    assert (report.done, report.failed, report.groups[0].outcomes[0].world) == (1, 0, first)


def test_a_damaged_plan_names_its_line_or_key(store):
    planned(store)
    text = Path("s/sweep.json").read_text()
    for damaged, cause in (
        (text.replace("\n}", ",\n}"), r"line \d+ has a comma after the last item"),
        (text.replace('"epochs"', '"epoch"'), '"epochs" is missing'),
        (text.replace("    3,", '    "x",'), '"seeds" must be a whole number'),
    ):
        Path("s/sweep.json").write_text(damaged)
        with pytest.raises(InputError, match=f"sweep.json.*{cause}"):
            store.plan()


def test_a_sweep_that_has_lost_its_directory_adds_nothing_to_another(store):
    plan = planned(store, {"num": [2]})
    with store.writing(plan):
        shutil.rmtree("s")
        planned(SweepStore(Path("s")), {"num": [4]})
        with pytest.raises(InputError, match="deleted"):
            store.add(Outcome(plan.worlds()[0], 0, error="late"))
    assert not store.results.exists()
