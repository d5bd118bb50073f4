"""Reasons, held to whole epochs and to experiments that take the cause away."""

from copy import copy

import numpy as np
import pytest
from broken_soups import HOST, NO_BRACKET, OTHER_HOST
from fact_checks.reasons import (
    advance_with_first_move,
    advance_without,
    left_by_side,
    members_after,
    share_of,
)

from soupscope.core import Soup, World
from soupscope.core.events.causes import reason_for
from soupscope.core.events.evidence import Evidence
from soupscope.core.events.reasons import Course, Question, reason_sentences
from soupscope.core.findings.species import species_of
from soupscope.core.measures.measure import Kin
from soupscope.core.measures.meeting_samples import sample_meetings
from soupscope.core.simulation.meetings import next_meeting
from soupscope.core.simulation.soup import snapshot_of
from specimens import HOST as PARASITE_HOST
from specimens import PARASITE, ancestors_in


def mirrored(half):
    return half.ljust(32, b"a") + half.ljust(32, b"a")[::-1]


STOPPED_BY_ZERO = mirrored(b"<[,}<]")
STOPPED_BY_ONE = mirrored(b"<-[,}<-,}<-]")
"""It tests some of its partner's bytes after taking one from them."""
UNSTOPPED = mirrored(b"[<,}]")


def soup_of(*groups, litter=None, **world):
    """Each group is a count and a program. The rest is noise, a tenth of it `litter`."""
    soup = Soup(World(**(world or {"num": 1024}), mutation_prob=0))
    chance = np.random.default_rng(soup.world.seed)
    if litter is not None:
        soup.programs[chance.random(soup.programs.shape) < 0.1] = litter
    programs = [list(program) for count, program in groups for _ in range(count)]
    soup.programs[chance.permutation(soup.world.num)[: len(programs)]] = programs
    return soup


def name_of(program, language=None):
    language = language or World().language
    return species_of(language, program, language.step_budget)


def asked(soup, species, course, other=None):
    question = Question(species, course, other=other)
    samples = [sample_meetings(snapshot_of(soup), 4096)]
    reason = reason_for(soup.world, question, Evidence(soup.world, samples).meetings_for(question))
    return reason, " ".join(reason_sentences(reason, question, soup.world.language))


@pytest.mark.parametrize(
    ("program", "byte", "words"),
    [(STOPPED_BY_ZERO, 0, "Zeros in its partners"), (STOPPED_BY_ONE, 1, "Bytes of 0x01 in its")],
    ids=["zero", "one"],
)
def test_what_poisons_a_species_is_found_whatever_byte_it_is(program, byte, words):
    soup = soup_of((200, program), litter=byte)
    species = name_of(program)
    reason, told = asked(soup, species, Course.SHRINKS)
    obstacle = reason.obstacle
    assert obstacle.byte == byte and "]" in obstacle.instructions and words in told
    as_a, _ = left_by_side(copy(soup), species, "")
    assert obstacle.copying == pytest.approx(np.mean(as_a == 2), abs=0.02)

    tape = bytes.fromhex(obstacle.example.tape)
    assert tape == next_meeting(snapshot_of(soup), obstacle.example.slot).tape
    cleared = tape[:64] + tape[64:].replace(bytes([byte]), b" ")
    assert members_after(soup.world, tape, species) < 2
    assert members_after(soup.world, cleared, species) == 2

    spared = copy(soup)
    for _ in range(6):
        soup.advance()
        advance_without(spared, species, byte)
    assert share_of(spared, species) > 2 * share_of(soup, species)


def test_a_winner_is_set_beside_the_rival_that_is_poisoned():
    soup = soup_of((200, STOPPED_BY_ZERO), (200, UNSTOPPED), litter=0)
    reason, told = asked(soup, "[<,}]", Course.GROWS)
    obstacle = reason.obstacle
    assert (obstacle.species, obstacle.byte, obstacle.spared) == ("[,}<]", 0, "[<,}]")
    assert obstacle.loss > 0.4 and obstacle.spared_loss < 0.05
    assert f"stop [,}}<] at its ] in {obstacle.loss:.0%} of the meetings" in told


def test_what_hinders_a_flourishing_rival_as_much_is_no_cause_of_a_fall():
    twin = mirrored(b"<[},<]")
    soup = soup_of((200, STOPPED_BY_ZERO), (200, twin), litter=0)
    assert asked(soup, "[,}<]", Course.SHRINKS)[0].obstacle
    assert not asked(soup, "[,}<]", Course.SHRINKS, Kin(name_of(twin)))[0].obstacle


