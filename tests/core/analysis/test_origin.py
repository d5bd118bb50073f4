import json
from itertools import pairwise
from pathlib import Path

import pytest

from soupscope.core import InputError, execute, replication_score
from soupscope.core.analysis.origin import find_origin
from soupscope.core.runs.history import History, no_progress
from soupscope.core.runs.notes import read_origins
from support import BORN, LIVELY, cli, make_run, refusal


def assert_is_a_birth(run, epoch, slot, pair):
    """By replaying the collision, and scoring the programs as they stood in the soup."""
    lang, size, history = run.world.lang, run.world.language.program_size, History(run)
    before = history.snapshot(epoch - 1)
    meeting = before.next_interaction(slot)
    assert list(meeting.slots) == list(pair)
    assert max(replication_score(lang, before.programs[parent]) for parent in pair) < 5
    child = execute(lang, meeting.tape).tape[pair.index(slot) * size :][:size]
    assert child == history.snapshot(epoch).programs[slot].tobytes()
    assert replication_score(lang, child) >= 5


def test_a_birth_is_found_kept_and_leads_to_the_takeover():
    run = make_run("r", 80, {"measure_every": 32}, **BORN)
    found = json.loads(cli("origin", "r", "--json").stdout)
    assert_is_a_birth(run, found["epoch"], found["slot"], found["pair"])
    (origin,) = read_origins(run)
    assert origin.chain[-1].score >= 5 and origin.chain[-1].epoch <= origin.start_epoch
    for parent, child in pairwise(origin.chain):
        assert parent.slot in child.pair and parent.epoch < child.epoch
    assert find_origin(History(run), lambda _: pytest.fail("it was searched for again")) == origin
    assert found["epoch"] in [ancestor.epoch for ancestor in origin.story]

    last = origin.chain[-1]
    chosen = find_origin(History(run), no_progress, last.epoch, last.slot)
    assert chosen.birth == origin.birth


def test_a_planted_ancestor_is_no_birth():
    make_run("r", 40, {"measure_every": 4}, **LIVELY)
    assert "descends from the planted program" in cli("origin", "r").stdout
    found = json.loads(cli("origin", "r", "--json").stdout)
    assert (found["kind"], found["epoch"], found["slot"], found["pair"]) == ("planted", 0, 0, None)


def test_with_nothing_to_trace_it_says_so():
    run = make_run("r", 10)
    assert "no transition" in refusal("origin", "r")
    with pytest.raises(InputError, match="no replicator"):
        find_origin(History(run), no_progress, slot=5)
    make_run("long", 1, lang="forth_long")
    assert "no meaning" in refusal("origin", "long")


def test_a_cancelled_search_keeps_nothing():
    run = make_run("r", 40, {"measure_every": 4}, **LIVELY)
    with pytest.raises(ZeroDivisionError):
        find_origin(History(run), lambda fraction: 1 / (fraction < 0.2))
    assert not Path("r/origins.json").exists()


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "epochs"), [(0, 2500), (29, 1025), (11, 2600)])
def test_full_size_runs(seed, epochs):
    run = make_run("r", epochs, seed=seed)
    birth = find_origin(History(run), no_progress).birth
    assert_is_a_birth(run, birth.epoch, birth.slot, birth.pair)
    if seed == 0:
        assert (birth.epoch, birth.slot, birth.score) == (2355, birth.pair[1], 6)
