"""Turns any prices into a true bound, and into the columns that would improve the LP."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lmd_core.bound import labelling
from lmd_core.bound.formulation import Formulation
from lmd_core.bound.relaxation import priced
from lmd_core.bound.variables import Column
from lmd_core.solvers.arrays import Array

ROUTES_IN_A_ROUND = 200
MOST_ROUTES_OF_A_SITE = 30
# The quick search looks only at the nearest shops: as many as would fill the site so many times.
QUICK_REACH, FEWEST_NEAREST = 2.5, 20
ROUNDING = 1e-12


class Prices(NamedTuple):
    """What some rows, each times its dual, pay for each variable and ask in all. No plan is paid less than they ask."""

    paid: Array
    asked: float

    def towards(self, other: "Prices", share: float) -> "Prices":
        return Prices(self.paid + share * (other.paid - self.paid), self.asked + share * (other.asked - self.asked))

    def reduced_cost(self, column: Column) -> float:
        return column.cost - self.paid[column.places] @ column.weights


class Priced(NamedTuple):
    """`bound` is only a guess unless the search was exact."""

    bound: float
    columns: list[Column]


class Pricer:
    def __init__(self, model: Formulation, tolerance: float, check: Callable[[], None]) -> None:
        """A column is offered if its reduced cost is more than `tolerance` below 0."""
        relaxation = model.relaxation
        self._model, self.tolerance, self._check = model, tolerance, check
        self._shops = [labelling.new_shops(van.loads, model.shop_km) for van in relaxation.vans]
        self._labels = labelling.new_labels(len(relaxation.shops))
        self._room = relaxation.capacity - relaxation.own_boxes
        self._members = [np.flatnonzero(np.isfinite(costs)) for costs in relaxation.serving_cost]
        self._way_home = np.ascontiguousarray(relaxation.van_ways.T[np.ix_(relaxation.sites, relaxation.shops)])
        self._nearest = [self._nearest_members(site) for site in range(len(self._room))]

    def _nearest_members(self, site: int) -> Array:
        members = self._members[site][np.argsort(self._way_home[site, self._members[site]])]
        within = np.cumsum(self._model.relaxation.boxes[members]) <= QUICK_REACH * self._room[site]
        return members[: max(FEWEST_NEAREST, within.sum())]

    def price(self, at: Prices, exact: bool) -> Priced:
        """The Lagrangian bound: a plan costs at least what the rows ask, plus the reduced costs of its columns.

        A route's reduced cost is at least its load times its site's rate. The loads on a site's routes fit its room,
        and all loads together are at most the last boxes: either limit gives a bound.
        """
        relaxation, variables = self._model.relaxation, self._model.variables
        prices, asked = at
        legs = relaxation.truck_cost - prices[variables.truck_legs]
        legs = (legs + legs.T) / 2 if self._model.two_way else legs
        alone, opening = self._opening(prices, legs)
        rates, routes = self._routes(prices, opening, exact)
        columns = routes + self._truck_legs(legs)
        by_site = self._best_sites(np.minimum(alone, opening + rates * self._room))
        by_box = self._best_sites(np.minimum(alone, opening)) + rates.min() * relaxation.last_boxes.sum()
        left_out = np.minimum(-prices[variables.left_out], 0.0).sum() if relaxation.may_leave else 0.0
        rounding = ROUNDING * (abs(asked) + np.abs(prices[1:]).sum())
        return Priced(float(asked + left_out + max(by_site, by_box) - rounding), columns)

    def _opening(self, prices: Array, legs: Array) -> tuple[Array, Array]:
        """The least reduced cost of each open site with its load and trucks: alone, and with vans but no routes."""
        relaxation, variables = self._model.relaxation, self._model.variables
        own = prices[variables.served[np.arange(len(self._room)), relaxation.own_shop]] * (relaxation.own_shop >= 0)
        per_box = -prices[variables.load] / self._model.load_unit
        full = np.minimum(relaxation.full_truck_cost - prices[variables.full_trucks], 0.0) * relaxation.most_full_trucks
        trucks = legs[:-1].min(axis=1) + np.minimum(legs[-1, :-1], 0.0) + full
        alone = relaxation.opening_cost - prices[variables.open] - own + per_box * relaxation.own_boxes + trucks
        costs = alone + np.minimum(per_box, 0.0) * self._room - prices[variables.has_vans] * relaxation.has_days
        most_vans = (relaxation.direct_trips + 1).sum()  # each makes a trip
        for van, spare in zip(relaxation.vans, variables.spare_trips.T, strict=False):
            costs += np.minimum(van.trip_cost - prices[spare], 0.0) * van.max_trips * min(van.number, most_vans)
        return alone, costs

    def _best_sites(self, costs: Array) -> float:
        relaxation, gains = self._model.relaxation, np.minimum(costs, 0.0)
        return float(
            np.sort(gains[relaxation.counted])[: relaxation.most_open].sum() + gains[~relaxation.counted].sum()
        )

    def _truck_legs(self, legs: Array) -> list[Column]:
        """The best into and out of each place."""
        best = {*enumerate(legs.argmin(axis=1)), *((origin, to) for to, origin in enumerate(legs.argmin(axis=0)))}
        best = {(min(leg), max(leg)) for leg in best} if self._model.two_way else best
        return [self._model.truck_leg(*leg) for leg in sorted(best) if legs[leg] < -self.tolerance]

    def _routes(self, prices: Array, opening: Array, exact: bool) -> tuple[Array, list[Column]]:
        """For each site the least reduced cost of a box on its routes, and the best routes of all."""
        model, variables = self._model, self._model.variables
        prizes, rates = prices[variables.served] - model.relaxation.serving_cost, np.zeros(len(opening))
        found: list[tuple[int, float, int, int, list[int]]] = []
        for van_type, (van, shops) in enumerate(zip(model.relaxation.vans, self._shops, strict=True)):
            into = np.ascontiguousarray((priced(model.shop_km, van.km_cost) - prices[variables.van_legs]).T)
            out = priced(model.out_km, van.km_cost) + (van.trip_cost - prices[variables.trips[:, van_type, None]])
            home, way_home = (
                priced(km, van.km_cost) if van.returns else np.zeros(km.shape) for km in (model.home_km, self._way_home)
            )
            prize = prizes + prices[variables.visits[:, van_type]] if model.relaxation.has_days else prizes
            for site, in_range in enumerate(self._members if exact else self._nearest):
                self._check()
                members = in_range[np.isfinite(way_home[site, in_range])]
                costs = labelling.Costs(members, into, out[site], home[site], way_home[site], prize[site])
                if model.relaxation.has_days and (per_hour := -prices[variables.hours[site, van_type]]):
                    costs = self._with_hours(costs, per_hour, site, van.returns)
                rate = labelling.search(shops, costs, self._labels, min(van.boxes, int(self._room[site])), exact)
                rates[site] = min(rates[site], rate)
                if rate < 0 and opening[site] + rate * self._room[site] < -self.tolerance:
                    routes = enumerate(self._found_routes(members))
                    found += [(rank, cost, site, van_type, stops) for rank, (cost, stops) in routes]
        return rates, [model.route(*each[2:]) for each in sorted(found)[:ROUTES_IN_A_ROUND]]

    def _with_hours(self, costs: labelling.Costs, per_hour: float, site: int, returns: bool) -> labelling.Costs:
        """No row rewards hours, so `way_home` stays at most `home`."""
        out, between, back = self._model.hours
        home = costs.home + per_hour * back[site] if returns else costs.home
        return costs._replace(into=costs.into + per_hour * between.T, out=costs.out + per_hour * out[site], home=home)

    def _found_routes(self, members: Array) -> list[tuple[float, list[int]]]:
        """The best of the last search, each set of shops once."""
        best, routes = self._labels.best, dict[frozenset[int], tuple[float, list[int]]]()
        ends = members[best[members] < -self.tolerance]
        most = min(MOST_ROUTES_OF_A_SITE, 2 * ROUTES_IN_A_ROUND // len(self._members) + 2)
        for shop in ends[np.argsort(best[ends])][:most]:
            stops = labelling.stops_of(self._labels, self._labels.best_label[shop])
            routes.setdefault(frozenset(stops), (float(best[shop]), stops))
        return list(routes.values())
