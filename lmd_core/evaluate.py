"""The only judge of km, times, cost and violations, for every method and every edit."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from lmd_core.errors import counted, listing
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.fleet import Level, Load, full_load, may_split_freely, total_load
from lmd_core.model.plan import Plan, Route
from lmd_core.model.problem import Problem
from lmd_core.rules.faults import Vehicle, Violation, count_faults, load_of, type_of, vehicle_faults
from lmd_core.rules.schedule import Trip, delayed_truck, drive, van_day


@dataclass(frozen=True)
class Evaluation:
    """`vans` and `trucks` have a trip for each route. `ready` is when each L-CDP's vans could leave."""

    vans: tuple[Trip, ...]
    trucks: tuple[Trip, ...]
    hub_boxes: dict[str, int]
    van_km: float
    truck_km: float
    cost: float
    van_fill: float
    violations: tuple[Violation, ...]
    vehicles: tuple[Vehicle, ...] = ()
    ready: Mapping[str, float] = field(default_factory=dict)
    km_cost: float = 0.0
    day_cost: float = 0.0
    hub_loads: Mapping[str, Load] = field(default_factory=dict)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def trips(self) -> tuple[Trip, ...]:
        return (*self.trucks, *self.vans)

    @property
    def van_count(self) -> int:
        """Vehicles, not routes."""
        return len(self.vehicles) - len(self.trucks)

    def vans_of(self, hub: str) -> list[Trip]:
        return [van for van in self.vans if van.route.hub == hub]


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Measure a plan against a problem, trusting nothing but its stops and vehicles."""
    shop_needs = problem.loads_by_id
    hub_needs = _hub_needs(plan, shop_needs)
    soonest = [
        drive(problem, route, f"Truck {number}", problem.first_departure)
        for number, route in enumerate(plan.truck_routes, 1)
    ]
    ready = _ready_times(problem, soonest)
    days, vans = van_days(problem, plan.van_routes, ready)
    leaving = {str(van.route.hub): van.departure for van in sorted(vans, key=lambda van: -van.departure)}
    trucks = tuple(delayed_truck(problem, truck, leaving) for truck in soonest)
    vehicles = (*(_vehicle(problem, [truck], hub_needs) for truck in trucks), *days)

    km_cost = sum(vehicle.km * vehicle.kind.cost_per_km for vehicle in vehicles)
    day_cost = sum(vehicle.kind.cost_per_day for vehicle in vehicles)
    cost = km_cost + day_cost + sum(float(problem.opening_costs[problem.index[hub]]) for hub in hub_needs)
    room = sum(van.kind.boxes * len(van.trips) for van in days)
    fill = sum(route.boxes for route in plan.van_routes) / room if room else 0.0

    hub_boxes, left = {hub: load.boxes for hub, load in hub_needs.items()}, {each.cdp for each in plan.left_out}
    van_needs = {cdp: Load(0) if cdp in hub_boxes else load for cdp, load in shop_needs.items()}
    violations = (
        *_unknown_ids(problem, plan),
        *_hub_faults(problem, plan, hub_boxes),
        *(fault for vehicle in vehicles for fault in vehicle_faults(problem, vehicle)),
        *count_faults(vehicles),
        *_delivery_faults(problem, "van", plan.van_routes, {c: need for c, need in van_needs.items() if c not in left}),
        *_delivery_faults(problem, "truck", plan.truck_routes, hub_needs),
        *_level_faults(problem, vans, trucks, {cdp: need.boxes for cdp, need in van_needs.items()}, hub_boxes),
        *_left_out_faults(problem, plan),
    )
    van_km, truck_km = (float(sum(trip.km for trip in trips)) for trips in (vans, trucks))
    return Evaluation(
        vans, trucks, hub_boxes, van_km, truck_km, float(cost), fill, violations, vehicles, ready, km_cost, day_cost,
        hub_needs,
    )  # fmt: skip


def _hub_needs(plan: Plan, shop_needs: Mapping[str, Load]) -> dict[str, Load]:
    loads = {hub: [shop_needs[hub]] for hub in plan.hubs if hub in shop_needs}
    for route in plan.van_routes:
        loads.get(str(route.hub), []).append(load_of(route, shop_needs))
    return {hub: total_load(parts) for hub, parts in loads.items()}


def _ready_times(problem: Problem, trucks: Sequence[Trip]) -> dict[str, float]:
    """When each L-CDP's vans can leave: after the handover of its last truck."""
    ready: dict[str, float] = defaultdict(partial(float, problem.first_departure))
    for truck in trucks:
        for hub, end in zip(truck.route.cdps, truck.ends, strict=True):
            ready[hub] = max(ready[hub], end)
    return ready


