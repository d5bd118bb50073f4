"""Single options that several commands take."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from .world import annotation_of

RunName = Annotated[
    str, Argument(metavar="RUN", help="A run's directory or .soup file, or its name in `list`.")
]
Pad = Annotated[
    str, Option(metavar="WITH", help="Fill short programs with zeros, spaces, random or a byte.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
if TYPE_CHECKING:
    Lang = str | None
    Steps = int | None
else:
    Lang = annotation_of("lang")
    Steps = annotation_of("steps")


def valued(metavar: str, help_text: str) -> Any:
    """An option that takes a value."""
    return Option(metavar=metavar, help=help_text)
