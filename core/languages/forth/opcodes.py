"""The sizes and opcodes that Forth's readable steps and its kernels share. Needs no numba."""

HALF = 64
TAPE_SIZE = 2 * HALF
STACK_SIZE = 128
TRAP = 0x13
"""In the variant that scrambles, writing over this byte in B scrambles A instead."""
COPY, INC, DEC, JUMP = range(0x20, 0x24)
"""On a long tape, the four instructions that come after the pushes and shifts."""


def jump_distance(byte: int) -> int:
    return -(byte % 64 + 1) if byte >= 0xC0 else byte % 64 + 1
