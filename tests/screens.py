"""What the tests of screens share."""

from soupscope.tui.scripting.stage import staged
from soupscope.tui.viewer.screen import ViewerScreen
from support import LIVELY, make_run


def viewing(epochs=40, world=LIVELY, every=4, **options):
    run = make_run("r", epochs, {"measure_every": every}, **world)
    return staged(lambda: ViewerScreen(run), **options)


def text_of(line):
    return "".join(segment.text for segment in line.segments)
