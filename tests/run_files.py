"""Making .soup files, and altering them as a stranger might, so that they pass their checksum."""

import json
from pathlib import Path

from msgspec.structs import replace

from soupscope.core.runs import catalog
from soupscope.core.runs.store.keyframes import Keyframes
from soupscope.core.runs.store.run_file import Part, as_bytes, read_run_file
from soupscope.core.story.sharing import shared
from soupscope.core.support.progress import no_progress
from soupscope.core.support.records import json_line, verified


def exported(name, output=None):
    path = Path(output or f"{name}.soup")
    path.write_bytes(shared(catalog.open_run(name), no_progress).data)
    return path


def kept_epochs(name):
    return Keyframes(catalog.open_run(name)).epochs()


def altered(part, alter):
    rows = [verified(json.loads(line)) for line in part.unpacked().splitlines()]
    alter(rows)
    return Part.of(b"".join(map(json_line, rows)))


def rewritten(path, parent_world=None, **changes):
    """Each change is a new value for a part, or a function that alters the list of its rows."""
    contents = read_run_file(path).contents
    for name, change in changes.items():
        new = altered(getattr(contents, name), change) if callable(change) else change
        contents = replace(contents, **{name: new})
    if parent_world:
        (stage,) = contents.stages
        world = altered(stage.world, lambda rows: parent_world(rows[0]))
        contents = replace(contents, stages=(replace(stage, world=world),))
    path.write_bytes(as_bytes(contents))
    return path
