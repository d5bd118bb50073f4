"""A stretch of tape as lines of instructions, which begin where a run's pointer enters them."""

from functools import lru_cache
from itertools import pairwise

from msgspec import Struct

from soupscope.core.languages.base import AnyLanguage
from soupscope.core.programs.instructions import instruction_at

from .edits import Draft
from .trace import Trace
from .visits import Visits, bytes_at, visits_of

_LONGEST_INSTRUCTION = 4


class CodeLine(Struct, frozen=True):
    """Its counts and jumps are those of the whole run."""

    position: int
    code: bytes
    text: str
    whole: str | None
    """If the line is cut short, and so is given as data, the instruction that starts there."""
    runs: int
    """The steps that ran this instruction here."""
    rewritten_runs: int
    """The steps that ran here while other bytes stood in its place."""
    jumps_to: tuple[int, ...]
    """Where this instruction sent the pointer, other than to the next."""
    landings: tuple[int, ...]
    """The other positions from which the pointer jumped here."""


def lines_of(
    trace: Trace, tape: bytes, first: int, length: int, *, may_overlap: bool = False
) -> list[CodeLine]:
    """So many bytes of the tape, which may be that of any moment of the run.

    A jump may land inside an instruction. Then that one is cut short, so that the lines hold each
    byte once, unless they `may_overlap` and it runs too.
    """
    language = trace.language
    visits = visits_of(trace)
    lines = []
    starts = sorted({0, *_entries(visits, tape, first, length), length})
    for offset, stop in pairwise(starts):
        while offset < stop:
            position = (first + offset) % len(tape)
            code = _code_at(language, tape, position)
            stays_whole = may_overlap and code in visits.runs.get(position, ())
            kept = len(code) if stays_whole else stop - offset
            lines.append(_line(language, visits, position, code, kept))
            offset += len(code)
    return lines


def program_lines(trace: Trace) -> list[CodeLine]:
    """All of A as it starts. For a run that starts elsewhere on a long tape, as much from there."""
    return lines_of(trace, trace.tapes[0], _start_of_program(trace), trace.language.program_size)


def draft_lines(draft: Draft, start: int, trace: Trace | None) -> list[CodeLine]:
    """A line for each piece of a program being written. With no run yet, none has counts."""
    language = draft.language
    lines = []
    for piece in draft.pieces:
        position = start + piece.start
        if trace:
            code = _code_at(language, trace.tapes[0], position)
            lines.append(_line(language, visits_of(trace), position, code, len(piece)))
        else:
            code = _code_at(language, draft.program, piece.start)
            text = _text(language, code, len(piece))
            lines.append(CodeLine(position, draft.bytes_in(piece), text, None, 0, 0, (), ()))
    return lines


def lines_run_beyond(trace: Trace) -> list[CodeLine]:
    """The lines of the starting tape, after A's, that run as they are."""
    tape = trace.tapes[0]
    size = trace.language.program_size
    first = _start_of_program(trace) + size
    entries = _entries(visits_of(trace), tape, first, len(tape) - size)
    others = []
    for offset, stop in pairwise([*sorted(entries), len(tape) - size]):
        position = (first + offset) % len(tape)
        code = _code_at(trace.language, tape, position)
        others.append(_line(trace.language, visits_of(trace), position, code, stop - offset))
    return [line for line in others if line.runs]


def _start_of_program(trace: Trace) -> int:
    entry = trace.pointer(0)
    return entry if entry >= trace.language.program_size else 0


def _entries(visits: Visits, tape: bytes, first: int, length: int) -> set[int]:
    """Where lines must begin, counting from `first`.

    A place that runs only with other bytes does not break up an instruction that runs as it is.
    """
    entries = set()
    rewritten = set()
    covered = set[int]()
    for position, runs in visits.runs.items():
        offset = (position - first) % len(tape)
        standing = [code for code in runs if bytes_at(tape, position, len(code)) == code]
        if standing:
            entries.add(offset)
            covered.update(range(offset, offset + len(standing[0])))
        else:
            rewritten.add(offset)
    return {offset for offset in entries | (rewritten - covered) if offset < length}


def _code_at(language: AnyLanguage, tape: bytes, position: int) -> bytes:
    ahead = bytes_at(tape, position, _LONGEST_INSTRUCTION)
    return ahead[: language.instruction_length(ahead, 0)]


def _line(language: AnyLanguage, visits: Visits, position: int, code: bytes, kept: int) -> CodeLine:
    runs = visits.runs.get(position) or dict[bytes, int]()
    return CodeLine(
        position=position,
        code=code[:kept],
        text=_text(language, code, min(kept, len(code))),
        whole=_text(language, code, len(code)) if kept < len(code) else None,
        runs=runs.get(code, 0),
        rewritten_runs=sum(runs.values()) - runs.get(code, 0),
        jumps_to=tuple(sorted(visits.jumps.get((position, code), ()))),
        landings=tuple(sorted(visits.landings.get(position, ()))),
    )


@lru_cache(maxsize=4096)
def _text(language: AnyLanguage, code: bytes, kept: int) -> str:
    return instruction_at(language, code, 0, kept)[0]
