"""The birth of the first replicator: the tape that it happened on, and the line that followed."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial

from soupscope.core.ancestry.records import Ancestor, Arrival, Origin, read_origins
from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.thresholds import REPLICATOR_SCORE
from soupscope.core.runs.replay import Replayer
from soupscope.core.simulation.meetings import Meeting
from soupscope.core.support.progress import Progress
from soupscope.tui.drawing.bars import Hint, Message
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.clicks import Click, Spot
from soupscope.tui.drawing.programs import ProgramLayout, ProgramList, ProgramRow
from soupscope.tui.shell.dialogue import Dialogue
from soupscope.tui.shell.host import Host

from ..session import Session
from .base import Tab

_STORY, _CHAIN = "story", "ancestors"


class OriginTab(Tab):
    TITLE = "Origin"

    def __init__(self, session: Session, host: Host, dialogue: Dialogue) -> None:
        super().__init__(session, host, dialogue)
        self._lane, self._replayer = session.new_lane(), Replayer(session.run)
        self._origin: Origin | None = None
        self._list = _STORY
        for origin in read_origins(session.run):
            if origin.start_slot is None:
                self._show(origin)

    @property
    def _ancestors(self) -> tuple[Ancestor, ...]:
        if self._origin is None:
            return ()
        return self._origin.story if self._list == _STORY else self._origin.chain

    @property
    def length(self) -> int:
        return len(self._ancestors)

    def frame(self, width: int, height: int) -> Frame:
        if not self.session.habitat.offers(Feature.BIRTHS):
            return Message("A long tape has no separate programs, so there is no birth to find.")
        if self._origin is None:
            return Message(
                "Following the ancestry back…" if self._lane.job else "Where did life come from?",
                (
                    "Press o to follow the replicators of the transition back to the collision "
                    "that made the first of them, or O to follow the selected program.",
                ),
            )
        label_width = len(f"{self._ancestors[-1].epoch:,}") + 4
        layout = ProgramLayout.fitting(self.session.world.language, label_width, width)
        shown = self.scroll_into_view((height - 1) // layout.lines_each)
        rows = tuple(self._row_of(index, self._ancestors[index]) for index in shown)
        what = "from the birth to the takeover"
        if self._list == _STORY:
            what = (
                f"program {self._origin.birth.slot}; each colour came from one partner or mutation"
            )
        return ProgramList(layout, rows, self.top, self.length, f"epoch score  {what}")

    def _row_of(self, index: int, ancestor: Ancestor) -> ProgramRow:
        assert self._origin is not None
        arrivals = sorted({a for each in self._origin.story for a in each.arrivals if a})
        tints = tuple(
            None if a is None else len(arrivals) - 1 - arrivals.index(a) for a in ancestor.arrivals
        )
        is_birth = ancestor.epoch == self._origin.birth.epoch
        return ProgramRow(
            f"{ancestor.epoch:,}{'★' if is_birth else ' '}{ancestor.score:>3}",
            bytes.fromhex(ancestor.program),
            Click(Spot.ROW, index),
            index == self.row,
            note=self._describe(ancestor),
            tints=tints or None,
            label_style="life" if ancestor.score >= REPLICATOR_SCORE else "faint",
        )

    def _describe(self, ancestor: Ancestor) -> str:
        if not ancestor.pair:
            return f"Program {ancestor.slot} at epoch {ancestor.epoch:,}"
        left, right = ancestor.pair
        if not ancestor.arrivals:
            return f"Program {ancestor.slot}, out of {left} + {right} in epoch {ancestor.epoch:,}"
        taken = ancestor.arrivals.count(Arrival(ancestor.epoch, is_mutation=False))
        mutated = ancestor.arrivals.count(Arrival(ancestor.epoch, is_mutation=True))
        partner = right if left == ancestor.slot else left
        return (
            f"In epoch {ancestor.epoch:,} it met {partner}: {taken} bytes taken, {mutated} mutated"
        )

    def hint(self) -> str | None:
        if self._origin is None:
            return None
        ancestor = self._ancestors[self.row]
        return (
            str(self._origin)
            if ancestor.epoch == self._origin.birth.epoch
            else f"{self._describe(ancestor)}."
        )

    def key_hints(self) -> tuple[Hint, ...]:
        if self._origin and self._origin.story:
            return (Hint("v", _CHAIN if self._list == _STORY else _STORY),)
        return (
            (Hint("o", "find the origin"),) if self.session.habitat.offers(Feature.BIRTHS) else ()
        )

    def _show(self, origin: Origin) -> None:
        self._origin, self._list = origin, _CHAIN
        self.session.birth = origin.birth.epoch if origin.kind == "born" else None
        self.vary()

    def vary(self) -> None:
        if self._origin:
            self._list = _STORY if self._list == _CHAIN and self._origin.story else _CHAIN
            epochs = [ancestor.epoch for ancestor in self._ancestors]
            self._row = self.top = max(bisect_right(epochs, self._origin.birth.epoch) - 1, 0)
            self.top -= self.page // 2

    def find(self, of_selected: bool) -> None:
        session = self.session
        start = (session.epoch, session.slot) if of_selected else (None, None)

        def search(report: Progress) -> Origin:
            from soupscope.core.ancestry.origin import find_origin

            return find_origin(self._replayer, report, *start)

        def show(origin: Origin) -> None:
            self._show(origin)
            self.host.recorder.mark(str(origin))

        self._lane.start("Following the ancestry back", search, show)

    def open(self, then: Callable[[Meeting, int], None]) -> bool:
        if self._origin is None:
            return False
        ancestor = self._ancestors[self.row]
        # A program of the starting soup came out of no meeting, so its first one is opened.
        epoch = ancestor.epoch if ancestor.pair else ancestor.epoch + 1
        rebuild = partial(self._replayer.meeting, epoch, ancestor.slot)
        self._lane.start(
            f"Rebuilding epoch {epoch:,}", rebuild, lambda found: then(found, ancestor.slot)
        )
        return True
