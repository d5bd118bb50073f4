"""Shrinking a replicator, and mending a program that is none."""

import numpy as np
import pytest

from soupscope.core import InputError, explain, replication_score
from soupscope.core.findings.change_wording import mends_sentence
from soupscope.core.findings.knockouts import Knockouts
from soupscope.core.findings.mends import Mend, Mends, mends_of, quick_mends_of
from soupscope.core.findings.score import replicates
from soupscope.core.findings.shrink import shrink
from soupscope.core.languages import get_language
from specimens import BIRTH, FIRST_KIND, PARASITE, is_earned

BFF = get_language("bff_noheads")


def example(lang, name):
    language = get_language(lang)
    return language.examples[name].ljust(language.program_size, b"\0")


@pytest.mark.parametrize(
    ("lang", "program", "budget", "most"),
    [
        ("bff_noheads", example("bff_noheads", "paper"), 8192, 9),
        ("bff_noheads", FIRST_KIND, 8192, 9),
        ("forthtrivial", example("forthtrivial", "handmade"), 8192, 4),
        ("z80", example("z80", "ldir")[:4] + bytes(range(1, 13)), 256, 4),
        ("rsubleq4", example("rsubleq4", "paper"), 60_000, 21),
    ],
    ids=["paper", "evolved", "forth", "z80", "subleq"],
)
def test_a_shrunk_program_replicates_and_scores_no_less(lang, program, budget, most):
    language = get_language(lang)
    bests = []
    shrunk = shrink(language, program, budget, on_best=bests.append)
    before = replication_score(lang, program, budget)
    for best in bests:
        assert replication_score(lang, best.program, budget) == best.score >= before
        assert replicates(language, best.program, budget)
        assert best.working == sum(byte != language.inert_byte for byte in best.program)
    lengths = [best.working for best in bests]
    assert lengths == sorted(set(lengths), reverse=True)
    assert (bests[0].program, bests[-1].program) == (program, shrunk.program)
    assert shrunk.working <= most < shrunk.working_before == lengths[0]


def test_shrinking_keeps_the_score_that_stripping_loses():
    program = example("bff_noheads", "mirror")
    assert Knockouts(BFF, program, 8192).stripped()[1] == 51
    shrunk = shrink(BFF, program, 8192)
    assert shrunk.score == 64 and shrunk.working < shrunk.working_before
    assert not shrunk.is_spent
    with pytest.raises(InputError, match="no replicator"):
        shrink(BFF, PARASITE, 8192)


def test_the_work_is_counted_so_that_cores_make_no_difference(monkeypatch):
    z80 = get_language("z80")
    monkeypatch.setattr("soupscope.core.findings.shrink._ALLOWED_STEPS", 100_000_000)
    shrunk = shrink(z80, example("z80", "push"), 256)
    monkeypatch.setattr("soupscope.core.findings.shrink.usable_cores", lambda: 1)
    assert shrunk.is_spent and shrunk == shrink(z80, example("z80", "push"), 256)


@pytest.mark.parametrize(
    ("lang", "program", "has_any"),
    [
        ("bff_noheads", PARASITE, True),
        ("bff_noheads", BIRTH[:64], False),
        ("forthtrivial", example("forthtrivial", "printed"), True),
        ("z80", bytes.fromhex("1e10edff").ljust(16, b"\0"), True),
    ],
)
def test_the_mends_are_what_scoring_every_mutant_finds(lang, program, has_any):
    language = get_language(lang)
    expected = {}
    for position, value in np.ndindex(len(program), 256):
        mutant = program[:position] + bytes([value]) + program[position + 1 :]
        score = replication_score(lang, mutant)
        if score >= 5 and is_earned(language, mutant, score, language.step_budget):
            expected[position, value] = score
    mends = mends_of(language, program, language.step_budget)
    listed = {
        (position, value): row.score
        for row in mends.rows
        for position in row.positions
        for value in row.values
    }
    assert listed == expected and mends.working == len(expected) and bool(expected) == has_any
    scores = [replication_score(lang, row.applied_to(program)) for row in mends.rows]
    assert scores == [row.score for row in mends.rows] == sorted(scores, reverse=True)


def test_mends_that_are_given_up_are_not_called_none():
    assert quick_mends_of(BFF, PARASITE, 8192, seconds=-1) is None
    assert explain("bff_noheads", PARASITE, 20_000)["mends"] is None


INERT = tuple(sorted(set(range(1, 256)) - set(b"[]{}<>+-.,")))


@pytest.mark.parametrize(
    ("positions", "values", "phrase"),
    [
        ((0,), INERT, "byte 64 to any inert byte scores"),
        ((0,), (*INERT, ord("+")), "to any inert byte or + scores"),
        ((0,), INERT[1:], "to 0x02 or 243 others scores"),
        ((0,), tuple(set(range(256)) - set(b"[]")), "to any other byte but ] scores"),
        ((1, 2, 3, 9), (ord("]"),), "one of bytes 65-67, 73 to ] scores"),
    ],
)
def test_values_and_places_that_do_the_same_are_named_together(positions, values, phrase):
    mends = Mends(b"[".ljust(64), (Mend(positions, values, 64, values[0]),))
    assert phrase in mends_sentence(BFF, mends, "B", 64)
