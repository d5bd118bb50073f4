"""Every error names its cause, its file and a cure that works. No traceback is shown."""

import os
import re
import resource
import shlex
import signal
import subprocess
from functools import partial
from pathlib import Path

import pytest

from soupscope.core import World
from soupscope.core.runs.meetings import debug_command
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.simulation.patterns import read_pattern
from support import (
    LIVELY_FLAGS,
    PATIENCE,
    SMALL,
    SOUPSCOPE,
    cli,
    digest,
    make_run,
    output_of,
    refusal,
    replay,
    run_as_printed,
    soup_at,
    wait_until,
    with_startup_code,
)

FAULTY = """
import sys
from importlib import import_module
def fail(*_, **__):
    raise {error}
if {when!r} in " ".join(sys.orig_argv):
    module, *names = {target!r}.split(":")
    owner = import_module(module)
    for name in names[:-1]:
        owner = getattr(owner, name)
    setattr(owner, names[-1], fail)
"""
STEP = "soupscope.core.runs.engine.loop:Engine:step"


def failing(target, when, error="ZeroDivisionError('boom')"):
    return with_startup_code(FAULTY.format(target=target, when=when, error=error))


def saved_details(text):
    return Path(re.search(r"details are in ([^\s;]+)", text)[1]).read_text()


def test_an_unexpected_error_is_saved_in_the_file_that_is_named():
    env = failing("soupscope.core.runs.catalog:all_runs", "list")
    (line,) = cli("list", code=1, env=env).stderr.splitlines()
    assert "Traceback" in saved_details(line) and "boom" in saved_details(line)


def test_an_unexpected_error_on_a_screen_restores_the_terminal(terminal):
    env = failing("soupscope.core.debugging.debugger:Debugger:step", "debug")
    screen = terminal("debug", env=env)
    screen.expect("before step 1 ")
    screen.send("right")
    assert screen.wait() == 1 and screen.is_restored()
    assert "boom" in saved_details(screen.output.decode())


def test_an_engines_crash_is_named_and_kept(terminal):
    screen = terminal("watch", "r", *SMALL, env=failing(STEP, "engine.process"), size=(250, 24))
    screen.expect(r"ZeroDivisionError.*/r/engine.txt")
    screen.send("c")
    screen.until(lambda: Path("r/engine.txt").read_text().count("Error: boom") == 2)
    screen.send("q")
    assert screen.wait() == 0 and b"Saved" not in screen.output


def test_a_crash_in_compiled_code_is_named_too(terminal):
    crash = "__import__('ctypes').string_at(0)"
    screen = terminal(
        "watch", "r", *SMALL, env=failing(STEP, "engine.process", crash), size=(250, 24)
    )
    screen.expect(r"engine died.*/r/engine.txt")
    assert "Segmentation fault" in Path("r/engine.txt").read_text()


def test_the_advice_for_too_little_memory_works():
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (1500 << 20, 1500 << 20))
    arguments = ("run", "r", "--epochs", 1, "--threads", 1)
    done = cli(*arguments, "--num", 2**24, "--tracers", code=1, preexec_fn=limit)
    assert "not enough memory" in done.stderr and "smaller --num" in done.stderr
    cli(*arguments, "--num", 64)


def test_a_file_that_cannot_be_read_is_named():
    make_run("r", 3)
    Path("r/measures.jsonl").unlink()
    Path("r/measures.jsonl").mkdir()
    for arguments in (("census", "r"), ("export", "r", "-o", "x.csv")):
        assert re.search(r"cannot read \S+/r/measures.jsonl: .*; ", cli(*arguments, code=1).stderr)
    assert "cannot read" in cli("list").stderr


