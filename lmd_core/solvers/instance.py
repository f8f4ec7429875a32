"""A problem as the arrays that kernels read."""

import numpy as np

from lmd_core.feasibility.limits import Limits
from lmd_core.model.distances import Distances
from lmd_core.model.plan import Layout, hub_loads
from lmd_core.model.problem import Problem
from lmd_core.solvers.kernel import Array, Record, fields, record
from lmd_core.solvers.tours import FLEET, Tours, add_route, new_tours, read_routes
from lmd_core.solvers.trucks import plan_trucks

SITE = fields(capacity=np.int64, opening_cost=float, usable=bool, must=bool)

NEIGHBOURS = 64
# Rounding in a sum must not turn a route of exactly the limit into a breach.
SLACK = 1e-7
# Km that cost nothing still break ties.
TIE_BREAK = 1e-6


class Instance:
    def __init__(self, problem: Problem, limits: Limits, any_site: bool = False) -> None:
        """`any_site` also allows L-CDPs that a truck can reach only by way of other L-CDPs."""
        self.problem, self.limits = problem, limits
        self.size = self.nodes = len(problem.cdps)
        self.left_price, self.has_counts = np.inf, False
        self.boxes = np.array([*problem.boxes, 0], dtype=np.int64)
        self.customers = np.flatnonzero(self.boxes).astype(np.uint32)
        self.sites = np.zeros(self.size, SITE)
        self.sites["capacity"], self.sites["opening_cost"] = problem.hub_capacities, problem.opening_costs
        roles = np.array([cdp.role for cdp in problem.cdps])
        by_way_of_others = any_site & (roles == "may") & (self.boxes[:-1] <= problem.hub_capacities)
        self.sites["usable"], self.sites["must"] = limits.reach.usable | by_way_of_others, roles == "must"
        self.max_hubs = min(limits.max_hubs or self.size, int(self.sites["usable"].sum()))

        tables = list(filter(None, (problem.distances, problem.distances.trucks)))
        self.all_reachable = all(np.isfinite(table.km).all() for table in tables)
        self.longest_leg = max(float(table.km.max(where=np.isfinite(table.km), initial=0.0)) for table in tables) or 1.0
        self.longest_route = 2.0 * (self.size + 1) * self.longest_leg
        legs_by_level = [self._legs(table) for table in tables]
        (self.km, self.km_in, self.minutes), self.truck_legs = legs_by_level[0], legs_by_level[-1]
        self.near = self.nearest(self.customers, NEIGHBOURS)
        # A scale for km that holds even while a plan has no vans.
        legs = self.km[np.arange(self.size)[:, None], self.near[:, :3]]
        legs = legs[(legs > 0) & (legs <= self.longest_leg)]
        self.short_leg = 0.5 * float(np.median(legs)) if len(legs) else 1e-3 * self.longest_leg

        settings = problem.settings
        self.van_loads = (self.boxes - 1) % settings.van_capacity + 1  # what is left after any full direct trips
        self.limited = bool(settings.max_route_km or settings.max_route_hours or not self.all_reachable)
        self.least_rate = TIE_BREAK * (max(settings.van_km_cost, settings.truck_km_cost) or 1.0)
        dearest_route = self.longest_leg * (settings.van_km_cost + settings.truck_km_cost + self.least_rate)
        # A price for breaking a limit by one km or box that no saving can outweigh.
        self.hard_fine = 100 * (dearest_route + settings.van_cost + settings.truck_cost + problem.opening_costs.max())

    def _legs(self, table: Distances) -> tuple[Array, Array, Array]:
        """The km, their transpose, and the minutes or else the km again."""
        reachable = np.isfinite(table.km)
        km = self._finite(table.km, reachable)
        symmetric = table.detour is not None or np.array_equal(km, km.T)
        km_in = km if symmetric else _read_only(np.ascontiguousarray(km.T))
        return km, km_in, km if table.minutes is None else self._finite(table.minutes, reachable)

    def _finite(self, table: Array, reachable: Array) -> Array:
        return _read_only(table.view() if self.all_reachable else np.where(reachable, table, 2 * self.longest_route))

    def nearest(self, among: Array, count: int) -> Array:
        """For each CDP, the `count` nearest of `among`, there and back, nearest first."""
        count = min(count, len(among))
        near = np.empty((self.size, count), np.uint32)
        for start in range(0, self.size, 256):  # in blocks, to keep the copies small
            rows = slice(start, min(start + 256, self.size))
            km = self.km[rows].take(among, axis=1)
            if self.km_in is not self.km:
                km += self.km_in[rows].take(among, axis=1)
            picked = np.argpartition(km, count - 1, axis=1)[:, :count]
            order = np.argsort(np.take_along_axis(km, picked, axis=1), axis=1, kind="stable")
            near[rows] = among[np.take_along_axis(picked, order, axis=1)]
        return near

    def new_tours(self) -> tuple[Tours, Tours]:
        """The vans and the trucks of one plan."""
        return self.new_vans(), self.new_trucks()

    def write_routes(self, vans: Tours, trucks: Tours | None, layout: Layout) -> None:
        for hub, stops in layout.vans:
            add_route(vans, hub, np.array(stops, np.uint32))
        for stops in layout.trucks if trucks else []:
            add_route(trucks, self.size, np.array(stops, np.uint32))  # type: ignore[arg-type]

    def set_dues(self, vans: Tours) -> None:
        """Tell the trucks by when the vans must leave. Without a clock they never must."""

    def new_vans(self) -> Tours:
        settings = self.problem.settings
        fleet = self._fleet(settings.van_capacity, settings.van_km_cost, settings.van_cost, settings.max_route_km)
        if settings.max_route_hours is not None:
            fleet["timed"], fleet["max_minutes"] = True, 60 * settings.max_route_hours + SLACK
            fleet["stop_minutes"], fleet["km_per_minute"] = settings.stop_minutes, settings.speed_kmh / 60
            fleet["pace"] = 60 / settings.speed_kmh if self.problem.distances.minutes is None else 1.0
        loads = np.sort(self.van_loads[self.customers])
        longest = int(np.searchsorted(np.cumsum(loads), settings.van_capacity, side="right")) + 1
        return new_tours(self.km, self.km_in, self.minutes, fleet, self.boxes.copy(), len(loads) + 1, longest)

    def new_trucks(self) -> Tours:
        """Their `boxes` are the loads of the L-CDPs."""
        settings, most = self.problem.settings, self.max_hubs + 2
        fleet = self._fleet(settings.truck_capacity, settings.truck_km_cost, settings.truck_cost, None)
        return new_tours(*self.truck_legs, fleet, np.zeros_like(self.boxes), most, most)

    def _fleet(self, capacity: int, rate: float, route_cost: float, max_km: float | None) -> Record:
        max_km = min(self.longest_route, (max_km or np.inf) + SLACK)
        return record(FLEET, capacity=capacity, rate=max(rate, self.least_rate), route_cost=route_cost, max_km=max_km)

    def with_best_trucks(self, layout: Layout, rng: Record) -> Layout:
        """Search harder for truck routes than a method can afford to in its loop, and keep the better."""
        known, fresh = self.new_trucks(), self.new_trucks()
        for hub, load in hub_loads(self.problem, layout).items():
            known.boxes[hub] = fresh.boxes[hub] = load
        self.searched_trucks(fresh, rng)
        for stops in layout.trucks:
            add_route(known, self.size, np.array(stops, np.uint32))
        options = [fresh, known] if layout.trucks else [fresh]
        best = min(options, key=lambda t: (t.sums["too_long"], t.sums["overload"], t.sums["cost"]))
        return layout._replace(trucks=[stops for _, stops in read_routes(best)])

    def searched_trucks(self, trucks: Tours, rng: Record) -> list[list[int]]:
        hubs = np.flatnonzero(trucks.boxes).astype(np.uint32)
        plan_trucks(trucks, hubs, len(hubs), min(400 * len(hubs), 2_000_000 // max(1, len(hubs))), self.hard_fine, rng)
        return [stops for _, stops in read_routes(trucks)]


def _read_only(table: Array) -> Array:
    table.flags.writeable = False  # Numba would compile every kernel again for a writeable matrix
    return table
