"""The `soupscope` command."""

import logging
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

import typer

from soupscope.core.support.errors import InputError, describe_error
from soupscope.tui.options.groups import with_groups
from soupscope.tui.options.parsing import Command, invoke, with_default_command

from . import analysis_commands, debug_commands, file_commands, run_commands, sweep_commands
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


def build_app() -> Any:
    """The group of all commands."""
    app = typer.Typer(
        help=_HELP,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name, command in COMMANDS.items():
        app.command(name, cls=Command)(with_groups(command))
    return typer.main.get_command(app)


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
        code = invoke(build_app(), with_default_command(sys.argv[1:], COMMANDS))
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)
    except (InputError, OSError, MemoryError) as error:
        tell(f"soupscope: {describe_error(error)}")
        return 2 if isinstance(error, InputError) else 1
    return int(code or 0)
