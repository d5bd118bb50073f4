"""The compiled naming of species, held to the same definition on the readable step."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from soupscope.core.debugging.loops import find_loops
from soupscope.core.debugging.trace import Trace
from soupscope.core.languages import LANGUAGES
from soupscope.core.languages.habitats import Feature
from soupscope.core.measures.species import species_of_each
from specimens import FIRST_KIND, SECOND_KIND

PAIRED = [name for name, each in LANGUAGES.items() if each.habitat.offers(Feature.SCORES)]


def readable_species(language, program, budget):
    trace, size = Trace(language, program + language.bland_partner, budget), len(program)

    def copies(start, end):
        stores = (s for s in trace.stores_between(start, end) if s.copied_from is not None)
        return [store for store in stores if store.copied_from < size <= store.position]

    def copied(start, end):
        found = copies(start, end)
        return min(len({s.copied_from for s in found}), len({s.position for s in found}))

    loops = [loop for loop in find_loops(trace) if not loop.is_wrap]
    busiest = max(loops, key=lambda loop: copied(loop.start, loop.end), default=None)
    if busiest and copied(busiest.start, busiest.end) >= 5:
        return busiest.code
    if copied(0, trace.length) < 5:
        return None
    units = Counter()
    for before, moment in pairwise([-1, *sorted({s.moment for s in copies(0, trace.length)})]):
        own = [at for at in range(before + 1, moment) if trace.pointer(at) < size]
        units[tuple(filter(None, (trace.mnemonics[at] for at in (*own, moment))))[-8:]] += 1
    return language.spell(min(units, key=lambda unit: (-units[unit], len(unit))))


def ancestors_in(language):
    """Programs that copy, or nearly, in any of a family's variants."""
    if language.has_mirrors:
        heads = b"\0\x40" if language.heads_on_tape else b""
        texts = (
            b"   <[{.>  ]",
            b"[.>}    ]",
            b"+{" + b".{>" * 9,
            b"   >[,<}  ]",
            FIRST_KIND,
            SECOND_KIND,
        )
        spelling = bytes(language.opcodes.get(chr(byte), byte) for byte in range(256))
        return [heads + text.translate(spelling) for text in texts]
    forths = (
        "0C0804812CC4",
        "0C0904812CC4",
        "4104040300010408C7",
        "40040400030804C5",
        "400404030208C4",
    )
    others = {
        "subleq": ["4000034101064202094303" + "0C44040F4505124606"],
        "z80": ["DD21C5DDE5" * 3],
    }
    examples = [*LANGUAGES["rsubleq4"].examples.values(), *language.examples.values()]
    return examples + [bytes.fromhex(text) for text in others.get(language.name, forths)]


@pytest.mark.parametrize("lang", PAIRED)
def test_mutants_are_named_as_the_readable_step_names_them(lang):
    language, rng = LANGUAGES[lang], np.random.default_rng(16)
    size, budget = language.program_size, min(language.step_budget, 600)
    opcodes = [values[0] for values in language.instructions.values()] or range(256)
    programs = []
    for ancestor in ancestors_in(language):
        for _ in range(40):
            program = np.frombuffer(ancestor.ljust(size, b" ")[:size], np.uint8).copy()
            for _ in range(rng.integers(4)):
                value = rng.choice(opcodes) if rng.random() < 0.6 else rng.integers(256)
                program[rng.integers(min(len(ancestor) + 2, size))] = value
            programs.append(program)
    names = species_of_each(language, np.array(programs), budget)
    assert names == [readable_species(language, each.tobytes(), budget) for each in programs]
    assert None in names
    assert len(set(names)) > 1 or lang == "subleq"
