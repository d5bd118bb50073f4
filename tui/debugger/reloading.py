"""Following the files that a pair was read from, for people who keep their own editor."""

from collections.abc import Callable

from soupscope.core.debugging.pair import Pair
from soupscope.core.debugging.sources import Source
from soupscope.core.support.errors import EXPECTED_ERRORS, describe_error
from soupscope.tui.app.dialogue import Dialogue
from soupscope.tui.drawing.bars import Notice

_SECONDS_BETWEEN_LOOKS = 0.1


class Reloading:
    def __init__(self, sources: tuple[Source, ...]) -> None:
        self.sources = sources
        self._errors: dict[Source, str] = {}
        self._waited = 0.0

    @property
    def notice(self) -> Notice | None:
        """It stands until the file is mended."""
        error = next(iter(self._errors.values()), None)
        return Notice(f"! Not reloaded: {error}", "alarm") if error else None

    def tick(
        self, seconds: float, pair: Pair, dialogue: Dialogue, take: Callable[[Pair, str], None]
    ) -> None:
        """If a save changes the pair, `take` is given the new one, and words for what happened."""
        self._waited += seconds
        if self._waited < _SECONDS_BETWEEN_LOOKS:
            return
        self._waited = 0.0
        fresh = pair
        names = []
        for source in self.sources:
            if source.was_saved():
                try:
                    fresh = source.read_into(fresh)
                except EXPECTED_ERRORS as error:
                    self._errors[source] = describe_error(error)
                    dialogue.hush()  # or older news would hide it
                else:
                    self._errors.pop(source, None)
                    names.append(source.path.name)
        if fresh.tape != pair.tape:
            take(fresh, f"Reloaded {' and '.join(dict.fromkeys(names))}")
