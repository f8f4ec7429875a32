"""A looser problem, as arrays: every valid plan has a counterpart in it that costs no more."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lmd_core.feasibility.limits import hub_limit
from lmd_core.feasibility.reach import shortest_ways
from lmd_core.model.distances import Matrix
from lmd_core.model.fleet import Level, Load, VehicleType, full_load
from lmd_core.model.problem import Problem
from lmd_core.solvers.bound.size import site_rows
from lmd_core.solvers.kernel import Array

# Wider than the evaluator's, so that nothing that it accepts is ruled out here.
TOLERANCE = 1e-4


class Van(NamedTuple):
    """A type of van. Each trip pays the share of a day that it would in a day of the most trips."""

    boxes: int
    km_cost: float
    trip_cost: float
    most_trips: float


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`shops` have boxes, and `sites` could be L-CDPs; both hold rows of the problem. A site is open if it has a load.

    A shop's `last_boxes` are those that its full direct trips leave, and `serving_cost[site, shop]` is for those trips,
    or infinite where the site cannot serve the shop. `truck_cost` is of the legs between sites, with the depot last.
    """

    shops: Array
    sites: Array
    boxes: Array
    last_boxes: Array
    may_leave: int
    own_shop: Array
    own_boxes: Array
    capacity: Array
    opening_cost: Array
    counted: Array
    most_open: int
    fixed_cost: float
    vans: tuple[Van, ...]
    van_km: Matrix
    serving_cost: Matrix
    truck_boxes: int
    truck_cost: Matrix
    most_full_trucks: Array

    @property
    def least_boxes(self) -> int:
        """That a plan delivers."""
        return int(self.boxes.sum()) - self.may_leave

    @cached_property
    def van_ways(self) -> Matrix:
        return shortest(self.van_km)

    @property
    def full_truck_cost(self) -> Array:
        return self.truck_cost[-1, :-1] + self.truck_cost[:-1, -1]


def in_service(problem: Problem, level: Level) -> list[VehicleType]:
    types = problem.settings.types(level)
    return [kind for kind in types if kind.count != 0] or list(types)


def relax(problem: Problem, may_leave: int) -> Relaxation:
    """For the plans that leave out at most `may_leave` boxes."""
    boxes, sites = np.array(problem.boxes), site_rows(problem)
    shops = np.flatnonzero(boxes)
    # These are paid for and counted with or without a load. They can be left out, where that is allowed.
    idle = np.array([cdp.role == "must" for cdp in problem.cdps]) & (boxes == 0) & (not problem.settings.allow_left_out)
    full_trips, last_boxes = np.array([_trips_to(problem, shop) for shop in shops.tolist()]).T
    capacity = np.minimum(problem.hub_capacities[sites], problem.total_boxes)
    limit, trucks = hub_limit(problem), in_service(problem, "truck")
    least_full_truck = _least_full_truck(problem)
    return Relaxation(
        shops=shops,
        sites=sites,
        boxes=boxes[shops],
        last_boxes=np.ascontiguousarray(last_boxes),
        may_leave=may_leave,
        own_shop=np.where(boxes[sites] > 0, np.searchsorted(shops, sites), -1),
        own_boxes=boxes[sites],
        capacity=capacity,
        opening_cost=np.where(idle, 0.0, problem.opening_costs)[sites],
        counted=~idle[sites],
        most_open=len(sites) if limit is None else max(0, limit - int(idle.sum())),
        fixed_cost=float(problem.opening_costs[idle].sum()),
        vans=tuple(map(_van, in_service(problem, "van"))),
        # A shop that gets only full trips may still be called at with no boxes, on the way to another.
        van_km=_by_way_of(problem.distances.km, shops[boxes[shops] % problem.full_loads[shops] == 0]),
        serving_cost=_serving_cost(problem, sites, shops, full_trips),
        truck_boxes=max(kind.boxes for kind in trucks),
        truck_cost=_truck_cost(problem, sites, capacity >= least_full_truck),
        most_full_trucks=(capacity - 1) // least_full_truck,
    )


