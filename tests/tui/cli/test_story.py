"""A run's story: kept by its engine, found by replay, printed, followed and filmed."""

import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from msgspec.structs import replace

from soupscope.core import World, open_run
from soupscope.core.findings.species import species_of, species_of_each
from soupscope.core.presets import PRESETS
from soupscope.core.runs.engine.launch import claim
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.event_log import read_watch, write_watch
from soupscope.core.runs.store.messages import Phase, Status, read_status, write_status
from soupscope.core.runs.store.reach import latest_epoch
from support import (
    BORN,
    FLICKERING,
    FLICKERING_FLAGS,
    LIVELY,
    SOUPSCOPE,
    cli,
    finish,
    make_run,
    output_of,
    refusal,
    run_as_printed,
    save_checkpoints,
    soup_at,
    unchecked_rows,
)

FLICKERS = [(73, "birth"), (93, "extinction"), (179, "birth"), (181, "extinction"), (269, "birth")]


def story_of(name):
    return json.loads(output_of("story", name, "--json"))


def kinds_in(name):
    return [(event["epoch"], event["kind"]) for event in story_of(name)]


def reached(name):
    return latest_epoch(RunDirectory.open(Path(name)))


def test_each_event_is_printed_with_a_command_that_opens_it():
    run = make_run("r", 300, **FLICKERING)
    assert kinds_in("r") == FLICKERS
    birth, extinction, *_ = story_of("r")
    assert birth["slot"] in birth["pair"] and birth["score"] == 16 and "slot" not in extinction
    assert "20 epochs after the birth" in extinction["sentence"]
    text = output_of("story", "r")
    assert "soupscope watch r --at 93" in text
    opened = run_as_printed(text.replace(" debug ", " trace "), "trace", extra="--json")
    child = Replayer(run).snapshot(73).programs[birth["slot"]].tobytes()
    assert child.hex() in json.loads(opened)["after"]


def test_the_story_is_the_same_however_often_the_run_is_stopped():
    whole = make_run("whole", 300, **FLICKERING)
    run = make_run("r", 1, **FLICKERING)
    for epochs in (72, 73, 100, 140, 141, 180, 300):
        finish(run, epochs)
    assert sorted(run.events.read_text().splitlines()) == sorted(
        whole.events.read_text().splitlines()
    )
    assert not run.story.exists()


@pytest.mark.parametrize(
    "damage",
    [
        lambda run: run.events.unlink(),
        lambda run: run.watch.unlink(),
        lambda run: run.watch.write_text("{"),
        lambda run: run.events.write_bytes(run.events.read_bytes()[:-40]),
        lambda run: run.events.write_text(run.events.read_text().replace('"birth"', '"bith"', 1)),
        lambda run: run.events.write_text(re.sub('"A rep[^"]*"', "null", run.events.read_text())),
    ],
)
@pytest.mark.parametrize("is_resumed", [False, True])
def test_damaged_events_are_found_again(damage, is_resumed):
    damage(run := make_run("r", 280, **FLICKERING))
    if is_resumed:
        finish(run, 300)
    assert kinds_in("r") == FLICKERS


def test_lost_events_of_species_are_found_again():
    run = make_run("r", 40, {"measure_every": 4, "births": False}, **LIVELY)
    run.events.unlink()
    assert kinds_in("r") == [(17, "rise"), (25, "transition")]


def test_births_can_be_switched_off_and_are_then_found_by_replay():
    cli("run", "r", *FLICKERING_FLAGS, "--no-births", "--epochs", 220)
    assert "not watched for births" in output_of("story", "r") and story_of("r") == []
    assert "give --births" in refusal("run", "r", "--until-birth")
    cli("run", "r", "--births", "--epochs", 300)
    assert kinds_in("r") == FLICKERS


