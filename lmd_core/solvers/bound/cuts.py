"""Finds rows that every plan obeys and the LP's solution does not."""

from collections.abc import Iterator

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from lmd_core.solvers.bound.flows import most_flow
from lmd_core.solvers.bound.formulation import Formulation
from lmd_core.solvers.bound.terms import Part, Row, row
from lmd_core.solvers.kernel import Array

USED = 1e-6
LEAST_VIOLATION = 0.01
MOST_LINKS = 150
MOST_OF_A_KIND = 30

Found = tuple[float, list[Part], float]  # the violation, the sum, and its least value


def apart(km: Array) -> Array:
    """Symmetric and finite, to tell what is near."""
    km = np.minimum(km, km.T)
    km = np.minimum(km, 2 * km[np.isfinite(km)].max(initial=1.0))
    np.fill_diagonal(km, 0.0)
    return km


def regions(km: Array) -> Array:
    """A mask for each cluster of a hierarchy, from the single places to all of them."""
    masks = list(np.eye(len(km), dtype=bool))
    for one, other, *_ in linkage(squareform(km), "average") if len(km) > 1 else ():
        masks.append(masks[int(one)] | masks[int(other)])
    return np.array(masks)


def distinct(masks: Array) -> Array:
    return masks[list({mask.tobytes(): place for place, mask in enumerate(masks)}.values())]


