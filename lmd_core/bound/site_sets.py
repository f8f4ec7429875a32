"""The sets of sites that cuts and branches are tried on. Each is a mask."""

from collections.abc import Iterator

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from lmd_core.bound.formulation import Formulation
from lmd_core.bound.max_flow import max_flow
from lmd_core.solvers.arrays import Array

USED = 1e-6


class SiteSets:
    """`regions` are the clusters of a hierarchy, from the single sites to all of them.

    In the other sets a closed site sides with the nearest open one, or the LP would just move there.
    """

    def __init__(self, model: Formulation) -> None:
        self._variables, places = model.variables, [*model.relaxation.sites, -1]
        self._apart = _apart(model.relaxation.van_km[np.ix_(places, places)])
        self.regions = _regions(self._apart[:-1, :-1])

    def trucks_into(self, amounts: Array, sets: Array) -> Array:
        legs, outside = amounts[self._variables.truck_legs], np.column_stack([~sets, np.ones(len(sets))])
        return ((outside @ legs[:, :-1] + amounts[self._variables.full_trucks]) * sets).sum(axis=1)

    def min_cuts(self, amounts: Array, needs: Array) -> Iterator[tuple[float, Array]]:
        """For each line of needs, the least sum of the trucks into a set and the needs outside it, and that set."""
        variables = self._variables
        used = np.flatnonzero(amounts[variables.open] > USED)
        places, depot, source = np.append(used, -1), len(used), len(used) + 1
        # The flow runs against the trucks, from the needs to the depot: that gives the smallest such set.
        graph = np.zeros((source + 1, source + 1))
        graph[:source, :source] = amounts[variables.truck_legs[np.ix_(places, places)]].T
        graph[:depot, depot] += amounts[variables.full_trucks[used]]
        nearest = self._nearest(used, places)
        came_from, queue = np.zeros((2, source + 1), np.int64)
        for line in needs:
            graph[source, :depot] = line[used]
            yield max_flow(graph.copy(), source, depot, came_from, queue), came_from[nearest] >= 0

    def grown(self, amounts: Array) -> Array:
        """From each open site, the sets that grow by the site that trucks join to them most."""
        variables = self._variables
        used = np.flatnonzero(amounts[variables.open] > USED)
        if not len(used):
            return self.regions[-1:]
        legs = amounts[variables.truck_legs[np.ix_(used, used)]]
        joined, sets = (legs + legs.T) / amounts[variables.open[used]], np.eye(len(used), dtype=bool)
        found: dict[bytes, Array] = {}
        for _ in used:
            found |= {mask.tobytes(): mask for mask in sets.copy()}
            sets[np.arange(len(used)), np.where(sets, -np.inf, sets @ joined).argmax(axis=1)] = True
        return np.array(list(found.values()))[:, self._nearest(used, used)]

    def _nearest(self, used: Array, places: Array) -> Array:
        """For each site, which of the places it sides with. They begin with the used sites."""
        nearest = self._apart[:-1, places].argmin(axis=1)
        nearest[used] = np.arange(len(used))
        return nearest


def _apart(km: Array) -> Array:
    """Symmetric and finite, to tell what is near."""
    km = np.minimum(km, km.T)
    km = np.minimum(km, 2 * km[np.isfinite(km)].max(initial=1.0))
    np.fill_diagonal(km, 0.0)
    return km


def _regions(km: Array) -> Array:
    masks = list(np.eye(len(km), dtype=bool))
    for one, other, *_ in linkage(squareform(km), "average") if len(km) > 1 else ():
        masks.append(masks[int(one)] | masks[int(other)])
    return np.array(masks)
