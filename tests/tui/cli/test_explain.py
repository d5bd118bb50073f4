import json
from pathlib import Path

import pytest

from specimens import BIRTH, FIRST_KIND, HOST, PARASITE
from support import PAPER, cli, output_of, refusal


def hexed(*programs):
    return [f"hex:{program.hex()}" for program in programs]


def explained(*arguments):
    lines = output_of("explain", *arguments).splitlines()
    assert len(lines) < 24 and max(map(len, lines)) <= 80
    return " ".join(" ".join(lines).split())


def test_the_json_of_the_papers_replicator():
    loop = {"code": "[{.>]", "opens": 1, "closes": 5, "head0": 1, "head1": -1, "laps": 2047}
    found = json.loads(output_of("explain", "paper", "--json"))
    assert [line["text"] for line in found.pop("listing")] == [f"db ${byte:02X}" for byte in PAPER]
    assert found == {
        "lang": "bff_noheads",
        "score": 64,
        "species": "[{.>]",
        "essential": [2, 3, 4, 5, 58, 59, 60, 61],
        "weakness": None,
        "loops": [{**loop, "first_step": 3, "last_step": 8192}],
    }
    found = json.loads(output_of("explain", *hexed(FIRST_KIND), "--json"))
    assert found["weakness"] == {"step": 32, "position": 127}


def test_on_a_long_tape_only_the_loops_mean_anything():
    found = json.loads(output_of("explain", "--lang", "forth_long", "--json"))
    assert found["score"] is found["essential"] is None and len(found["loops"]) == 1
    assert "to just after themselves, then copies the copy" in explained("--lang", "forth_long")


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        (
            hexed(BIRTH),
            ["every second byte", "a zero of A's", "B is now a replicator: it scores 6"],
        ),
        (
            hexed(HOST, PARASITE),
            ["B is a parasite", "A has no weakness", "as A it copies in 1,000"],
        ),
        (
            hexed(FIRST_KIND),
            ["step 32 tests byte 127", "With a partner of inert bytes: Loop [,}<]"],
        ),
        (["paper", "self", "--lang", "forthtrivial"], ["4 essential bytes", "Both end as they"]),
    ],
)
def test_an_explanation_fits_one_screen(arguments, phrases):
    text = explained(*arguments)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_the_lines_that_run_are_printed():
    assert (
        "* 0 0C copyB ; ran 1,639×, reached from 5 * 1 08 inc ; ran 1,639× * 2 04 dup ; ran 1,638× "
        "3 81 jump +2 ; ran 1,638×, jumps to 5 db $2C ; at 4, not run "
        "* 5 C4 jump -5 ; ran 1,638×, jumps to 0,"
    ) in explained("--lang", "forthtrivial")
    assert "[+0]=[+0]-[+12] ?+4 ; ran only rewritten, 64×" in explained("--lang", "rsubleq4")
    inside = explained("--lang", "z80", "hex:3e7618fd")
    assert "0 3E db $3E ; ran 1× as LD A,$76 1 76 HALT ; ran 1×, reached from 2" in inside


def test_a_meeting_of_a_run_is_tried_against_its_own_soup():
    cli("run", "r", "--num", 64, "--plant", "paper", "--epochs", 3)
    text = explained("--run", "r", "--epoch", 1, "--slot", 0)
    assert "Of 64 meetings with programs of epoch 0" in text


def test_the_summary_of_a_trace_is_its_outline():
    text = " ".join(output_of("trace", *hexed(BIRTH), "--summary").split())
    assert "22-2,748 Loop [,},}<], closed by a ] in B" in text and "49 laps from [ at 68" in text


def test_the_replay_has_a_marker_at_each_loop_and_hurries_dull_laps():
    cli("explain", *hexed(BIRTH), "-o", "birth.cast")
    events = [json.loads(line) for line in Path("birth.cast").read_text().splitlines()[1:]]
    markers = [text for _, kind, text in events if kind == "m"]
    assert markers == ["Loop [,},}<], from step 22", "Loop [,}<], from step 2,754"]
    assert "Hurrying" in "".join(text for _, _, text in events)
    assert "Result: B is now a replicator" in "".join(text for _, _, text in events)
    assert "contradicts" in refusal("explain", "paper", "--json", "-o", "x.cast")
