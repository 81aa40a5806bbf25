"""Random numbers for kernels (SplitMix64). The state is a record passed in, so threads share nothing."""

import numpy as np

from engine.compiler.jit import inline
from engine.compiler.records import (
    Record,
)

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


@inline
def scramble(bits: np.uint64) -> np.uint64:
    """Spread every input bit over the whole word."""
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(state: Record) -> float:
    """From 0 up to, but not, 1. `state` has a uint64 field `random`."""
    state.random += _GOLDEN
    return float(np.int64(scramble(state.random) >> np.uint64(11))) / 9_007_199_254_740_992.0


@inline
def below(state: Record, count: int) -> int:
    """A whole number from 0 up to, but not, `count`."""
    return int(uniform(state) * count)
