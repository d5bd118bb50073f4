"""SplitMix64, the source of all randomness, in compiled code. `randomness` is its plain form."""

from typing import Any

from llvmlite import ir
from numba import types, uint64

from soupscope.core.support.randomness import INCREMENT, MULTIPLIERS, MUTATION_RANGE

from .intrinsics import I64, primitive, splat
from .jit import Word, helper
from .limits import MUTATION_BLOCK


def _emit_mix(builder: Any, state: Any) -> Any:
    def constant(value: int) -> Any:
        return state.type(value)

    def fold(z: Any, bits: int) -> Any:
        return builder.xor(z, builder.lshr(z, constant(bits)))

    z = builder.add(state, constant(INCREMENT))
    z = builder.mul(fold(z, 30), constant(MULTIPLIERS[0]))
    z = builder.mul(fold(z, 27), constant(MULTIPLIERS[1]))
    return fold(z, 31)


mix = primitive(types.uint64, types.uint64)(_emit_mix)


@helper
def stream(seed: Word, index: Word) -> Word:
    return mix(mix(seed) ^ mix(uint64(index)))


@primitive(types.uint64, types.uint64, types.uint64)
def mutations_32(builder: Any, first: Any, threshold: Any) -> Any:
    """Bit i says whether the draw `mix(first + i)` mutates its byte, for 32 draws at once."""
    vector = ir.VectorType(I64, MUTATION_BLOCK)
    states = builder.add(splat(builder, first, MUTATION_BLOCK), vector(list(range(MUTATION_BLOCK))))
    chances = builder.and_(_emit_mix(builder, states), vector((MUTATION_RANGE - 1) << 8))
    limit = splat(builder, builder.shl(threshold, I64(8)), MUTATION_BLOCK)
    hits = builder.bitcast(builder.icmp_signed("<", chances, limit), ir.IntType(MUTATION_BLOCK))
    return builder.zext(hits, I64)