def test_output_that_cannot_be_written_is_named():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [SOUPSCOPE, "languages"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 1
    assert (
        done.stderr
        == "soupscope: cannot write the output: No space left on device; free some space there\n"
    )


@pytest.mark.parametrize("module", ["typer", "numpy", "numba.core.types"])
def test_ctrl_c_in_the_middle_of_starting(module):
    code = (
        "import os, signal, sys\n"
        "def hook(event, arguments):\n"
        f"    if event == 'import' and arguments[0] == {module!r}:\n"
        "        os.kill(os.getpid(), signal.SIGINT)\n"
        "sys.addaudithook(hook)"
    )
    env = with_startup_code(code)
    done = subprocess.run([SOUPSCOPE, "score", "paper"], env=env, capture_output=True)
    assert (done.stdout, done.stderr) == (b"", b"") and done.returncode in (130, -signal.SIGINT)


@pytest.mark.parametrize(("number", "suffix"), [(signal.SIGTERM, "dat"), (signal.SIGHUP, "cast")])
def test_a_signal_during_an_export_leaves_no_file(number, suffix):
    make_run("r", 3, num=2).status.write_text('{"phase": "stopped", "epoch": 1000000000}')
    Path("out").mkdir()
    process = subprocess.Popen([SOUPSCOPE, "export", "r", "-o", f"out/x.{suffix}"], stderr=-1)
    wait_until(lambda: os.listdir("out"))  # noqa: PTH208
    process.send_signal(number)
    assert (process.communicate(timeout=PATIENCE)[1], process.returncode) == (b"", 128 + number)
    assert not list(Path("out").iterdir())


SWALLOWED = """
from soupscope.tui.scripting import stage
real = stage.make_sink
def make_sink(*arguments):
    with suppress(BaseException):  # as some of numpy's modules do while they are imported
        signal.raise_signal(signal.SIGTERM)
    return real(*arguments)
stage.make_sink = make_sink
"""
IN_A_TASK_OF_TEXTUALS = """
from textual.screen import Screen
real, calls = Screen._screen_resized, itertools.count(1)
def resized(*arguments):
    if next(calls) == 3:
        signal.raise_signal(signal.SIGTERM)
    return real(*arguments)
Screen._screen_resized = resized
"""
WHILE_A_TASK_CANNOT_END = """
from soupscope.tui.scripting.stage import SoupscopeApp, Stage
async def settle(*_):
    asyncio.get_running_loop().call_soon(signal.raise_signal, signal.SIGTERM)
    while True:
        with suppress(asyncio.CancelledError):
            await asyncio.Event().wait()
Stage.settle, SoupscopeApp.tick = settle, lambda *_: None
"""


@pytest.mark.parametrize(
    "code",
    [SWALLOWED, IN_A_TASK_OF_TEXTUALS, WHILE_A_TASK_CANNOT_END],
    ids=["lost", "task", "stuck"],
)
def test_a_signal_ends_an_export_wherever_it_lands(code):
    make_run("r", 3, num=2).status.write_text('{"phase": "stopped", "epoch": 1000000000}')
    Path("out").mkdir()
    code = f"import asyncio, itertools, signal\nfrom contextlib import suppress{code}"
    command = [SOUPSCOPE, "export", "r", "-o", "out/x.cast"]
    done = subprocess.run(command, env=with_startup_code(code), stderr=-1, timeout=PATIENCE)
    assert (done.stderr, done.returncode) == (b"", 128 + signal.SIGTERM)
    assert not list(Path("out").iterdir())


def test_a_soup_too_wide_for_a_gif_is_refused_with_what_does_work():
    make_run("r", 1, grid=(16384, 1))
    assert ".png" in refusal("export", "r", "-o", "x.gif")
    output_of("export", "r", "-o", "x.png")
    assert sorted(path.name for path in Path().glob("*.*")) == ["x.png"]


@pytest.mark.parametrize("suffix", ["cast", "svg", "png"])
def test_half_a_surrogate_pair_in_a_cast(suffix):
    header = '{"version": 2, "width": 9, "height": 2, "title": "\\ud83d"}'
    Path("x.cast").write_text(f'{header}\n[0, "o", "a\\ud83db"]\n[1, "m", "\\udc00"]\n')
    output_of("export", "x.cast", "-o", f"y.{suffix}")
    assert Path(f"y.{suffix}").stat().st_size
    if suffix == "cast":
        assert replay("y.cast").display[0].startswith("a\ufffdb")


@pytest.mark.parametrize("name", ["a b", "--ee", "it's\x1b[31m", "x.cast"])
def test_printed_commands_run_as_printed(name):
    started = cli("run", *LIVELY_FLAGS, "--detach", "--", name).stdout
    assert "stopped" in run_as_printed(started, "stop", cwd="/")
    contradiction = refusal("run", "--seed", 5, "--", name)
    run_as_printed(contradiction, "run", extra="--epochs 0")
    (fork,) = Path().glob("*-2")
    assert RunDirectory.open(fork).world.seed == 5
    run = RunDirectory.open(Path(name))
    command = debug_command(run, 1, 0).replace(" debug ", " trace ", 1)
    assert "in epoch 1" in run_as_printed(command, "trace", extra="--summary", cwd="/")


def test_what_no_fork_can_change_needs_a_new_run():
    make_run("r", 1)
    assert "start a new run" in refusal("run", "r", "--num", 64)


def test_what_cubff_needs_to_continue():
    make_run("short", 1, num=2, steps=100)
    assert "cubff cannot continue it" in cli("export", "short", "-o", "s.dat").stderr
    run = make_run("grid", 1, grid=(6, 4))
    said = cli("export", "grid", "-o", "my soup.dat").stderr
    run_as_printed(said, "export")
    flags = shlex.split(said.partition("continues it with:")[2])
    assert flags[-4:] == ["--interaction_pattern", "my soup.pattern", "--load", "my soup.dat"]
    same = World(pattern=read_pattern(Path("my soup.pattern"), 24))
    assert digest(soup_at(same, 9).programs) == digest(soup_at(run.world, 9).programs)
