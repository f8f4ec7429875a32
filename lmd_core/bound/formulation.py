"""The rows that every LP has, and the columns that it can have."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lmd_core.bound.relaxation import Relaxation
from lmd_core.bound.variables import Column, Part, Row, Variables, column, row
from lmd_core.model.plan import Layout
from lmd_core.solvers.arrays import Array


class Formulation:
    """A site's load is counted in `load_unit` boxes, which keeps the LP's coefficients near 1."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.variables = relaxation, Variables(relaxation)
        self.load_unit = float(min(relaxation.capacity.max(), relaxation.truck_boxes))
        sites, shops, km = relaxation.sites, relaxation.shops, relaxation.van_km
        self.out_km, self.home_km = km[np.ix_(sites, shops)], km.T[np.ix_(sites, shops)].copy()
        self.is_other = sites[:, None] != shops
        self.shop_km = km[np.ix_(shops, shops)]
        np.fill_diagonal(self.shop_km, np.inf)
        # A leg's hours include the stop at its end. Those of a leg that cannot be driven do not matter.
        hours, stop = np.nan_to_num(relaxation.van_hours, posinf=0.0), relaxation.stop_hours
        out = hours[np.ix_(sites, shops)] + stop + relaxation.reload_hours
        self.hours = out, hours[np.ix_(shops, shops)] + stop, hours.T[np.ix_(sites, shops)]
        legs = relaxation.truck_cost
        # Where trucks cost nothing they need no rows, and where their direction is no matter, one column does for both.
        self.has_trucks = bool(legs[~np.eye(len(legs), dtype=bool)].any())
        self.two_way = np.array_equal(legs, legs.T) and not (self.has_trucks and relaxation.lost_days.any())

    def rows(self) -> list[Row]:
        equal = [row(parts, value, exactly=True, permanent=True) for parts, value in self._equations()]
        return equal + [row(parts, least, permanent=True) for parts, least in self._limits()]

    def _equations(self) -> Iterator[tuple[list[Part], float]]:
        """A shop is served from one site or left out. An open site has one last visit by a truck."""
        variables, boxes = self.variables, self.relaxation.boxes / self.load_unit
        for shop in range(len(boxes)):
            yield [(variables.served[:, shop], 1.0), (variables.left_out[shop], 1.0), (variables.slack[shop], 1.0)], 1.0
        for site, opened in enumerate(variables.open):
            yield [(variables.served[site], boxes), (variables.load[site], -1.0)], 0.0
            if self.has_trucks:
                yield [(variables.truck_legs[site], 1.0), (opened, -1.0)], 0.0
            if not self.two_way:
                yield [(variables.truck_legs[:, site], 1.0), (opened, -1.0)], 0.0

    def _limits(self) -> Iterator[tuple[list[Part], float]]:
        """The boxes delivered need so many sites and trucks. Each last visit is on a trip that the plan has too."""
        relaxation, variables = self.relaxation, self.variables
        direct_trips = relaxation.direct_trips * self.is_other
        for site, opened in enumerate(variables.open):
            if not relaxation.own_boxes[site]:  # any other is held to 1 by its own shop's row
                yield [(opened, -1.0)], -1.0
            if most := relaxation.most_full_trucks[site]:
                yield [(opened, float(most)), (variables.full_trucks[site], -1.0)], 0.0
            if relaxation.has_days and relaxation.direct_trips.any():
                yield [(variables.spare_trips[site], 1.0), (variables.served[site], -direct_trips[site])], 0.0
        room = np.cumsum(np.sort(relaxation.capacity)[::-1])
        yield [(variables.open, 1.0)], float(np.searchsorted(room, relaxation.least_boxes) + 1)
        yield [(variables.open[relaxation.counted], -1.0)], -relaxation.most_open
        if self.has_trucks:
            yield variables.trucks_into(np.ones(len(room), bool)), -(-relaxation.least_boxes // relaxation.truck_boxes)
        for van_type, van in enumerate(relaxation.vans):
            if van.number < math.inf:
                spare = [(variables.spare_trips[:, van_type], -1.0)] if relaxation.has_days else []
                yield [(variables.trips[:, van_type], -1.0), *spare], -van.number * van.max_trips
        if relaxation.may_leave:
            yield [(variables.left_out, -relaxation.boxes / self.load_unit)], -relaxation.may_leave / self.load_unit

    def columns(self, penalty: float) -> list[Column]:
        """All but the routes and the legs between sites. What no plan may do costs the `penalty`."""
        relaxation, variables = self.relaxation, self.variables
        found = [([(variables.artificial, 1.0)], penalty)]
        found += [([(place, 1.0)], 0.0) for place in variables.left_out if relaxation.may_leave]
        for site, shop in enumerate(relaxation.own_shop):
            own = [(variables.served[site, shop], 1.0)] if shop >= 0 else []
            # A site opens full, and a second column takes load away: that saves a row for its capacity.
            full = variables.load[site], relaxation.capacity[site] / self.load_unit
            opened, cost = [(variables.open[site], 1.0), *own], relaxation.opening_cost[site]
            if relaxation.has_days:  # or it opens with no vans, for its own boxes alone
                alone = variables.load[site], relaxation.own_boxes[site] / self.load_unit
                found += [([*opened, full, (variables.has_vans[site], 1.0)], cost), ([*opened, alone], cost)]
            else:
                found.append(([*opened, full], cost))
            found.append(([(variables.load[site], -1.0)], 0.0))
            for van_type, spare in enumerate(variables.spare_trips[site]):
                found.append(([(spare, 1.0)], relaxation.vans[van_type].trip_cost))
            if relaxation.most_full_trucks[site]:
                found.append(([(variables.full_trucks[site], 1.0)], relaxation.full_truck_cost[site]))
        return [column(parts, cost, permanent=True) for parts, cost in found if cost < math.inf]

    def truck_leg(self, origin: int, target: int) -> Column:
        legs = self.variables.truck_legs
        parts = [(legs[[origin, target], [target, origin]], 0.5)] if self.two_way else [(legs[origin, target], 1.0)]
        return column(parts, self.relaxation.truck_cost[origin, target])

    def route(self, site: int, van_type: int, stops: Sequence[int] | Array) -> Column:
        relaxation, variables, stops = self.relaxation, self.variables, np.asarray(stops)
        van, legs = relaxation.vans[van_type], (stops[:-1], stops[1:])
        home = self.home_km[site, stops[-1]] if van.returns else 0.0
        km = float(self.out_km[site, stops[0]] + self.shop_km[legs].sum() + home)
        cost = van.km_cost * km + van.trip_cost + float(relaxation.serving_cost[site, stops].sum())
        trip = variables.trips[site, [van_type]]
        places = np.concatenate([trip, variables.served[site, stops], variables.van_legs[legs]])
        if not relaxation.has_days:
            return Column(places, np.ones(len(places)), cost)
        out, between, back = self.hours
        hours = out[site, stops[0]] + between[legs].sum() + (back[site, stops[-1]] if van.returns else 0.0)
        visits = variables.visits[site, van_type, stops]
        return column([(places, 1.0), (visits, 1.0), (variables.hours[site, van_type], hours)], cost)

    def columns_of(self, layout: Layout) -> list[Column]:
        """A plan's routes, as far as they are possible here."""
        relaxation = self.relaxation
        site_of = {int(place): site for site, place in enumerate(relaxation.sites)}
        found = []
        for hub, rows in layout.vans:
            stops = np.searchsorted(relaxation.shops, [each for each in rows if each in relaxation.shops])
            types = [number for number, van in enumerate(relaxation.vans) if van.loads[stops].sum() <= van.boxes]
            found += [self.route(site_of[hub], van_type, stops) for van_type in types if hub in site_of and len(stops)]
        for hubs in layout.trucks:
            sites = [-1, *(site_of[hub] for hub in hubs if hub in site_of), -1]
            found += [self.truck_leg(*leg) for leg in pairwise(sites)]
        return [each for each in found if math.isfinite(each.cost)]
