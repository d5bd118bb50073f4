"""Rows of an outline as entries of a list, on the screen or in print."""

from collections.abc import Sequence

from soupscope.core.debugging.outline import LoopRow, Rounds, Row
from soupscope.tui.drawing.sheets import Entry


def label_width(rows: Sequence[Row]) -> int:
    return max(len(row.steps) for row in rows[-3:])


def entry_of(row: Row, width_of_label: int, *, in_full: bool) -> Entry:
    style = "strong" if isinstance(row, LoopRow | Rounds) and row.effect.changed else "text"
    details = row.details if in_full else ""
    return Entry(row.steps.rjust(width_of_label), row.headline, details, style)
