"""The new events of several runs, which may come, go and be damaged meanwhile."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from soupscope.core.events.event import Event
from soupscope.core.runs import catalog
from soupscope.core.runs.folders import found_under, runs_named
from soupscope.core.runs.store.directory import LostRunError, RunDirectory, is_run
from soupscope.core.runs.store.run_file import is_run_file
from soupscope.core.story.follower import StoryFollower
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import warn_once

from .run_labels import trouble_with


class Following:
    def __init__(
        self,
        names: Sequence[str],
        open_story: Callable[[RunDirectory], StoryFollower],
        read_story: Callable[[RunDirectory, StoryFollower], Sequence[Event]],
    ) -> None:
        self._open_story = open_story
        self._read_story = read_story
        self._named = runs_named(names)
        self._folders = [Path(name) for name in names if catalog.locate(name) is None]
        self._runs: dict[Path, RunDirectory] = {}
        """By their real paths."""
        self._followers: dict[Path, StoryFollower] = {}
        self._printed: dict[Path, set[object]] = {}

    def look_for_runs(self) -> bool:
        """Whether any is running."""
        inside = [path for folder in self._folders for path in found_under(folder, is_run)]
        for real, run in list(self._runs.items()):
            try:
                run.check_ours()
            except LostRunError:  # another run may take its place
                self._forget(real)
        named = [path for path in self._named if is_run(path) or is_run_file(path)]
        for path in [*named, *inside]:
            if path.resolve() not in self._runs:
                try:
                    self._runs[path.resolve()] = catalog.open_at(path)
                except (InputError, OSError) as error:
                    _complain(path, error)
        return any(run.is_running() for run in self._runs.values())

    def news(self) -> Iterator[tuple[RunDirectory, list[Event]]]:
        for real, run in self._runs.items():
            try:
                if real not in self._followers:
                    self._followers[real] = self._open_story(run)
                events = self._read_story(run, self._followers[real])
            except (InputError, OSError) as error:
                _complain(run.location, error)
                events = self._as_logged(real, run)
            printed = self._printed.setdefault(real, set())
            news = [event for event in events if event.key not in printed]
            printed.update(event.key for event in news)
            yield run, news

    def _as_logged(self, real: Path, run: RunDirectory) -> Sequence[Event]:
        """A run that cannot be replayed still has the events that its engines kept."""
        with suppress(InputError, OSError):
            return self._followers.setdefault(real, StoryFollower(run)).refresh()
        return ()

    def _forget(self, real: Path) -> None:
        del self._runs[real]
        self._followers.pop(real, None)
        self._printed.pop(real, None)


def _complain(path: Path, error: Exception) -> None:
    warn_once(trouble_with(path, error))
