"""Changes who drives a plan's routes."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from lmd_core.model.fleet import VehicleType
from lmd_core.model.plan import Plan, Route
from lmd_core.model.problem import Problem


def handed_over(plan: Plan, successors: Mapping[str, tuple[VehicleType, str]]) -> Plan:
    """`successors` has a new type and a new `vehicle` for some of the routes' old ones."""

    def changed(route: Route) -> Route:
        new = successors.get(route.vehicle)
        return replace(route, type=new[0].vehicle, vehicle=new[1]) if new else route

    vans, trucks = (tuple(map(changed, routes)) for routes in (plan.van_routes, plan.truck_routes))
    return replace(plan, van_routes=vans, truck_routes=trucks)


def with_old_plates(problem: Problem, plan: Plan, old: Plan) -> Plan:
    """Like plates trade days, so that each gets back stops that it had in the `old` plan: the most first."""
    known = problem.settings.by_plate
    successors: dict[str, tuple[VehicleType, str]] = {}
    for routes, old_routes in ((plan.van_routes, old.van_routes), (plan.truck_routes, old.truck_routes)):
        had: dict[str, set[str]] = {}
        for route in (each for each in old_routes if each.vehicle in known and known[each.vehicle][0].in_service):
            for cdp in route.cdps:
                had.setdefault(cdp, set()).add(route.vehicle)
        days = {route.vehicle: known[route.vehicle][1] for route in routes if route.vehicle in known}
        shared = Counter(
            (route.vehicle, plate) for route in routes for cdp in route.cdps for plate in sorted(had.get(cdp, ()))
        )
        rest = ((day, row.plate) for day, own in days.items() for row in problem.settings.plates[own] if row.in_service)
        taken = set[str]()
        for day, plate in chain((pair for pair, _stops in shared.most_common()), rest):
            if day not in successors and plate not in taken and days.get(day) == known[plate][1]:
                successors[day] = days[day], plate
                taken.add(plate)
    return handed_over(plan, successors)
