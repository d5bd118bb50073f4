"""The soup as the paper pictures it: a square of pixels for each program, a pixel for each byte."""

import math
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from soupscope.core.languages.base import AnyLanguage, ByteClass
from soupscope.core.runs.history import History, Progress
from soupscope.core.snapshot import Snapshot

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
    world = snapshot.world
    side, (width, height) = math.isqrt(world.language.program_size), world.shape
    programs = np.zeros((width * height, side * side), np.uint8)
    programs[: world.num] = snapshot.programs
    pixels = programs.reshape(height, width, side, side).swapaxes(1, 2).reshape(height * side, -1)
    image = Image.fromarray(pixels)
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
