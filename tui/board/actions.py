"""What the board does to runs. Each may wait on a disk or an engine, so has a thread of its own."""

import os
import re
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path

from soupscope.core.runs import catalog
from soupscope.core.runs.creation import RunPlan
from soupscope.core.runs.engine import launch
from soupscope.core.runs.store.directory import RunDirectory
from soupscope.core.runs.store.messages import Phase
from soupscope.core.story.summary import RunSummary
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.errors import InputError
from soupscope.core.support.randomness import WORD
from soupscope.core.sweeps.survey import is_sweep
from soupscope.tui.app.dialogue import Dialogue
from soupscope.tui.app.host import Host
from soupscope.tui.app.jobs import Lane

from .listing import Listing
from .rows import Row


class Actions:
    def __init__(self, listing: Listing, host: Host, dialogue: Dialogue) -> None:
        self._listing = listing
        self._host = host
        self._dialogue = dialogue
        self._lanes: list[Lane] = []
        self._engines: list[subprocess.Popen[bytes]] = []
        self._started: set[object] = set()
        """The worlds of new runs, which may not have rows yet."""

    def tick(self, seconds: float) -> None:
        for lane in list(self._lanes):
            lane.tick(seconds)
            if lane.job is None:
                lane.close()
                self._lanes.remove(lane)
        self._engines = [engine for engine in self._engines if engine.poll() is None]

    def _do(self, work: Callable[[], str]) -> None:
        """`work` returns what to say."""

        def finish(words: str) -> None:
            self._dialogue.say(words)
            self._listing.search_soon()

        lane = Lane(self._host.is_scripted, self._dialogue.complain)
        self._lanes.append(lane)
        lane.start("", lambda _: work(), finish)

    def stop(self) -> None:
        row = self._selected_run("stop it where it was started, with ctrl+c")
        run = catalog.open_even_if_damaged(str(row.path))
        if not run.is_running():
            raise InputError(f"{row.name} is not running")
        self._dialogue.say(f"Stopping {row.name}.")

        def work() -> str:
            launch.stop(run, tell=lambda _: None)
            return f"{row.name} is saved and stopped."

        self._do(work)

    def resume(self) -> None:
        sweep = command_line("sweep", path_argument(self._listing.chosen().path))
        row = self._selected_run(f"resume it with: {sweep}")
        had_finished = row.state == Phase.FINISHED
        how = "had finished, and goes on until it is stopped" if had_finished else "goes on"

        def work() -> str:
            self._start(RunDirectory.open(row.path), None)
            return f"{row.name} {how}. It outlives the board."

        self._do(work)

    def _start(self, run: RunDirectory, goal: launch.Goal | None) -> None:
        taken = launch.claim(run, goal)
        catalog.remember(run)
        self._engines.append(launch.spawn(run, taken, owned=False))

    def start_next_seed(self) -> None:
        row = self._selected_run("add seeds with the command sweep and --seeds")
        if row.run is None:
            raise InputError(f"{row.name} is damaged, so its settings are not known")
        model = row.run.run
        if model.settings.given_epochs:
            cure = "for other seeds from that soup, open it and press F"
            raise InputError(f"{row.name} began from a soup, and not from its seed; {cure}")
        others = [each.run for each in self._listing.all_rows if each.run]
        seed, path = self._next_seed(model, others)
        plan = RunPlan(replace(model.settings, world=replace(model.world, seed=seed)))
        self._started.add(plan.settings.world)
        status = row.run.status
        goal = launch.Goal(status.goal_epochs, status.goal_entropy, status.goal_birth)

        def work() -> str:
            run = catalog.create(plan, None if model.scratch_mark.exists() else str(path))
            self._listing.include(run.path)
            self._start(run, goal)
            return f"Started seed {seed} as {run.name}, with the settings and goal of {row.name}."

        self._do(work)

    def _next_seed(self, model: RunDirectory, others: Iterable[RunSummary]) -> tuple[int, Path]:
        """The first that no run on the board has with these settings, and whose name is free."""
        taken = self._started | {other.run.world for other in others}
        stem = re.sub(rf"(?<![0-9]){model.world.seed}\Z", "", model.name)
        stem += "-" if stem == model.name else ""
        seeds = (seed % WORD for seed in count(model.world.seed + 1))
        places = ((seed, model.path.parent / f"{stem}{seed}") for seed in seeds)
        return next(
            (seed, path)
            for seed, path in places
            if replace(model.world, seed=seed) not in taken and not os.path.lexists(path)
        )

    def ask_to_delete(self) -> None:
        row = self._selected_run("the board deletes only runs")
        run = catalog.open_even_if_damaged(str(row.path))
        if row.path.is_symlink():
            raise InputError(f"{row.name} is a link; the command rm removes just the link")
        if run.is_running():
            raise InputError(f"{row.name} is running{run.whereabouts}; x stops it")

        def work() -> str:
            left = ", ".join(path.name for path in catalog.remove(run))
            return f"Deleted {row.name}" + (f", but not your own files: {left}" if left else ".")

        def accept(answer: str) -> None:
            if answer.strip().lower() in ("y", "yes"):
                self._do(work)
            else:
                self._dialogue.say(f"Kept {row.name}.")

        self._dialogue.ask(f"Delete {row.name} for good? Answer yes or no.", accept, "no")

    def _selected_run(self, cure: str) -> Row:
        row = self._listing.chosen()
        if is_sweep(row.path):
            raise InputError(f"{row.name} is a sweep; {cure}")
        return row
