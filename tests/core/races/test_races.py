from itertools import permutations, product
from statistics import mean

import numpy as np
import pytest
from fact_checks.races import recount
from msgspec.structs import replace

from soupscope.core import Soup, World
from soupscope.core.debugging.trace import Trace
from soupscope.core.findings.profiles import profile_of
from soupscope.core.findings.score import are_replicators
from soupscope.core.findings.species import species_of_each
from soupscope.core.languages import get_language
from soupscope.core.races.descendants import Descent
from soupscope.core.races.heats import Heat
from soupscope.core.races.intervals import interval_of
from soupscope.core.races.ledger import Encounter, Ledger, tally_of
from soupscope.core.races.negatives import CopyTracingEpochs
from soupscope.core.races.outcome import Verdict, run_race
from soupscope.core.races.plan import RacePlan, race_world
from soupscope.core.races.wording import sentences_of
from soupscope.core.simulation.paired_epochs import PairedEpochs
from soupscope.core.simulation.soup import order_at
from specimens import FIRST_KIND, HOST, NEGATING, PARASITE, SECOND_KIND

BFF = get_language("bff_noheads")
PAPER = BFF.examples["paper"]
FRAIL = BFF.examples["first"]
INERT = b" " * 64
LDIR, PUSH = get_language("z80").examples.values()
IDLE = {"bff_noheads": b"]" * 64, "forthtrivial": b"\xff" * 64, "subleq": b"\1"}
FORTH = get_language("forthtrivial").examples["paper"]


def plan_of(*programs, epochs=12, is_invasion=False, **options):
    world = race_world(options if "grid" in options else {"num": 64, **options})
    whole = tuple(program.ljust(world.language.program_size, b"\0") for program in programs)
    return RacePlan(world, whole, epochs, 12, is_invasion)


def told(outcome):
    return " ".join(sentences_of(outcome, "XYZ"[: len(outcome.standings)]))


@pytest.mark.parametrize(
    "plan",
    [
        plan_of(FRAIL, SECOND_KIND, INERT, epochs=5, num=20, mutation_prob=0.004),
        plan_of(PARASITE, HOST, epochs=5, num=16),
        plan_of(LDIR, PUSH, epochs=5, lang="z80", grid=(5, 4)),
    ],
    ids=["three", "parasite", "grid"],
)
def test_shares_ledger_and_causes_are_those_of_a_recount(plan):
    outcome = run_race(plan)
    shares, left = recount(plan)
    for number, standing in enumerate(outcome.standings):
        assert list(standing.shares) == shares[number]
        assert standing.share == pytest.approx(mean(shares[number]))
        for account in standing.accounts:
            is_own = account.partner == number
            meetings = len(left[number, account.partner, "either"])
            assert account.meetings == meetings // (2 if is_own else 1)
            for side in ["either"] if is_own else ["as_a", "as_b", "either"]:
                counts = left[number, account.partner, side]
                assert getattr(account, side) == (pytest.approx(mean(counts)) if counts else None)
    for cause in outcome.causes:
        assert cause.ahead_leaves == pytest.approx(mean(left[cause.ahead]))
        assert cause.behind_leaves == pytest.approx(mean(left[cause.behind]))


@pytest.mark.parametrize(
    ("program", "options"),
    [
        (PAPER, {}),
        (FIRST_KIND, {"grid": (8, 8)}),
        (PAPER, {"pairing": "cyclic"}),
        (INERT, {}),
        (FORTH, {"lang": "forthtrivial"}),
        (NEGATING, {"lang": "subleq"}),
        (LDIR, {"lang": "z80", "grid": (8, 8)}),
    ],
    ids=["bff", "grid", "cyclic", "inert", "forth", "subleq", "z80"],
)
def test_a_program_draws_with_itself(program, options):
    outcome = run_race(plan_of(program, program, **options))
    assert (outcome.verdict, outcome.winner, outcome.causes) == (Verdict.DRAW, None, ())
    assert told(outcome).startswith("It is a draw")
    first, second = outcome.standings
    assert first.share > 0.25 and second.share > 0.25
    assert (len(set(first.shares)) > 1) == (program != INERT)  # descent drifts, if anything copies


