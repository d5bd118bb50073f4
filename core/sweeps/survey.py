"""All the runs and sweeps that some names mean, followed as they come, change and go.

Needs no numba.
"""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from soupscope.core.runs import catalog
from soupscope.core.runs.folders import found_under
from soupscope.core.runs.store.directory import is_run
from soupscope.core.runs.store.run_file import is_run_file
from soupscope.core.story.summary import RunSummary, SummaryFollower
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.errors import InputError, describe_error

from .store import SweepStore
from .summary import SweepFollower, SweepSummary


@dataclass(frozen=True)
class Damage:
    """In place of the summary of what cannot be read."""

    cause: str


Summary = RunSummary | SweepSummary | Damage


def is_sweep(path: Path) -> bool:
    return SweepStore(path).exists()


def _is_run_or_sweep(path: Path) -> bool:
    return is_run(path) or is_sweep(path)


class Survey:
    def __init__(self, names: Sequence[str]) -> None:
        """With no names it has all that are known, and those in the working directory."""
        self._is_of_all = not names
        self._places = [_place_called(name).absolute() for name in names]
        self._paths: list[Path] = []
        self._followers: dict[Path, SummaryFollower | SweepFollower] = {}
        self._damage: dict[Path, Damage] = {}
        self.search()

    def include(self, path: Path) -> None:
        self._places.append(path)

    def search(self) -> None:
        """Find those that have come. The damaged get another try, since disks recover."""
        found = _all_known() if self._is_of_all else []
        for place in self._places:
            found += [place] if _is_run_or_sweep(place) else found_under(place, _is_run_or_sweep)
        by_identity: dict[tuple[int, int], Path] = {}
        for path in found:
            with suppress(OSError):
                about = path.stat()
                by_identity.setdefault((about.st_dev, about.st_ino), path)
        self._paths = list(by_identity.values())
        followers = self._followers
        self._followers = {path: followers[path] for path in self._paths if path in followers}
        self._damage = {}

    def refresh(self, thorough_for: Container[Path] | None = None) -> dict[Path, Summary]:
        """Samples and long results are read for those, or else for all."""
        summaries: dict[Path, Summary] = {}
        for path in self._paths:
            try:
                is_thorough = thorough_for is None or path in thorough_for
                summaries[path] = self._damage.get(path) or self._summary(path, is_thorough)
            except (InputError, OSError) as error:
                self._followers.pop(path, None)
                if _is_run_or_sweep(path):  # else it has been deleted
                    self._damage[path] = Damage(describe_error(error).replace(f"{path}/", ""))
                    summaries[path] = self._damage[path]
        return summaries

    def _summary(self, path: Path, is_thorough: bool) -> Summary:
        follower = self._followers.get(path)
        if follower is None or follower.is_outdated():
            follower = SummaryFollower(path) if is_run(path) else SweepFollower(path)
            self._followers[path] = follower
        return follower.refresh(is_thorough=is_thorough)


def _place_called(name: str) -> Path:
    path = catalog.locate(name) or Path(name)
    if is_run_file(path):
        watch = command_line("watch", path_argument(path))
        raise InputError(f"{name} is an exported run, with nothing to follow; open it: {watch}")
    if not _is_run_or_sweep(path) and not found_under(path, _is_run_or_sweep):
        raise catalog.no_such_run(name)
    return path


def _all_known() -> list[Path]:
    sweeps = filter(is_sweep, [*catalog.remembered(), *Path().glob("*")])
    return [*catalog.all_runs(), *(path.resolve() for path in sweeps)]
