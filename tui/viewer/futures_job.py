"""Running many futures of one epoch from the viewer, as a sweep."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from soupscope.core.runs.store.directory import unused_name
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.cores import usable_cores
from soupscope.core.support.errors import InputError
from soupscope.core.support.progress import Progress
from soupscope.core.sweeps.futures import ForkPoint, Futures, plan_futures
from soupscope.core.sweeps.planning import SweepRequest
from soupscope.core.sweeps.remarks import remarks_on
from soupscope.core.sweeps.running import Tally, run_sweep
from soupscope.core.sweeps.statistics import Report
from soupscope.core.sweeps.store import Outcome, SweepStore
from soupscope.tui.app.dialogue import Dialogue
from soupscope.tui.app.host import Host
from soupscope.tui.drawing.bars import Notice

from .session import Session


class FuturesJob:
    def __init__(
        self,
        session: Session,
        host: Host,
        dialogue: Dialogue,
        show_report: Callable[[SweepStore], object] | None,
    ) -> None:
        self._show_report = show_report
        self._opened: SweepStore | None = None
        self._by_epoch: dict[int, SweepStore] = {}
        self._session = session
        self._dialogue = dialogue
        self._host = host
        self._sweeps: set[Path] = set()
        self._lane = session.lanes.new()
        self._result: Notice | None = None
        self._result_epoch = 0

    @property
    def notice(self) -> Notice | None:
        """What came of them. It stands while their epoch is on show, since they take long."""
        return self._result if self._session.epoch == self._result_epoch else None

    def start(self, name: str | None, point: ForkPoint, request: SweepRequest) -> None:
        if self._lane.job:
            raise InputError("futures are still running; wait, or close this and press escape")
        if name is None:
            name = f"{point.parent.name.lstrip('-')}-at-{point.epoch}"
            name = unused_name(name) if os.path.lexists(name) else name
        store = SweepStore(Path(name))
        finish_plan = plan_futures(store, point, request)
        self._session.stop_replay()
        # Only the lane that seeks may use the session's replayer.
        label = f"Rebuilding epoch {point.epoch:,}"
        self._session.seeking.start(label, finish_plan, partial(self._run, store))

    @property
    def has_report(self) -> bool:
        """Of futures that were started here from the epoch on show."""
        return self._show_report is not None and self._session.shown_epoch in self._by_epoch

    def open_report(self) -> None:
        """It follows futures that are still running."""
        self._open(self._by_epoch[self._session.shown_epoch])

    def _open(self, store: SweepStore) -> None:
        if self._show_report:
            self._opened = store
            self._show_report(store)

    def _run(self, store: SweepStore, futures: Futures) -> None:
        if store.path not in self._sweeps:
            self._sweeps.add(store.path)
            self._host.at_exit.append(partial(_how_to_see, store.path))
        self._result = None
        self._by_epoch[futures.plan.first_epoch] = store
        label = f"Running futures into {store.path}"
        self._lane.start(label, partial(_sweep, store, futures), partial(self._tell, store))

    def _tell(self, store: SweepStore, report: Report) -> None:
        failed = [f"{report.failed:,} failed."] if report.failed else []
        command = command_line("report", path_argument(store.path))
        see = [] if self._show_report else [f"See them: {command}"]
        text = " ".join([*failed, *remarks_on(report)[:2], *see])
        self._result = Notice(text, "accent")
        self._result_epoch = report.plan.first_epoch
        self._dialogue.say(text)
        # It must not take what is being typed, nor reopen on one who has just left it.
        if not self._dialogue.prompt and self._opened is not store:
            self._open(store)


def _how_to_see(path: Path) -> str | None:
    """For when the viewer has closed, which stops any futures that were running."""
    store = SweepStore(path)
    if not store.exists():
        return None
    report = Report(store.plan(), store.outcomes().values())
    if report.done < report.planned:
        return f"{report.tally}. Finish them: {command_line('sweep', path_argument(path))}"
    return f"{report.tally}. See them: {command_line('report', path_argument(path))}"


def _sweep(store: SweepStore, futures: Futures, progress: Progress) -> Report:
    from soupscope.core.sweeps.local import local_workers  # multiprocessing is slow to import

    def on_news(tally: Tally, _: Outcome | None) -> None:
        progress(tally.finished / tally.wanted)

    with local_workers(usable_cores()) as workers:
        run_sweep(store, futures.plan, workers, on_news, futures.soup_file)
    return Report(futures.plan, store.outcomes().values())
