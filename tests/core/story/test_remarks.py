"""How a story says that things stand, on made-up measures."""

import pytest

from soupscope.core import World
from soupscope.core.measures.measure import Measure, Presence
from soupscope.core.runs.store.messages import Status
from soupscope.core.story.remarks import doubts, standing_remarks


@pytest.mark.parametrize(
    ("species", "broken", "words"),
    [
        (None, None, "entropy 1.50"),
        ({"[.]": Presence(0.019, 1)}, 0.019, "no species above 2% and entropy 1.50"),
        (
            {"[,]": Presence(0.18, 0.5), "[.]": Presence(0.81, 1)},
            None,
            "81% [.], 18% [,] and entropy 1.50",
        ),
        (
            {"[.]": Presence(0.4, 0.25)},
            0.3,
            "40% [.] (of which 25% replicate alone), 30% broken copies and entropy 1.50",
        ),
        ({"[.]": Presence(0.4, loops=True)}, None, "at least 40% [.] and entropy 1.50"),
    ],
)
def test_the_last_measure_is_told_commonest_first(species, broken, words):
    row = Measure(1200, 0, 0, 0, 1.5, species=species, broken_share=broken)
    assert standing_remarks(World(), row, {}) == [f"At epoch 1,200 it has {words}."]


def test_epochs_that_were_not_looked_at_are_owned_up_to():
    (remark,) = doubts([], Status(), 1500)
    assert remark.startswith("The watch passed over 1,500 epochs")