def van_days(
    problem: Problem, routes: Sequence[Route], ready: Mapping[str, float]
) -> tuple[list[Vehicle], tuple[Trip, ...]]:
    """The vans, and their trips in the order of the routes. With no fleet each route is a van."""
    places: dict[str | int, list[int]] = {}
    for place, route in enumerate(routes):
        places.setdefault((problem.settings.has_fleet("van") and route.vehicle) or place, []).append(place)
    vans, trips = [], dict[int, Trip]()
    for number, own in enumerate(places.values(), 1):
        day = van_day(problem, [routes[place] for place in own], f"Van {number}", ready[str(routes[own[0]].hub)])
        vans.append(_vehicle(problem, day, problem.loads_by_id))
        trips |= dict(zip(own, day, strict=True))
    return vans, tuple(trips[place] for place in range(len(routes)))


def _vehicle(problem: Problem, trips: Sequence[Trip], needs: Mapping[str, Load]) -> Vehicle:
    loads = tuple(load_of(trip.route, needs) for trip in trips)
    return Vehicle(trips[0].vehicle, type_of(problem, trips[0].route), tuple(trips), loads)


def _left_out_faults(problem: Problem, plan: Plan) -> Iterator[Violation]:
    left = tuple(each.cdp for each in plan.left_out)
    if left and not problem.settings.allow_left_out:
        yield Violation("unserved", f"{listing(left)} may not be left out under these settings.", left)
    served = {*plan.hubs, *(cdp for route in plan.van_routes for cdp in route.cdps)} if left else set()
    for each, times in Counter(plan.left_out).items():
        if each.cdp in served or each.boxes * times != problem.boxes_by_id.get(each.cdp) or left.count(each.cdp) > 1:
            message = f"{each.cdp} is listed as left out with {counted(each.boxes, 'box')}, which is not so."
            yield Violation("left_out", message, (each.cdp,))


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
            if cdp.role == "must" and problem.total_boxes and all(cdp.id != each.cdp for each in plan.left_out):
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
    problem: Problem, vehicle: Level, routes: Sequence[Route], loads: Mapping[str, Load]
) -> Iterator[Violation]:
    """Each stop gets its boxes from one home, on one route besides any direct trips."""
    needs = {cdp: load.boxes for cdp, load in loads.items()}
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
        types, is_split = problem.settings.types(vehicle), len(calls) > 1
        any_size = is_split and may_split_freely(types, loads[cdp])
        capacity = full_load(types, loads[cdp]) if is_split else 0
        ordinary = sum(
            len(route.stops) > 1 or not (boxes > 0 if any_size else boxes == capacity) for route, boxes in calls
        )
        if delivered != needs[cdp]:
            yield Violation("boxes", f"{cdp} gets {delivered:,} boxes by {vehicle} but needs {needs[cdp]:,}.", (cdp,))
        if ordinary > 1 or len({route.hub for route, _ in calls}) > 1:
            trips = "direct trips" if any_size else "full direct trips"
            message = f"{cdp} has {len(calls)} {vehicle} visits. Only {trips} from one place may repeat."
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
