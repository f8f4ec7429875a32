"""Splits the plans in two, by a sum that is whole in each of them and not in the LP's solution.

Every sum counts trucks, sites, trips, shops or legs, so no plan lies between the two sides.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lmd_core.solvers.bound.formulation import Formulation
from lmd_core.solvers.bound.master import Master, Solution
from lmd_core.solvers.bound.sets import SiteSets
from lmd_core.solvers.bound.terms import Part, Row, negated, row
from lmd_core.solvers.kernel import Array

LEAST_FRACTION = 1e-3
TURNS = 40
TRIALS = 6
TRIAL_PIVOTS = 250


class Split(NamedTuple):
    """`name` is the same for the same sum at any node."""

    name: tuple[str, bytes]
    parts: list[Part]
    amount: float

    @property
    def rows(self) -> list[Row]:
        below = math.floor(self.amount)
        return [row(negated(self.parts), -below, lasting=True), row(self.parts, below + 1, lasting=True)]


class Brancher:
    def __init__(self, model: Formulation, sets: SiteSets) -> None:
        self._terms, self._sets = model.terms, sets
        self._scores: dict[tuple[str, bytes], float] = {}

    def split(self, master: Master, solution: Solution) -> list[Row]:
        """A row for each side, or none if nothing is fractional. Half of the trials go to what did well before."""
        splits = self._candidates(solution.amounts)
        known = sorted(
            (each for each in splits if each.name in self._scores), key=lambda each: -self._scores[each.name]
        )
        fresh = [each for each in splits if each.name not in self._scores]
        tried = [*known[: TRIALS // 2], *fresh, *known[TRIALS // 2 :]][: TRIALS if self._scores else 3 * TRIALS]
        values = master.values_with([side for each in tried for side in each.rows], TRIAL_PIVOTS)
        gains = np.maximum(np.reshape(values, (-1, 2)) - solution.value, 1e-6 * solution.value)
        self._scores.update(zip((each.name for each in tried), gains.prod(axis=1), strict=True))
        return max(tried, key=lambda each: self._scores[each.name]).rows if tried else []

    def _candidates(self, amounts: Array) -> list[Split]:
        """The kinds take turns, and the first two, which split the most plans, take twice as many."""
        terms = self._terms
        regions, shops = self._sets.regions, np.arange(len(terms.left_out))
        sets = np.concatenate([regions, self._sets.grown(amounts)])
        legs = amounts[terms.van_legs]
        pairs = np.argwhere(np.triu(legs + legs.T) > LEAST_FRACTION)
        served = np.argwhere(amounts[terms.served] > LEAST_FRACTION)
        kinds = [
            _splits("trucks", sets, self._sets.trucks_into(amounts, sets), terms.trucks_into),
            _splits("open", regions, regions @ amounts[terms.open], lambda inside: [(terms.open[inside], 1.0)]),
            _splits("trips", regions, regions @ amounts[terms.trips].sum(axis=1), lambda s: [(terms.trips[s], 1.0)]),
            _splits("left", shops, amounts[terms.left_out], lambda shop: [(terms.left_out[shop], 1.0)]),
            _splits("served", served, amounts[terms.served[*served.T]], lambda pair: [(terms.served[*pair], 1.0)]),
            _splits("legs", pairs, (legs + legs.T)[*pairs.T], lambda pair: [(terms.van_legs[pair, pair[::-1]], 1.0)]),
        ]
        return [found for _ in range(TURNS) for kind in (*kinds[:2], *kinds) if (found := next(kind, None))]


def _splits(kind: str, keys: Array, amounts: Array, parts: Callable[[Array], list[Part]]) -> Iterator[Split]:
    """The most fractional first, and of those with the same amount only one."""
    fraction = np.abs(amounts - amounts.round())
    distinct = np.unique(amounts.round(7), return_index=True)[1]
    for place in distinct[np.argsort(-fraction[distinct])]:
        if fraction[place] > LEAST_FRACTION:
            yield Split((kind, keys[place].tobytes()), parts(keys[place]), float(amounts[place]))
