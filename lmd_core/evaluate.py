"""The only judge of km, times, cost and violations, for every method and every edit."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from lmd_core.errors import counted, listing
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.plan import Plan, Route
from lmd_core.model.problem import Problem

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Violation:
    kind: str
    message: str
    cdps: tuple[str, ...] = ()


@dataclass(frozen=True)
class Trip:
    """A route as driven. `legs_km` has one more entry than there are stops: the way back.

    Times are minutes after midnight. An unreachable leg is infinite and counts toward no total.
    """

    name: str
    route: Route
    legs_km: tuple[float, ...]
    departure: float
    arrivals: tuple[float, ...]
    back: float

    @property
    def km(self) -> float:
        return sum(leg for leg in self.legs_km if math.isfinite(leg))

    @property
    def hours(self) -> float:
        return (self.back - self.departure) / 60


@dataclass(frozen=True)
class Evaluation:
    vans: tuple[Trip, ...]
    trucks: tuple[Trip, ...]
    hub_boxes: dict[str, int]
    van_km: float
    truck_km: float
    cost: float
    van_fill: float
    violations: tuple[Violation, ...]

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def trips(self) -> tuple[Trip, ...]:
        return (*self.trucks, *self.vans)

    def vans_of(self, hub: str) -> list[Trip]:
        return [van for van in self.vans if van.route.hub == hub]


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Measure a plan against a problem, trusting nothing but its stops."""
    settings = problem.settings
    trucks = tuple(
        drive(problem, route, f"Truck {number}", settings.departure_minutes)
        for number, route in enumerate(plan.truck_routes, 1)
    )
    ready = _ready_times(problem, trucks)
    vans = tuple(
        drive(problem, route, f"Van {number}", ready[str(route.hub)]) for number, route in enumerate(plan.van_routes, 1)
    )
    hub_boxes = {hub: problem.boxes_of(hub) for hub in plan.hubs if hub in problem.index}
    for route in plan.van_routes:
        if route.hub in hub_boxes:
            hub_boxes[route.hub] += route.boxes

    van_km, truck_km = sum(van.km for van in vans), sum(truck.km for truck in trucks)
    cost = van_km * settings.van_km_cost + len(vans) * settings.van_cost
    cost += truck_km * settings.truck_km_cost + len(trucks) * settings.truck_cost
    cost += sum(float(problem.opening_costs[problem.index[hub]]) for hub in hub_boxes)
    fill = sum(route.boxes for route in plan.van_routes) / (len(vans) * settings.van_capacity) if vans else 0.0

    van_needs = {cdp.id: 0 if cdp.id in hub_boxes else problem.boxes_of(cdp.id) for cdp in problem.cdps}
    violations = (
        *_unknown_ids(problem, plan),
        *_hub_faults(problem, plan, hub_boxes),
        *(fault for trip in (*trucks, *vans) for fault in trip_faults(problem, trip)),
        *_delivery_faults("van", plan.van_routes, van_needs, settings.van_capacity),
        *_delivery_faults("truck", plan.truck_routes, hub_boxes, settings.truck_capacity),
        *_level_faults(problem, vans, trucks, van_needs, hub_boxes),
    )
    return Evaluation(vans, trucks, hub_boxes, float(van_km), float(truck_km), float(cost), fill, violations)


def drive(problem: Problem, route: Route, name: str = "The route", departure: float = 0.0) -> Trip:
    """Follow one route. A truck waits out the handover at each stop, a van the minutes per stop."""
    by_truck = route.hub is None
    home = problem.depot_index if route.hub is None else problem.index.get(route.hub)
    pause = problem.settings.handover_minutes if by_truck else problem.settings.stop_minutes
    legs, times, clock = [], [], departure
    for origin, target in pairwise([home, *(problem.index.get(cdp) for cdp in route.cdps), home]):
        if origin is None or target is None:  # reported as an unknown id
            legs.append(0.0)
        else:
            legs.append(float(problem.distances.km[origin, target]))
            clock += problem.driving_minutes(origin, target) if math.isfinite(legs[-1]) else 0.0
        times.append(clock)
        clock += pause
    return Trip(name, route, tuple(legs), departure, tuple(times[:-1]), times[-1])


def trip_faults(problem: Problem, trip: Trip) -> Iterator[Violation]:
    """The limits that one route breaks by itself."""
    settings, route = problem.settings, trip.route
    capacity = settings.truck_capacity if route.hub is None else settings.van_capacity
    if route.boxes > capacity:
        yield Violation("capacity", f"{trip.name} carries {route.boxes:,} boxes but holds {capacity:,}.", route.cdps)
    home = route.hub or problem.depot.id
    for (origin, target), km in zip(pairwise([home, *route.cdps, home]), trip.legs_km, strict=True):
        if math.isinf(km):
            message = f"{trip.name} drives from {origin} to {target}, which is unreachable."
            yield Violation("unreachable", message, (origin, target))
    if route.hub is None:
        return
    for kind, value, limit, unit in (
        ("route_km", trip.km, settings.max_route_km, "km"),
        ("route_hours", trip.hours, settings.max_route_hours, "hours"),
    ):
        if limit is not None and value > limit + TOLERANCE:
            message = f"{trip.name} ({listing(route.cdps)}) takes {value:,.2f} {unit}; the limit is {limit:g} {unit}."
            yield Violation(kind, message, route.cdps)


