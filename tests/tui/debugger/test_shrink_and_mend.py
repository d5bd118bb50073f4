"""Shrinking and mending, by keys and by `explain`."""

import json
import threading

import pytest

from screens import words
from soupscope.core import explain, replication_score
from soupscope.core.debugging.loading import read_pair
from soupscope.core.findings import shrink
from soupscope.core.languages import get_language
from soupscope.tui.app.jobs import Lane
from soupscope.tui.debugger import findings
from soupscope.tui.debugger.screen import DebuggerScreen
from soupscope.tui.scripting.stage import staged
from specimens import BIRTH, FIRST_KIND, HOST, PARASITE
from support import FLICKERING, asynchronous, make_run, output_of, refusal

BFF = get_language("bff_noheads")


def debugging(a, b=None):
    a, b = (f"hex:{each.hex()}" if isinstance(each, bytes) else each for each in (a, b))
    return staged(lambda: DebuggerScreen(read_pair(a, b, BFF, 8192)))


@asynchronous
async def test_a_strip_that_costs_score_points_to_shrinking():
    async with debugging("mirror") as stage:
        original = stage.screen.pair.tape
        assert "a score of 51, down from 64. Z on the original" in await words(stage, "*")
        assert "There may be a shorter one" in await words(stage, "u", "Z")
        assert replication_score("bff_noheads", stage.screen.pair.half(0)) == 64
        assert stage.screen.pair.tape != original
        assert "Found nothing shorter" in await words(stage, "Z")
        await words(stage, "u")
        assert stage.screen.pair.tape == original
        assert "no replicator" in await words(stage, "j", "Z")


@asynchronous
async def test_escape_stops_a_shrink_and_keeps_its_best(monkeypatch):
    has_paused = threading.Event()
    may_go_on = threading.Event()
    bests = []
    real = shrink.shrink

    def pausing(language, program, budget, progress, on_best):
        def keep(best):
            on_best(best)
            bests.append(best)
            if len(bests) == 2:
                has_paused.set()
                may_go_on.wait(60)

        return real(language, program, budget, progress, keep)

    def threaded(self, *arguments, start=findings.Findings.__init__):
        start(self, *arguments)
        self.shrinking = Lane(False, pytest.fail)

    monkeypatch.setattr(shrink, "shrink", pausing)
    monkeypatch.setattr(findings.Findings, "__init__", threaded)
    async with debugging(FIRST_KIND) as stage:
        await words(stage, "Z")
        assert has_paused.wait(60)
        best = bests[1]
        text = await words(stage, "l")
        assert f"{best.working} bytes so far, score {best.score}" in text and "esc stop" in text
        assert "Stopped. Shrank A from 64 working bytes" in await words(stage, "escape")
        may_go_on.set()
        assert stage.screen.pair.half(0) == best.program
        await words(stage, "u")
        assert stage.screen.pair.half(0) == FIRST_KIND
        stage.screen.findings.shrinking.close()


@asynchronous
async def test_the_landscape_of_either_program_lists_its_mends():
    async with debugging(BIRTH[:64], PARASITE) as stage:
        assert "None of the 16,320 single changes to A" in await words(stage, "6", "enter")
        text = await words(stage, "j")
        assert "50 of the 16,320 single changes to B" in text
        assert "scores 64 one of bytes 71-120 to ]" in text
        assert "Byte 71 is now ], so B replicates" in await words(stage, "enter")
        assert replication_score("bff_noheads", stage.screen.pair.half(1)) == 64
        await words(stage, "u")
        assert stage.screen.pair.tape == BIRTH[:64] + PARASITE


def test_explain_shrinks_when_asked():
    printed = json.loads(output_of("explain", "mirror", "--shrink", "--json"))["shrunk"]
    program = bytes.fromhex(printed["program"])
    assert printed == explain("bff_noheads", "mirror", shrink=True)["shrunk"]
    assert printed["score"] == replication_score("bff_noheads", program) == 64
    assert printed["working_after"] == 64 - program.count(b" ") < printed["working_before"] == 12
    assert f"hex:{program.hex()}" in output_of("explain", "mirror", "--shrink")
    assert "contradicts" in refusal("explain", "paper", "--shrink", "-o", "x.cast")
    assert explain("forth_long", "paper", shrink=True)["not_shrunk"] == "a long tape has no scores"


def test_explain_mends_a_program_that_is_no_replicator():
    found = explain("bff_noheads", PARASITE, shrink=True)
    assert (found["shrunk"], found["not_shrunk"]) == (None, "A is no replicator")
    (change,) = found["mends"]["changes"]
    assert found["mends"]["working"] == len(change["positions"]) == 50
    assert replication_score("bff_noheads", bytes.fromhex(change["program"])) == change["score"]
    assert "mends" not in explain("bff_noheads", HOST)
    text = " ".join(output_of("explain", f"hex:{PARASITE.hex()}").split())
    assert "make it a replicator: one of bytes 7-56 to ] scores 64." in text


def test_the_origin_tells_how_near_the_parents_were_to_life():
    make_run("r", 74, **FLICKERING)
    birth = ("origin", "r", "--epoch", 73, "--slot", 10)
    parents = json.loads(output_of(*birth, "--json"))["parents"]
    counts = []
    for parent in parents:
        mends = explain("z80", bytes.fromhex(parent["program"]))["mends"]
        counts.append(f"{mends['working']} in slot {parent['slot']}")
    assert len(counts) == 2 and f"make a replicator: {', '.join(counts)}." in output_of(*birth)


def test_padding_is_not_told_as_code_that_was_shrunk():
    program = "push 0 dup copyB inc jump -3"
    text = " ".join(output_of("explain", program, "--lang", "forthtrivial", "--shrink").split())
    assert "Shrank A from 5 bytes and 59 trailing zeros to 4 working bytes" in text
