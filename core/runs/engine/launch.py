"""Starting and stopping engines. To avoid races, the starter takes the lock and hands it on."""

import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import PARTIAL_SUFFIX

from ..store.directory import MAX_EPOCH, RunDirectory
from ..store.messages import Control, Phase, Status, read_status, write_control, write_status
from ..store.reach import latest_epoch

_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
"""We use no BLAS. Huge pages spare each measure thousands of faults on brotli's fresh buffers."""


@dataclass(frozen=True)
class Goal:
    """When an engine stops by itself: at whichever comes first."""

    epochs: int | None = None
    entropy: float | None = None

    def __post_init__(self) -> None:
        if self.epochs is not None:
            checked_integer("epochs", self.epochs, 0, MAX_EPOCH)
        if self.entropy is not None and not 0 < self.entropy <= 8:
            raise InputError(f"the entropy to stop at is {self.entropy}; give one above 0, up to 8")


def claim(run: RunDirectory, goal: Goal | None = None, control: Control | None = None) -> BinaryIO:
    """Lock a run for an engine, and clear what the last one left.

    A resumed run keeps a goal that it has not met, unless a new one is given.
    """
    lock = run.lock_as_writer()
    try:
        before = read_status(run)
        if goal is None:
            is_met = before.phase == Phase.FINISHED
            goal = Goal() if is_met else Goal(before.goal_epochs, before.goal_entropy)
        for leftover in (run.live, run.stop_request, *run.path.rglob(f".*{PARTIAL_SUFFIX}")):
            leftover.unlink(missing_ok=True)
        run.viewer_lock.touch()
        write_control(run, control or Control())
        epoch = latest_epoch(run)
        write_status(run, Status(Phase.STARTING, epoch, 0, "", goal.epochs, goal.entropy))
    except BaseException:
        lock.close()
        raise
    return lock


def spawn(
    run: RunDirectory,
    lock: BinaryIO,
    *,
    owned: bool,
    threads: int | None = None,
    extra_log: Path | None = None,
) -> "subprocess.Popen[bytes]":
    """Start an engine process. An owned one saves and exits when its standard input closes."""
    command = [sys.executable, "-P", "-m", f"{__package__}.process", str(run.path)]
    command += ["--owned"] if owned else []
    command += ["--threads", str(threads)] if threads else []
    command += ["--log", str(extra_log.absolute())] if extra_log else []
    with lock, run.engine_output.open("wb") as output:
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE if owned else subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            pass_fds=[lock.fileno()],
            start_new_session=True,
            env={**_ENVIRONMENT, **os.environ},
        )


def stop(run: RunDirectory, patience: float = 120) -> bool:
    """Ask the engine to save and exit, and wait until it has. False if none was running."""
    if not run.is_running():
        return False
    run.stop_request.touch()
    deadline = time.monotonic() + patience
    while run.is_running():
        if time.monotonic() > deadline:
            pid = read_status(run).pid
            raise InputError(
                f"the engine of {run.name} does not answer; if it is suspended, resume it, "
                f"or end it with: kill -{signal.SIGKILL.value} {pid}"
            )
        time.sleep(0.02)
    return True
