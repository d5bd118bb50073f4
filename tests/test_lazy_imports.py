"""What promises to need no numba keeps that promise, in a fresh process.

numba takes a second to load, and its kernels many more to compile.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import LIVELY, ROOT, SMALL, cli, make_run

NUMBA_THAT_NEVER_LOADS = """
import os, threading, traceback

if threading.current_thread() is threading.main_thread():
    with open("waited_for_numba", "w") as file:
        traceback.print_stack(file=file)
    os._exit(70)
threading.Event().wait()
"""
"""It ends a process whose main thread asks for it. A job in the background just never finishes."""


@pytest.fixture
def without_numba():
    Path("slow").mkdir()
    Path("slow/numba.py").write_text(NUMBA_THAT_NEVER_LOADS)
    return {**os.environ, "PYTHONPATH": str(Path("slow").resolve())}


def expect_without_numba(screen, pattern):
    """If the process waits for numba, the failure shows from where."""
    screen.until(lambda: re.search(pattern, screen.text) or screen.process.poll() is not None)
    stack = Path("waited_for_numba")
    assert not stack.exists(), stack.read_text()
    assert re.search(pattern, screen.text), screen.text


def test_the_debugger_opens_and_steps(terminal, without_numba):
    screen = terminal("debug", env=without_numba)
    expect_without_numba(screen, r"(?s)before step 1 .*exact copy.*Loop")
    screen.send("right")
    expect_without_numba(screen, "before step 2 ")


def test_the_viewer_opens_a_stored_run(terminal, without_numba):
    make_run("r", 3, num=64)
    screen = terminal("watch", "r", env=without_numba)
    expect_without_numba(screen, r"(?s)epoch 3 .*entropy -?\d.*Soup.*finished at epoch 3")


def test_the_viewer_attaches_to_a_running_engine(terminal, without_numba):
    cli("run", "r", *SMALL, "--detach")
    screen = terminal("watch", "r", env=without_numba)
    expect_without_numba(screen, r"(?s)\d/s.*Soup.*▸ +0 .*meet in epoch")


def test_the_board_opens_with_a_story_and_a_sweep(terminal, without_numba):
    make_run("r", 40, {"measure_every": 4}, **LIVELY)
    shutil.copytree(ROOT / "tests/formats/release-2/sweep", "sweep")
    screen = terminal("board", env=without_numba)
    expect_without_numba(screen, r"(?s)r .*alive.*sweep .*3 of 3 runs.*entropy passes 1")
    screen.send("enter")
    expect_without_numba(screen, "(?s)epoch 40 .*Census")


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("trace paper --summary", "exact copy"),
        ("cubff --lang bff_noheads --run +++ --run_steps 9", "ops"),
    ],
)
def test_a_command_that_runs_one_tape(without_numba, command, expected):
    assert expected in cli(*command.split(), env=without_numba).stdout


def modules_that_need_no(library):
    modules = []
    for file in sorted([*ROOT.glob("core/**/*.py"), *ROOT.glob("tui/**/*.py")]):
        docstring = ast.get_docstring(ast.parse(file.read_text())) or ""
        if re.search(rf"needs\s+no\s+{library}", docstring, re.IGNORECASE):
            parts = file.relative_to(ROOT).with_suffix("").parts
            modules.append(".".join(("soupscope", *parts)).removesuffix(".__init__"))
    return modules


@pytest.mark.parametrize(
    ("library", "example"), [("numba", "core.events.event"), ("numpy", "core.cubff.flags")]
)
def test_a_module_that_says_it_needs_no_library_imports_none(library, example):
    modules = modules_that_need_no(library)
    assert f"soupscope.{example}" in modules
    code = (
        "import sys\n"
        f"for module in {modules}:\n"
        "    __import__(module)\n"
        f"    assert {library!r} not in sys.modules, module"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
