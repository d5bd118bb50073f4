"""Starting and stopping engines. To avoid races, the starter claims the run and hands it on."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from soupscope.core.languages.habitats import Feature
from soupscope.core.support.checks import checked_integer
from soupscope.core.support.errors import InputError, blaming
from soupscope.core.support.heartbeats import read_heartbeat
from soupscope.core.support.ownership import Claim

from ..store.directory import RunDirectory
from ..store.messages import Control, Phase, Status, read_status, write_control, write_status
from ..store.reach import latest_epoch
from ..store.removal import delete_leftovers
from ..store.settings import MAX_EPOCH, Settings

_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
"""We use no BLAS. Huge pages spare each measure thousands of faults on brotli's fresh buffers."""


_QUIET_WAIT = 3.0
"""Seconds for which `stop` waits before it says so."""


@dataclass(frozen=True)
class Goal:
    """When an engine stops by itself: at whichever comes first."""

    epochs: int | None = None
    entropy: float | None = None
    birth: bool = False
    """It is met for as long as the life that was born lasts."""

    def __post_init__(self) -> None:
        if self.epochs is not None:
            checked_integer("epochs", self.epochs, 0, MAX_EPOCH)
        if self.entropy is not None and not 0 < self.entropy <= 8:
            raise InputError(f"the entropy to stop at is {self.entropy}; give one above 0, up to 8")


def check_goal(settings: Settings, goal: Goal | None) -> None:
    if goal and goal.birth:
        settings.world.language.habitat.require(Feature.BIRTHS)
        if not settings.births:
            raise InputError("--until-birth needs births to be watched for; give --births")


def claim(run: RunDirectory, goal: Goal | None = None, control: Control | None = None) -> Claim:
    """Claim a run for an engine, and clear what the last one left.

    A resumed run keeps a goal that it has not met, unless a new one is given.
    """
    run.check_ours()
    taken = run.take_claim()
    try:
        before = read_status(run)
        if goal is None:
            is_met = before.phase == Phase.FINISHED
            goal = (
                Goal()
                if is_met
                else Goal(before.goal_epochs, before.goal_entropy, before.goal_birth)
            )
        delete_leftovers(run)
        run.viewer_signs.lock.touch()
        write_control(run, control or Control())
        epoch = latest_epoch(run)
        write_status(
            run, Status(Phase.STARTING, epoch, 0, "", goal.epochs, goal.entropy, goal.birth)
        )
    except BaseException:
        taken.close()
        raise
    return taken


def spawn(
    run: RunDirectory,
    taken: Claim,
    *,
    owned: bool,
    threads: int | None = None,
    extra_log: Path | None = None,
) -> "subprocess.Popen[bytes]":
    """Start an engine process. An owned one saves and exits when its standard input closes."""
    command = [sys.executable, "-P", "-m", f"{__package__}.process", str(run.path)]
    command += ["--claim", *map(str, taken.descriptors)]
    command += ["--owned"] if owned else []
    command += ["--threads", str(threads)] if threads else []
    command += ["--log", str(extra_log.absolute())] if extra_log else []
    with taken, run.engine_output.open("ab") as output:  # added to, so that no crash is forgotten
        process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE if owned else subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            pass_fds=taken.descriptors,
            start_new_session=True,
            env={**_ENVIRONMENT, **os.environ},
        )
        taken.hand_over(process.pid)
    return process


def ask_to_stop(run: RunDirectory) -> bool:
    """Ask the engine to save and exit. False if none was running."""
    if not run.is_running():
        return False
    with blaming("write", run.stop_request):
        run.stop_request.touch()
    return True


def stop(run: RunDirectory, tell: Callable[[str], None], patience: float = 120) -> bool:
    """Ask the engine to save and exit, and wait until it has. False if none was running."""
    if not ask_to_stop(run):
        return False
    started = time.monotonic()
    has_explained = False
    while run.is_running():
        engine = read_heartbeat(run.engine_signs.heartbeat)
        waited = time.monotonic() - started
        pid = engine.pid if engine else read_status(run).pid
        if engine and engine.is_suspended and not has_explained:
            tell(f"The engine of {run.name} is suspended; waking it, so that it can save.")
            has_explained = True
            with suppress(OSError):
                os.kill(pid, signal.SIGCONT)
        elif waited > _QUIET_WAIT and not has_explained:
            tell(f"Waiting for the engine of {run.name}, process {pid}{run.whereabouts}, to save.")
            has_explained = True
        elif waited > patience:
            raise InputError(
                f"the engine of {run.name} does not answer; if it is suspended, resume it, "
                f"or end it{run.whereabouts} with: kill -KILL {pid}"
            )
        time.sleep(0.02)
    return True
