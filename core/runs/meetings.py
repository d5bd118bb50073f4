"""Meetings in a run, as the debugger opens them."""

from dataclasses import dataclass

from soupscope.core.debugging.pair import Pair
from soupscope.core.simulation.meetings import Meeting, next_meeting
from soupscope.core.support.commands import command_line
from soupscope.core.support.progress import Progress, part_of

from .catalog import shortest_name
from .replay import Replayer
from .store.directory import RunDirectory


@dataclass(frozen=True)
class SlotChange:
    """What a slot held once an epoch was complete, and the meeting that made it so."""

    meeting: Meeting
    before: bytes
    after: bytes


def pair_of(run: RunDirectory, meeting: Meeting, slot: int) -> Pair:
    return Pair(
        run.world.language,
        meeting.tape,
        meeting.budget,
        title=meeting.title,
        entry=meeting.entry,
        mutated=meeting.mutated,
        command=debug_command(run, meeting.epoch, slot),
        full_budget=run.world.steps,
    )


def debug_command(run: RunDirectory, epoch: int, slot: int) -> str:
    return command_line("debug", "--run", shortest_name(run), "--epoch", epoch, "--slot", slot)


def slot_history(
    replayer: Replayer, slot: int, first: int, last: int, progress: Progress
) -> list[SlotChange]:
    """A change for each epoch after `first`, up to `last`, as far back as history is known."""
    first = replayer.joins.unbroken_since(last, first, part_of(progress, 0, 0))
    changes, meeting, before = [], None, b""
    for snapshot in replayer.walk(first, last, progress):
        program = snapshot.programs[slot].tobytes()
        if meeting:
            changes.append(SlotChange(meeting, before, program))
        meeting, before = next_meeting(snapshot, slot), program
    return changes
