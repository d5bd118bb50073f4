"""Reading a program, and explaining a pair."""

import re

from soupscope.core.debugging.effects import lap_moves
from soupscope.core.debugging.listing import CodeLine, program_lines
from soupscope.core.debugging.loading import pair_given
from soupscope.core.debugging.outline import LoopRow, loops_in, outline_of
from soupscope.core.debugging.pair import Pair
from soupscope.core.findings.profiles import profile_of
from soupscope.core.findings.results import result_of
from soupscope.core.kernel.limits import MAX_STEPS
from soupscope.core.languages import get_language
from soupscope.core.languages.habitats import Feature
from soupscope.core.programs.arguments import refuse_unknown_example
from soupscope.core.programs.text import MAX_INPUT, ParsedProgram, read_text
from soupscope.core.support.checks import checked_bytes, checked_integer
from soupscope.core.support.errors import InputError

from .answers import Explanation, Findings, ListingLine, Loop
from .changes import changes_of

_HEX = re.compile("[0-9a-fA-F]+")


def read_program(lang: str, text: str) -> bytes:
    """The bytes that some text stands for, in any form that the commands take. Not padded."""
    if not isinstance(text, str):
        raise InputError(f"text must be a string, not {type(text).__name__}")
    language = get_language(lang)
    # A long tape, as `meeting` gives it, is past the limit on text.
    if len(text) > MAX_INPUT and len(text) == 2 * language.tape_size and _HEX.fullmatch(text):
        return bytes.fromhex(text)
    refuse_unknown_example(text, language)
    return read_text(text, language)


def explain(
    lang: str, tape: bytes | str, steps: int | None = None, *, start: int = 0, shrink: bool = False
) -> Explanation:
    """How a pair runs, and how its first program works. A lone program meets zeros."""
    language = get_language(lang)
    given = read_program(lang, tape) if isinstance(tape, str) else checked_bytes("tape", tape)
    budget = language.step_budget
    if steps is not None:
        budget = checked_integer("steps", steps, 0, MAX_STEPS)
    pair = pair_given(ParsedProgram(given, ""), language, budget)
    if start:
        pair = pair.entered_at(start)
    trace = pair.run()
    outline = [row.sentence for row in outline_of(trace)]
    result = str(result_of(trace, pair.trial_budget))
    changes = changes_of(pair, shrink)
    return Explanation(**findings_of(pair), **changes, outline=outline, result=result)


def findings_of(pair: Pair) -> Findings:
    trace = pair.run()
    loops = [_loop(row) for row in loops_in(outline_of(trace))]
    found = Findings(
        lang=pair.language.name,
        score=None,
        species=None,
        essential=None,
        weakness=None,
        loops=loops,
        listing=[_listing_line(line) for line in program_lines(trace)],
    )
    if pair.language.habitat.offers(Feature.SCORES):
        profile = profile_of(pair.language, pair.half(0), pair.trial_budget)
        found["score"] = profile.score
        found["species"] = profile.species
        found["essential"] = list(profile.essential)
        if weakness := profile.weakness:
            found["weakness"] = {"step": weakness.step, "position": weakness.position}
    return found


def _listing_line(line: CodeLine) -> ListingLine:
    return {
        "position": line.position,
        "bytes": line.code.hex(),
        "text": line.text,
        "runs": line.runs,
        "rewritten_runs": line.rewritten_runs,
        "jumps_to": list(line.jumps_to),
    }


def _loop(row: LoopRow) -> Loop:
    head0, head1 = lap_moves(row.trace, row.loop)
    return {
        "code": row.loop.code,
        "opens": row.loop.opens,
        "closes": row.loop.closes,
        "head0": head0,
        "head1": head1,
        "laps": row.loop.laps,
        "first_step": row.start + 1,
        "last_step": row.end,
    }
