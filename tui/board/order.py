"""The names and the order of the board's rows. Forks stand under their parents."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from soupscope.core.runs.catalog import is_same_run
from soupscope.core.runs.folders import natural_order
from soupscope.core.runs.parents import parent_name
from soupscope.core.runs.store.settings import Parent
from soupscope.core.story.summary import Life, RunSummary

from .rows import Row


class Order(NamedTuple):
    description: str
    weight: Callable[[Row], float]
    """The heaviest come first, and equals by name."""


def _liveliness(row: Row) -> float:
    if row.run is None:
        return -len(Life)
    share = (row.measure.replicators if row.measure else None) or 0
    return share / 2 - list(Life).index(row.run.life)


ORDERS = {
    "name": Order("By name, with 2 before 10", lambda row: 0),
    "life": Order("The living first, by their share of replicators", _liveliness),
    "new": Order("Those with the most news first", lambda row: row.news),
    "state": Order("Those in trouble, then the running", lambda r: 2 if r.trouble else r.is_live),
    "entropy": Order("The highest first", lambda row: row.measure.entropy if row.measure else -9),
    "epoch": Order("The furthest first", lambda row: row.run.epoch if row.run else -1),
    "speed": Order("The fastest first", lambda row: (row.run.speed if row.run else 0) or 0),
}


def names_of(paths: Collection[Path], here: Path) -> dict[Path, str]:
    """The way there from `here`, or else as much of the path's end as tells it apart."""
    counts = Counter(path.name for path in paths)
    endings = Counter(path.parts[-2:] for path in paths)
    depth = len(here.parts)
    names = {}
    for path in paths:
        below = path.parts[depth:] if path.parts[:depth] == here.parts else ()
        if 0 < len(below) <= 2:
            names[path] = "/".join(below)
        elif counts[path.name] == 1 and not path.name.isdecimal():
            names[path] = path.name
        else:
            names[path] = "/".join(path.parts[-2:]) if endings[path.parts[-2:]] == 1 else str(path)
    return names


def arranged(rows: Sequence[Row], order: str, is_reversed: bool) -> tuple[Row, ...]:
    """A family stands where its foremost member would, so a living fork lifts its dead parent."""
    weight = ORDERS[order].weight
    ranked = sorted(rows, key=lambda row: (-weight(row), natural_order(row.name)))
    if is_reversed:
        ranked.reverse()
    parents = _parents_among(ranked)
    children: dict[Path | None, dict[Path, Row]] = defaultdict(dict)
    for row in ranked:
        member: Row | None = row
        while member:
            parent = parents.get(member.path)
            children[parent.path if parent else None].setdefault(member.path, member)
            member = parent if order != "name" else None

    def family(row: Row, branch: str, indent: str) -> Iterator[Row]:
        yield replace(row, branch=branch) if branch else row
        forks = list(children[row.path].values())
        for fork in forks:
            is_last = fork is forks[-1]
            tie = "└ " if is_last else "├ "
            yield from family(fork, indent + tie, indent + ("  " if is_last else "│ "))

    return tuple(each for root in children[None].values() for each in family(root, "", ""))


def _parents_among(rows: Sequence[Row]) -> dict[Path, Row]:
    runs = [row for row in rows if row.run]
    parents: dict[Path, Row] = {}
    for row in filter(_is_fork, rows):
        found = [each for each in runs if each.run and _is_parent(each.run, row)]
        # Copies of a run are all alike, so the one that lies nearest is taken.
        found.sort(key=lambda each: each.path.parent != row.path.parent)
        ancestor = found[0] if found else None
        while ancestor and ancestor is not row:
            ancestor = parents.get(ancestor.path)
        if found and ancestor is None:  # edited files could make a run its own ancestor
            parents[row.path] = found[0]
    return parents


def _is_fork(row: Row) -> bool:
    return bool(parent_name(row.run.run) if row.run else _recorded_parent(row))


def _recorded_parent(row: Row) -> Parent | None:
    if row.sweep and row.sweep.plan.start:
        return row.sweep.plan.start.parent
    return row.run.run.settings.parent if row.run else None


def _is_parent(candidate: RunSummary, row: Row) -> bool:
    run = candidate.run
    if parent := _recorded_parent(row):
        return is_same_run(run, parent)
    # Earlier releases kept only a name, and only replay could prove more than this.
    fork = row.run
    return (
        fork is not None
        and run.name == parent_name(fork.run)
        and run.path.parent == fork.run.path.parent
        and candidate.made <= fork.made
        and run.settings.first_epoch <= fork.run.settings.first_epoch <= candidate.epoch
    )
