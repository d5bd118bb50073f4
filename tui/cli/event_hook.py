"""`run --on-event`: running the user's command at each new event.

The command is run from outside the engines, by whoever follows their logs: a thread of `run`, or
for detached runs a process of its own. So no engine ever waits for the command, or knows it.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import psutil
from msgspec import Struct

from soupscope.core.events.event import Event
from soupscope.core.runs.engine.news import News, Past
from soupscope.core.runs.engine.process import STOP_SIGNALS
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.reason_notes import read_reasons, subject_of
from soupscope.core.support.errors import EXPECTED_ERRORS, describe_error
from soupscope.core.support.files import append
from soupscope.core.support.records import decoded, encoded
from soupscope.core.support.units import counted

from .printing import tell
from .run_labels import label_of, named_answer

PATIENCE = 30.0
"""Seconds that the command may take."""
LONGEST_LAG = 30.0
MOST_WAITING = 100
"""Events that are kept once the command has fallen behind by `LONGEST_LAG` seconds."""
_MOST_HANGS = 3
"""In a row. Then, if the runs have ended, the events that still wait are given up."""
_POLL_EVERY = 0.2
_QUIET_WAIT = 2.0


class Followed(Struct):
    path: str
    past: Past
    engine_pid: int


class _Order(Struct):
    command: str
    runs: list[Followed]


class _Waiting(NamedTuple):
    run: RunDirectory
    event: Event
    since: float


class EventHook:
    """Runs one command at a time, in the order in which the events came."""

    def __init__(
        self, command: str, runs: Sequence[Followed], complain: Callable[[RunDirectory, str], None]
    ) -> None:
        self.is_cancelled = False
        self._command = command
        self._complain = complain
        self._news = [
            News(RunDirectory.open(Path(run.path)), run.past, run.engine_pid) for run in runs
        ]
        self._waiting: list[_Waiting] = []
        self._hangs = 0
        self._next_poll = 0.0

    def serve(self) -> None:
        """Until the engines have ended, and their last events are delivered."""
        while not self.is_cancelled and (self._waiting or not self._have_runs_ended()):
            self._gather()
            if self._hangs >= _MOST_HANGS and self._have_runs_ended():
                self._skip(slice(None), "keeps hanging")
            elif self._waiting:
                run, event, _ = self._waiting.pop(0)
                if trouble := self._deliver(run, event):
                    self._say(run, f"{trouble}, for the {event.kind} at epoch {event.epoch:,}")
            else:
                time.sleep(max(self._next_poll - time.monotonic(), 0))

    def _have_runs_ended(self) -> bool:
        return all(news.is_over for news in self._news)

    def _gather(self) -> None:
        now = time.monotonic()
        if now < self._next_poll:
            return
        self._next_poll = now + _POLL_EVERY
        for news in self._news:
            self._waiting += [_Waiting(news.run, event, now) for event in news.read()]
        if len(self._waiting) > MOST_WAITING and now - self._waiting[0].since > LONGEST_LAG:
            kept = MOST_WAITING // 4  # of the earliest, and of the latest
            self._skip(slice(kept, -kept), "is too slow")

    def _skip(self, which: slice, why: str) -> None:
        runs = [waiting.run for waiting in self._waiting[which]]
        del self._waiting[which]
        for run in dict.fromkeys(runs):
            self._say(run, f"{why}, so it misses {counted(runs.count(run), 'event')}")

    def _deliver(self, run: RunDirectory, event: Event) -> str | None:
        """What went wrong, if anything, in words that never quote the command."""
        try:
            event = replace(event, reason=read_reasons(run).get(subject_of(event)))
            line = json.dumps(named_answer(run, event))
            with tempfile.TemporaryFile() as stdin:  # a pipe could fill, if it is never read
                stdin.write(f"{line}\n".encode())
                stdin.seek(0)
                process = subprocess.Popen(
                    self._command, shell=True, stdin=stdin, start_new_session=True
                )
        except EXPECTED_ERRORS as error:
            return f"could not be started ({describe_error(error)})"
        code = self._wait_for(process)
        self._hangs = self._hangs + 1 if code is None else 0
        if code is None:
            _kill_with_children(process)
            return "was cut short" if self.is_cancelled else f"was given up after {PATIENCE:g} s"
        if code < 0:
            return f"was ended by signal {-code}"
        return f"failed with status {code}" if code else None

    def _wait_for(self, process: "subprocess.Popen[bytes]") -> int | None:
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline and not self.is_cancelled:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(_POLL_EVERY)
            self._gather()
        return None

    def _say(self, run: RunDirectory, trouble: str) -> None:
        with suppress(*EXPECTED_ERRORS):  # the terminal or the run may be gone
            self._complain(run, f"{label_of(run.path)}: the --on-event command {trouble}")


def _kill_with_children(process: "subprocess.Popen[bytes]") -> None:
    """Some, such as `timeout`, leave the process group."""
    children = []
    with suppress(psutil.Error):
        children = psutil.Process(process.pid).children(recursive=True)
    with suppress(OSError):
        os.killpg(process.pid, signal.SIGKILL)
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    with suppress(subprocess.TimeoutExpired):  # as if it had become another user's
        process.wait(_QUIET_WAIT)


@contextmanager
def hooked_here(command: str | None, runs: Sequence[Followed]) -> Iterator[None]:
    """The engines must have ended when the block does. A signal then ends the wait for the rest."""
    if command is None:
        yield
        return
    hook = EventHook(command, runs, lambda _, text: tell(f"soupscope: {text}"))
    thread = threading.Thread(target=hook.serve, daemon=True)
    thread.start()
    try:
        yield
    except KeyboardInterrupt:
        hook.is_cancelled = True
        raise
    finally:
        _cancel_on_signals(hook)
        thread.join(_QUIET_WAIT)
        if thread.is_alive():
            with suppress(OSError):
                tell("Waiting for the --on-event command; Ctrl-C skips the events that are left.")
        thread.join()


def _cancel_on_signals(hook: EventHook) -> None:
    def cancel(*_: object) -> None:
        hook.is_cancelled = True

    for number in STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, cancel)


def hook_detached(command: str, runs: Sequence[Followed]) -> None:
    """What the command prints is dropped, since a shell's complaints quote it."""
    with tempfile.TemporaryFile() as order:
        order.write(json.dumps(encoded(_Order(command, [*runs]))).encode())
        order.seek(0)
        subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=order,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )


def _note_in_run(run: RunDirectory, text: str) -> None:
    line = f"{time.ctime()}: {text}\n"
    append(run.engine_output, line.encode(errors="replace"), run.check_ours)


def _main() -> None:
    order = decoded(json.load(sys.stdin), _Order)
    hook = EventHook(order.command, order.runs, _note_in_run)
    _cancel_on_signals(hook)
    hook.serve()


if __name__ == "__main__":
    _main()
