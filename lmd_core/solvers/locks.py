"""Locked van routes. They stay in the search, for their L-CDPs' loads and trucks, but no move touches them."""

from collections.abc import Collection
from dataclasses import replace

from lmd_core.errors import InputError
from lmd_core.feasibility.limits import hub_limit
from lmd_core.messages import _, sentences
from lmd_core.model.plan import Layout, Plan, Route, Vans, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.tours import as_tour
from lmd_core.rules import trip_faults
from lmd_core.rules.schedule import drive


def locked_vans(problem: Problem, plan: Plan, locked: Collection[Route]) -> Vans:
    """The plan's ordinary routes that share a stop with a locked route."""
    for route in locked:
        if route not in plan.van_routes:
            message = _(
                "The locked route from {hub} is not a van route of the starting plan. Unlock it.", hub=route.hub
            )
            raise InputError(message)
    rows = {problem.index.get(cdp) for route in locked for cdp in route.cdps}
    every = to_layout(problem, plan).vans
    vans = [(hub, stops) for hub, stops in every if rows.intersection(stops)]
    # With a fleet, a lock holds the van's whole day, and so all the trips to that van's shops.
    while True:
        vehicles = {as_tour(stops).vehicle for _hub, stops in vans} - {None}
        rows = {row for _hub, stops in vans for row in stops}
        more = [(hub, stops) for hub, stops in every if rows.intersection(stops) or as_tour(stops).vehicle in vehicles]
        if len(more) == len(vans):
            _require_valid(problem, vans)
            return vans
        vans = more


def with_locks(problem: Problem, start: Plan, locked: Collection[Route]) -> tuple[Problem, Layout]:
    """The start with its locks marked, and the problem in which their L-CDPs and stops keep those roles."""
    vans, layout = locked_vans(problem, start, locked), to_layout(problem, start)
    return _with_roles(problem, vans) if vans else problem, with_stops_locked(layout, vans)


def with_stops_locked(layout: Layout, vans: Vans) -> Layout:
    """Its tours that share a stop with these vans are marked as locked."""
    if not vans:
        return layout
    rows, tours = {row for _hub, stops in vans for row in stops}, [(hub, as_tour(stops)) for hub, stops in layout.vans]
    for _hub, tour in tours:
        tour.locked = not rows.isdisjoint(tour)
    return layout._replace(vans=list(tours))


def _with_roles(problem: Problem, vans: Vans) -> Problem:
    hubs, rows = {hub for hub, _stops in vans}, {row for _hub, stops in vans for row in stops}
    cdps = (
        replace(cdp, role="must" if row in hubs else "never" if row in rows else cdp.role)
        for row, cdp in enumerate(problem.cdps)
    )
    return replace(problem, cdps=tuple(cdps), settings=replace(problem.settings, max_hubs=hub_limit(problem)))


def carried_over(locked: Collection[Route], plan: Plan) -> tuple[Route, ...]:
    """The locks on a changed plan: each stays on a route that keeps its L-CDP and its stops, whatever its boxes."""
    ways = {(route.hub, route.cdps) for route in locked}
    return tuple(route for route in plan.van_routes if (route.hub, route.cdps) in ways)


def _require_valid(problem: Problem, vans: Vans) -> None:
    timed = ("late", "route_hours") if problem.has_day else ()  # these depend on when the truck comes
    for route in to_plan(problem, Layout([], vans, [])).van_routes:
        name = _("The locked route from {hub} to {cdp}", hub=route.hub, cdp=route.cdps[0])
        faults = [each.message for each in trip_faults(problem, drive(problem, route, name)) if each.kind not in timed]
        if problem.cdp(str(route.hub)).role == "never":
            faults.append(_("{route} starts at a CDP that may never be an L-CDP.", route=name))
        for cdp in (cdp for cdp in route.cdps if problem.cdp(cdp).role == "must"):
            faults.append(_("{route} calls at {cdp}, which must be an L-CDP.", route=name, cdp=cdp))
        if faults:
            raise InputError(sentences(faults[0], _("Unlock it, or mend it first.")))


# Release 0.1 offered these two, so they stay. They take locked routes out of a problem with no clock or fleet.


def cost(problem: Problem, vans: Vans) -> float:
    settings, routes = problem.settings, to_plan(problem, Layout([], vans, [])).van_routes
    return sum(drive(problem, route).km * settings.van_km_cost + settings.van_cost for route in routes)


def without(problem: Problem, vans: Vans) -> Problem:
    boxes = list(problem.boxes)
    for hub, stops in vans:
        for stop in stops:
            boxes[hub], boxes[stop] = boxes[hub] + boxes[stop], 0
    return replace(_with_roles(problem, vans), boxes=tuple(boxes))
