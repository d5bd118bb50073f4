"""The words for mends and for a shrunk program. Importing this needs no numba."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from soupscope.core.languages.base import AnyLanguage, ByteClass
from soupscope.core.support.units import counted

if TYPE_CHECKING:
    from .mends import Mend, Mends
    from .shrink import Shrunk

_MOST_NAMED = 4
_BEST_FEW = 3


def nearness_sentence(mends: "Mends", name: str) -> str:
    changes = f"{mends.tried:,} single changes"
    if not mends.rows:
        return f"None of the {changes} to {name} makes it a replicator."
    verb = "makes" if mends.working == 1 else "make"
    return f"{mends.working:,} of the {changes} to {name} {verb} it a replicator."


def parents_sentence(by_slot: "Mapping[int, Mends]") -> str:
    counts = [f"{mends.working:,} in slot {slot}" for slot, mends in by_slot.items()]
    return f"Single changes that would make a replicator: {', '.join(counts)}."


def mends_sentence(language: AnyLanguage, mends: "Mends", name: str, start: int) -> str:
    """With the best few. `start` is where the program lies on the tape."""
    best = [
        f"{change_phrase(language, mends.program, row, start)} scores {row.score}"
        for row in mends.rows[:_BEST_FEW]
    ]
    nearness = nearness_sentence(mends, name)
    return f"{nearness[:-1]}: {'; '.join(best)}." if best else nearness


def change_phrase(language: AnyLanguage, program: bytes, mend: "Mend", start: int) -> str:
    places = _places([start + position for position in mend.positions])
    return f"{places} to {_values(language, program, mend)}"


def _places(positions: list[int]) -> str:
    if len(positions) == 1:
        return f"byte {positions[0]}"
    firsts = [each for each in positions if each - 1 not in positions]
    lasts = [each for each in positions if each + 1 not in positions]
    if len(firsts) > _MOST_NAMED:
        return f"byte {positions[0]} (or one of {len(positions) - 1} others)"
    runs = zip(firsts, lasts, strict=True)
    spans = [str(first) if first == last else f"{first}-{last}" for first, last in runs]
    return f"one of bytes {', '.join(spans)}"


def _values(language: AnyLanguage, program: bytes, mend: "Mend") -> str:
    present = {program[position] for position in mend.positions}
    unchanged = present if len(present) == 1 else set()
    left_out = sorted(set(range(256)) - set(mend.values) - unchanged)
    if not left_out:
        return "any other byte"
    if len(left_out) <= _MOST_NAMED:
        return f"any other byte but {_listed(language, left_out)}"
    inert = {byte for byte in range(256) if language.byte_class(byte) is ByteClass.INERT}
    if len(inert) > _MOST_NAMED and inert.isdisjoint(left_out):
        rest = [value for value in mend.values if value not in inert]
        if len(rest) > _MOST_NAMED:
            return f"any inert byte or {len(rest)} others"
        return f"any inert byte or {_listed(language, rest)}" if rest else "any inert byte"
    return _listed(language, [mend.value, *(each for each in mend.values if each != mend.value)])


def byte_name(language: AnyLanguage, byte: int) -> str:
    """Its glyph, unless other bytes share that."""
    glyph = language.glyph(byte)
    is_shared = sum(language.glyph(each) == glyph for each in range(256)) > 1
    if not is_shared:
        return glyph
    return f"0x{byte:02X} ({glyph})" if language.instruction(byte) else f"0x{byte:02X}"


def shrunk_sentence(shrunk: "Shrunk", name: str) -> str:
    """With no full stop."""
    working = counted(shrunk.working_before, "working byte")
    if shrunk.zeros_before > 1:
        code = shrunk.working_before - shrunk.zeros_before
        working = f"{counted(code, 'byte')} and {shrunk.zeros_before} trailing zeros"
    if shrunk.working == shrunk.working_before:
        return (
            f"Found nothing shorter than {name}'s {working} that scores {shrunk.score} or more, "
            "though there may be one"
        )
    score = f"still scores {shrunk.score}"
    if shrunk.score > shrunk.score_before:
        score = f"scores {shrunk.score}, up from {shrunk.score_before}"
    after = counted(shrunk.working, "working byte") if shrunk.zeros_before > 1 else shrunk.working
    return f"Shrank {name} from {working} to {after}; it {score}. There may be a shorter one"


def _listed(language: AnyLanguage, values: Sequence[int]) -> str:
    if len(values) > _MOST_NAMED:
        return f"{byte_name(language, values[0])} or {len(values) - 1} others"
    return " or ".join(byte_name(language, value) for value in values)
