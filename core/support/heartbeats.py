"""A small file by which a process shows that it lives, also to machines that cannot see its locks.

On its own machine a process is simply looked up, so a death is known at once and a suspended
process still counts. From another, it counts as alive while it keeps rewriting the time.
"""

import json
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Self

from msgspec import Meta, Struct

from .errors import blaming
from .files import partial_beside
from .records import Real, decoded, encoded, object_in

BEAT_EVERY = 2.0
EXPIRY = 60.0
"""Seconds. Far more than a beat, to allow for slow file servers and clocks that differ."""
_FORMAT = 1
_SIZE = 1024
"""Bytes. Always the same, so that a beat needs no room on the disk."""
_START_SLACK = 5.0
_MAC = "macOS "


class _StoredHeartbeat(Struct, kw_only=True):
    format: int = _FORMAT
    host: str
    machine: str
    pid: Annotated[int, Meta(gt=0)]
    beat: Real
    inode: int


@dataclass(frozen=True)
class Heartbeat:
    host: str
    machine: str
    """Where `pid` means something. It differs between containers, and after a reboot."""
    pid: int
    beat: float
    """When it was last known to live."""
    is_copy: bool = False
    """Whether the file is not the one that was written, as in a copy of its directory."""

    @property
    def is_local(self) -> bool:
        if self.machine != _this_machine():
            return False
        # A Mac takes a new name on each network. Clones of a running Linux differ only by name.
        return self.machine.startswith(_MAC) or self.host == socket.gethostname()

    @property
    def is_alive(self) -> bool:
        if self.is_local:
            return not self.is_copy and self._process_state() not in ("gone", "zombie")
        return time.time() - self.beat < EXPIRY

    @property
    def is_suspended(self) -> bool:
        return self.is_local and self._process_state() == "stopped"

    def _process_state(self) -> str:
        if self.pid == os.getpid():
            return "running"
        try:
            os.kill(self.pid, 0)
        except (ProcessLookupError, OverflowError):
            return "gone"
        except PermissionError:
            pass  # it lives, and is another user's
        import psutil

        try:
            process = psutil.Process(self.pid)
            has_been_reused = process.create_time() > self.beat + _START_SLACK
            return "gone" if has_been_reused else str(process.status())
        except psutil.Error:  # hidden from us
            return "running"


def read_heartbeat(path: Path) -> Heartbeat | None:
    try:
        with path.open("rb") as file:
            data = file.read(_SIZE)
            stat = os.fstat(file.fileno())
    except OSError:
        return None
    with suppress(ValueError):
        stored = decoded(object_in(data), _StoredHeartbeat)
        is_copy = stored.inode != stat.st_ino
        return Heartbeat(stored.host, stored.machine, stored.pid, stored.beat, is_copy)
    # Perhaps caught in the middle of a beat, so its age must decide.
    return Heartbeat("another machine", "", 0, stat.st_mtime)


def is_beating(path: Path) -> bool:
    heartbeat = read_heartbeat(path)
    return heartbeat is not None and heartbeat.is_alive


class HeartbeatWriter:
    """Writes a heartbeat. Starting one replaces the file, by which the last writer learns of it."""

    def __init__(self, path: Path, descriptor: int) -> None:
        self.path = path
        self.descriptor = descriptor

    @classmethod
    def start(cls, path: Path) -> Self:
        partial = partial_beside(path)
        with blaming("write", path):
            writer = cls(path, os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666))
            try:
                writer.beat()
                partial.replace(path)
            except BaseException:
                os.close(writer.descriptor)
                partial.unlink(missing_ok=True)
                raise
        return writer

    def beat(self, pid: int | None = None) -> None:
        stored = _StoredHeartbeat(
            host=socket.gethostname(),
            machine=_this_machine(),
            pid=pid or os.getpid(),
            beat=time.time(),
            inode=os.fstat(self.descriptor).st_ino,
        )
        text = json.dumps(encoded(stored))
        os.pwrite(self.descriptor, text.encode().ljust(_SIZE - 1) + b"\n", 0)

    def is_in_place(self) -> bool:
        """False once the file has been deleted, moved or replaced."""
        try:
            return os.path.samestat(self.path.stat(), os.fstat(self.descriptor))
        except OSError:
            return False

    def close(self, *, remove: bool = True) -> None:
        if remove and self.is_in_place():
            with suppress(OSError):
                self.path.unlink()
        os.close(self.descriptor)


class Repeater:
    """Calls a function at every beat, on a thread of its own, so that long work cannot delay it."""

    def __init__(self, function: Callable[[], None]) -> None:
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(function,), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _run(self, function: Callable[[], None]) -> None:
        while not self._stopped.wait(BEAT_EVERY):
            with suppress(OSError):
                function()


@cache
def _this_machine() -> str:
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{boot} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:  # not Linux
        return _this_mac()


def _this_mac() -> str:
    """Empty on any other system, where the host's name has to do."""
    import subprocess

    command = ["/usr/sbin/sysctl", "-n", "kern.bootsessionuuid"]
    try:
        boot = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
    return _MAC + boot if boot else ""


def is_overdue(written: float) -> bool:
    """Whether a heartbeat that was written then has missed a beat, so its process may be gone."""
    return abs(time.time() - written) > 1.5 * BEAT_EVERY
