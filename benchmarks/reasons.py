"""What reasons cost an engine: taking samples, and searching them at events."""

import time
from pathlib import Path

from common import print_machine, workplace

from soupscope.core.runs.creation import plan_fresh
from soupscope.core.runs.engine.launch import Goal, claim
from soupscope.core.runs.engine.loop import Engine
from soupscope.core.runs.engine.reason_writer import ReasonWriter
from soupscope.core.story.follower import StoryFollower

RUNS = (
    ({"seed": 0}, 5200),
    ({"seed": 143}, 1000),
    ({"lang": "forthtrivial", "seed": 11}, 1000),
    ({"lang": "z80", "seed": 2}, 3000),
    ({"lang": "z80_32", "grid": (64, 64), "seed": 1}, 4000),
)
spent = []


def timed(method):
    def wrapper(*arguments, **options):
        started = time.thread_time()
        method(*arguments, **options)
        spent.append(time.thread_time() - started)

    return wrapper


def measure(world: dict, epochs: int, path: Path) -> None:
    run = plan_fresh(world, {}).create(path)
    spent.clear()
    started = time.process_time()
    with claim(run, Goal(epochs)):
        Engine(run).serve()
    whole = time.process_time() - started
    story = StoryFollower(run)
    found = sum(event.reason is not None for event in story.refresh())
    name = f"{run.world.lang}, seed {run.world.seed}, {epochs:,} epochs"
    share = sum(spent) / (whole - sum(spent))
    print(
        f"{name:40} {whole:6.1f} s {share:6.1%} {found:6} {len(story.unexplained):10}", flush=True
    )


def main() -> None:
    print_machine()
    ReasonWriter.note_epoch = timed(ReasonWriter.note_epoch)
    ReasonWriter.explain = timed(ReasonWriter.explain)
    print(f"{'':40} {'CPU':>8} {'more':>6} {'found':>6} {'to replay':>10}")
    with workplace() as directory:
        for index, (world, epochs) in enumerate(RUNS):
            measure(world, epochs, directory / str(index))


if __name__ == "__main__":
    main()