@pytest.mark.parametrize(
    ("lang", "program"), [("bff_noheads", PAPER), ("forthtrivial", FORTH), ("subleq", NEGATING)]
)
def test_a_replicator_beats_what_does_nothing_by_copying_over_it(lang, program):
    outcome = run_race(plan_of(IDLE[lang], program, epochs=30, lang=lang))
    assert outcome.winner == 1 and outcome.standings[1].share > 0.9
    assert Encounter(1, 0, "as_a") in [cause.ahead for cause in outcome.causes]
    assert told(outcome).startswith("Y wins, with ") and "ahead in 12 of 12 seeds" in told(outcome)


def test_the_order_given_changes_nothing():
    results = set()
    for programs in list(permutations((PAPER, FRAIL, SECOND_KIND)))[1:4]:
        outcome = run_race(plan_of(*programs, epochs=3))
        assert [each.profile.program for each in outcome.standings] == list(programs)
        results.add(frozenset((each.profile.program, each.shares) for each in outcome.standings))
    assert len(results) == 1


def test_places_are_shared_equally_and_no_slot_favours_anyone():
    plan = plan_of(PAPER, FRAIL, INERT, grid=(4, 4))
    places = np.array([plan.places(seed) for seed in range(900)])
    assert {tuple(sorted(np.bincount(each))) for each in places} == {(5, 5, 6)}
    assert np.bincount(places.ravel()).tolist() == [4800] * 3
    for contestant in range(3):
        assert np.abs((places == contestant).mean(axis=0) - 1 / 3).max() < 0.06


def test_descendants_are_of_their_founders_species():
    plan = plan_of(FIRST_KIND, SECOND_KIND, num=256)
    heat = Heat(plan, [profile_of(BFF, each, 8192) for each in plan.programs], 0)
    for _ in range(30):
        heat.advance()
    living = heat.programs[are_replicators(BFF, heat.programs, 8192)]
    species = species_of_each(BFF, living, 8192)
    expected = [species.count(name) / 256 for name in ("[,}<]", "[<,}]")]
    assert min(expected) > 0.1 and heat.result().shares.tolist() == expected


def test_working_code_decides_descent_and_a_broken_copy_does_not_count():
    profiles = [profile_of(BFF, program, 8192) for program in (PAPER, INERT)]
    descent = Descent(profiles)
    programs = np.array([list(PAPER)] * 3, np.uint8)
    origins = descent.first_origins(np.array([0, 0, 0]))
    origins[0, 8:56] += 64  # three quarters of it came from the other
    programs[1, list(profiles[0].essential[:2])] = 32
    origins[2] = 10**6  # all made by mutations
    whole, broken = descent.owners(programs, origins)
    assert (whole.tolist(), broken.tolist()) == ([0, 2, 2], [2, 0, 2])


def test_subleq_runs_as_ever_and_its_copies_are_those_that_the_debugger_sees():
    world = World("subleq", 256, mutation_prob=0)
    soup = Soup(world)
    soup.programs[::2, : len(NEGATING)] = list(NEGATING)
    before = soup.programs.copy()
    programs = before.copy()
    origins = np.arange(world.size, dtype=np.uint64).reshape(256, 64)
    pairs = order_at(soup, 0).slots.reshape(-1, 2).tolist()
    CopyTracingEpochs(world, programs).run(0, np.zeros(2, np.int64), origins)
    soup.advance()
    assert np.array_equal(programs, soup.programs)

    a, b = next((a, b) for a, b in pairs if a % 2 == 0 and b % 2)
    seen = Trace(world.language, before[[a, b]].tobytes(), world.steps).final_origins
    copied = {at - 64: origin for at, origin in seen.items() if at >= 64 and origin is not None}
    assert len(copied) > 50
    assert {at: int(origins[b, at]) - 64 * a for at in copied} == copied


def test_an_interval_leaves_out_zero_just_when_flipped_signs_seldom_do_as_well():
    signs = np.array(list(product((-1, 1), repeat=14)))
    rng = np.random.default_rng(0)
    found = []
    for shift in np.linspace(0, 2, 40):
        values = rng.normal(shift, 1, 14)
        chance = np.mean(np.abs(signs @ values) >= abs(values.sum()) - 1e-9)
        if not 0.0005 < chance < 0.002:
            found.append(interval_of(values)[0] > 0)
            assert found[-1] == (chance < 0.001)
    assert 5 < sum(found) < len(found) - 5


