"""The ways in which the search for a shorter program rewrites one. All keep its size."""

from collections.abc import Iterable, Iterator
from itertools import combinations, permutations

from soupscope.core.languages.base import AnyLanguage, ByteClass

_MOST_DELETED = 4
_MOST_REORDERED = 8


class Rewrites:
    def __init__(self, language: AnyLanguage) -> None:
        self._language = language
        self._inert = language.inert_byte
        self._filler = bytes([self._inert])
        usual = sorted(set(language.usual_bytes))
        self._values = [each for each in usual if not self._does_nothing(each)]
        """One for each thing that a byte can do."""

    def count(self, program: bytes) -> int:
        """Of its working bytes."""
        return len(program) - program.count(self._inert)

    def blanked(self, program: bytes, positions: Iterable[int]) -> bytes:
        rest = bytearray(program)
        for position in positions:
            rest[position] = self._inert
        return bytes(rest)

    def groups(self, program: bytes) -> Iterator[list[int]]:
        """Positions that may be blanked together, the largest groups first."""
        working = self._working(program)
        yield [at for at in working if self._does_nothing(program[at])]
        length = len(working)
        while length > 1:
            length = (length + 1) // 2
            for start in reversed(range(0, len(working), length)):
                group = working[start : start + length]
                yield group + [len(program) - 1 - at for at in group]
                yield group
        for value in sorted(set(program)):
            yield [at for at in working if program[at] == value]

    def knockouts(self, program: bytes) -> Iterator[bytes]:
        """Without one byte, or without it and its twin in a mirror image."""
        for at in self._working(program):
            yield self.blanked(program, [at])
            if self._language.has_mirrors:
                yield self.blanked(program, [at, len(program) - 1 - at])

    def cuts(self, program: bytes) -> Iterator[bytes]:
        """Those that only take bytes away: blanking them, or deleting them and closing up."""
        working = self._working(program)
        yield from self.knockouts(program)
        for at in working:
            yield self.blanked(program, range(at, len(program)))
            yield self.blanked(program, range(at + 1))
        yield from self._with_mirrors(self._deletions(program))
        for pair in combinations(working, 2):
            yield self.blanked(program, pair)
        yield from self._folds(self._openings(program))

    def rearrangements(self, program: bytes) -> Iterator[bytes]:
        """With no more working bytes, in other places."""
        others = self._with_mirrors(self._moves(program))
        return (each for each in others if self.count(each) <= self.count(program))

    def trades(self, program: bytes) -> Iterator[bytes]:
        """One byte goes and another changes to make up for it. Small changes come first."""
        yield from self._with_mirrors(self._nudged(program))
        for opening in self._openings(program)[:_MOST_REORDERED]:
            yield from self._folds(_reordered(opening))
        yield from self._with_mirrors(self._replaced(program))

    def _deletions(self, program: bytes) -> Iterator[bytes]:
        for length in range(_MOST_DELETED, 0, -1):
            for at in self._working(program):
                rest = program[:at] + program[at + length :]
                yield rest.ljust(len(program), self._filler)
                yield rest.rjust(len(program), self._filler)

    def _openings(self, program: bytes) -> list[bytes]:
        """The starts of its working code, where they could be one side of a palindrome."""
        code = program.replace(self._filler, b"")
        longest = min(len(code), len(program) // 2) if self._language.has_mirrors else 0
        return [code[:length] for length in range(2, longest + 1)]

    def _folds(self, openings: Iterable[bytes]) -> Iterator[bytes]:
        """Each as a palindrome, whose two sides share its last byte, in a few places."""
        size = self._language.program_size
        for opening in openings:
            folded = opening + opening[-2::-1]
            middle = (size - len(folded)) // 2
            for start in sorted({0, 1, max(middle - 1, 0), middle, middle + 1}):
                yield (self._filler * start + folded).ljust(size, self._filler)[:size]

    def _moves(self, program: bytes) -> Iterator[bytes]:
        size = len(program)
        code = program.replace(self._filler, b"")
        yield code.ljust(size, self._filler)
        yield program[::-1]
        for at in self._working(program):
            yield program[at:] + program[:at]
            yield (program[:at] + self._filler + program[at:])[:size]
            if at and program[at - 1] == self._inert:
                yield program[: at - 1] + program[at:] + self._filler
        for one, other in combinations(self._working(program), 2):
            if other - one <= _MOST_DELETED:
                swapped = bytearray(program)
                swapped[one] = program[other]
                swapped[other] = program[one]
                yield bytes(swapped)

    def _nudged(self, program: bytes) -> Iterator[bytes]:
        """As a jump or an address must be, when the code has closed up."""
        for gone in self._working(program):
            rest = program[:gone] + program[gone + 1 :] + self._filler
            for at in self._working(rest):
                for change in (-1, 1):
                    yield _with_byte(rest, at, (rest[at] + change) % 256)

    def _replaced(self, program: bytes) -> Iterator[bytes]:
        """Neighbours first, as they are likeliest to share a job."""
        working = self._working(program)
        for gone, at in sorted(permutations(working, 2), key=lambda pair: abs(pair[0] - pair[1])):
            rest = self.blanked(program, [gone])
            for value in self._values:
                yield _with_byte(rest, at, value)

    def _with_mirrors(self, programs: Iterable[bytes]) -> Iterator[bytes]:
        """Each, and the palindrome of its first half, since a mirror image must run too."""
        for program in programs:
            yield program
            if self._language.has_mirrors:
                half = program[: len(program) // 2]
                yield half + half[::-1]

    def _working(self, program: bytes) -> list[int]:
        return [at for at, byte in enumerate(program) if byte != self._inert]

    def _does_nothing(self, byte: int) -> bool:
        return self._language.byte_class(byte) is ByteClass.INERT


def _reordered(code: bytes) -> Iterator[bytes]:
    """Without one byte, and with another in any place."""
    for gone, moved in permutations(range(len(code)), 2):
        rest = bytes(byte for at, byte in enumerate(code) if at not in (gone, moved))
        for at in range(len(rest) + 1):
            yield rest[:at] + code[moved : moved + 1] + rest[at:]


def _with_byte(program: bytes, position: int, value: int) -> bytes:
    return program[:position] + bytes([value]) + program[position + 1 :]