@pytest.mark.parametrize(
    "world",
    [
        {"num": 1024},
        {"grid": (48, 48)},
        {"lang": "forthtrivial", "num": 1024},
        {"lang": "rsubleq4", "num": 1024},
        {"lang": "z80", "grid": (32, 32)},
    ],
    ids=str,
)
def test_a_gain_has_the_figures_of_the_whole_epoch(world):
    language = World(**world).language
    examples = [*language.examples.values(), *ancestors_in(language)]
    padded = (each.ljust(language.program_size, b"\0") for each in [HOST, *examples])
    program = next(p for p in padded if len(p) == language.program_size and name_of(p, language))
    species = name_of(program, language)
    soup = soup_of((World(**world).num // 3, program), **world)
    reason, told = asked(soup, species, Course.GROWS)
    (exchange,) = reason.exchanges
    example = exchange.example
    meeting = next_meeting(snapshot_of(soup), example.slot)
    assert example.meeting(soup.world.steps) == meeting
    assert members_after(soup.world, meeting.tape, species) == 2
    as_a, as_b = left_by_side(soup, species, "")
    assert exchange.partner is None and exchange.meetings == len(as_a) + len(as_b)
    assert (exchange.as_a, exchange.as_b) == pytest.approx((as_a.mean(), as_b.mean()), abs=1e-4)
    assert told.startswith(
        f"It gains on programs of no species: a meeting leaves {as_a.mean():.2f}"
    )


@pytest.mark.parametrize("seed", range(6))
def test_no_cause_is_given_to_a_change_that_is_only_chance(seed):
    soup = soup_of((512, HOST), (512, OTHER_HOST), num=1024, seed=seed)
    for course in (Course.GROWS, Course.SHRINKS):
        reason, told = asked(soup, "[}<,]", course)
        assert not reason.is_found and told.startswith("No cause was found")


def test_a_balance_is_held_by_who_goes_first_and_ends_when_that_is_rigged():
    soup = soup_of((200, HOST), (824, OTHER_HOST))
    reason, told = asked(soup, "[}<,]", Course.HOLDS, Kin("[{.>]"))
    assert told.startswith("Against [{.>] whichever goes first wins, so it gains no clear edge")
    as_a, as_b = left_by_side(copy(soup), "[}<,]", "[{.>]")
    assert (reason.exchanges[0].as_a, reason.exchanges[0].as_b) == (as_a.mean(), as_b.mean())
    for _ in range(5):
        advance_with_first_move(soup, "[}<,]")
    assert share_of(soup, "[}<,]") > 0.9


def test_an_uneven_balance_owns_up_to_what_it_cannot_explain():
    _, told = asked(soup_of((200, HOST)), "[}<,]", Course.HOLDS, Kin())
    assert "It gains on" in told and told.endswith("Nothing was found that makes up for this.")


@pytest.mark.parametrize(
    ("host", "guest", "words"),
    [
        (PARASITE_HOST, PARASITE, "16 of 16 broken copies tried are parasites"),
        (HOST, NO_BRACKET.replace(b"[", b"z"), "Of 16 broken copies tried, none is a parasite."),
    ],
    ids=["parasites", "harmless"],
)
def test_broken_copies_are_called_parasites_only_if_they_are(host, guest, words):
    filler = b" " * 10 + bytes(range(130, 152))
    host, guest = (
        bytes(filler[min(at, 63 - at)] if byte == 32 else byte for at, byte in enumerate(each))
        for each in (host, guest)
    )
    species = name_of(host)
    soup = soup_of((512, host), (512, guest))
    assert words in asked(soup, species, Course.SHRINKS, Kin(species, is_broken=True))[1]


def test_an_obstacle_is_no_cause_of_a_fall_where_the_meetings_make_a_gain():
    # An unmatched bracket ends a run at once, so that a member loses nothing by going second.
    soup = soup_of((300, STOPPED_BY_ZERO), (362, b"]" * 64), (362, b"]" * 63 + b"\0"))
    assert asked(soup, "[,}<]", Course.HOLDS, Kin())[0].obstacle
    assert not asked(soup, "[,}<]", Course.SHRINKS)[0].is_found


@pytest.mark.parametrize("num", [1024, 8200, 16_384, 24_576, 40_000])
def test_no_meeting_is_sampled_twice(num):
    pairs = sample_meetings(snapshot_of(Soup(World(num=num))), 4096).pairs
    assert len(set(pairs.tolist())) == len(pairs) >= min(num // 2, 3000)
