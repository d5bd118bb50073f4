"""The outline and result under a list end on a full stop, whatever room they have."""

import re

import pytest

from screens import text_of
from soupscope.core import World
from soupscope.tui.drawing.palette import Palette
from soupscope.tui.drawing.sheets import Sheet
from soupscope.tui.viewer.tabs.workings import Trial, WithWorkings
from specimens import BIRTH

REPEATING = Trial("Trial", World(lang="bff_long"), (b".][[[]{<,],," * 6000)[:65536], 1200)


@pytest.mark.parametrize("trial", [Trial("Trial", World(), BIRTH), REPEATING], ids=["pair", "long"])
@pytest.mark.parametrize("width", [48, 64, 80])
def test_the_result_is_whole_at_every_height(trial, width):
    def words(height):
        lines = WithWorkings(Sheet(()), trial).draw(Palette(0), width, height)[:height]
        rows = (text_of(line) for line in lines)
        return " ".join(" ".join(rows).split())

    result = re.search(r"Result: .{40,}?\.", words(60))[0]
    for height in range(7, 20):
        assert result in words(height), height
