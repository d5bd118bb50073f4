"""What `explain` adds on changing the first program: its mends, and a shorter form of it."""

from soupscope.core.debugging.pair import Pair
from soupscope.core.findings.mends import quick_mends_of
from soupscope.core.findings.profiles import profile_of
from soupscope.core.findings.shrink import shrink
from soupscope.core.languages.habitats import Feature

from .change_answers import Changes, Mend, Mends, Shrunk


def changes_of(pair: Pair, wants_shrunk: bool) -> Changes:
    changes = Changes()
    why = why_not_shrunk(pair)
    if why and pair.language.habitat.offers(Feature.SCORES):
        changes["mends"] = _mends(pair)
    if wants_shrunk and why:
        changes["shrunk"] = None
        changes["not_shrunk"] = why
    elif wants_shrunk:
        changes["shrunk"] = _shrunk(pair)
    return changes


def why_not_shrunk(pair: Pair) -> str | None:
    if not pair.language.habitat.offers(Feature.SCORES):
        return "a long tape has no scores"
    if not profile_of(pair.language, pair.half(0), pair.trial_budget).is_replicator:
        return "A is no replicator"
    return None


def _shrunk(pair: Pair) -> Shrunk:
    found = shrink(pair.language, pair.half(0), pair.trial_budget)
    return Shrunk(
        program=found.program.hex(),
        score=found.score,
        working_before=found.working_before,
        working_after=found.working,
        tried=found.tried,
    )


def _mends(pair: Pair) -> Mends | None:
    found = quick_mends_of(pair.language, pair.half(0), pair.trial_budget)
    if found is None:
        return None
    changes = [
        Mend(
            positions=list(row.positions),
            values=list(row.values),
            score=row.score,
            program=row.applied_to(found.program).hex(),
        )
        for row in found.rows
    ]
    return Mends(tried=found.tried, working=found.working, changes=changes)