def test_a_difference_within_the_noise_is_no_cause():
    def ledger(first_wins):
        """Contestant 0 overwrites 1 in so many of ten meetings, and is overwritten in five."""
        before = np.array([[0, 1]] * 10 + [[1, 0]] * 10)
        tallies = []
        for wins in first_wins:
            after = before.copy()
            after[:wins] = 0
            after[10:15] = 1
            tallies.append([tally_of(before, after, 2)])
        return Ledger(np.array(tallies))

    noisy = ledger([10, 2] * 6)
    steady = ledger([6] * 12)
    assert noisy.accounts(0) == steady.accounts(0)
    assert noisy.causes_of_lead(0, 1) == ()
    found = {cause.ahead.side: cause.ahead_leaves for cause in steady.causes_of_lead(0, 1)}
    assert found == {"as_a": 1.6, "as_b": 0.5}
    assert steady.causes_of_lead(1, 0) == ()


def test_a_win_with_no_cause_says_so():
    outcome = run_race(plan_of(FRAIL, SECOND_KIND, epochs=40, num=128))
    cause = outcome.causes[0]
    assert f"one Y leaves {cause.ahead_leaves:.2f} descendants, and one X leaves " in told(outcome)
    assert "No cause was found" in told(replace(outcome, causes=()))
    assert "No cause" not in told(outcome)


def test_a_win_by_outlasting_is_not_passed_off_as_spreading():
    text = told(run_race(plan_of(FRAIL, bytes(64), epochs=30, num=128)))
    assert text.startswith("Y wins") and "Y does not gain on the 50%" in text
    assert "Meeting its own kind, one Y leaves 1.00" in text


def test_a_draw_names_only_those_that_are_level():
    outcome = run_race(plan_of(PAPER, FRAIL, PAPER, epochs=40, num=510))
    assert outcome.beaten == (1,) and told(outcome).startswith("It is a draw between X and Z: ")


@pytest.mark.parametrize(
    ("few", "many", "verdict", "words"),
    [
        (SECOND_KIND, FRAIL, Verdict.INVADES, "X invades Y: it goes from 3.1% "),
        (FRAIL, SECOND_KIND, Verdict.REPELLED, "X does not invade Y"),
        (PAPER, PAPER, Verdict.UNDECIDED, "X is not shown to invade Y"),
    ],
    ids=["invades", "repelled", "itself"],
)
def test_invasions(few, many, verdict, words):
    plan = plan_of(few, many, epochs=40, num=512, is_invasion=True)
    assert np.bincount(plan.places(3)).tolist() == [16, 496]
    outcome = run_race(plan)
    assert outcome.verdict is verdict and told(outcome).startswith(words)
    grown = sum(share > 1 / 32 for share in outcome.standings[0].shares)
    assert f"grows in {grown} of 12 seeds" in told(outcome)


def test_a_resident_that_dies_by_itself_is_not_taken_for_a_strong_one():
    outcome = run_race(plan_of(b"\0", FRAIL, epochs=20, mutation_prob=0.02, is_invasion=True))
    assert outcome.verdict is not Verdict.INVADES and outcome.standings[1].share < 0.5
    assert "Yet Y does not hold the soup either" in told(outcome)
    assert "Yet" not in told(run_race(plan_of(b"\0", PAPER, is_invasion=True)))


@pytest.mark.parametrize(
    ("lang", "program"), [("forthtrivial", FORTH), ("z80", LDIR)], ids=["forth", "z80"]
)
def test_recalled_meetings_leave_the_bytes_and_origins_of_real_ones(lang, program):
    """It has more kinds of meeting than there is room to recall."""
    plan = plan_of(program, b"\1", lang=lang, grid=(32, 16), mutation_prob=0.004, steps=500)
    world = plan.world
    real = plan.first_soup(0)
    recalled = real.copy()
    origins = np.arange(2 * real.size, dtype=np.uint64).reshape(2, *real.shape) % real.size
    ways = PairedEpochs(world.language.habitat, world, real, 1), CopyTracingEpochs(world, recalled)
    for epoch in range(100):
        for epochs, own in zip(ways, origins, strict=True):
            epochs.run(epoch, np.zeros(2, np.int64), own)
        assert np.array_equal(real, recalled) and np.array_equal(*origins)


def test_a_race_can_be_cancelled():
    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_race(plan_of(PAPER, PAPER, epochs=10**9), cancel)
