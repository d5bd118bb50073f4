"""A cast as another kind of recording."""

from pathlib import Path

from soupscope.core.support.files import replacing
from soupscope.tui.terminal.picture import BLANK

from .cast import read_cast, read_size
from .emulator import Emulator
from .production import FRAME, Production
from .sinks import make_sink

_LAST_FRAME_SECONDS = 2.0


def convert_cast(path: Path, production: Production) -> None:
    cast, speed, suffix = read_cast(path), production.speed, production.suffix
    sizes = [cast.size, *(read_size(event.data) for event in cast.events if event.code == "r")]
    width, height = map(max, zip(*sizes, strict=True))
    emulator, is_image = Emulator(cast), suffix != ".cast"

    def draw(seconds: float, shown_at: float) -> None:
        emulator.seek(seconds)
        rows = emulator.rows()
        if is_image and (len(rows[0]), len(rows)) != (width, height):  # an image has one size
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
        sink.close(cast.duration / speed + (_LAST_FRAME_SECONDS if is_image else 0))