def _ready_times(problem: Problem, trucks: Sequence[Trip]) -> dict[str, float]:
    """When each L-CDP's vans can leave: after the handover of its last truck."""
    ready: dict[str, float] = defaultdict(lambda: problem.settings.departure_minutes)
    for truck in trucks:
        for hub, arrival in zip(truck.route.cdps, truck.arrivals, strict=True):
            ready[hub] = max(ready[hub], arrival + problem.settings.handover_minutes)
    return ready


def _unknown_ids(problem: Problem, plan: Plan) -> Iterator[Violation]:
    named = [*plan.hubs, *(cdp for route in (*plan.van_routes, *plan.truck_routes) for cdp in route.cdps)]
    unknown = tuple(cdp for cdp in dict.fromkeys(named) if cdp not in problem.index)
    if unknown:
        yield Violation("unknown_cdp", f"Not in this shipment: {listing(unknown)}.", unknown)


def _hub_faults(problem: Problem, plan: Plan, hub_boxes: dict[str, int]) -> Iterator[Violation]:
    for hub, count in Counter(plan.hubs).items():
        if count > 1:
            yield Violation("repeated", f"{hub} is listed as an L-CDP {count} times.", (hub,))
    for cdp, capacity in zip(problem.cdps, problem.hub_capacities, strict=True):
        if cdp.id not in hub_boxes:
            if cdp.role == "must" and problem.total_boxes:
                yield Violation("role", f"{cdp.id} must be an L-CDP but is not.", (cdp.id,))
            continue
        if cdp.role == "never":
            yield Violation("role", f"{cdp.id} may never be an L-CDP but is one.", (cdp.id,))
        if hub_boxes[cdp.id] > capacity:
            message = f"L-CDP {cdp.id} handles {hub_boxes[cdp.id]:,} boxes but holds {capacity:,}."
            yield Violation("hub_capacity", message, (cdp.id,))
    limit = hub_limit(problem)
    if limit is not None and len(hub_boxes) > limit:
        yield Violation("max_hubs", f"The plan has {len(hub_boxes)} L-CDPs; the limit is {limit}.", tuple(hub_boxes))


def _delivery_faults(
    vehicle: str, routes: Sequence[Route], needs: dict[str, int], capacity: int
) -> Iterator[Violation]:
    """Each stop gets its boxes from one home, on one route besides any full direct trips."""
    visits: dict[str, list[tuple[Route, int]]] = defaultdict(list)
    for route in routes:
        for stop in route.stops:
            visits[stop.cdp].append((route, stop.boxes))
    missing = tuple(cdp for cdp, boxes in needs.items() if boxes and cdp not in visits)
    if missing:
        message = f"No {vehicle} serves {listing(missing, 20)} ({counted(sum(needs[cdp] for cdp in missing), 'box')})."
        yield Violation("unserved", message, missing)
    for cdp, calls in visits.items():
        if not needs.get(cdp):
            continue
        delivered = sum(boxes for _, boxes in calls)
        ordinary = sum(1 for route, boxes in calls if boxes != capacity or len(route.stops) > 1)
        if delivered != needs[cdp]:
            yield Violation("boxes", f"{cdp} gets {delivered:,} boxes by {vehicle} but needs {needs[cdp]:,}.", (cdp,))
        if ordinary > 1 or len({route.hub for route, _ in calls}) > 1:
            message = f"{cdp} has {len(calls)} {vehicle} visits. Only full direct trips from one place may repeat."
            yield Violation("repeated", message, (cdp,))


def _level_faults(
    problem: Problem, vans: Sequence[Trip], trucks: Sequence[Trip], van_needs: dict[str, int], hub_boxes: dict[str, int]
) -> Iterator[Violation]:
    """Trucks call at L-CDPs alone; vans leave from one and call at S-CDPs that have boxes."""
    for van in vans:
        if van.route.hub not in hub_boxes:
            yield Violation("not_a_hub", f"{van.name} leaves from {van.route.hub}, not an L-CDP.", van.route.cdps)
        for cdp in van.route.cdps:
            if van_needs.get(cdp) == 0:
                why = "is an L-CDP" if cdp in hub_boxes else "has no boxes"
                yield Violation("needless_stop", f"{van.name} calls at {cdp}, which {why}.", (cdp,))
    for truck in trucks:
        for stop in truck.route.stops:
            if stop.cdp in problem.index and stop.cdp not in hub_boxes:
                yield Violation("not_a_hub", f"{truck.name} calls at {stop.cdp}, not an L-CDP.", (stop.cdp,))
            elif stop.boxes and hub_boxes.get(stop.cdp) == 0:
                yield Violation("boxes", f"{stop.cdp} gets {stop.boxes:,} boxes by truck but needs 0.", (stop.cdp,))
