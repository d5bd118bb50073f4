"""Acting on what is known of a program: going to its weakness, and stripping it."""

from soupscope.core.debugging.weakness import weakness_of, weakness_sentence
from soupscope.core.support.units import counted

from .views.base import Bench
from .views.switcher import Views


class Diagnosis:
    def __init__(self, bench: Bench, views: Views) -> None:
        self._bench, self._views = bench, views

    def go_to_weakness(self) -> None:
        """A weakness is a program's as A, so one that is B changes places first."""
        bench, half = self._bench, self._bench.cursor.half
        pair = bench.debugger.pair
        weakness = weakness_of(pair.language, pair.half(half), pair.trial_budget)
        if weakness is None:
            bench.dialogue.say(weakness_sentence(None, "AB"[half]), "life")
            return
        if half:
            bench.debugger.experiment(pair.swapped())
            bench.cursor.switch_half()
        elif pair.budget == 0:  # it was left without a partner, and so has no steps to go to
            bench.debugger.experiment(pair.with_half(0, pair.half(0)))
        bench.debugger.go_to(weakness.step - 1)
        self._views.show_machine()
        swapped = "Swapped A and B. " if half else ""
        bench.dialogue.say(swapped + weakness_sentence(weakness, "A"), "life")

    def strip(self) -> None:
        bench, half = self._bench, self._bench.cursor.half
        pair, name = bench.debugger.pair, "AB"[half]

        def load(stripped: tuple[bytes, int]) -> None:
            program, score = stripped
            left = counted(len(program) - program.count(pair.language.inert_byte), "byte")
            if program == pair.half(half):
                bench.dialogue.say(f"{name} is stripped already: it needs its {left}.")
            else:
                news = f"Stripped {name} to {left}; it still replicates, with a score of {score}"
                bench.experiments.rerun(pair.with_half(half, program), news)

        bench.dialogue.say(f"Stripping {name}…")
        bench.findings.strip(half, load)
