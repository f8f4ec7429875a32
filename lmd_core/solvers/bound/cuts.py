"""Finds rows that every plan obeys and the LP's solution does not.

A plan here is its counterpart in the relaxation, where a shop has one site and a direct truck enters its site once.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lmd_core.solvers.bound.formulation import Formulation
from lmd_core.solvers.bound.sets import USED, SiteSets
from lmd_core.solvers.bound.terms import Part, Row, row
from lmd_core.solvers.kernel import Array

# A cut must be broken by so much. Those for one site are sparse, so they are worth adding for less.
LEAST_SHORT, LEAST_SHORT_AT_A_SITE = 0.01, 0.001
MOST_LINKS = 150
MOST_OF_A_KIND = 30
# Those on many sets are dense and much alike.
MOST_DENSE = 8


class Cut(NamedTuple):
    """The sum of the parts is at least `least` in every plan, and `short` of that in the LP."""

    short: float
    parts: list[Part]
    least: float = 0.0


class Separator:
    def __init__(self, model: Formulation, sets: SiteSets) -> None:
        self._model, self._relaxation, self._terms, self._sets = model, model.relaxation, model.terms, sets

    def cuts(self, amounts: Array) -> list[Row]:
        kinds = [self._trips(amounts), self._whole_sites(amounts)]
        if self._model.has_trucks:
            grown = self._sets.grown(amounts)
            kinds += [self._shares(amounts), self._loads(amounts), self._whole_trucks(amounts, grown)]
            kinds += [self._stars(amounts, grown, *measure) for measure in self._truck_measures()]
        best = [cut for kind in kinds for cut in sorted(kind, key=lambda cut: -cut.short)[:MOST_OF_A_KIND]]
        return self._links(amounts) + [row(cut.parts, cut.least) for cut in best]

    def _links(self, amounts: Array) -> list[Row]:
        """A site serves a shop no more than it is open."""
        terms = self._terms
        short = amounts[terms.served] - amounts[terms.open, None]
        worst = np.argsort(-short, axis=None)[: min(MOST_LINKS, np.count_nonzero(short > LEAST_SHORT_AT_A_SITE))]
        pairs = zip(*np.unravel_index(worst, short.shape), strict=True)
        return [row([(terms.open[site], 1.0), (terms.served[site, shop], -1.0)]) for site, shop in pairs]

    def _trips(self, amounts: Array) -> Iterator[Cut]:
        """A site has room for some whole van loads, and only the rest of its room for any one more.

        This counts last visits alone. Their boxes fit the site's room, and on each trip the largest van.
        """
        terms, relaxation = self._terms, self._relaxation
        van = max(van.boxes for van in relaxation.vans)
        whole, rest = np.divmod(relaxation.capacity - relaxation.own_boxes, van)
        own = relaxation.last_boxes[relaxation.own_shop] * (relaxation.own_shop >= 0)
        per_site, per_trip, boxes = (own + whole * (van - rest)) / van, rest / van, relaxation.last_boxes / van
        room = per_site * amounts[terms.open] + per_trip * amounts[terms.trips].sum(axis=1)
        short = amounts[terms.served] @ boxes - room
        for site in np.flatnonzero(short > LEAST_SHORT_AT_A_SITE):
            parts = [(terms.open[site], per_site[site]), (terms.trips[site], per_trip[site])]
            yield Cut(short[site], [*parts, (terms.served[site], -boxes)])

    def _shares(self, amounts: Array) -> Iterator[Cut]:
        """A truck enters any set of sites from which a shop is served."""
        terms, worst = self._terms, dict[bytes, tuple[float, int, Array]]()
        for shop, (flow, inside) in enumerate(self._sets.weakest(amounts, amounts[terms.served].T)):
            short = 1 - amounts[terms.left_out[shop]] - flow
            if short > worst.get(inside.tobytes(), (LEAST_SHORT,))[0]:
                worst[inside.tobytes()] = short, shop, inside
        for short, shop, inside in worst.values():
            elsewhere = [(terms.served[~inside, shop], 1.0), (terms.left_out[shop], 1.0)]
            yield Cut(short, [*terms.trucks_into(inside), *elsewhere], 1.0)

    def _loads(self, amounts: Array) -> Iterator[Cut]:
        """The trucks into a set hold its load. It needs every truck, unless the last one's boxes go elsewhere.

        Each truck fewer sends at least those boxes elsewhere, as no truck holds less.
        """
        terms, relaxation, unit = self._terms, self._relaxation, self._model.load_unit
        before, rest = divmod(relaxation.least_boxes - 1, relaxation.truck_boxes)
        per_load, per_rest, loads = unit / relaxation.truck_boxes, unit / (rest + 1), amounts[terms.load]
        (flow, inside), (rounded, within) = self._sets.weakest(amounts, np.outer([per_load, per_rest], loads))
        if (short := loads.sum() * per_load - flow) > LEAST_SHORT:
            yield Cut(short, [*terms.trucks_into(inside), (terms.load[inside], -per_load)])
        if (short := before + 1 - rounded) > LEAST_SHORT:
            yield Cut(short, [*terms.trucks_into(within), (terms.load[~within], per_rest)], before + 1)

    def _truck_measures(self) -> Iterator[tuple[int, int]]:
        """Pairs (free, room): any sites on one truck, each less `free` boxes, have no more than `room` in all.

        There are none where a load can be larger than a truck, as a site's last visit then brings only a part of it.
        """
        truck, largest = self._relaxation.truck_boxes, int(self._relaxation.capacity.max())
        if not self._relaxation.most_full_trucks.any():
            yield 0, truck
            whole, rest = divmod(truck, largest)
            if rest:
                yield rest, whole * (largest - rest)

    def _stars(self, amounts: Array, sets: Array, free: int, room: int) -> Iterator[Cut]:
        """The trucks into a set also hold the loads of the sites just before and after it.

        Each leg to such a site counts its capacity, and what its load lacks of that is taken off once. With both its
        legs in the set it counts a capacity too much, but then its truck enters the set once more.
        """
        terms, legs = self._terms, self._terms.truck_legs[:-1, :-1]
        per_load, capacity = self._model.load_unit / room, self._relaxation.capacity / room
        per_leg, opened, loads = capacity - free / room, amounts[terms.open], amounts[terms.load] * per_load
        beside = sets @ (amounts[legs] + amounts[legs.T]) * per_leg - (capacity * opened - loads)
        stars = ~sets & (beside >= -USED)
        needs = sets @ (loads - free / room * opened) + (beside * stars).sum(axis=1)
        short = needs - self._sets.trucks_into(amounts, sets)
        for best in _most_broken(short):
            inside, star = sets[best], stars[best]
            parts = [(terms.load[inside], -per_load), (terms.open[inside], free / room)]
            parts += [(legs[inside][:, star], -per_leg[star]), (legs.T[inside][:, star], -per_leg[star])]
            parts += [(terms.open[star], capacity[star]), (terms.load[star], -per_load)]
            yield Cut(short[best], [*terms.trucks_into(inside), *parts])

    def _whole_trucks(self, amounts: Array, sets: Array) -> Iterator[Cut]:
        trucks, holds = self._sets.trucks_into(amounts, sets), np.full(len(sets), self._relaxation.truck_boxes)
        return self._rounded(amounts, sets, trucks, holds, self._terms.trucks_into)

    def _whole_sites(self, amounts: Array) -> Iterator[Cut]:
        sets = np.concatenate([self._sets.regions, ~self._sets.regions[:-1]])
        opened, holds = self._terms.open, (sets * self._relaxation.capacity).max(axis=1)
        return self._rounded(amounts, sets, sets @ amounts[opened], holds, lambda inside: [(opened[inside], 1.0)])

    def _rounded(
        self, amounts: Array, sets: Array, units: Array, holds: Array, units_in: Callable[[Array], list[Part]]
    ) -> Iterator[Cut]:
        """Residual capacity: some shops need a whole number of units in a set, less what is served from outside it.

        It is mixed-integer rounding. A shop served elsewhere saves a unit for each one that it fills, and with its
        other boxes a part of the last unit. That weight is subadditive, so it holds for several shops at once.
        """
        terms, boxes = self._terms, self._relaxation.boxes
        shares = sets @ amounts[terms.served]
        chosen = shares > np.maximum(units % 1, USED)[:, None]
        before, rest = np.divmod(chosen @ boxes - 1, holds)
        filled, others = np.divmod(boxes, holds[:, None])
        weights = chosen * (filled + np.minimum(others / (rest[:, None] + 1), 1.0))
        short = before + 1 - units - (weights * (1 - shares)).sum(axis=1)
        for best in _most_broken(short):
            inside, shops, weight = sets[best], chosen[best], weights[best, chosen[best]]
            elsewhere = [(terms.served[~inside][:, shops], weight), (terms.left_out[shops], weight)]
            yield Cut(short[best], [*units_in(inside), *elsewhere], before[best] + 1)


def _most_broken(short: Array) -> Array:
    """Of sets that are equally short, which mostly differ in closed sites alone, only one."""
    best = np.unique(short.round(6), return_index=True)[1][-MOST_DENSE:]
    return best[short[best] > LEAST_SHORT]
