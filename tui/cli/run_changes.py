"""The few settings of an existing run that options may change."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from soupscope.tui.options.run import RunChoices

if TYPE_CHECKING:
    from soupscope.core.runs.engine.launch import Goal
    from soupscope.core.runs.store.directory import RunDirectory
    from soupscope.core.runs.store.settings import Settings


def apply_changes(directory: "RunDirectory", choices: RunChoices) -> None:
    if changes := _changes(directory.settings, choices):
        with directory.take_claim():
            directory.save_settings(**changes)


def check_changed_goal(settings: "Settings", choices: RunChoices, goal: "Goal | None") -> None:
    from soupscope.core.runs.engine.launch import check_goal

    check_goal(replace(settings, **_changes(settings, choices)), goal)


def _changes(settings: "Settings", choices: RunChoices) -> dict[str, Any]:
    from soupscope.core.runs.planning import CHANGEABLE

    given = choices.options().items()
    return {
        name: new for name, new in given if name in CHANGEABLE and new != getattr(settings, name)
    }
