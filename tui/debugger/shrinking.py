"""Shrinking the program at the cursor, in the background."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from soupscope.core.findings.change_wording import shrunk_sentence
from soupscope.core.support.progress import Progress
from soupscope.tui.drawing.bars import Notice

from .views.base import ViewContext

if TYPE_CHECKING:
    from soupscope.core.findings.shrink import Shrunk


@dataclass
class _Attempt:
    half: int
    program: bytes
    best: "Shrunk | None" = None
    """So far. The search's thread sets it."""

    @property
    def name(self) -> str:
        return "AB"[self.half]

    def keep(self, best: "Shrunk") -> None:
        self.best = best


class Shrinking:
    def __init__(self, context: ViewContext) -> None:
        self._context = context
        self._lane = context.findings.shrinking
        self._attempt = _Attempt(0, b"")

    def start(self) -> None:
        pair = self._context.debugger.pair
        half = self._context.cursor.half
        attempt = _Attempt(half, pair.half(half))
        self._attempt = attempt

        def work(progress: Progress) -> "Shrunk":
            from soupscope.core.findings.shrink import shrink

            return shrink(pair.language, attempt.program, pair.trial_budget, progress, attempt.keep)

        self._lane.start("", work, self._load)

    def stop(self) -> bool:
        """Keep the best so far. False if there was no search to stop."""
        if not self._lane.job:
            return False
        self._lane.cancel()
        best = self._attempt.best
        if best and best.working < best.working_before:
            self._load(best, "Stopped. ")
        else:
            self._context.dialogue.say("Stopped, with nothing shorter found yet.")
        return True

    @property
    def notice(self) -> Notice | None:
        job = self._lane.job
        if not job:
            return None
        text = f"Shrinking {self._attempt.name}"
        if best := self._attempt.best:
            language = self._context.debugger.pair.language
            working = (byte for byte in best.program if byte != language.inert_byte)
            code = "".join(map(language.glyph, working))
            text += f": {best.working} bytes so far, score {best.score}  {code}"
        return Notice(text, "accent", job.progress, "stop")

    def _load(self, shrunk: "Shrunk", opening: str = "") -> None:
        context = self._context
        attempt = self._attempt
        pair = context.debugger.pair
        news = opening + shrunk_sentence(shrunk, attempt.name)
        if pair.half(attempt.half) != attempt.program:
            context.dialogue.say(f"{attempt.name} changed while it was being shrunk, so it stays.")
        elif shrunk.program == attempt.program:
            context.dialogue.say(f"{news}.")
        else:
            context.experiments.rerun(pair.with_half(attempt.half, shrunk.program), news)
