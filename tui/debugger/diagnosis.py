"""Acting on what is known of a program: going to its weakness, stripping and shrinking it."""

from soupscope.core.debugging.weakness import weakness_of, weakness_sentence
from soupscope.core.support.units import counted

from .shrinking import Shrinking
from .views.base import ViewContext
from .views.switcher import Views


class Diagnosis:
    def __init__(self, context: ViewContext, views: Views) -> None:
        self._context = context
        self._views = views
        self.shrinking = Shrinking(context)

    def go_to_weakness(self) -> None:
        """A weakness is a program's as A, so one that is B changes places first."""
        context = self._context
        half = context.cursor.half
        pair = context.debugger.pair
        weakness = weakness_of(pair.language, pair.half(half), pair.trial_budget)
        if weakness is None:
            context.dialogue.say(weakness_sentence(None, "AB"[half]), "life")
            return
        if half:
            context.debugger.experiment(pair.swapped())
            context.cursor.switch_half()
        elif pair.budget == 0:  # it was left without a partner, and so has no steps to go to
            context.debugger.experiment(pair.with_half(0, pair.half(0)))
        context.debugger.go_to(weakness.step - 1)
        self._views.show_machine()
        swapped = "Swapped A and B. " if half else ""
        context.dialogue.say(swapped + weakness_sentence(weakness, "A"), "life")

    def strip(self) -> None:
        context = self._context
        half = context.cursor.half
        pair = context.debugger.pair
        name = "AB"[half]

        def load(program: bytes, score: int, score_before: int) -> None:
            left = counted(len(program) - program.count(pair.language.inert_byte), "byte")
            if program == pair.half(half):
                context.dialogue.say(f"{name} is stripped already: it needs its {left}.")
            else:
                news = f"Stripped {name} to {left}; it still replicates, with a score of {score}"
                if score < score_before:
                    news += f", down from {score_before}. Z on the original keeps its score"
                context.experiments.rerun(pair.with_half(half, program), news)

        context.dialogue.say(f"Stripping {name}…")
        context.findings.strip(half, load)
