"""Listings, held to a check written apart."""

import pytest
from fact_checks.listings import check_lines, read, steps_of

from soupscope.core import read_program
from soupscope.core.debugging.listing import lines_of, lines_run_beyond, program_lines
from soupscope.core.debugging.loading import read_pair
from soupscope.core.debugging.pair import Pair
from soupscope.core.languages import LANGUAGES, get_language
from soupscope.core.programs.instructions import has_listing
from soupscope.core.support.randomness import random_bytes

LISTED = [name for name in LANGUAGES if has_listing(get_language(name))]
SEEDS = 12
STEPS = 300


def pairs_of(language):
    for example in language.examples:
        yield read_pair(example, None, language, STEPS)
        yield read_pair(example, "random", language, STEPS)
    size = language.tape_size
    pool = language.habitat.byte_pool
    for seed in range(SEEDS):
        drawn = bytes(pool[draw % len(pool)] for draw in random_bytes(seed, 256))
        entry = (0, 1000, size - 5)[seed % 3] if size > 256 else 0
        yield Pair(language, (drawn * 256)[:size], STEPS, entry=entry)


@pytest.mark.parametrize("lang", LISTED)
def test_lines_begin_where_the_run_enters_and_count_what_it_did(lang):
    language = get_language(lang)
    size = language.program_size
    for pair in pairs_of(language):
        trace = pair.run()
        steps = steps_of(pair)
        own = program_lines(trace)
        assert b"".join(line.code for line in own) == read(pair.tape, pair.entry, size)
        shown = [(pair.entry + at) % len(pair.tape) for at in range(2 * size)]
        check_lines(language, steps, pair.tape, own, shown[:size])

        ran = {at for at, code, _ in steps if read(pair.tape, at, len(code)) == code}
        printed = own + lines_run_beyond(trace)
        check_lines(language, steps, pair.tape, printed, ran)
        assert {line.position for line in printed if line.runs} == ran

        for moment in (trace.length // 2, trace.length):
            tape = trace.tapes[moment]
            lines = lines_of(trace, tape, pair.entry, 2 * size, may_overlap=True)
            check_lines(language, steps, tape, lines, shown)
            assert not any(line.whole and line.runs for line in lines)


def test_code_that_is_rewritten_before_it_runs_is_not_credited():
    # It stores a HALT over the INC B that follows.
    pair = read_pair("hex:3e7632050004", None, get_language("z80"), STEPS)
    line = program_lines(pair.run())[2]
    assert (line.position, line.text, line.runs, line.rewritten_runs) == (5, "INC B", 0, 1)


def test_a_run_of_no_steps_is_listed_too():
    trace = read_pair("ldir", None, get_language("z80"), 0).run()
    assert [line.text for line in program_lines(trace)[:2]] == ["LD E,$10", "LDIR"]
    assert lines_run_beyond(trace) == []


@pytest.mark.parametrize("lang", [*LISTED, "bff_noheads"])
def test_the_listing_of_a_run_assembles_back_to_its_program(lang):
    for pair in pairs_of(get_language(lang)):
        lines = program_lines(pair.run())
        program = b"".join(line.code for line in lines)
        for separator in ("\n", " ; "):
            text = separator.join(line.text for line in lines)
            assert read_program(lang, f"asm:{text}") == program


def test_a_listing_of_bff_is_not_taken_for_inert_text():
    assert read_program("bff_noheads", "db $5B ; db $2E\ndb $5D") == b"[.]"
