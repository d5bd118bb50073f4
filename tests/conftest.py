import gc
import os
import signal
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings

from kernels import compile_once
from support import Terminal, engines_under

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    # A shell starts background jobs with Ctrl-C ignored, and our processes would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process would compile every module
    os.environ["SOUPSCOPE_CACHE_DIR"] = str(config.rootpath / ".pytest_cache" / "kernels")
    gc.set_threshold(500_000)  # as the command does: traces are many objects, and no garbage


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    compile_once()


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "terminal" in item.fixturenames:
            item.add_marker("terminal")


@pytest.fixture(autouse=True)
def sandbox(tmp_path, monkeypatch):
    """Each test has its own working and state directories, and leaves no engine behind."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOUPSCOPE_STATE_DIR", str(tmp_path / "state"))
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("LANG", "C.UTF-8")
    for name in ("NO_COLOR", "COLORTERM", "COLORFGBG", "SSH_CONNECTION", "LC_ALL", "LC_CTYPE"):
        monkeypatch.delenv(name, raising=False)
    for name in ("SOUPSCOPE_THEME", "SOUPSCOPE_COMMAND", "SOUPSCOPE_SCRATCH_CAP", "TMUX"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.delenv("SOUPSCOPE_CACHE_CAP", raising=False)
    yield
    for engine in engines_under(tmp_path):
        with suppress(ProcessLookupError):
            os.kill(engine.pid, signal.SIGKILL)


@pytest.fixture
def file_cache(tmp_path_factory, monkeypatch):
    """Where .soup files are unpacked, in an empty cache that still has the compiled kernels."""
    cache = tmp_path_factory.mktemp("cache")
    for kernels in Path(os.environ["SOUPSCOPE_CACHE_DIR"]).glob("kernels-*"):
        (cache / kernels.name).symlink_to(kernels)
    monkeypatch.setenv("SOUPSCOPE_CACHE_DIR", str(cache))
    return cache / "runs"


@pytest.fixture
def terminal():
    """Starts soupscope on a real pseudo-terminal."""
    opened = []

    def start(*arguments, **options):
        opened.append(Terminal(*arguments, **options))
        return opened[-1]

    yield start
    for each in opened:
        each.close()
