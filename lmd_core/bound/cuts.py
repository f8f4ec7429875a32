"""Finds rows that every plan obeys and the LP's solution does not.

A plan here is its counterpart in the relaxation, where a shop has one site and a direct truck enters its site once.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lmd_core.bound.formulation import Formulation
from lmd_core.bound.site_sets import USED, SiteSets
from lmd_core.bound.variables import Part, Row, row
from lmd_core.solvers.arrays import Array

# A cut must be violated by so much. Those for one site are sparse, so they are worth adding for less.
LEAST_VIOLATION, LEAST_AT_A_SITE = 0.01, 0.001
MOST_LINKS = 150
MOST_OF_A_FAMILY = 30
# Those on many sets are dense and much alike.
MOST_DENSE = 8


class Cut(NamedTuple):
    """The sum of the parts is at least `least` in every plan, and `violation` less in the LP."""

    violation: float
    parts: list[Part]
    least: float = 0.0


class Separator:
    def __init__(self, model: Formulation, sets: SiteSets) -> None:
        self._model, self._relaxation, self._variables, self._sets = model, model.relaxation, model.variables, sets

    def cuts(self, amounts: Array, by_type: bool = False) -> list[Row]:
        """Those `by_type` are many and slow the LP, so they are best left until the others have done their work."""
        variables, boxes = self._variables, np.array([van.boxes for van in self._relaxation.vans])
        families = [self._van_loads(amounts, [(variables.trips, 1.0)], boxes), self._whole_sites(amounts)]
        if self._model.has_trucks:
            grown = self._sets.grown(amounts)
            families += [self._connectivity(amounts), self._loads(amounts), self._whole_trucks(amounts, grown)]
            families += [self._multistars(amounts, grown, *measure) for measure in self._truck_measures()]
        if self._relaxation.has_days:
            vans, trips = variables.van_amounts(amounts), [van.max_trips for van in self._relaxation.vans]
            families.append(self._van_loads(amounts, variables.vans(slice(None)), boxes * trips))
            families += [find(amounts, vans) for find in (self._whole_vans, self._day_lengths, self._late_starts)]
            families += [self._whole_types(amounts, vans)] if by_type else []
        best = [cut for family in families for cut in sorted(family, key=lambda cut: -cut.violation)[:MOST_OF_A_FAMILY]]
        return self._links(amounts) + [row(cut.parts, cut.least) for cut in best]

    def _links(self, amounts: Array) -> list[Row]:
        """A site serves another shop no more than it has vans."""
        variables = self._variables
        violation = self._model.is_other * (amounts[variables.served] - amounts[variables.has_vans, None])
        worst = np.argsort(-violation, axis=None)[: min(MOST_LINKS, np.count_nonzero(violation > LEAST_AT_A_SITE))]
        pairs = zip(*np.unravel_index(worst, violation.shape), strict=True)
        return [row([(variables.has_vans[site], 1.0), (variables.served[site, shop], -1.0)]) for site, shop in pairs]

    def _van_loads(self, amounts: Array, units: list[Part], holds: Array) -> Iterator[Cut]:
        """A site has room for some whole loads of any size, and only the rest of its room for any one more.

        Its last visits fit that room, and also its `units`: trips or vans, of which each type `holds` so many boxes.
        A unit counts that rest for each whole load that it holds, and at most once more for its other boxes.
        """
        variables, relaxation = self._variables, self._relaxation
        room = relaxation.capacity - relaxation.own_boxes
        boxes = np.min([van.loads for van in relaxation.vans], axis=0) * self._model.is_other
        loads = (amounts[variables.served] * boxes).sum(axis=1)
        counts = sum(amounts[places] * weight for places, weight in units)
        for size in np.unique(holds):
            (whole, rest), (filled, others) = np.divmod(room, size), np.divmod(np.minimum(holds, room[:, None]), size)
            per_site = whole * (size - rest) / size
            per_unit = (filled * rest[:, None] + np.minimum(others, rest[:, None])) / size
            violation = loads / size - per_site * amounts[variables.has_vans] - (per_unit * counts).sum(axis=1)
            for site in np.flatnonzero(violation > LEAST_AT_A_SITE):
                parts = [(places[site], weight * per_unit[site]) for places, weight in units]
                parts += [(variables.has_vans[site], per_site[site]), (variables.served[site], -boxes[site] / size)]
                yield Cut(violation[site], parts)

    def _whole_vans(self, amounts: Array, vans: Array) -> Iterator[Cut]:
        """A site with vans has a whole one."""
        has_vans = self._variables.has_vans
        violation = amounts[has_vans] - vans.sum(axis=1)
        for site in np.flatnonzero(violation > LEAST_AT_A_SITE).tolist():
            yield Cut(violation[site], [*self._variables.vans(site), (has_vans[site], -1.0)])

    def _whole_types(self, amounts: Array, vans: Array) -> Iterator[Cut]:
        """A type that visits a shop from a site has a whole van there."""
        visits = self._variables.visits
        violation, shops = amounts[visits].max(axis=2) - vans, amounts[visits].argmax(axis=2)
        for site, van_type in np.argwhere(violation > LEAST_AT_A_SITE):
            visit = visits[site, van_type, shops[site, van_type]]
            yield Cut(violation[site, van_type], [*self._variables.vans(site, van_type), (visit, -1.0)])

    def _day_lengths(self, amounts: Array, vans: Array) -> Iterator[Cut]:
        """The trips of a type from a site fit the days of its vans."""
        hours, per_hour = self._variables.hours, self._relaxation.days_per_hour
        violation = amounts[hours] * per_hour - vans
        for site, van_type in np.argwhere(violation > LEAST_AT_A_SITE):
            work = hours[site, van_type], -per_hour[site, van_type]
            yield Cut(violation[site, van_type], [*self._variables.vans(site, van_type), work])

    def _late_starts(self, amounts: Array, vans: Array) -> Iterator[Cut]:
        """If a site has vans and its truck calls at another site first, at least one van loses a part of its day.

        The loss is counted up to some limit, and that limit is taken back from an open site with no vans. This holds
        for any limit, so each of the site's losses is tried as one.
        """
        variables, per_hour = self._variables, self._relaxation.days_per_hour
        overwork = (amounts[variables.hours] * per_hour - vans).sum(axis=1)
        for site in np.flatnonzero(amounts[variables.has_vans] > USED).tolist():
            opened, has_vans, legs = variables.open[site], variables.has_vans[site], variables.truck_legs[:-1, site]
            lost, no_vans = self._relaxation.lost_days[:, site], amounts[opened] - amounts[has_vans]
            losses = np.minimum(lost, lost[:, None])
            waiting = losses @ amounts[legs] - lost * no_vans
            best = np.argmax(waiting - USED * lost)  # of equal ones, the lowest limit
            if waiting[best] > USED and (violation := overwork[site] + waiting[best]) > LEAST_AT_A_SITE:
                parts = [(variables.hours[site], -per_hour[site]), (legs, -losses[best])]
                yield Cut(violation, [*variables.vans(site), *parts, (opened, lost[best]), (has_vans, -lost[best])])

    def _connectivity(self, amounts: Array) -> Iterator[Cut]:
        """A truck enters any set of sites from which a shop is served."""
        variables, worst = self._variables, dict[bytes, tuple[float, int, Array]]()
        for shop, (flow, inside) in enumerate(self._sets.min_cuts(amounts, amounts[variables.served].T)):
            violation = 1 - amounts[variables.left_out[shop]] - flow
            if violation > worst.get(inside.tobytes(), (LEAST_VIOLATION,))[0]:
                worst[inside.tobytes()] = violation, shop, inside
        for violation, shop, inside in worst.values():
            elsewhere = [(variables.served[~inside, shop], 1.0), (variables.left_out[shop], 1.0)]
            yield Cut(violation, [*variables.trucks_into(inside), *elsewhere], 1.0)

    def _loads(self, amounts: Array) -> Iterator[Cut]:
        """The trucks into a set hold its load. It needs every truck, unless the last one's boxes go elsewhere.

        Each truck fewer sends at least those boxes elsewhere, as no truck holds less.
        """
        variables, relaxation, unit = self._variables, self._relaxation, self._model.load_unit
        before, rest = divmod(relaxation.least_boxes - 1, relaxation.truck_boxes)
        per_load, per_rest, loads = unit / relaxation.truck_boxes, unit / (rest + 1), amounts[variables.load]
        (flow, inside), (rounded, within) = self._sets.min_cuts(amounts, np.outer([per_load, per_rest], loads))
        if (violation := loads.sum() * per_load - flow) > LEAST_VIOLATION:
            yield Cut(violation, [*variables.trucks_into(inside), (variables.load[inside], -per_load)])
        if (violation := before + 1 - rounded) > LEAST_VIOLATION:
            yield Cut(violation, [*variables.trucks_into(within), (variables.load[~within], per_rest)], before + 1)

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

    def _multistars(self, amounts: Array, sets: Array, free: int, room: int) -> Iterator[Cut]:
        """The trucks into a set also hold the loads of the sites just before and after it.

        Each leg to such a site counts its capacity, and what its load lacks of that is taken off once. With both its
        legs in the set it counts a capacity too much, but then its truck enters the set once more.
        """
        variables, legs = self._variables, self._variables.truck_legs[:-1, :-1]
        per_load, capacity = self._model.load_unit / room, self._relaxation.capacity / room
        per_leg, opened, loads = capacity - free / room, amounts[variables.open], amounts[variables.load] * per_load
        beside = sets @ (amounts[legs] + amounts[legs.T]) * per_leg - (capacity * opened - loads)
        stars = ~sets & (beside >= -USED)
        needs = sets @ (loads - free / room * opened) + (beside * stars).sum(axis=1)
        violation = needs - self._sets.trucks_into(amounts, sets)
        for best in _most_violated(violation):
            inside, star = sets[best], stars[best]
            parts = [(variables.load[inside], -per_load), (variables.open[inside], free / room)]
            parts += [(legs[inside][:, star], -per_leg[star]), (legs.T[inside][:, star], -per_leg[star])]
            parts += [(variables.open[star], capacity[star]), (variables.load[star], -per_load)]
            yield Cut(violation[best], [*variables.trucks_into(inside), *parts])

    def _whole_trucks(self, amounts: Array, sets: Array) -> Iterator[Cut]:
        trucks, holds = self._sets.trucks_into(amounts, sets), np.full(len(sets), self._relaxation.truck_boxes)
        return self._rounded(amounts, sets, trucks, holds, self._variables.trucks_into)

    def _whole_sites(self, amounts: Array) -> Iterator[Cut]:
        sets = np.concatenate([self._sets.regions, ~self._sets.regions[:-1]])
        opened, holds = self._variables.open, (sets * self._relaxation.capacity).max(axis=1)
        return self._rounded(amounts, sets, sets @ amounts[opened], holds, lambda inside: [(opened[inside], 1.0)])

    def _rounded(
        self, amounts: Array, sets: Array, units: Array, holds: Array, units_in: Callable[[Array], list[Part]]
    ) -> Iterator[Cut]:
        """Residual capacity: some shops need a whole number of units in a set, less what is served from outside it.

        It is mixed-integer rounding. A shop served elsewhere saves a unit for each one that it fills, and with its
        other boxes a part of the last unit. That weight is subadditive, so it holds for several shops at once.
        """
        variables, boxes = self._variables, self._relaxation.boxes
        shares = sets @ amounts[variables.served]
        chosen = shares > np.maximum(units % 1, USED)[:, None]
        before, rest = np.divmod(chosen @ boxes - 1, holds)
        filled, others = np.divmod(boxes, holds[:, None])
        weights = chosen * (filled + np.minimum(others / (rest[:, None] + 1), 1.0))
        violation = before + 1 - units - (weights * (1 - shares)).sum(axis=1)
        for best in _most_violated(violation):
            inside, shops, weight = sets[best], chosen[best], weights[best, chosen[best]]
            elsewhere = [(variables.served[~inside][:, shops], weight), (variables.left_out[shops], weight)]
            yield Cut(violation[best], [*units_in(inside), *elsewhere], before[best] + 1)


def _most_violated(violation: Array) -> Array:
    """Of sets with the same violation, which mostly differ in closed sites alone, only one."""
    best = np.unique(violation.round(6), return_index=True)[1][-MOST_DENSE:]
    return best[violation[best] > LEAST_VIOLATION]
