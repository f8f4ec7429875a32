"""The variables that describe a plan. A column adds to some of them, and a row limits a sum of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from scipy.sparse import csr_array

from lmd_core.bound.relaxation import Relaxation
from lmd_core.solvers.arrays import Array

Part = tuple[Array, Array | float]
ARTIFICIAL = np.zeros(1, np.int32)


class Variables:
    """The place of each variable in one long vector.

    `served[site, shop]` is 1 for an open site's own shop too. `truck_legs` has the depot last, and leaves out the
    `full_trucks`. `van_legs` are those between shops. `artificial` satisfies any row, so that every LP has a solution,
    and `slack` makes up for a shop's service. No plan has either.

    `trips`, `spare_trips` and `hours` are by site and type of van. Spare trips are those that its vans there could
    make besides the `trips` with last visits. `visits` splits the other shops that a site serves by type of van.
    Spare trips, hours and visits exist only where the relaxation `has_days`. There a site `has_vans` if it serves
    another shop, and elsewhere that is the same variable as `open`.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        sites, shops = len(relaxation.sites), len(relaxation.shops)
        self.size, self._max_trips = 0, np.array([van.max_trips for van in relaxation.vans])
        self.artificial = self._block(1)
        self.open = self._block(sites)
        self.has_vans = self._block(sites) if relaxation.has_days else self.open
        self.load = self._block(sites)
        self.full_trucks = self._block(sites)
        self.slack = self._block(shops)
        self.left_out = self._block(shops)
        self.trips = self._block(sites, len(relaxation.vans))
        days = len(relaxation.vans) if relaxation.has_days else 0
        self.spare_trips = self._block(sites, days)
        self.hours = self._block(sites, days)
        self.truck_legs = self._block(sites + 1, sites + 1)
        self.served = self._block(sites, shops)
        self.visits = self._block(sites, days, shops)
        self.van_legs = self._block(shops, shops)

    def _block(self, *shape: int) -> Array:
        start, self.size = self.size, self.size + prod(shape)
        return np.arange(start, self.size, dtype=np.int32).reshape(shape)

    def vans(self, sites: Array | int | slice, types: Array | int | slice = slice(None)) -> list[Part]:
        """How many vans of these types work from these sites."""
        return [(each[sites][..., types], 1 / self._max_trips[types]) for each in (self.trips, self.spare_trips)]

    def van_amounts(self, amounts: Array) -> Array:
        """By site and type."""
        return (amounts[self.trips] + amounts[self.spare_trips]) / self._max_trips

    def trucks_into(self, inside: Array) -> list[Part]:
        """How often trucks enter a set of sites, given as a mask."""
        legs = self.truck_legs[np.append(~inside, True), :-1][:, inside]
        return [(legs, 1.0), (self.full_trucks[inside], 1.0)]


@dataclass(frozen=True, eq=False)
class Column:
    places: Array
    weights: Array
    cost: float
    permanent: bool = False


@dataclass(frozen=True, eq=False)
class Row:
    """The sum is at least `least`, or `exactly` that. Unless `permanent`, it is dropped when it has gone slack."""

    places: Array
    weights: Array
    least: float
    exactly: bool = False
    permanent: bool = False


def _joined(parts: Sequence[Part]) -> tuple[Array, Array]:
    weights = [np.full(np.shape(places), weight, dtype=float).ravel() for places, weight in parts]
    return np.concatenate([np.ravel(places) for places, _ in parts]), np.concatenate(weights)


def column(parts: Sequence[Part], cost: float, permanent: bool = False) -> Column:
    return Column(*_joined(parts), float(cost), permanent)


def row(parts: Sequence[Part], least: float = 0.0, exactly: bool = False, permanent: bool = False) -> Row:
    artificial = [(ARTIFICIAL, least)] if least > 0 else []
    return Row(*_joined([*parts, *artificial]), float(least), exactly, permanent)


def negated(parts: Sequence[Part]) -> list[Part]:
    return [(places, -weight) for places, weight in parts]


def stacked(lines: Sequence[Row] | Sequence[Column], size: int) -> csr_array:
    """A matrix with a line for each, over all variables."""
    if not lines:
        return csr_array((0, size))
    starts = np.cumsum([0, *(len(line.places) for line in lines)], dtype=np.int32)
    weights, places = np.concatenate([line.weights for line in lines]), np.concatenate([line.places for line in lines])
    return csr_array((weights, places, starts), shape=(len(lines), size))
