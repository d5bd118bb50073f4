"""The `soupscope` command."""

import logging
import os
import re
import signal
import sys
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

import typer
from typer.core import TyperCommand

from soupscope.core.errors import InputError, describe_error

from . import analysis_commands, debug_commands, file_commands, run_commands, sweep_commands
from .groups import with_groups
from .printing import result, tell

COMMANDS: dict[str, Callable[..., Any]] = {
    "watch": run_commands.watch,
    "run": run_commands.run,
    "list": run_commands.list_runs,
    "stop": run_commands.stop,
    "rm": run_commands.rm,
    "debug": debug_commands.debug,
    "trace": debug_commands.trace,
    "score": debug_commands.score,
    "census": analysis_commands.census,
    "origin": analysis_commands.origin,
    "tracers": analysis_commands.tracers,
    "export": file_commands.export,
    "record": file_commands.record,
    "play": file_commands.play,
    "sweep": sweep_commands.sweep,
    "report": sweep_commands.report,
    "languages": analysis_commands.languages,
    "presets": analysis_commands.presets,
}
_HELP = """Watch life arise in a soup of programs, rewind it, and debug it both ways.

With no command, soupscope watches the paper's run. Each command has its own --help, and
--version prints the version.
"""
_CUBFF_NAMES = {
    "--max-epochs": "--epochs",
    "--initial-program": "--plant",
    "--interaction-pattern": "--pattern",
    "--print-interval": "--measure-every",
    "--run-steps": "--steps",
}
_OPTION = re.compile(r"(--[a-z][\w-]*)(=.*)?|-[a-z]", re.DOTALL)


class Command(TyperCommand):
    """Takes cubff's spellings of options, and arguments that start with -, as programs may."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        valued = {
            name
            for option in self.params
            if not getattr(option, "is_flag", True)
            for name in option.opts
        }
        options, arguments, words = list[str](), list[str](), iter(args)
        for word in words:
            if word == "--":
                arguments += words
            elif found := _OPTION.fullmatch(word):
                name = (found[1] or word).replace("_", "-")
                options.append(_CUBFF_NAMES.get(name, name) + (found[2] or ""))
                if options[-1] in valued:
                    if (value := next(words, None)) is None:
                        raise InputError(f"{word} needs a value after it")
                    options.append(value)
            else:
                arguments.append(word)
        return super().parse_args(ctx, [*options, "--", *arguments] if arguments else options)


def build_app() -> typer.Typer:
    app = typer.Typer(
        help=_HELP,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name, command in COMMANDS.items():
        app.command(name, cls=Command)(with_groups(command))
    return app


def invoke(app: typer.Typer, words: list[str], **context: Any) -> Any:
    try:
        return typer.main.get_command(app).main(
            words, "soupscope", standalone_mode=False, **context
        )
    except typer.TyperException as error:
        message = error.format_message().rstrip(".")
        message = re.sub(
            r"Input should be a valid integer.*", "give a whole number, in digits", message
        )
        message = re.sub(r"Input should be a valid number.*", "give a number, such as 1.5", message)
        raise InputError(f"{message[0].lower()}{message[1:]}; see --help") from None


def with_default_command(words: list[str]) -> list[str]:
    first = words[0] if words else ""
    if first in (*COMMANDS, "-h", "--help"):
        return words
    if first == "help":
        return [*words[1:2], "--help"]
    nearest = get_close_matches(first, COMMANDS, n=1, cutoff=0.7)
    if nearest and not first.startswith("-"):
        from soupscope.core.runs.catalog import locate

        if not locate(first) and not os.path.lexists(first):
            raise InputError(f"there is no command or run {first}; did you mean {nearest[0]}?")
    return ["watch", *words]


def main() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy starts sooner, and we use no BLAS
    os.environ.setdefault("TEXTUAL_FPS", "120")  # read on import: how soon a change is drawn
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    logging.basicConfig(format="soupscope: %(message)s")
    try:
        if sys.argv[1:] == ["--version"]:
            from importlib.metadata import version

            result(f"soupscope {version('soupscope')}")
            return 0
        code = invoke(build_app(), with_default_command(sys.argv[1:]))
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)
    except (InputError, OSError, MemoryError) as error:
        tell(f"soupscope: {describe_error(error)}")
        return 2 if isinstance(error, InputError) else 1
    return int(code or 0)