def _trips_to(problem: Problem, shop: int) -> tuple[int, int]:
    """Its fewest full trips, and its fewest boxes on another. A van may take more than a full load by a hair of kg."""
    load, full = problem.loads[shop], int(problem.full_loads[shop])
    lighter = Load(load.boxes, load.kg * (1 - TOLERANCE), load.desi * (1 - TOLERANCE))
    most = full_load(problem.settings.types("van"), lighter)
    trips = max(0, math.ceil((load.boxes - most) / full))
    return trips, (load.boxes - 1) % full + 1


def _van(kind: VehicleType) -> Van:
    most_trips = math.inf if kind.count is None else kind.count * kind.max_trips
    return Van(kind.boxes, kind.cost_per_km, kind.cost_per_day / kind.max_trips, most_trips)


def priced(km: Matrix, price: float | Array) -> Matrix:
    """What is unreachable stays so at a price of 0."""
    reachable = np.isfinite(km)
    return np.where(reachable, np.where(reachable, km, 0.0) * price, np.inf)


def shortest(km: Matrix) -> Matrix:
    return _by_way_of(km, np.arange(len(km)))


def _by_way_of(km: Matrix, places: Array) -> Matrix:
    km = km.copy()
    for place in places:
        np.minimum(km, km[:, place, None] + km[place], out=km)
    return km


def _least_full_truck(problem: Problem) -> int:
    """By kg or desi, a full truck can hold fewer boxes. No mix of shops is worse than the worst shop in each."""
    loads = [load for load in problem.loads if load.boxes]
    worst = Load(1, max(load.kg / load.boxes for load in loads), max(load.desi / load.boxes for load in loads))
    return full_load(problem.settings.types("truck"), worst)


def _truck_cost(problem: Problem, sites: Array, can_fill: Array) -> Matrix:
    """At the lowest prices of any type. A truck may pass through an L-CDP with no load, or with only full trips."""
    trucks, km = in_service(problem, "truck"), problem.distances.for_trucks.km
    empty = [row for row, cdp in enumerate(problem.cdps) if cdp.role != "never" and not problem.boxes[row]]
    places = [*sites, problem.depot_index]
    km = _by_way_of(km, np.union1d(empty, sites[can_fill]).astype(int))[np.ix_(places, places)]
    cost = priced(km, min(kind.cost_per_km for kind in trucks))
    half_day = min(kind.cost_per_day for kind in trucks) / 2
    cost[-1] += half_day
    cost[:, -1] += half_day
    np.fill_diagonal(cost, np.inf)
    return cost


def _serving_cost(problem: Problem, sites: Array, shops: Array, full_trips: Array) -> Matrix:
    boxes, km = np.array(problem.boxes), problem.distances.km
    there_and_back = (km + km.T)[np.ix_(sites, shops)]
    trips = [
        np.where(van.boxes >= problem.full_loads[shops], priced(there_and_back, van.km_cost) + van.trip_cost, np.inf)
        for van in map(_van, in_service(problem, "van"))
    ]
    cost = np.where(full_trips > 0, np.min(trips, axis=0), 0.0) * full_trips
    cost[boxes[shops] > (problem.hub_capacities - boxes)[sites, None]] = np.inf
    cost[:, [problem.cdps[row].role == "must" for row in shops]] = np.inf
    cost[sites[:, None] == shops] = np.inf
    cost[~_in_range(problem)[np.ix_(sites, shops)]] = np.inf
    return cost


def _in_range(problem: Problem) -> Array:
    """Whether a van could get there and back within the km and hours of a route, by the shortest way and no stop."""
    settings, ways = problem.settings, shortest_ways(problem)
    vans = in_service(problem, "van")
    most_km = min(settings.max_route_km or math.inf, max(kind.max_km or math.inf for kind in vans))
    most_hours = min(settings.max_route_hours or math.inf, max(kind.max_hours or math.inf for kind in vans))
    minutes = ways.km * (60 / settings.speed_kmh) if ways.minutes is None else ways.minutes
    hours = (minutes + minutes.T) / 60 / (max(settings.traffic or [100]) / 100)
    km = ways.km + ways.km.T
    return np.isfinite(km) & (km <= most_km + TOLERANCE) & (hours <= most_hours + TOLERANCE)
