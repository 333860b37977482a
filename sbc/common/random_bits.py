"""Seeded random bits that are the same on every machine and with every version of NumPy."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
MAX_SEED = 2**64 - 1


def scramble(values: Bits) -> Bits:
    """SplitMix64's outputs for these counter values."""
    bits = values * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    bits ^= bits >> np.uint64(31)
    return bits


def stream(seed: int, number: int, size: int) -> Bits:
    """`size` random words from one of a seed's many streams."""
    start = scramble(scramble(np.array([seed], np.uint64) + np.uint64(1)) + np.uint64(number))
    return scramble(np.add(start, np.arange(size, dtype=np.uint64)))


def uniform(bits: Bits) -> NDArray[np.float64]:
    """Random words as numbers from 0 up to 1."""
    return (bits >> np.uint64(11)) * 2.0**-53
