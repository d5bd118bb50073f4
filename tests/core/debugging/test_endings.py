"""The step that the outline blames for a loop's end did what the sentence says."""

import re
from random import Random

from soupscope.core.debugging.outline import outline_of
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages import LANGUAGES
from specimens import BIRTH

BFF = LANGUAGES["bff_noheads"]
OVERWRITING = re.compile(r"Step ([\d,]+) writes (a no-op|.) over the (.) at (\d+)")


def test_the_first_of_two_writes_over_a_bracket_is_blamed():
    details = outline_of(Trace(BFF, BIRTH, 8192))[1].details
    assert "Step 2,706 writes a no-op over the ] at 64 in B." in details


def test_a_step_that_is_said_to_overwrite_an_instruction_does():
    random, checked = Random(20), 0
    for _ in range(300):
        body = bytes(random.choices(b"<>{}.,,+-", k=random.randrange(2, 8)))
        tape = (b"x[" + body + b"]" + bytes(random.choices(b"xyz<}.,[]", k=128)))[:128]
        trace = Trace(BFF, tape, 1000)
        for step, new, old, at in OVERWRITING.findall(
            " ".join(row.details for row in outline_of(trace))
        ):
            step, checked = int(step.replace(",", "")), checked + 1
            names = [BFF.mnemonic(trace.tapes[moment], int(at)) for moment in (step - 1, step)]
            assert [name or "a no-op" for name in names] == [old, new], tape
    assert checked > 50
