"""The two ways to make a keyframe small. Unpacking raises ValueError if the bytes are unsound.

Before life a soup is noise, but few of its bytes change, so it is kept as its changes. After life
most bytes change, but it compresses.
"""

import struct

import brotli
import numpy as np
from numpy.typing import NDArray

Programs = NDArray[np.uint8]
_LENGTH = struct.Struct("<Q")


def pack_whole(programs: Programs) -> bytes:
    packed: bytes = brotli.compress(programs.reshape(-1).data, quality=2, lgwin=24)
    return packed


def unpack_whole(packed: memoryview, programs: Programs) -> None:
    programs.reshape(-1)[:] = np.frombuffer(expanded(packed, programs.size), np.uint8)


def pack_changes(before: Programs, programs: Programs) -> bytes:
    """The size of the masks once they are compressed, those masks, and the bytes that they mark."""
    from soupscope.core.kernel.deltas import BLOCK, catch_up, in_blocks

    scratch = in_blocks(programs).copy()
    masks = np.empty(scratch.size // BLOCK, np.uint64)
    changed = np.empty_like(scratch)
    count = catch_up(scratch, in_blocks(before), masks, changed)
    packed = brotli.compress(masks.view(np.uint8).data, quality=1)
    return b"".join((_LENGTH.pack(len(packed)), packed, changed[:count].data))


def apply_changes(packed: memoryview, programs: Programs) -> None:
    from soupscope.core.kernel.deltas import BLOCK, in_blocks, put_back

    soup = in_blocks(programs)
    end = _LENGTH.size + int.from_bytes(packed[: _LENGTH.size], "little")
    masks = expanded(packed[_LENGTH.size : end], soup.size // BLOCK * 8)
    changed = np.frombuffer(packed[end:], np.uint8).copy()
    if int.from_bytes(masks).bit_count() != changed.size:
        raise ValueError
    put_back(soup, np.frombuffer(masks, np.uint64).copy(), changed)
    if soup.size != programs.size:
        programs.reshape(-1)[:] = soup[: programs.size]


def expanded(packed: memoryview, size: int) -> bytes:
    try:
        data: bytes = brotli.Decompressor().process(packed, output_buffer_limit=size + 1)
    except brotli.error:
        raise ValueError from None
    if len(data) != size:
        raise ValueError
    return data