class Separator:
    def __init__(self, model: Formulation) -> None:
        relaxation = model.relaxation
        self._model, self._relaxation, self._terms = model, relaxation, model.terms
        places = [*relaxation.sites, -1]
        self._apart = apart(relaxation.van_km[np.ix_(places, places)])
        self.regions = regions(self._apart[:-1, :-1])

    def cuts(self, amounts: Array) -> list[Row]:
        kinds = [self._rounded_sites(amounts), self._trips(amounts)]
        if self._model.has_trucks:
            kinds += [self._shares(amounts), self._loads(amounts), self._rounded_trucks(amounts), self._stops(amounts)]
        best = [each for kind in kinds for each in sorted(kind, key=lambda each: -each[0])[:MOST_OF_A_KIND]]
        return self._links(amounts) + [row(parts, least) for _, parts, least in best]

    def _links(self, amounts: Array) -> list[Row]:
        """A site serves a shop no more than it is open."""
        terms = self._terms
        excess = amounts[terms.served] - amounts[terms.open, None]
        worst = np.argsort(-excess, axis=None)[: min(MOST_LINKS, np.count_nonzero(excess > LEAST_VIOLATION / 10))]
        pairs = zip(*np.unravel_index(worst, excess.shape), strict=True)
        return [row([(terms.open[site], 1.0), (terms.served[site, shop], -1.0)]) for site, shop in pairs]

    def _weakest_sets(self, amounts: Array, needs: Array) -> Iterator[tuple[float, Array]]:
        """For each line of needs, the set of sites with the least sum of trucks into it and needs outside it."""
        terms = self._terms
        used = np.append(np.flatnonzero(amounts[terms.open] > USED), len(terms.open))
        depot, sink = len(used) - 1, len(used)
        graph = np.zeros((sink + 1, sink + 1))
        graph[:sink, :sink] = amounts[terms.truck_legs[np.ix_(used, used)]]
        graph[depot, :depot] += amounts[terms.full_trucks[used[:-1]]]
        # A closed site sides with the nearest open one, or the LP would just move there.
        nearest = self._apart[:-1, used].argmin(axis=1)
        nearest[used[:-1]] = np.arange(depot)
        came_from, queue = np.zeros(sink + 1, np.int64), np.zeros(sink + 1, np.int64)
        for line in needs:
            graph[:depot, sink] = line[used[:-1]]
            flow = most_flow(np.ascontiguousarray(graph.T), sink, depot, came_from, queue)
            yield flow, came_from[nearest] >= 0

    def _shares(self, amounts: Array) -> Iterator[Found]:
        """A truck enters any set of sites from which a shop is served."""
        terms, worst = self._terms, dict[bytes, tuple[float, int, Array]]()
        for shop, (flow, inside) in enumerate(self._weakest_sets(amounts, amounts[terms.served].T)):
            short = 1 - amounts[terms.left_out[shop]] - flow
            if short > worst.get(inside.tobytes(), (LEAST_VIOLATION,))[0]:
                worst[inside.tobytes()] = short, shop, inside
        for short, shop, inside in worst.values():
            elsewhere = [(terms.served[~inside, shop], 1.0), (terms.left_out[shop], 1.0)]
            yield short, [*terms.trucks_into(inside), *elsewhere], 1.0

    def _loads(self, amounts: Array) -> Iterator[Found]:
        """The trucks into a set hold its load. It needs every truck, unless the last one's boxes go elsewhere."""
        terms, relaxation, unit = self._terms, self._relaxation, self._model.load_unit
        before, rest = divmod(relaxation.least_boxes - 1, relaxation.truck_boxes)
        per_load, per_rest, loads = unit / relaxation.truck_boxes, unit / (rest + 1), amounts[terms.load]
        (flow, inside), (rounded, within) = self._weakest_sets(amounts, np.outer([per_load, per_rest], loads))
        if (short := loads.sum() * per_load - flow) > LEAST_VIOLATION:
            yield short, [*terms.trucks_into(inside), (terms.load[inside], -per_load)], 0.0
        if (short := before + 1 - rounded) > LEAST_VIOLATION:
            yield short, [*terms.trucks_into(within), (terms.load[~within], per_rest)], before + 1

    def _stops(self, amounts: Array) -> Iterator[Found]:
        """A truck holds some whole sites' loads, and only the rest of its room for any one more."""
        terms, relaxation, unit = self._terms, self._relaxation, self._model.load_unit
        largest = int(relaxation.capacity.max())
        whole, rest = divmod(relaxation.truck_boxes, largest)
        if whole and rest and not relaxation.most_full_trucks.any():
            per_load, per_site = np.array([unit, rest]) / (whole * (largest - rest))
            needs = per_load * amounts[terms.load] - per_site * amounts[terms.open]
            ((_, inside),) = self._weakest_sets(amounts, np.maximum(needs, 0.0)[None])
            sets = np.vstack([inside, self.grown_sets(amounts)])
            short = sets @ needs - self.trucks_into(amounts, sets)
            for best in np.argsort(-short)[:3]:
                if short[best] > LEAST_VIOLATION:
                    inside = sets[best]
                    loads = [(terms.load[inside], -per_load), (terms.open[inside], per_site)]
                    yield short[best], [*terms.trucks_into(inside), *loads], 0.0

    def _trips(self, amounts: Array) -> Iterator[Found]:
        """A site has room for some whole van loads, and only the rest of its room for any one more."""
        terms, relaxation = self._terms, self._relaxation
        van = max(van.boxes for van in relaxation.vans)
        whole, rest = np.divmod(relaxation.capacity - relaxation.own_boxes, van)
        own = relaxation.last_boxes[relaxation.own_shop] * (relaxation.own_shop >= 0)
        per_site, boxes = (own + whole * (van - rest)) / van, relaxation.last_boxes / van
        short = (
            amounts[terms.served] @ boxes
            - per_site * amounts[terms.open]
            - rest / van * amounts[terms.trips].sum(axis=1)
        )
        for site in np.flatnonzero(short > LEAST_VIOLATION / 10):
            parts = [(terms.open[site], per_site[site]), (terms.trips[site], rest[site] / van)]
            yield short[site], [*parts, (terms.served[site], -boxes)], 0.0

    def trucks_into(self, amounts: Array, sets: Array) -> Array:
        legs, outside = amounts[self._terms.truck_legs], np.column_stack([~sets, np.ones(len(sets))])
        return ((outside @ legs[:, :-1] + amounts[self._terms.full_trucks]) * sets).sum(axis=1)

    def grown_sets(self, amounts: Array) -> Array:
        """From each open site, the sets that grow by the site that trucks join to them most."""
        terms = self._terms
        used = np.flatnonzero(amounts[terms.open] > USED)
        if not len(used):
            return self.regions[-1:]
        legs = amounts[terms.truck_legs[np.ix_(used, used)]]
        joined, sets, found = legs + legs.T, np.eye(len(used), dtype=bool), []
        for _ in used:
            found.append(sets.copy())
            pull = np.where(sets, -np.inf, sets @ joined / amounts[terms.open[used]])
            sets[np.arange(len(used)), pull.argmax(axis=1)] = True
        nearest = self._apart[:-1, used].argmin(axis=1)
        nearest[used] = np.arange(len(used))
        return distinct(np.concatenate(found))[:, nearest]

    def _rounded_trucks(self, amounts: Array) -> Iterator[Found]:
        sets = self.grown_sets(amounts)
        holds = np.full(len(sets), self._relaxation.truck_boxes)
        for short, inside, parts, least in self._rounded(amounts, sets, self.trucks_into(amounts, sets), holds):
            yield short, [*self._terms.trucks_into(inside), *parts], least

    def _rounded_sites(self, amounts: Array) -> Iterator[Found]:
        sets = np.concatenate([self.regions, ~self.regions[:-1]])
        holds = (sets * self._relaxation.capacity).max(axis=1)
        for short, inside, parts, least in self._rounded(amounts, sets, sets @ amounts[self._terms.open], holds):
            yield short, [(self._terms.open[inside], 1.0), *parts], least

    def _rounded(
        self, amounts: Array, sets: Array, units: Array, holds: Array
    ) -> Iterator[tuple[float, Array, list[Part], float]]:
        """Residual capacity: some shops need a whole number of units in a set, less what is served from outside it."""
        terms, boxes = self._terms, self._relaxation.boxes
        shares = sets @ amounts[terms.served]
        chosen = shares > np.maximum(units % 1, USED)[:, None]
        before, rest = np.divmod(chosen @ boxes - 1, holds)
        weights = chosen * np.minimum(boxes / (rest[:, None] + 1), 1.0)
        short = before + 1 - units - (weights * (1 - shares)).sum(axis=1)
        _, unlike = np.unique(short.round(6), return_index=True)
        for best in unlike[::-1][:5]:
            if short[best] > 3 * LEAST_VIOLATION:
                shops, weight = chosen[best], weights[best, chosen[best]]
                parts = [(terms.served[~sets[best]][:, shops], weight), (terms.left_out[shops], weight)]
                yield short[best], sets[best], parts, before[best] + 1
