"""A run, opened to be read."""

import json
import os
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from soupscope.core.events.event import Event as RunEvent
from soupscope.core.runs import catalog
from soupscope.core.runs.exporting import measure_columns, measure_rows
from soupscope.core.runs.meetings import command_for_event
from soupscope.core.runs.mending import whole_measures
from soupscope.core.runs.replay import Replayer
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.event_rows import stored_facts
from soupscope.core.runs.store.reach import checked_epoch, latest_epoch
from soupscope.core.runs.store.settings import MAX_EPOCH
from soupscope.core.simulation.world import World
from soupscope.core.story.replayed import read_replayed
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress, no_progress, part_of
from soupscope.core.support.records import encoded

from .answers import Assembly, Census, Event, Meeting, census_answer

if TYPE_CHECKING:
    from soupscope.core.ancestry.assembly import Assembly as RunAssembly
    from soupscope.core.simulation.soup import Soup

MOST_LISTED = 1000


def open_run(path: str | os.PathLike[str]) -> "Run":
    """By its directory, `.soup` file or name in `soupscope list`. It may still be running."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a run is named by a path, not {type(path).__name__}")
    return Run(catalog.open_run(os.path.expanduser(path)))  # noqa: PTH111 (Path's may raise)


class Run:
    """What `open_run` gives, for one thread at a time. Each answer is of the run as it is now.

    Past epochs are rebuilt by replay, and `progress` is told the fraction of that which is done.
    """

    def __init__(self, directory: RunDirectory) -> None:
        self._directory = directory
        self._replayer = Replayer(directory)

    def __repr__(self) -> str:
        world = self.world
        facts = f"{world.language.short_name}, seed {world.seed}, {world.extent}"
        return f"<Run {self.path.name!r}: {facts}>"

    @property
    def path(self) -> Path:
        return self._directory.location

    @property
    def world(self) -> World:
        return self._directory.world

    @property
    def epoch(self) -> int:
        """The furthest that it has got."""
        return latest_epoch(self._directory)

    @property
    def is_running(self) -> bool:
        return self._directory.is_running()

    def measures(self) -> dict[str, list[Any]]:
        """The columns of `export -o FILE.csv`, and `species`. What was not measured is None."""
        directory = self._directory
        measures = list(map(read_replayed(directory).completed, whole_measures(directory)))
        rows = list(measure_rows(directory, measures))
        names = measure_columns(self.world)
        columns = {name: [row[name] for row in rows] for name in names}
        columns["species"] = [
            {name: presence.share for name, presence in (measure.species or {}).items()}
            for measure in measures
        ]
        return columns

    def soup(self, epoch: int | None = None, *, progress: Progress = no_progress) -> "Soup":
        """A soup of your own, which you may change or advance. By default, the latest."""
        return copy(self._replayer.soup_at(self._checked(epoch), progress))

    def census(
        self, epoch: int | None = None, top: int = 10, *, progress: Progress = no_progress
    ) -> Census:
        """The `top` commonest species, families and programs."""
        from soupscope.core.measures.census import take_census
        from soupscope.core.measures.ledger import ledger_of

        top = checked_integer("top", top, 1, MOST_LISTED)
        soup = self._replayer.snapshot(self._checked(epoch), progress)
        found = take_census(soup, top)
        return census_answer(found, ledger_of(soup, found), self.world.language)

    def meeting(self, epoch: int, slot: int, *, progress: Progress = no_progress) -> Meeting:
        """The one that made this slot's bytes of this epoch."""
        epoch = checked_integer("epoch", epoch, 0, MAX_EPOCH)
        slot = checked_integer("slot", slot, 0, self.world.num - 1)
        met = self._replayer.meeting(epoch, slot, progress)
        after, *_ = self.world.language.interpreter().run(met.tape, met.budget, met.entry)
        return {
            "epoch": met.epoch,
            "pair": list(met.slots),
            "before": met.tape.hex(),
            "after": after.hex(),
            "steps": met.budget,
            "start": met.entry,
            "mutated": list(met.mutated),
        }

    def story(self, *, progress: Progress = no_progress) -> list[Event]:
        """Its events, in order. What no engine found, or why, is found by replay, once."""
        from soupscope.core.story.reasoning import replay_reasons
        from soupscope.core.story.replaying import told_story

        told = told_story(self._directory, part_of(progress, 0, 0.7))
        told.refresh()
        replayer = Replayer(self._directory)
        told.adopt_reasons(replay_reasons(replayer, told.unexplained, part_of(progress, 0.7, 1)))
        return [event_answer(self._directory, event) for event in told.refresh()]

    def assembly(
        self,
        epoch: int | None = None,
        slot: int | None = None,
        *,
        species: str | None = None,
        progress: Progress = no_progress,
    ) -> Assembly:
        """How the first replicator was put together; or this program, or the first of a species."""
        from soupscope.core.ancestry.assembling import assemble
        from soupscope.core.ancestry.assembly import subject_of
        from soupscope.core.ancestry.origin import find_origin

        start = None if epoch is None else self._checked(epoch)
        if species is not None and not isinstance(species, str):
            raise InputError(f"a species is named by text, not {type(species).__name__}")
        origin = find_origin(self._replayer, part_of(progress, 0, 0.2), start, slot, species)
        found = assemble(self._directory, subject_of(origin), part_of(progress, 0.2, 1))
        return assembly_answer(found, self.world)

    def _checked(self, epoch: int | None) -> int:
        given = None if epoch is None else checked_integer("epoch", epoch, 0, MAX_EPOCH)
        return checked_epoch(self._directory, given)


def assembly_answer(found: "RunAssembly", world: World) -> Assembly:
    from soupscope.core.ancestry.assembly_wording import sentences_on

    answer = {
        "epoch": found.epoch,
        "slot": found.slot,
        "program": found.program,
        "summary": sentences_on(found, world),
        "bytes": list(map(encoded, found.bytes)),
        "joins": list(map(encoded, found.joins)),
    }
    return cast(Assembly, answer)


def event_answer(directory: RunDirectory, event: RunEvent) -> Event:
    facts = stored_facts(event)
    if event.reason:
        facts["reason"] = json.loads(json.dumps(encoded(event.reason)))  # with lists for tuples
    answer = {
        "epoch": event.epoch,
        "kind": event.kind.value,
        "sentence": event.sentence,
        **{key: facts[key] for key in Event.__annotations__ if key in facts},
        "command": command_for_event(directory, event),
        "facts": facts,
    }
    return cast(Event, answer)
