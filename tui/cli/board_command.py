"""board."""

from typing import Annotated, Any

import typer
from typer import Argument

from soupscope.tui.options.display import DisplayChoices


def board(
    context: typer.Context,
    names: Annotated[
        list[str] | None,
        Argument(metavar="[RUN]...", help="Runs, sweeps or folders of them.  [default: all]"),
    ] = None,
    *,
    display: DisplayChoices,
) -> Any:
    """Watch all your runs and sweeps on one live screen."""
    from soupscope.core.sweeps.survey import Survey
    from soupscope.tui.app.launch import show

    survey = Survey(names or ())
    is_scripted = context.obj is not None
    prepared = None if is_scripted else display.display("use the command list")

    from soupscope.tui.board.screen import BoardScreen

    def screen() -> BoardScreen:
        return BoardScreen(survey)

    return show(screen, prepared) if prepared else screen
