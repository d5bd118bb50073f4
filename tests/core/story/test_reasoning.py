"""Reasons in a run: an engine's, those of a replay, and how they are kept."""

import json

from broken_soups import OTHER_HOST, forget_broken_copies

from soupscope.core import open_run
from soupscope.core.runs.engine import reason_writer
from soupscope.core.runs.store.messages import Status
from soupscope.core.runs.store.reason_notes import read_reasons
from soupscope.core.story import follower
from soupscope.core.story.follower import StoryFollower
from soupscope.core.story.remarks import doubts
from support import make_run, output_of, unchecked_rows

GROWING = {"num": 4096, "seed": 3, "plant": OTHER_HOST, "plant_at": "0-31"}
OFTEN = {"measure_every": 16}


def test_an_engine_finds_the_reasons_that_replay_would(monkeypatch):
    assert not read_reasons(make_run("replayed", 49, OFTEN, **GROWING))
    monkeypatch.setattr(reason_writer, "_A_LONG_SEARCH", 0)
    monkeypatch.setattr(reason_writer, "_SHARE_OF_TIME", 1)
    told = StoryFollower(make_run("told", 49, OFTEN, **GROWING))
    sentences = [event.sentence for event in told.refresh()]
    assert not told.unexplained and "It gains on programs of no species" in " ".join(sentences)
    assert sentences == [event["sentence"] for event in open_run("replayed").story()]


def test_a_reason_has_a_real_meeting_and_is_kept_and_found_again_if_damaged():
    run = make_run("r", 49, OFTEN, **GROWING)
    story = open_run("r").story()
    reason = next(event["facts"]["reason"] for event in story if "reason" in event["facts"])
    example = reason["exchanges"][0]["example"]
    meeting = open_run("r").meeting(example["epoch"], example["slot"])
    assert (meeting["before"], meeting["pair"]) == (example["tape"], example["pair"])
    assert f"--epoch {example['epoch']} --slot {example['slot']}" in output_of("story", "r")

    kept = StoryFollower(run)
    kept.refresh()
    assert not kept.unexplained
    run.reasons.write_text(run.reasons.read_text().replace('"as_a"', '"as_c"', 1))
    assert not read_reasons(run) and open_run("r").story() == story


def test_a_released_run_gets_its_reasons():
    run = make_run("r", 49, OFTEN, **GROWING)
    story = open_run("r").story()
    run.reasons.unlink()
    forget_broken_copies(run)
    kept = ("epoch", "kind", "sentence", "species", "share")
    rows = [{key: row[key] for key in kept if key in row} for row in unchecked_rows(run.events)]
    run.events.write_text("".join(f"{json.dumps(row)}\n" for row in rows))
    assert [each["sentence"] for each in open_run("r").story()] == [e["sentence"] for e in story]


def test_a_long_story_is_explained_at_its_ends_and_says_so():
    run = make_run("r", 1, num=2)
    facts = {"format": 2, "kind": "rise", "species": "[.]", "share": 0.2}
    run.events.write_text("".join(f"{json.dumps({**facts, 'epoch': e})}\n" for e in range(2, 50)))
    told = StoryFollower(run)
    told.refresh()
    half = follower.MOST_EXPLAINED // 2
    assert [event.epoch for event in told.unexplained] == [
        *range(2, 2 + half),
        *range(50 - half, 50),
    ]
    assert "replay explains only 12 events at each end" in doubts(told.events, Status(), 0)[0]
