"""Where a run's pointer went: the bytes that it found at each place, and where it jumped."""

from collections import Counter, defaultdict
from functools import lru_cache

from soupscope.core.kernel.halt import Halt
from soupscope.core.languages.subleq.language import Subleq

from .trace import Trace


class Visits:
    """An instruction is a position and its bytes, since a run may rewrite what stands there."""

    def __init__(self, trace: Trace) -> None:
        self.runs: dict[int, Counter[bytes]] = defaultdict(Counter)
        """For each position that ran, the steps of each instruction there."""
        self.jumps: dict[tuple[int, bytes], set[int]] = defaultdict(set)
        """Where an instruction sent the pointer, other than to the next. It may be off the tape."""
        self.landings: dict[int, set[int]] = defaultdict(set)
        """For each position, the others from which the pointer jumped to it."""
        for (position, code, following), times in _moves(trace).items():
            self.runs[position][code] += times
            if following is not None and _is_jump(trace, position + len(code), following):
                self.jumps[position, code].add(following)
                if following != position:
                    self.landings[following].add(position)


@lru_cache(maxsize=2)
def visits_of(trace: Trace) -> Visits:
    return Visits(trace)


def bytes_at(tape: bytes, position: int, length: int) -> bytes:
    """Past its end, a tape goes on from its start."""
    code = tape[position : position + length]
    return code if len(code) == length else code + tape[: length - len(code)]


def _moves(trace: Trace) -> Counter[tuple[int, bytes, int | None]]:
    """Each step's position and bytes, and where it left the pointer unless it stopped there."""
    pointers = list(map(trace.language.pointer, trace.states))
    following: list[int | None] = [*pointers[1:]]
    if trace.halt not in (Halt.OUT_OF_STEPS, Halt.LEFT_TAPE):
        following[-1] = None
    codes: list[bytes] = []
    # The tape stands still from one change to the next, and a long one is costly to look up.
    ends = sorted({trace.length, *(store.moment + 1 for store in trace.stores if store.is_change)})
    for end in ends:
        start = len(codes)
        tape = trace.tapes[start]
        places = list(zip(pointers[start:end], trace.lengths[start:end], strict=True))
        found = {place: bytes_at(tape, *place) for place in set(places)}
        codes += map(found.__getitem__, places)
    return Counter(zip(pointers[:-1], codes, following, strict=True))


def _is_jump(trace: Trace, end: int, following: int) -> bool:
    """SUBLEQ's pointer never wraps, so only a branch takes it from the tape's end to the start."""
    if isinstance(trace.language, Subleq):
        return following != end
    return following not in (end, end % trace.language.tape_size)
