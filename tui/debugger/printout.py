"""An execution as `soupscope trace` prints it."""

from collections.abc import Iterable, Iterator
from typing import Any

from soupscope.core.debugging.outline import outline_of
from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.trace import Trace
from soupscope.core.debugging.verdict import Kind, Verdict, verdict_of
from soupscope.core.findings.results import quick_result_of
from soupscope.core.languages.base import Role
from soupscope.core.support.units import counted
from soupscope.tui.drawing.line import Line
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.tapes import PairFrame, window_for

from .entries import entry_of, label_width


def printout(
    palette: Palette, pair: Pair, trace: Trace, moments: list[int], between: Iterable[Line] = ()
) -> Iterator[Line]:
    """Each row is the machine just before a step. Places are numbers too, for plain output."""
    seen = (marker for moment in moments[:1000] for marker in trace.view(moment).markers)
    names = list(dict.fromkeys(marker.name for marker in seen if marker.role is not Role.MATCH))
    language = trace.language
    first_position = window_for(language, pair.entry)

    def tape_row(label: str, frame: PairFrame) -> Line:
        return frame.row(palette, frame.cells(palette), 0, frame.length, f"{label:>6}", "text")

    def step_row(moment: int) -> Line:
        markers = trace.view(moment).markers
        first = window_for(language, trace.pointer(moment), first_position)
        frame = PairFrame(language, trace.tapes[moment], markers, first=first)
        places = {marker.name: marker.position for marker in markers}
        line = tape_row(str(moment + 1), frame)
        line.add(_columns(names, (str(places.get(name, "")) for name in names)))
        return line.add(f"  {trace.explain(moment)}")

    yield Line(palette).add(title_of(pair), "strong")
    before = tape_row("before", PairFrame(language, trace.tapes[0], first=first_position))
    yield before
    if moments:
        yield Line(palette).add("  step").pad_to(before.width).add(_columns(names, names))
    yield from map(step_row, moments)
    yield from between
    yield tape_row("after", PairFrame(language, trace.tapes[-1], first=first_position))
    yield Line(palette).add(
        f"{counted(trace.length, 'step')}, {counted(trace.ops[-1], 'op')}. "
        f"{trace.explain(trace.length)}"
    )
    yield Line(palette).add(f"Result: {quick_result_of(trace, pair.trial_budget)}.", "strong")


def title_of(pair: Pair) -> str:
    return "; ".join([f"{pair.title} in {pair.language.short_name}", *pair.notes])


def outline_printout(palette: Palette, trace: Trace, width: int) -> Iterator[Line]:
    rows = outline_of(trace)
    margin = label_width(rows)
    for row in rows:
        yield from entry_of(row, margin, in_full=True).draw(palette, width, 0)


def _columns(names: list[str], values: Iterable[str]) -> str:
    return "".join(
        f" {value:>{max(len(name), 5)}}" for name, value in zip(names, values, strict=True)
    )


def trace_json(pair: Pair, trace: Trace) -> dict[str, Any]:
    return {
        "lang": trace.language.name,
        "before": trace.tapes[0].hex(),
        "after": trace.tapes[-1].hex(),
        "steps": trace.length,
        "ops": trace.ops[-1],
        "halt": trace.halt,
        "verdict": _verdict_json(verdict_of(trace)),
        "padding": pair.padding,
        "mutated": pair.mutated,
        **forms_json(pair),
    }


def _verdict_json(verdict: Verdict) -> dict[str, Any]:
    if verdict.kind is Kind.NONE:
        return {"copy": verdict.kind}
    return {
        "copy": verdict.kind,
        "parent": "AB"[verdict.parent],
        "bytes": verdict.copied,
        "reverse": verdict.reverse,
        "shift": verdict.shift,
    }


def forms_json(pair: Pair) -> dict[str, Any]:
    """How A and B were read, unless both are built in or came from a run."""
    return {"read_as": [form or None for form in pair.forms]} if any(pair.forms) else {}
