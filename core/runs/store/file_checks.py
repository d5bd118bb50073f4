"""All that is asked of a `.soup` file's contents before any of them is believed or written."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from io import BytesIO
from itertools import pairwise
from pathlib import PurePath
from typing import Any, NamedTuple

from msgspec import structs

from soupscope.core.measures.measure import Measure
from soupscope.core.simulation.world import NEWEST_FORMAT, World
from soupscope.core.support.records import decoded, field_of, object_in, verified

from .event_rows import event_from
from .run_file import (
    Contents,
    Part,
    UnfitError,
    check_count,
    check_part_sizes,
    check_size,
    damaged,
)
from .settings import Settings

NOTES = ("reasons", "origins", "assemblies", "tokens", "joins")
MOST_FOREBEARS = 16

_LARGEST_SOUP = 2**27
_LARGEST_GIVEN = 2**30
_LARGEST_PATTERNS = 128_000_000
_MOST_EPOCHS = 10**9
_MOST_MEASURES = 200_000
_MOST_EVENTS = 20_000
_LONGEST_ROW = 65_535
_LONGEST_SETTING = 200_000
_LONGEST_SOURCE = 2_000
_DEEPEST = 16
_MOST_CONTAINERS = 1_000_000
"""Lists and objects in one record. Each takes far more memory than its two brackets."""


class Expected(NamedTuple):
    """The part of a measure that is cheap to take again."""

    ops: int
    zeros: int
    byte_entropy: float


class Checked(NamedTuple):
    settings: Settings
    last_epoch: int
    expected: Mapping[int, Expected]
    worlds: list[World]
    """Of each stage."""
    parts: Mapping[str, bytes]
    """Unpacked, by the names of their fields."""


def checked(contents: Contents) -> Checked:
    """Raises `UnfitError`."""
    check_part_sizes(contents)
    try:
        return _checked(contents)
    except UnfitError:
        raise
    except (ValueError, TypeError, OverflowError) as error:
        raise damaged(f"{error!s:.200}") from None


def _checked(contents: Contents) -> Checked:
    settings = _settings_in(contents.settings)
    worlds = _worlds_of_stages(contents, settings)
    fields = {name: getattr(contents, name) for name in ("measures", "events", "watch", *NOTES)}
    parts = {name: part.unpacked() for name, part in fields.items() if part}
    check_count("measures", parts["measures"].count(b"\n"), _MOST_MEASURES)
    check_count("events", parts["events"].count(b"\n"), _MOST_EVENTS)

    expected = _expected_by(parts["measures"], settings)
    last = max(expected, default=0)
    check_count("epochs", last, _MOST_EPOCHS)
    for row in _rows_in(parts["events"]):
        event = event_from(row, settings.world)
        if not settings.first_epoch <= event.epoch <= last:
            raise damaged("an event lies outside its epochs")
        if event.meeting and max(event.meeting.mutated, default=0) >= len(event.meeting.tape):
            raise damaged("a birth has a mutation outside its tape")
    for name in parts.keys() - {"measures", "events"}:
        _check_note(_record_in(parts[name]), settings.world)
    return Checked(settings, last, expected, worlds, parts)


def _settings_in(part: Part) -> Settings:
    """What concerns the sender's disk is left out."""
    stored = _record_in(part.unpacked())
    if field_of(stored, "format", int) > NEWEST_FORMAT:
        raise UnfitError("has the settings of a newer soupscope; upgrade soupscope")
    _check_world(field_of(stored, "world", dict))
    settings = Settings.from_json(stored)
    check_size("in one soup", settings.world.size, _LARGEST_SOUP)
    check_count("characters on its source", len(settings.source), _LONGEST_SOURCE)
    parent = settings.parent
    if parent:
        check_count("characters in its parent's name", len(parent.path), _LONGEST_SOURCE)
        parent = structs.replace(parent, path=PurePath(parent.path).name)
    budget = Settings.usual_disk_budget(settings.world, settings.tracers)
    return replace(settings, disk_budget=budget, parent=parent)


def _check_world(stored: Mapping[str, Any]) -> None:
    """Before a `World` is made of it, since that would read a language's file."""
    if field_of(stored, "lang", str).lower().endswith(".toml"):
        raise damaged("its language is the name of a file")
    for name in stored.keys() - {"pattern"}:
        check_count("characters in one setting", len(str(stored[name])), _LONGEST_SETTING)


def _worlds_of_stages(contents: Contents, settings: Settings) -> list[World]:
    stages = contents.stages
    given = settings.given_epochs
    own = settings.world
    forebears = len(stages) - len(given)
    epochs = [stage.epoch for stage in stages]
    is_in_order = epochs == sorted(epochs) and all(a < b for a, b in pairwise(given))
    if forebears < 0 or tuple(epochs[forebears:]) != given or not is_in_order:
        raise damaged("its soups are not those that its settings name")
    check_count("parents", sum(stage.world is not None for stage in stages), MOST_FOREBEARS)
    check_size("of given soups", len(stages) * own.size, _LARGEST_GIVEN)
    worlds = []
    patterns = 0
    for stage in stages:
        world = own
        if stage.world:
            stored = _record_in(stage.world.unpacked())
            _check_world(stored)
            world = World.from_json(stored)
            patterns += len(world.pattern or b"")
            check_size("of its parents' patterns", patterns, _LARGEST_PATTERNS)
        if (world.num, world.size, stage.data.size) != (own.num, own.size, own.size):
            raise damaged("its soups differ in size")
        worlds.append(world)
    return worlds


def _expected_by(measures: bytes, settings: Settings) -> dict[int, Expected]:
    """None may be missing, or opening the run would set about making them again."""
    expected = {}
    last = settings.first_epoch - 1
    for stored in _rows_in(measures):
        row = decoded(stored, Measure)
        if row.epoch <= last:
            raise damaged("its measures are out of order")
        expected[row.epoch] = Expected(row.ops, row.zeros, row.byte_entropy)
        last = row.epoch
    due = settings.measured_epochs(max([last, *settings.given_epochs]))
    if not all(epoch in expected for epoch in due):
        raise damaged("some of its measures are missing")
    return expected


def _rows_in(lines: bytes) -> Iterator[dict[str, Any]]:
    for line in BytesIO(lines):
        check_count("bytes in one row", len(line), _LONGEST_ROW)
        if not line.endswith(b"\n"):
            raise damaged("a row is cut short")
        yield _record_in(line)


def _record_in(text: bytes) -> dict[str, Any]:
    containers = text.count(b"[") + text.count(b"{")
    check_count("brackets in one record", containers, _MOST_CONTAINERS)
    stored = object_in(text)
    for depth, _ in enumerate(_levels_of(stored), 1):
        check_count("or more levels of nesting", depth, _DEEPEST)
    return verified(stored)


def _levels_of(stored: dict[str, Any]) -> Iterator[list[Any]]:
    """Its lists and objects, from the outside in."""
    level: list[Any] = [stored]
    while level:
        yield level
        groups = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for group in groups for item in group if isinstance(item, dict | list)]


def _check_note(stored: dict[str, Any], world: World) -> None:
    """The programs and slots that a note names go on to kernels, which check no bounds."""
    records = (each for level in _levels_of(stored) for each in level if isinstance(each, dict))
    for record in records:
        slots = [record.get("slot") or 0, *(record.get("pair") or ())]
        program = record.get("program")
        fits = program is None or len(program) == 2 * world.language.program_size
        if not (fits and all(0 <= slot < world.num for slot in slots)):
            raise damaged("a note names a program that the soup cannot have")
