"""What a run is called among others, where `3` alone would not say enough."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from soupscope.core.support.errors import describe_error

if TYPE_CHECKING:
    from soupscope.core.events.event import Event
    from soupscope.core.runs.store.directory import RunDirectory


def label_of(path: Path) -> str:
    """Its path, from the working directory if it lies under that, such as `night/3`."""
    with suppress(OSError, ValueError):
        return str(path.absolute().relative_to(Path.cwd()))
    return str(path)


def trouble_with(path: Path, error: Exception) -> str:
    """The error, headed by the run that it is of, unless it already is."""
    label = label_of(path)
    words = describe_error(error)
    return words if words.startswith(f"{label} ") else f"{label}: {words}"


def named_answer(run: "RunDirectory", event: "Event") -> dict[str, object]:
    """An event's JSON, with the run that it is of."""
    from soupscope.core.api.runs import event_answer

    return {"run": label_of(run.location), **event_answer(run, event)}
