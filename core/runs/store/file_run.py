"""A `.soup` file, opened as a run. Its directory is in the cache, and is never named to anyone."""

from pathlib import Path
from typing import Any

from soupscope.core.simulation.snapshot import SoupState
from soupscope.core.support.commands import command_line, path_argument
from soupscope.core.support.errors import InputError
from soupscope.core.support.files import read_json, replacing
from soupscope.core.support.ownership import Claim
from soupscope.core.support.places import cache_directory
from soupscope.core.support.records import encoded, json_line, verified, with_check

from .directory import RunDirectory, unused_name
from .file_cache import Place
from .file_checks import NOTES, Checked, checked
from .messages import Phase, Status
from .run_file import RunFile, UnfitError, read_run_file
from .stamp import Stamp


class FileRun(RunDirectory):
    def __init__(self, file: Path, stored: RunFile, facts: Checked, place: Place) -> None:
        super().__init__(place.path, facts.settings)
        self.file = file
        """As the user gave it."""
        self.place = place
        self.stages = stored.contents.stages
        self.stage_worlds = facts.worlds
        self.expected = facts.expected
        self.last_epoch = facts.last_epoch
        self.last_made: SoupState | None = None
        """The given soup that was last rebuilt, if the cache could not keep it."""
        self.half_made: dict[int, SoupState] = {}
        """How far the replay of a stage had got when it was cancelled."""
        self.mismatch: str | None = None
        """What replay was found to differ in."""
        self._location = file.absolute()
        settings = self.settings
        self.stamp = Stamp(1, stored.digest[:16], settings.causes, settings.measure_every)
        self._unpack(facts)

    @property
    def location(self) -> Path:
        return self._location

    def take_claim(self) -> Claim:
        raise cannot_go_on(self.file)

    def _unpack(self, facts: Checked) -> None:
        """Whatever is missing or wrong is written again. Notes may have grown since."""
        status = Status(Phase.FINISHED, self.last_epoch)
        files = {getattr(self, name): data for name, data in facts.parts.items()}
        files[self.status] = _as_file(status)
        files[self.stamp_file] = _as_file(self.stamp)
        files[self.settings_file] = json_line(self.settings.to_file())
        notes = [getattr(self, name) for name in NOTES]
        wanting = {
            path: data
            for path, data in files.items()
            if not (_holds(path, data) or (path in notes and _is_sound(path)))
        }
        if wanting:
            self.place.make_room(sum(map(len, wanting.values())))
        for path, data in wanting.items():
            with replacing(path, durable=False) as stream:
                stream.write(data)


def open_file(file: Path) -> FileRun:
    try:
        stored = read_run_file(file)
        facts = checked(stored.contents)
    except UnfitError as error:
        raise refusal(file, error) from None
    try:
        return FileRun(file, stored, facts, Place.in_cache(stored.digest))
    except OSError as error:
        raise InputError(
            f"cannot unpack {file} in the cache, {cache_directory()}: {error.strerror}; "
            "set SOUPSCOPE_CACHE_DIR to a directory that can be written"
        ) from None


def refusal(file: Path, error: UnfitError) -> InputError:
    return InputError(f"{file} {error}{'; copy or export it again' if error.is_damage else ''}")


def cannot_go_on(file: Path) -> InputError:
    fork = command_line("run", unused_name(file.name), "--load", path_argument(file))
    return InputError(f"{file} is an exported run, which never changes; go on in a fork: {fork}")


def _as_file(record: Any) -> bytes:
    return json_line(with_check(encoded(record)))


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def _is_sound(note: Path) -> bool:
    try:
        stored = read_json(note)
        return verified(stored) != stored  # it has a check, and passes it
    except (OSError, ValueError):
        return False
