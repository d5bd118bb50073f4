"""A listing's facts, found again by stepping the language with no trace."""

from soupscope.core.kernel.halt import Halt


def read(tape, position, length):
    return bytes(tape[(position + at) % len(tape)] for at in range(length))


def steps_of(pair):
    """For each step: its position, its bytes, and where it jumped to, or None."""
    language = pair.language
    tape = bytearray(pair.tape)
    state = language.start(pair.tape, pair.entry)
    steps = []
    for _ in range(pair.budget):
        position = language.pointer(state)
        code = read(tape, position, language.instruction_length(tape, position))
        step = language.step(tape, state)
        for write in step.writes:
            tape[write.position] = write.value
        state = step.state
        distance = language.pointer(state) - position - len(code)
        if "subleq" not in language.name:
            distance %= len(tape)
        has_jumped = distance and step.halt in (None, Halt.LEFT_TAPE, Halt.OUT_OF_STEPS)
        steps.append((position, code, language.pointer(state) if has_jumped else None))
        if step.halt:
            break
    return steps


def check_lines(language, steps, tape, lines, shown):
    """`shown` are the positions that the lines should cover."""
    standing = {(at, code) for at, code, _ in steps if read(tape, at, len(code)) == code}
    inside = {(at + k) % len(tape) for at, code in standing for k in range(1, len(code))}
    entered = {at for at, _ in standing} | ({at for at, _, _ in steps} - inside)
    assert entered & set(shown) <= {line.position for line in lines}
    held = {(line.position + k) % len(tape) for line in lines for k in range(len(line.code))}
    assert set(shown) <= held
    for line in lines:
        assert line.code == read(tape, line.position, len(line.code))
        here = [(code, target) for at, code, target in steps if at == line.position]
        same = [target for code, target in here if (line.position, code) in standing]
        assert (line.runs, line.rewritten_runs) == (len(same), len(here) - len(same))
        assert set(line.jumps_to) == set(same) - {None}
        sources = {at for at, _, target in steps if target == line.position != at}
        assert set(line.landings) == sources
        is_cut = len(line.code) < language.instruction_length(tape, line.position)
        assert is_cut == (line.whole is not None) == line.text.startswith("db ")
