"""Completing a command line in a shell. Typer's script calls us back with a variable set."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Any

import typer

from soupscope.core.support.errors import unknown_name
from soupscope.tui.options.parsing import invoke

VARIABLE = "_SOUPSCOPE_COMPLETE"
_SHELLS = ("bash", "zsh", "fish")
_LOAD_COMPDEF = "(( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i; }"
"""zsh has no compdef until a start-up file loads it."""


def completion(shell: Annotated[str, typer.Argument(metavar="bash|zsh|fish")]) -> None:
    """Print the script that makes Tab complete commands, options and names.

    Put this in your shell's start-up file: eval "$(soupscope completion bash)"
    """
    if shell not in _SHELLS:
        raise unknown_name("shell", shell, _SHELLS)
    from typer.completion import get_completion_script  # type: ignore[attr-defined]

    script = get_completion_script(prog_name="soupscope", complete_var=VARIABLE, shell=shell)
    print(script.replace("\ncompdef ", f"\n{_LOAD_COMPDEF}\ncompdef "))


def answer_shell(group: Any) -> int:
    """Print what `VARIABLE` asks for, and exit."""
    from typer.completion import get_completion_inspect_parameters

    get_completion_inspect_parameters()  # the public function that has Typer load its shells
    _offer_names(group)
    return int(invoke(group, []) or 0)


def _offer_names(group: Any) -> None:
    """Have the values of some options and arguments completed too."""
    for name, command in group.commands.items():
        for parameter in command.params:
            if "RUN" in (parameter.metavar or ""):
                parameter.shell_complete = partial(_matching, _runs)
            elif parameter.name == "lang":
                parameter.shell_complete = partial(_matching, _languages)
            elif parameter.name == "preset":
                names = _presets_and_experiments if name == "sweep" else _presets
                parameter.shell_complete = partial(_matching, names)


def _matching(names: Callable[[], Iterable[str]], _: object, start: str) -> list[SimpleNamespace]:
    """With none, the shell offers files."""
    found = sorted({name for name in names() if name.startswith(start)})
    return [SimpleNamespace(value=name, type="plain", help=None) for name in found]


def _runs() -> Iterable[str]:
    """The shell would not quote what we offer, so only plain names are."""
    from soupscope.core.runs.catalog import known_runs
    from soupscope.core.runs.store.run_file import SUFFIX

    paths = [*known_runs(), *Path().glob(f"*{SUFFIX}")]
    return (path.name for path in paths if re.fullmatch(r"[\w.-]+", path.name))


def _languages() -> Iterable[str]:
    from soupscope.core.languages import LANGUAGES

    return LANGUAGES


def _presets() -> Iterable[str]:
    from soupscope.core.presets import PRESETS

    return PRESETS


def _presets_and_experiments() -> Iterable[str]:
    from soupscope.core.presets import EXPERIMENTS, PRESETS

    return [*PRESETS, *EXPERIMENTS]
