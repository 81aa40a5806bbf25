"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014).

The state is a record that is passed in, so threads share nothing.
"""

import numpy as np

from engine.compiler.jit import inline
from engine.compiler.records import Record

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)
_FRACTION_BITS = 53
_SPARE_BITS = np.uint64(64 - _FRACTION_BITS)
_FRACTIONS = 2.0**_FRACTION_BITS


class RandomState(Record):
    random: np.uint64


@inline
def scramble(bits: np.uint64) -> np.uint64:
    """Spread every input bit over the whole word."""
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(state: RandomState) -> float:
    """From 0 up to, but not including, 1."""
    state.random += _INCREMENT
    return float(np.int64(scramble(state.random) >> _SPARE_BITS)) / _FRACTIONS


@inline
def below(state: RandomState, count: int) -> int:
    """A whole number from 0 up to, but not including, `count`."""
    return int(uniform(state) * count)
