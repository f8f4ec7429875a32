"""Pheromone: how it is laid and evaporates (Eq. 2-5), and how it weighs an ant's choices (Eq. 1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lmd_core.model.parameters import Parameters
from lmd_core.solvers.arrays import Array

# Without a floor, ρ = 0.65 wipes out every unused edge within ten iterations, and all ants walk alike.
LEAST_SHARE_OF_FIRST_LEVEL = 0.01
# η = 1 / km needs km above 0.
SHORTEST_KM = 1e-3
# exp(-600) is still a number, so the choices left to an ant never all weigh 0.
LEAST_LOG_WEIGHT = -600.0


class Path(NamedTuple):
    """The edges that an ant used, and the length L of the tour that each belongs to."""

    origins: Array
    targets: Array
    length: Array | float


class Trails:
    def __init__(self, km: Array, parameters: Parameters, symmetric: bool) -> None:
        self.km, self.parameters, self.symmetric = km, parameters, symmetric
        self.tau, self.weights = np.empty(km.shape), np.empty(km.shape)
        self.begin_at(1.0)
        self._weigh()

    def begin_at(self, level: float) -> None:
        """Put the same amount on every edge, which leaves the weights as they are at the start."""
        self.tau[:] = level
        self.floor = level * LEAST_SHARE_OF_FIRST_LEVEL

    def update(self, ants: Sequence[Path], best: Path) -> None:
        """After an iteration: the local update by all ants, then the global one by the best of them."""
        self._evaporate_and_lay(ants)  # Eq. 2 and 3
        self._evaporate_and_lay([best])  # Eq. 4 and 5
        np.maximum(self.tau, self.floor, out=self.tau)
        self._weigh()

    def _evaporate_and_lay(self, paths: Sequence[Path]) -> None:
        self.tau *= 1 - self.parameters.rho
        for origins, targets, length in paths:
            laid = self.tau[origins, targets] + 1 / length
            self.tau[origins, targets] = laid
            if self.symmetric:  # edge i-j is edge j-i; a van out and back uses it once
                self.tau[targets, origins] = laid

    def _weigh(self) -> None:
        """τ^α η^β, scaled by row and worked out in logarithms, so that no β overflows."""
        for start in range(0, len(self.km), 256):  # in blocks, to keep the copies small
            rows = slice(start, start + 256)
            logs = self.parameters.alpha * np.log(self.tau[rows])
            logs -= self.parameters.beta * np.log(np.maximum(self.km[rows], SHORTEST_KM))
            np.fill_diagonal(logs[:, start:], -np.inf)
            logs -= logs.max(axis=1, keepdims=True)
            np.exp(np.maximum(logs, LEAST_LOG_WEIGHT), out=self.weights[rows])
