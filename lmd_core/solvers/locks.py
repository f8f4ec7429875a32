"""Keeps locked van routes out of a search, and puts them back afterwards."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from lmd_core.errors import InputError
from lmd_core.evaluate import drive, trip_faults
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.plan import Layout, Plan, Route, to_layout, to_plan
from lmd_core.model.problem import Problem

Vans = list[tuple[int, list[int]]]


def locked_vans(problem: Problem, plan: Plan, locked: Collection[Route]) -> Vans:
    """The plan's ordinary routes that share a stop with a locked route."""
    for route in locked:
        if route not in plan.van_routes:
            raise InputError(f"The locked route from {route.hub} is not a van route of the starting plan. Unlock it.")
    rows = {problem.index.get(cdp) for route in locked for cdp in route.cdps}
    vans = [(hub, stops) for hub, stops in to_layout(problem, plan).vans if rows.intersection(stops)]
    _require_valid(problem, vans)
    return vans


def carried_over(locked: Collection[Route], plan: Plan) -> tuple[Route, ...]:
    """The locks on a changed plan: each stays on a route that keeps its L-CDP and its stops, whatever its boxes."""
    ways = {(route.hub, route.cdps) for route in locked}
    return tuple(route for route in plan.van_routes if (route.hub, route.cdps) in ways)


def _require_valid(problem: Problem, vans: Vans) -> None:
    for route in to_plan(problem, Layout([], vans, [])).van_routes:
        name = f"The locked route from {route.hub} to {route.cdps[0]}"
        faults = [fault.message for fault in trip_faults(problem, drive(problem, route, name))]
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