def test_until_birth_stops_at_the_birth_that_reaches_the_bar():
    cli("run", "r", *FLICKERING_FLAGS, "--until-birth")
    assert reached("r") == 73
    cli("run", "r", "--epochs", 150)
    assert "179" in cli("run", "r", "--until-birth").stdout and reached("r") == 179
    weak = (*FLICKERING_FLAGS[:-1], 29)  # its birth in epoch 80 scores 11
    cli("run", "low", *weak, "--until-birth")
    cli("run", "high", *weak, "--until-birth", "--birth-score", 16, "--epochs", 81)
    assert reached("low") == 80
    assert reached("high") == 81 and "scores 16 or more" in output_of("story", "high")
    assert "1 to 16" in refusal("run", "x", *FLICKERING_FLAGS, "--birth-score", 17)
    assert "no meaning" in refusal("run", "x", "--lang", "bff_long", "--until-birth")
    assert not Path("x").exists()


def test_a_fork_tells_no_birth_for_the_life_that_it_was_given():
    make_run("r", 300, **FLICKERING)
    cli("run", "f", "--load", "r", "--load-epoch", 88, "--epochs", 300)
    assert kinds_in("f") == [FLICKERS[1], (129, "fall"), *FLICKERS[2:]]
    told = " ".join(output_of("story", "f").split())
    assert re.search(r'forked from r at epoch 88\. It began with \d+% "LD PUSH".* entropy', told)


def test_the_story_between_checkpoints_is_told_only_if_they_join():
    save_checkpoints("ck", *(soup_at(World(**LIVELY), epoch) for epoch in (5, 40)))
    for seed in (26, 1):
        cli("run", f"r{seed}", "--load", "ck", "--seed", seed, "--epochs", 41)
    assert "rise" in dict(kinds_in("r26")).values() or (40, "takeover") in kinds_in("r26")
    assert all(epoch >= 40 for epoch, _ in kinds_in("r1"))


