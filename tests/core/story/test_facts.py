"""An event's facts, held to the soups themselves, and its sentence, worded from them."""

import json
from pathlib import Path

import numpy as np
import pytest

from soupscope.core import World, open_run, replication_score
from soupscope.core.events.kinds import KINDS, Birth, EventKind
from soupscope.core.story import follower
from soupscope.core.story.follower import StoryFollower
from support import FLICKERING, LIVELY, finish, make_run, soup_at, unchecked_rows

FADING = {"num": 64, "plant": b"[{.>]".ljust(32) + b"]>.{[".rjust(32), "plant_at": "0-23"}


def zero_share(world, epoch):
    programs = soup_at(world, epoch).programs
    return np.mean(programs == 0)


def test_every_kind_has_its_own_facts_mark_and_rank():
    for column in list(zip(*KINDS.values(), strict=True))[:3]:
        assert len(set(column)) == len(EventKind)


def test_the_facts_of_births_and_extinctions():
    world = make_run("r", 150, **FLICKERING).world
    birth, extinction = open_run("r").story()
    newborn = soup_at(world, birth["epoch"]).programs[birth["slot"]]
    assert birth["facts"]["score"] == replication_score(world.lang, newborn)
    assert birth["facts"]["pair"] == open_run("r").meeting(birth["epoch"], birth["slot"])["pair"]
    assert birth["cause"] == birth["facts"]["cause"] == "meeting"
    noticed_at = extinction["epoch"] + 47
    zeros = zero_share(world, noticed_at)
    age = extinction["epoch"] - birth["epoch"]
    facts = {"age": age, "noticed_at": noticed_at, "zero_share": pytest.approx(zeros)}
    assert extinction["facts"] == facts
    assert extinction["sentence"].endswith(f"At {noticed_at}, zeros are {zeros:.0%} of all bytes.")


def test_the_facts_of_a_fall():
    options = {"mutation_prob": 0.02, "mutation_weights": "zero=30%"}
    world = make_run("r", 60, {"measure_every": 4}, **FADING, **options).world
    run = open_run("r")
    events = {event["kind"]: event for event in run.story()}
    shares = dict(zip(run.measures()["epoch"], run.measures()["species"], strict=True))
    fall = events["fall"]["facts"]
    peak = max(shares, key=lambda epoch: shares[epoch].get(fall["species"], 0))
    assert (fall["peak_epoch"], fall["peak_share"]) == (peak, shares[peak][fall["species"]])
    assert fall["zero_share"] == zero_share(world, events["fall"]["epoch"])


def test_the_facts_of_a_transition():
    world = make_run("r", 9, {"measure_every": 4}, **FADING, mutation_prob=0).world
    (transition,) = (event for event in open_run("r").story() if event["kind"] == "transition")
    soup = soup_at(world, transition["epoch"])
    scores = np.array([replication_score(world.lang, program) for program in soup.programs])
    assert transition["facts"] == {
        "entropy": soup.high_order_entropy(),
        "has_replicators": True,
        "replicator_share": round(np.mean(scores >= 5), 4),
        "zero_share": zero_share(world, soup.epoch),
    }


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"cause": "meeting"}, "born in program 3, out of the meeting of 4 + 3."),
        ({"cause": "mutation"}, "born in program 3, by a mutation, before it met 4."),
        ({"cause": "mutation", "has_met": False}, "3, by a mutation, with no partner."),
        ({"cause": "meeting", "is_partner_mutant": True}, "4, which a mutation had just made one."),
        ({"cause": "start", "pair": None}, "Program 3 of the starting noise is a replicator."),
    ],
)
def test_a_birth_says_where_it_came_from(facts, words):
    facts = {"slot": 3, "score": 9, "species": "[.]", "pair": (4, 3), "has_met": True, **facts}
    sentence = Birth(**facts).sentence(World().language)
    assert sentence.endswith(f"{words} It scores 9 of 64, and copies by [.].")


def test_a_stored_event_is_worded_afresh_from_its_facts():
    run = make_run("r", 20, {"measure_every": 4}, **LIVELY)
    (told,) = open_run("r").story()
    (row,) = unchecked_rows(run.events)
    reason = told["facts"].pop("reason")
    assert told["sentence"].startswith(row["sentence"]) and told["facts"].items() <= row.items()
    told["facts"]["reason"] = reason
    run.events.write_text(json.dumps({**row, "sentence": "Worse words."}) + "\n")
    assert open_run("r").story() == [told]


def test_an_event_that_was_stored_with_only_a_sentence_keeps_it_through_a_resume():
    run = make_run("r", 100, **FLICKERING)
    (row,) = unchecked_rows(run.events)
    del row["has_met"]
    run.events.write_text(json.dumps({**row, "format": 1, "sentence": "Old words."}) + "\n")
    finish(run, 150)
    birth, extinction = open_run(Path("r")).story()
    assert birth["sentence"] == "Old words." and "has_met" not in birth["facts"]
    assert birth["pair"] == row["pair"] and "zero_share" in extinction["facts"]


def test_a_very_long_story_keeps_its_ends_and_its_transition(monkeypatch):
    monkeypatch.setattr(follower, "_MOST_SHOWN", 8)
    run = make_run("r", 1, num=2)
    kinds = {epoch: "transition" if epoch == 5 else "rise" for epoch in range(1, 10)}
    rows = [{"epoch": epoch, "kind": kind, "sentence": ""} for epoch, kind in kinds.items()]
    run.events.write_text("".join(f"{json.dumps(row)}\n" for row in rows))
    assert [event.epoch for event in StoryFollower(run).refresh()] == list(kinds)
    shown = StoryFollower(run, is_bounded=True).refresh()
    assert [event.epoch for event in shown] == [1, 2, 5, 8, 9]
