"""The random generator that kernels use."""

import numpy as np

from lmd_core.solvers.arrays import Array, Record, fields, record
from lmd_core.solvers.jit.kernel import helper, inline

RNG = fields(state=np.uint64)


def new_rng(*seed: int) -> Record:
    return record(RNG, state=np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])


@inline
def uniform(rng: Record) -> float:
    """A draw from [0, 1), by SplitMix64."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    bits = (rng.state ^ (rng.state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Record, bound: int) -> int:
    return int(uniform(rng) * bound)


@helper
def shuffle(rng: Record, items: Array, count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
