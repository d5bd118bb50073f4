"""The soup as the paper pictures it: a square of pixels for each program, a pixel for each byte."""

from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from soupscope.core.languages.base import AnyLanguage, ByteClass
from soupscope.core.runs.history import History, Progress
from soupscope.core.snapshot import Snapshot

from .map_geometry import Sheet
from .palette import Palette
from .recording.gif import GifWriter


def write_pictures(
    stream: BinaryIO,
    suffix: str,
    history: History,
    epochs: list[int],
    seconds: float,
    progress: Progress,
) -> None:
    if suffix == ".png":
        picture_of(history.snapshot(epochs[0], progress)).save(stream, "PNG")
        return
    gif = GifWriter(stream)
    for index, epoch in enumerate(epochs):
        gif.add(index * seconds, picture_of(history.snapshot(epoch)))
        progress((index + 1) / len(epochs))
    gif.close(len(epochs) * seconds)


def picture_of(snapshot: Snapshot) -> Image.Image:
    world, sheet = snapshot.world, Sheet.of(snapshot.world)
    programs = np.zeros((sheet.rows * sheet.columns, world.language.program_size), np.uint8)
    programs[: world.num] = snapshot.programs
    cells = programs.reshape(sheet.rows, sheet.columns, sheet.cell_height, sheet.cell_width)
    image = Image.fromarray(cells.swapaxes(1, 2).reshape(sheet.size[::-1]))
    image.putpalette(byte_colours(world.language, Palette(0)).tobytes())
    return image.convert("RGB")


def byte_colours(language: AnyLanguage, palette: Palette) -> NDArray[np.uint8]:
    """The colours of the screen, each shaded by the byte's value so that copies look alike."""
    colours = np.zeros((256, 3))
    for byte in range(256):
        kind = language.byte_class(byte)
        colour = palette.of(kind).color
        assert colour is not None
        shade = 0.25 + byte / 400 if kind is ByteClass.INERT else 1 - byte * 37 % 64 / 200
        colours[byte] = np.array(colour.get_truecolor()) * shade
    return colours.astype(np.uint8)
