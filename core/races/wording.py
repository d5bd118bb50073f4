"""A race's facts in words. `names` has one for each contestant."""

from collections.abc import Sequence

from soupscope.core.simulation.wording import phrases_for
from soupscope.core.simulation.world import World
from soupscope.core.support.units import counted, percent

from .ledger import Cause
from .outcome import LEAST_LEAD, Outcome, Verdict
from .plan import RacePlan

_SIDES = {"as_a": "Going first with", "as_b": "Going second with", "either": "Meeting"}
_HOLDING_SHARE = 0.5


def setting_phrase(plan: RacePlan) -> str:
    return f"{plan.runs} soups of {plan.world.extent}, {counted(plan.epochs, 'epoch')} each"


def rules_phrase(world: World) -> str:
    """Its mutation and steps, even if they are the usual ones, and whatever else is not."""
    language = world.language
    usual = {"mutation_prob": language.habitat.mutation_prob, "steps": language.step_budget}
    others = phrases_for(World(**{**vars(world), **usual}))
    mutation = f"mutation {100 * world.mutation_prob:.3g}%"
    return ", ".join([mutation, counted(world.steps, "step"), *others])


def verdict_sentence(outcome: Outcome, names: Sequence[str]) -> str:
    if outcome.plan.is_invasion:
        return _invasion_sentence(outcome, names)
    leader = names[outcome.leader]
    rival = names[outcome.rival]
    most = outcome.standings[outcome.leader].share
    fewer = outcome.standings[outcome.rival].share
    shares = f"{percent(most)} of the soup to {rival}'s {percent(fewer)}"
    if outcome.verdict is Verdict.WIN:
        seeds = f"{outcome.lead.seeds_ahead} of {outcome.plan.runs} seeds"
        return f"{leader} wins, with {shares}, and is ahead in {seeds}."
    if most == 0:
        return "It is a draw: no descendants are left."
    draw = "It is a draw"
    if outcome.beaten:
        level = [name for number, name in enumerate(names) if number not in outcome.beaten]
        draw += f" between {', '.join(level[:-1])} and {level[-1]}"
    if outcome.lead.share < LEAST_LEAD:
        return f"{draw}: {leader} has {shares}."
    return f"{draw}: {leader} has {shares}, which is within the spread over seeds."


def _invasion_sentence(outcome: Outcome, names: Sequence[str]) -> str:
    invader, resident = names
    first = percent(outcome.plan.first_shares[0])
    last = percent(outcome.standings[0].share)
    seeds = f"{outcome.lead.seeds_ahead} of {outcome.plan.runs} seeds"
    course = f"it goes from {first} of the soup to {last}, and grows in {seeds}"
    match outcome.verdict:
        case Verdict.INVADES:
            return f"{invader} invades {resident}: {course}."
        case Verdict.REPELLED:
            return f"{invader} does not invade {resident}: {course}."
    return f"{invader} is not shown to invade {resident}, nor to dwindle: {course}."


def cause_sentences(outcome: Outcome, names: Sequence[str]) -> list[str]:
    """A draw has nothing to explain."""
    if outcome.verdict in (Verdict.DRAW, Verdict.UNDECIDED):
        return []
    sentences = [_cause_sentence(cause, names) for cause in outcome.causes]
    return sentences or ["No cause was found: no kind of meeting explains it beyond the noise."]


def _cause_sentence(cause: Cause, names: Sequence[str]) -> str:
    ahead, partner, side = cause.ahead
    behind, other_partner, _ = cause.behind
    if partner == other_partner:
        company = "programs that are no descendants" if partner is None else names[partner]
    else:
        company = "its own kind" if partner == ahead else "the other"
    return (
        f"{_SIDES[side]} {company}, one {names[ahead]} leaves {cause.ahead_leaves:.2f} "
        f"descendants, and one {names[behind]} leaves {cause.behind_leaves:.2f}."
    )


def caveat_sentences(outcome: Outcome, names: Sequence[str]) -> list[str]:
    """What a reader would wrongly take the verdict to mean."""
    if outcome.plan.is_invasion:
        resident = outcome.standings[1].share
        if outcome.verdict is Verdict.INVADES or resident >= _HOLDING_SHARE:
            return []
        return [f"Yet {names[1]} does not hold the soup either: it ends with {percent(resident)}."]
    if outcome.winner is None:
        return []
    winner = outcome.standings[outcome.winner]
    name = names[outcome.winner]
    sentences = []
    first_share = outcome.plan.first_shares[outcome.winner]
    if winner.share <= first_share:
        first = percent(first_share)
        sentences.append(f"Yet {name} does not gain on the {first} that it began with.")
    totals = [standing.share + standing.broken_share for standing in outcome.standings]
    if max(totals) > totals[outcome.winner]:
        commonest = names[totals.index(max(totals))]
        sentences.append(f"If broken copies counted, {commonest} would lead.")
    return sentences


def sentences_of(outcome: Outcome, names: Sequence[str]) -> list[str]:
    """The verdict first, and the least telling last."""
    return [
        verdict_sentence(outcome, names),
        *caveat_sentences(outcome, names),
        *cause_sentences(outcome, names),
    ]
