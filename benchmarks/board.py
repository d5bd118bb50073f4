"""The board: its first screen with 200 runs, and what it sends and costs with a dozen running."""

import shutil
import statistics
import time
from pathlib import Path

import psutil
from common import command, print_machine, report, workplace
from viewer import SSH, TerminalSession

LIVELY = ("--num", 1024, "--weights", "instructions=60%", "--mutation-prob", 0.004)


def cpu_seconds(session: TerminalSession) -> float:
    times = psutil.Process(session.process.pid).cpu_times()
    return float(times.user + times.system)


def first_screen(folder: Path) -> str:
    walls = []
    cpus = []
    for _ in range(7):
        session = TerminalSession("board", folder)
        while b"quit" not in b"".join(data for _, data in session.chunks):
            if session.process.poll() is not None:
                raise SystemExit("the board failed")
            session.listen(0.005)
        walls.append(time.perf_counter() - session.started)
        cpus.append(cpu_seconds(session))
        session.quit()
    return f"{statistics.median(cpus):.2f} s of CPU, {statistics.median(walls):.2f} s in all"


def steady(*arguments: object) -> str:
    session = TerminalSession("board", *arguments, env=SSH)
    session.listen(8)
    started = time.perf_counter()
    cpu = cpu_seconds(session)
    session.listen(10)
    seconds = time.perf_counter() - started
    share = (cpu_seconds(session) - cpu) / seconds
    sent = sum(len(data) for when, data in session.chunks if when >= started)
    busiest = session.busiest_second(session.started)
    session.quit()
    return f"{sent / seconds:,.0f} B/s, {busiest:.1f} kB in the busiest second; {share:.0%} CPU"


def many_runs(place: Path) -> None:
    """Half of them are alive, and so have longer measures and a story."""
    for seed in (3, 5):
        command("run", place / f"seed-{seed}", *LIVELY, "--seed", seed, "--epochs", 3000)
    for number in range(200):
        shutil.copytree(place / f"seed-{5 if number % 2 else 3}", place / "many" / str(number))
    report("first screen, one run", first_screen(place / "seed-5"))
    report("first screen, 200 runs", first_screen(place / "many"))
    report("200 runs at rest", steady(place / "many"))


def a_dozen_running(folder: Path) -> None:
    runs = [folder / str(seed) for seed in range(12)]
    try:
        for seed, run in enumerate(runs):
            command("run", run, *LIVELY, "--seed", seed, "--threads", 1, "--detach")
        report("a dozen running, over SSH", steady(folder))
        report("the same, with --max-bandwidth 4kB", steady(folder, "--max-bandwidth", "4kB"))
    finally:
        for run in filter(Path.exists, runs):
            command("stop", run)


if __name__ == "__main__":
    print_machine()
    with workplace() as place:
        many_runs(place)
        a_dozen_running(place / "night")
