"""The entropy of several runs, such as a parent and its forks, over one axis of epochs."""

from collections import Counter
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from soupscope.core.measures.measure import TRANSITION_ENTROPY
from soupscope.core.runs.parents import parent_name
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.event_log import Span
from soupscope.core.simulation.wording import phrases_for

from . import page
from .history import Curve
from .page import Drawing

MOST_RUNS = len(page.DASHES) * len(page.LINE_COLOURS)
_MARGINS = 0.8
"""Inches of the width that the axes do not have."""


def comparison_drawing(curves: Sequence[Curve], span: Span, width: float) -> Drawing:
    inches = width - _MARGINS
    runs = [curve.run for curve in curves]
    phrases = [_phrases(run) for run in runs]
    shared = [phrase for phrase in phrases[0] if all(phrase in each for each in phrases)]
    names = _names(runs)
    labels = []
    for curve, name, own in zip(curves, names, phrases, strict=True):
        facts = [*(phrase for phrase in own if phrase not in shared), *_facts(curve)]
        labels.append(page.wrapped(f"{name}: {', '.join(facts)}" if facts else name, inches - 0.4))

    def draw(sheet: Figure) -> None:
        axes = sheet.subplots()
        axes.axhline(TRANSITION_ENTROPY, color=page.PALE, linewidth=0.6)
        lines = [_draw_curve(axes, curve, index) for index, curve in enumerate(curves)]
        page.epoch_axis(axes, *span, inches)
        axes.set_xlabel("Epoch")
        axes.set_ylabel("High-order entropy\n(bits per byte)")
        page.legend_above(axes, list(zip(lines, labels, strict=True)), inches)

    title = f"{len(curves)} runs: {', '.join(shared)}" if shared else f"{len(curves)} runs"
    height = 2.4 + page.legend_shape(labels, inches)[1]
    return Drawing(title, height, draw, list(_notes(curves, names)))


def _phrases(run: RunDirectory) -> list[str]:
    world = run.world
    return [world.language.short_name, f"seed {world.seed}", world.extent, *phrases_for(world)]


def _names(runs: Sequence[RunDirectory]) -> list[str]:
    """Namesakes get their paths."""
    counts = Counter(run.name for run in runs)
    return [run.name if counts[run.name] == 1 else str(run.location) for run in runs]


def _facts(curve: Curve) -> Iterator[str]:
    if parent_name(curve.run):
        yield curve.run.settings.source
    if curve.rows and curve.rows[-1].transition is not None:
        yield f"transition at {curve.rows[-1].transition:,}"


def _draw_curve(axes: Axes, curve: Curve, index: int) -> Line2D:
    epochs = [row.epoch for row in curve.rows]
    (line,) = axes.plot(
        epochs,
        [row.entropy for row in curve.rows],
        linestyle=page.DASHES[index % len(page.DASHES)],  # forks often coincide for a while
        color=page.LINE_COLOURS[index % len(page.LINE_COLOURS)],
        marker="o" if _shows_start(curve) or len(epochs) == 1 else "",
        markevery=[0] if epochs else None,
    )
    return line


def _shows_start(curve: Curve) -> bool:
    return bool(curve.rows) and curve.rows[0].epoch in curve.run.settings.given_epochs


def _notes(curves: Sequence[Curve], names: Sequence[str]) -> Iterator[str]:
    if any(map(_shows_start, curves)):
        yield "A dot is where a run was forked or loaded."
    for curve, name in zip(curves, names, strict=True):
        if not curve.rows:
            yield f"{name} has no measure in these epochs."
        elif curve.run.is_running():
            yield f"{name} is still going."
