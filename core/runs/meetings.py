"""Meetings in a run, as the debugger opens them."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from ..debugging.pair import Pair
from ..habitats import Interaction
from .catalog import quoted_name
from .directory import RunDirectory
from .history import History, Progress


@dataclass(frozen=True)
class TapeEvent:
    """What a slot held once an epoch was complete, and the meeting that made it so."""

    interaction: Interaction
    before: bytes
    after: bytes


class ByteOrigin(NamedTuple):
    """Where and when a byte was made."""

    epoch: int
    slot: int
    byte: int
    is_mutation: bool

    @classmethod
    def of(cls, run: RunDirectory, origin: int) -> Self:
        epoch, position = divmod(origin, run.world.size)
        is_given = epoch in (0, *run.settings.given_epochs)
        return cls(epoch, *divmod(position, run.world.language.program_size), not is_given)

    def __str__(self) -> str:
        when = f"made in epoch {self.epoch:,}" if self.is_mutation else "there from the start"
        return f"{when}, as byte {self.byte} of program {self.slot}"


def pair_of(run: RunDirectory, interaction: Interaction, slot: int) -> Pair:
    name, epoch = quoted_name(run), interaction.epoch
    return Pair(
        run.world.language,
        interaction.tape,
        interaction.budget,
        title=interaction.title,
        entry=interaction.entry,
        mutated=interaction.mutated,
        command=f"soupscope debug --run {name} --epoch {epoch} --slot {slot}",
    )


def tape_history(
    history: History, slot: int, first: int, last: int, progress: Progress
) -> list[TapeEvent]:
    """An event for each epoch after `first`, up to `last`."""
    events, interaction, before = [], None, b""
    for snapshot in history.walk(first, last, progress):
        program = snapshot.programs[slot].tobytes()
        if interaction:
            events.append(TapeEvent(interaction, before, program))
        interaction, before = snapshot.next_interaction(slot), program
    return events
