import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from soupscope.core.debugging.trace import Trace
from soupscope.core.debugging.weakness import has_weaknesses, weakness_of, weakness_sentence
from soupscope.core.languages import LANGUAGES, get_language
from soupscope.core.support.randomness import random_bytes
from specimens import FIRST_KIND, SECOND_KIND
from support import PAPER

BFF = get_language("bff_noheads")
VARIANTS = [language for language in LANGUAGES.values() if has_weaknesses(language)]


def test_the_weaknesses_of_seed_0():
    assert weakness_of(BFF, PAPER, 8192) is None and weakness_of(BFF, SECOND_KIND, 8192) is None
    assert weakness_sentence(weakness_of(BFF, FIRST_KIND, 8192), "A") == (
        "A's weakness: step 32 tests byte 127, which is the partner's: a zero there ends the loop."
    )


@pytest.mark.parametrize(
    ("program", "step", "position", "words"),
    [
        (b"", 65, 64, "executes byte 64, which is the partner's"),
        (b"\0[", 2, 64, "searches for the match of [ through byte 64"),
        (b" {,+[", 5, 0, "tests byte 0, which came from the partner's byte 127"),
        (b"{,]", 3, 0, "a zero there ends the loop"),
    ],
)
def test_each_way_to_depend_on_the_partner(program, step, position, words):
    weakness = weakness_of(BFF, program.ljust(64), 8192)
    assert weakness[:2] == (step, position) and words in weakness.clause


@given(
    st.sampled_from(VARIANTS),
    st.text("<>{}+-.,[] ", max_size=12),
    st.text("<>{}+-.,", max_size=6),
    st.integers(0, 99),
)
def test_until_its_weakness_a_program_does_the_same_against_every_partner(
    language, start, lap, seed
):
    codes = {symbol: byte for byte, symbol in enumerate(language.symbols) if symbol}
    text = f"  {start}[{lap}]"
    program = bytes(codes.get(symbol, language.inert_byte) for symbol in text.ljust(64))
    weakness = weakness_of(language, program, 400)
    one, other = (Trace(language, program + random_bytes(seed + n, 64), 400) for n in (0, 100))
    sure = weakness.step if weakness else 401
    assume(sure > 1)
    assert one.states[:sure] == other.states[:sure]
    if weakness is None:
        assert (one.length, one.halt, one.final_origins) == (
            other.length,
            other.halt,
            other.final_origins,
        )
        own = [at for at in range(128) if (one.final_origins.get(at, at) or 0) < 64]
        computed = {at for at, origin in one.final_origins.items() if origin is None}
        assert all(one.tapes[-1][at] == other.tapes[-1][at] for at in set(own) - computed)
