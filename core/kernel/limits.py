"""The sizes that the shared kernels can serve."""

MAX_STEPS = 2**17
"""In one run of a tape. A stack that has no limit of its own is given room for this many."""
MAX_PAIR_SIZE = 128
"""Bytes. A pair is gathered into a buffer of this size."""
MUTATION_BLOCK = 32
"""Mutations are drawn for this many bytes at once, so a pair is a whole number of blocks."""
LONG_TAPE_SIZE = 65_536
"""Bytes. Addresses on a long tape wrap as 16-bit numbers do."""
