"""The paper's three figures and its rates, as lines for a screen or a pipe."""

import math
import statistics
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from soupscope.core.measures.thresholds import TRANSITION_ENTROPY
from soupscope.core.sweeps.statistics import Group, Report, confidence_interval
from soupscope.core.sweeps.store import Outcome
from soupscope.tui.drawing.line import Line, rule
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.plots import EpochAxis, area, percent, round_up, scale_at
from soupscope.tui.drawing.tapes import GUTTER

_PRINTED_ROWS = 8
_NUMBERS_WIDTH = 52
_BIN = 0.25


def rates(palette: Palette, report: Report, width: int) -> list[Line]:
    label_width = max(len(text) for text in ("setting", *(group.label for group in report.groups)))
    label_width = min(label_width, max(width - _NUMBERS_WIDTH, 7))
    rows = [("setting", "runs", "life", "rate", "95% interval", "median", "at end")]
    for group in report.groups:
        runs, alive = len(group.outcomes), len(group.transitions)
        low, high = confidence_interval(alive, runs)
        median = f"{statistics.median_low(group.transitions):,}" if alive else "-"
        rate = percent(alive / runs) if runs else "-"
        interval = f"{percent(low)}-{percent(high)}"
        at_end = f"{group.alive_at_end:,}"
        rows.append((group.label, f"{runs:,}", f"{alive:,}", rate, interval, median, at_end))
    layout = f" {{:{label_width}.{label_width}}} {{:>6}} {{:>5}} {{:>5}} {{:>13}} {{:>7}} {{:>7}}"
    return [
        Line(palette).add(layout.format(*row), "text" if index else "faint")
        for index, row in enumerate(rows)
    ]


def entropy_quantiles(
    palette: Palette, report: Report, group: Group, width: int, rows: int
) -> list[Line]:
    axis = EpochAxis(0, report.plan.epochs, EpochAxis.columns_in(width))
    quantiles = group.quantiles(np.linspace(0, axis.last, axis.columns))
    top = max(math.ceil(quantiles.max()), 2)
    levels = np.clip((quantiles / top * rows).astype(int), 0, rows - 1).T.tolist()
    inks = (
        ("━", palette("life")),
        ("▓", palette("accent")),
        ("░", palette("accent")),
        (" ", palette()),
    )
    lines = []
    for row in reversed(range(rows)):
        cells = (
            inks[[row == median, low <= row <= high, least <= row <= most, True].index(True)]
            for least, low, median, high, most in levels
        )
        lines.append(scale_at(palette, row, rows, str(top)).add_cells(cells))
    title = rule(palette, width, "Entropy over time", "━ median  ▓ middle half  ░ 5 to 95%")
    return [title, *lines, axis.labels(palette, [])]


def time_to_transition(
    palette: Palette, report: Report, groups: list[Group], width: int, rows: int
) -> list[Line]:
    axis = EpochAxis(0, report.plan.epochs, EpochAxis.columns_in(width))
    shares = {
        group: [
            bisect_right(group.transitions, axis.epoch_at(x)) / len(group.outcomes)
            for x in range(axis.columns)
        ]
        for group in groups
    }
    top = round_up(max(0.01, *(values[-1] for values in shares.values())), (1, 2, 4, 6, 10))
    lines = [rule(palette, width, "Time to transition", "the share of runs with life by then")]
    for index, (group, values) in enumerate(shares.items()):
        style, bars = palette.series(index), [value or None for value in values]
        if len(groups) > 1:
            lines.append(Line(palette).add(" " * GUTTER).add(group.label, style))
        lines += area(palette, axis, bars, rows, top, percent(top), style)
    return [*lines, axis.labels(palette, [])]


def final_entropy(palette: Palette, group: Group, width: int, rows: int) -> list[Line]:
    most = max(math.ceil(max(group.finals)), 2)
    counts = np.histogram(np.clip(group.finals, 0, most), round(most / _BIN), (0, most))[0].tolist()
    bar = max(EpochAxis.columns_in(width) // len(counts), 1)
    bars = [count or None for count in counts for _ in range(bar)]
    top, axis = round_up(max(counts), (1, 2, 4, 6, 10)), EpochAxis(0, 1, len(bars))
    lines = area(palette, axis, bars, rows, top, f"{top:,.0f}", palette("accent"))
    scale = "".join(str(bits).ljust(round(bar / _BIN)) for bits in range(most + 1)).rstrip()
    title = rule(palette, width, "Final entropy", f"runs; {TRANSITION_ENTROPY:.0f} or more is life")
    return [title, *lines, Line(palette).add(f"{'bits':>{GUTTER - 1}} {scale}", "faint")]


RUNS_HEADING = f"{'seed':>8} {'transition':>11} {'final entropy':>14}  setting"


def run_row(report: Report, run: Outcome) -> str:
    if run.error:
        return f"{run.world.seed:>8} failed: {run.error}"
    transition = f"{run.transition_epoch:,}" if run.transition_epoch else "-"
    numbers = f"{run.world.seed:>8} {transition:>11} {run.final_entropy:>z14.3f}"
    return f"{numbers}  {report.label(run.world)}"


def headline(report: Report) -> str:
    failed = f", {report.failed} failed" if report.failed else ""
    goal = " or to the transition" if report.plan.until_transition else ""
    runs = f"{report.done:,} of {report.planned:,} runs{failed}"
    return f"{runs}, for {report.plan.epochs:,} epochs{goal}"


def printed(palette: Palette, report: Report, width: int, only_rates: bool) -> Iterator[Line]:
    yield Line(palette).add(f" {headline(report)}", "strong")
    yield from rates(palette, report, 1000)
    if only_rates or not report.runs:
        return
    groups = [group for group in report.groups if group.outcomes]
    if groups:
        yield from (Line(palette), *time_to_transition(palette, report, groups, width, 4))
    for group in groups:
        yield from (Line(palette), Line(palette).add(f" {group.label}", "strong"))
        yield from entropy_quantiles(palette, report, group, width, _PRINTED_ROWS)
        yield from final_entropy(palette, group, width, _PRINTED_ROWS // 2)
    yield from (Line(palette), Line(palette).add(RUNS_HEADING, "faint"))
    yield from (Line(palette).add(run_row(report, run)) for run in report.runs)
