"""The versus view: the two programs against each other, in both orders and in a race."""

from typing import TYPE_CHECKING

from soupscope.core.simulation.world import World
from soupscope.tui.drawing.bars import Hint, Notice
from soupscope.tui.drawing.canvas import Frame
from soupscope.tui.drawing.sheets import Entry, Paragraph, Sheet

from ..marks import ProgramFrame
from .base import ListView, View
from .outline import OutlineView
from .overview import LEAST_ROWS, room_under, trace_of, with_overview

if TYPE_CHECKING:
    from soupscope.core.races.outcome import Outcome


class VersusView(ListView):
    TITLE = "Versus"
    ROWS = 2

    def frame(self, width: int, height: int) -> Frame:
        findings = self.context.findings
        profiles = findings.profiles()
        if not profiles:
            return Paragraph()
        named = list(zip(profiles, "AB", strict=True))
        words: list[Frame] = [Paragraph(profile.summary(name)) for profile, name in named]
        rivalry = findings.rivalry(*profiles)
        if rivalry:
            if rivalry.parasite_sentence:
                words.append(Paragraph(rivalry.parasite_sentence, "life"))
            for row, bout in enumerate(rivalry.bouts):
                entry = Entry(
                    f"{bout.first} first", bout.ends, bout.writing, "strong", row == self.row, row
                )
                words += [Paragraph(), entry]
            if outcome := findings.race(*profiles):
                words += [Paragraph(), _race_entry(outcome, self.debugger.pair.world)]
        programs = [ProgramFrame.of(profile, name) for profile, name in named]
        sheet = Sheet((*programs, *words))
        if not sheet.fits(width, height):
            return Sheet(tuple(words))
        if not rivalry or room_under(sheet, width, height) < LEAST_ROWS:
            return sheet
        pair = self.debugger.pair.swapped() if self.row else self.debugger.pair
        trace = trace_of(pair.language, pair.tape, pair.trial_budget)
        return with_overview(sheet, width, height, f"With {'AB'[self.row]} first", trace)

    def notice(self) -> Notice:
        return self.context.findings.notice or Notice("Enter opens the meeting in this order.")

    def hints(self) -> tuple[Hint, ...]:
        return Hint("↓↑", "select"), Hint("enter", "open")

    def hide(self) -> None:
        self.context.findings.slow.drop()
        self.context.findings.racing.drop()

    def open(self) -> type[View]:
        if self.row:
            self.context.experiments.swap()
        self.row = 0
        return OutlineView


def _race_entry(outcome: "Outcome", home: World | None) -> Entry:
    from soupscope.core.races.wording import rules_phrase, sentences_of

    verdict, *rest = sentences_of(outcome, ("A", "B"))
    world = outcome.plan.world
    whose = "its run's rules" if home and home.steps == world.steps else "these rules"
    rules = f"Raced by {whose}: {rules_phrase(world)}; {world.extent}."
    return Entry("Race   ", verdict, " ".join([*rest, rules]), "strong")
