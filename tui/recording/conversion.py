"""A cast as another kind of recording."""

from pathlib import Path

from soupscope.core.files import replacing

from ..terminal.picture import BLANK
from .cast import read_cast, read_size
from .emulator import Emulator
from .sinks import make_sink
from .stage import FRAME, Production

_LAST_FRAME_SECONDS = 2.0


def convert_cast(path: Path, production: Production) -> None:
    cast, speed, suffix = read_cast(path), production.speed, production.output.suffix.lower()
    sizes = [cast.size, *(read_size(event.data) for event in cast.events if event.code == "r")]
    width, height = map(max, zip(*sizes, strict=True))
    emulator = Emulator(cast)

    def draw(seconds: float, shown_at: float) -> None:
        emulator.seek(seconds)
        rows = emulator.rows()
        if suffix != ".cast" and (len(rows[0]), len(rows)) != (
            width,
            height,
        ):  # images keep one size
            rows = [
                row + [BLANK] * (width - len(row)) for row in rows + [[]] * (height - len(rows))
            ]
        sink.frame(shown_at / speed, rows)

    with replacing(production.output) as stream:
        sink = make_sink(suffix, stream, (width, height), production.cast_version, cast.title)
        # Events within one frame's time are drawn together.
        start = end = 0.0
        for seconds, code, data in cast.events:
            if seconds - start >= FRAME * speed * 0.9 or code == "m":
                draw(end, start)
                start = seconds
            end = seconds
            if code == "m":
                sink.marker(seconds / speed, data)
        draw(end, start)
        sink.close(cast.duration / speed + _LAST_FRAME_SECONDS * (suffix != ".cast"))