def test_following_prints_events_as_they_come():
    cli("run", "r", *FLICKERING_FLAGS, "--detach")
    command = [SOUPSCOPE, "story", "r", "--follow", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as follower:
        events = [json.loads(follower.stdout.readline()) for _ in FLICKERS]
        assert follower.poll() is None
        cli("stop", "r")
        assert b"not running" in follower.communicate()[1] and follower.returncode == 0
    assert [(event["epoch"], event["kind"]) for event in events] == FLICKERS


def test_a_film_is_under_a_minute_however_long_the_story():
    make_run("r", 900, **FLICKERING)
    assert len(story_of("r")) > 6
    cli("story", "r", "-o", "f.cast")
    _, *rows = map(json.loads, Path("f.cast").read_text().splitlines())
    marks = [text for _, code, text in rows if code == "m"]
    assert rows[-1][0] < 60 and len(marks) == 6
    assert set(marks) <= {f"{kind} at epoch {epoch}" for epoch, kind in kinds_in("r")}
    assert "contradicts" in refusal("story", "r", "-o", "g.cast", "--json")


def test_species_in_the_census_their_origin_and_their_tree():
    run = make_run("r", 200, {"measure_every": 16}, **BORN)
    rise = next(event for event in story_of("r") if event["kind"] in ("rise", "takeover"))
    census = json.loads(output_of("census", "r", "--epoch", rise["epoch"], "--json"))
    shares = {each["name"]: each["share"] for each in census["species"]}
    assert shares[rise["species"]] == pytest.approx(rise["share"], abs=0.05)

    def species_at(epoch, slot):
        program = Replayer(run).snapshot(epoch).programs[slot].tobytes()
        return species_of(run.world.language, program, run.world.steps)

    origin = json.loads(output_of("origin", "r", "--species", rise["species"], "--json"))
    assert species_at(origin["epoch"], origin["slot"]) == rise["species"]
    assert (origin["kind"], origin["epoch"]) == ("given", 0)  # a forerunner in the noise
    assert "none of" in refusal("origin", "r", "--species", "HALT")

    cli("export", "r", "-o", "tree.csv", "--tree")
    with Path("tree.csv").open() as file:
        taxa = {int(row["id"]): row for row in csv.DictReader(file)}
    assert (str(origin["epoch"]), rise["species"]) in [
        (row["origin_time"], row["name"]) for row in taxa.values()
    ]
    for row in taxa.values():
        assert species_at(int(row["origin_time"]), int(row["slot"])) == row["name"]
        for parent in json.loads(row["ancestor_list"]):
            assert int(taxa[parent]["origin_time"]) < int(row["origin_time"])


def test_a_run_that_cannot_be_written_is_still_told():
    run = make_run("r", 300, **FLICKERING)
    run.watch.unlink()
    run.events.unlink()
    run.story.mkdir()  # which even root cannot write to as a file
    assert kinds_in("r") == FLICKERS


def test_a_sweep_records_first_births_and_can_stop_at_them():
    flags = (*FLICKERING_FLAGS[:-2], "--seeds", "6,163,205", "--epochs", 100)
    for name, stop in (("whole", ()), ("stopped", ("--until-birth",))):
        cli("sweep", name, *flags, *stop)
        rows = csv.DictReader(output_of("report", name, "--csv").splitlines())
        found = [(row["birth_epoch"], row["birth_censored"], row["epochs"]) for row in rows]
        ends = ("87", "73") if stop else ("100", "100")
        assert found == [("", "1", "100"), ("87", "0", ends[0]), ("73", "0", ends[1])]
    assert "Time to first birth" in output_of("report", "stopped")
    cli("sweep", "stopped", "--seeds", 0)
    assert json.loads(Path("stopped/results.jsonl").read_text().splitlines()[-1])["epochs"] == 45


def test_entropy_with_no_replicator_is_not_announced_as_life():
    make_run("r", 1, **PRESETS["8080-long"].options)
    (event,) = story_of("r")
    assert event["kind"] == "transition" and "no replicator is in sight" in event["sentence"]


def species_events(epochs, **world):
    make_run("r", epochs, **world)
    return [(event["kind"], event.get("species")) for event in story_of("r")]


@pytest.mark.slow
def test_seed_0_tells_why_it_fell_who_won_the_balance_and_the_drift():
    make_run("r", 5200, seed=0)
    story = story_of("r")
    told = {event["kind"]: event for event in story}
    assert len(story) <= 14
    assert "Zeros in its partners stop it" in told["fall"]["sentence"]
    assert "Zeros in a partner stop [,}<]" in told["takeover"]["sentence"]
    assert "whichever goes first wins" in told["balance"]["sentence"]
    assert "What moved is byte entropy" in told["drift"]["sentence"]
    assert any(event["facts"].get("fell_at") == told["fall"]["epoch"] for event in story)


@pytest.mark.slow
def test_seed_38_tells_why_its_replicator_stays_rare():
    make_run("r", 1000, seed=38)
    (spread,) = (event for event in story_of("r") if event["kind"] == "spread")
    assert "Against its broken copies whichever goes first wins" in spread["sentence"]


@pytest.mark.slow
def test_seed_0_is_told_in_ten_events_and_the_same_by_replay():
    events = species_events(3200, seed=0)
    assert len(events) <= 10 and kinds_in("r")[0] == (2355, "birth")
    assert events.index(("fall", "[,}<]")) < events.index(("takeover", "[<,}]"))
    told = story_of("r")
    as_first_released(Path("r"))
    assert story_of("r") == told


def as_first_released(path):
    rows = unchecked_rows(path / "measures.jsonl")
    lines = [json.dumps({key: row[key] for key in row if key != "species"}) + "\n" for row in rows]
    (path / "measures.jsonl").write_text("".join(lines))
    for name in ("events.jsonl", "watch.json"):
        (path / name).unlink()


@pytest.mark.parametrize(("world", "epochs"), [(FLICKERING, 300), (LIVELY, 40)])
def test_a_run_of_the_first_release_gets_the_same_story_by_replay(world, epochs):
    make_run("r", epochs, {"measure_every": 4}, **world)
    told = story_of("r")
    as_first_released(Path("r"))
    assert story_of("r") == told and len(told) > 1
    shutil.rmtree("r/keyframes")
    assert story_of("r") == told


@pytest.mark.slow
def test_the_z80_tells_of_push_and_then_ldir():
    events = species_events(2561, **PRESETS["z80"].options)
    risen = [species for kind, species in events if kind in ("rise", "takeover")]
    assert "PUSH" in risen[0] and "LDIR" in risen[-1]


@pytest.mark.slow
@pytest.mark.parametrize("world", [{"seed": 1}, {"lang": "subleq"}])
def test_where_nothing_takes_over_none_is_claimed(world):
    assert "takeover" not in dict(species_events(2000, **world))


def as_if_killed(run, last_look):
    """As an engine leaves a run if it dies long after the last look that it saved."""
    saved = make_run("saved", last_look, **vars(run.world))
    shutil.copy(saved.events, run.events)
    write_watch(run, replace(read_watch(saved), is_open=True))


def test_after_a_kill_the_rest_of_the_story_is_found_by_replay_and_not_kept():
    run = make_run("r", 300, **FLICKERING)
    told = story_of("r")
    as_if_killed(run, 80)
    assert story_of("r") == told and not run.story.exists()
    assert [
        json.loads(line)["epoch"] for line in output_of("story", "r", "-f", "--json").splitlines()
    ] == [epoch for epoch, _ in FLICKERS]


def test_a_running_story_says_how_far_births_are_known():
    run = make_run("r", 3, num=2)
    with claim(run):
        for watched, words in ((769, "known only up to epoch 769."), (1290, "")):
            write_status(run, Status(Phase.RUNNING, epoch=1300, watched_epoch=watched))
            assert cli("story", "r", "--json").stderr.strip().endswith(words)
            assert ("known only up to epoch" in output_of("story", "r")) == bool(words)


def test_an_engine_tells_how_far_it_has_watched():
    assert read_status(make_run("r", 30, num=2)).watched_epoch == 30
    assert read_status(make_run("n", 30, {"births": False}, num=2)).watched_epoch is None


def test_a_story_ends_with_how_things_stand():
    make_run("r", 40, {"measure_every": 4}, **LIVELY)
    measures = open_run("r").measures()
    share = measures["species"][-1]["[{.>]"]
    told = " ".join(output_of("story", "r").split())
    assert f"At epoch 40 it has {share:.0%} [{{.>]" in told
    assert f"entropy {measures['higher_entropy'][-1]:.2f}. As for [{{.>]: " in told
    assert told.endswith("when second.")


def test_the_story_the_origin_and_the_tree_agree_on_each_birth():
    run = make_run("r", 280, **FLICKERING)
    births = [event for event in story_of("r") if event["kind"] == "birth"]
    cli("export", "r", "-o", "tree.csv", "--tree")
    taxa = list(csv.DictReader(Path("tree.csv").read_text().splitlines()))
    assert len(births) == len(taxa) == 3
    for birth, taxon in zip(births, taxa, strict=True):
        place = ("--epoch", birth["epoch"], "--slot", birth["slot"])
        origin = json.loads(output_of("origin", "r", *place, "--json"))
        assert all(origin[key] == birth[key] for key in ("epoch", "slot", "pair", "score", "cause"))
        # A species can be a little older than its first replicator.
        assert taxon["name"] == birth["species"]
        epoch = int(taxon["origin_time"])
        assert 0 <= birth["epoch"] - epoch < 48
        parents = list(Replayer(run).meeting(epoch, int(taxon["slot"])).slots)
        programs = Replayer(run).snapshot(epoch - 1).programs[parents]
        assert taxon["name"] not in species_of_each(run.world.language, programs, run.world.steps)


def test_the_loop_of_any_generation_finds_its_species():
    plant = b" [{.>]".ljust(32) + b" [{..>]".ljust(32)[::-1]
    make_run("r", 9, {"measure_every": 4}, num=64, plant=plant, plant_at="0-15")
    found = [
        json.loads(output_of("origin", "r", "--species", name, "--json"))
        for name in ("[{..>]", "[{.>]")
    ]
    assert found[0] == found[1] and found[0]["species"] == "[{.>]"
