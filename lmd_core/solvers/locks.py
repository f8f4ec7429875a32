"""Keeps locked van routes out of a search, and puts them back afterwards."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from lmd_core.errors import InputError
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.crew import as_tour
from lmd_core.model.plan import Layout, Plan, Route, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.rules import trip_faults
from lmd_core.rules.schedule import drive

Vans = list[tuple[int, list[int]]]


def locked_vans(problem: Problem, plan: Plan, locked: Collection[Route]) -> Vans:
    """The plan's ordinary routes that share a stop with a locked route."""
    for route in locked:
        if route not in plan.van_routes:
            raise InputError(f"The locked route from {route.hub} is not a van route of the starting plan. Unlock it.")
    rows = {problem.index.get(cdp) for route in locked for cdp in route.cdps}
    every = to_layout(problem, plan).vans
    vans = [(hub, stops) for hub, stops in every if rows.intersection(stops)]
    # With a fleet, a lock holds the van's whole day, and so all the trips to that van's shops.
    while True:
        crew, rows = {as_tour(stops).vehicle for _, stops in vans} - {None}, {row for _, stops in vans for row in stops}
        more = [(hub, stops) for hub, stops in every if rows.intersection(stops) or as_tour(stops).vehicle in crew]
        if len(more) == len(vans):
            _require_valid(problem, vans)
            return vans
        vans = more


def pinned(problem: Problem, start: Layout, vans: Vans) -> tuple[Problem, Layout]:
    """For a day, in which locked vans stay in the search, as their L-CDPs' trucks must be in time for them."""
    hubs, rows = {hub for hub, _ in vans}, {row for _, stops in vans for row in stops}
    cdps = (
        replace(cdp, role="must" if row in hubs else "never" if row in rows else cdp.role)
        for row, cdp in enumerate(problem.cdps)
    )
    fixed = replace(problem, cdps=tuple(cdps), settings=replace(problem.settings, max_hubs=hub_limit(problem)))
    tours = [(hub, as_tour(stops)) for hub, stops in start.vans]
    for _, tour in tours:
        tour.locked = not rows.isdisjoint(tour)
    return fixed, start._replace(vans=list(tours))


def carried_over(locked: Collection[Route], plan: Plan) -> tuple[Route, ...]:
    """The locks on a changed plan: each stays on a route that keeps its L-CDP and its stops, whatever its boxes."""
    ways = {(route.hub, route.cdps) for route in locked}
    return tuple(route for route in plan.van_routes if (route.hub, route.cdps) in ways)


def _require_valid(problem: Problem, vans: Vans) -> None:
    timed = ("late", "route_hours") if problem.has_day else ()  # these depend on when the truck comes
    for route in to_plan(problem, Layout([], vans, [])).van_routes:
        name = f"The locked route from {route.hub} to {route.cdps[0]}"
        faults = [
            fault.message for fault in trip_faults(problem, drive(problem, route, name)) if fault.kind not in timed
        ]
        if problem.cdp(str(route.hub)).role == "never":
            faults.append(f"{name} starts at a CDP that may never be an L-CDP.")
        faults += [
            f"{name} calls at {cdp}, which must be an L-CDP." for cdp in route.cdps if problem.cdp(cdp).role == "must"
        ]
        if faults:
            raise InputError(f"{faults[0]} Unlock it, or mend it first.")


def cost(problem: Problem, vans: Vans) -> float:
    settings, routes = problem.settings, to_plan(problem, Layout([], vans, [])).van_routes
    return sum(drive(problem, route).km * settings.van_km_cost + settings.van_cost for route in routes)


def without(problem: Problem, vans: Sequence[tuple[int, list[int]]]) -> Problem:
    """The problem that is left when the boxes on these routes count as their L-CDPs' own."""
    cdps, boxes = list(problem.cdps), list(problem.boxes)
    for hub, stops in vans:
        cdps[hub] = replace(cdps[hub], role="must")
        for stop in stops:
            cdps[stop] = replace(cdps[stop], role="never")
            boxes[hub], boxes[stop] = boxes[hub] + boxes[stop], 0
    settings = replace(problem.settings, max_hubs=hub_limit(problem))
    return replace(problem, cdps=tuple(cdps), boxes=tuple(boxes), settings=settings)
