"""Changes made by hand. Each gives a new result, which may break limits: the evaluator says which."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lmd_core.errors import InputError
from lmd_core.evaluate import evaluate
from lmd_core.left_out import with_left_out
from lmd_core.messages import _
from lmd_core.model.names import handed_over
from lmd_core.model.old_names import with_new_vehicles_named
from lmd_core.model.plan import Layout, Plan, Route, Vans, hub_needs, ordinary_boxes, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.tours import Tour, as_tour, like, without
from lmd_core.planning.loads import RouteLoads
from lmd_core.planning.spares import label, with_spares
from lmd_core.result import Result
from lmd_core.rules.schedule import type_of

# Stands in for an unreachable leg, so that sums of legs can still be compared.
BARRED_KM = 1e12
# Under a clock, so many of the shortest ways to make an edit are measured.
MOST_TRIED = 8
NOT_A_HUB = _("{cdp} is not an L-CDP of this plan. Choose one that is.")

# A route, and a position on it.
Offer = tuple[list[int], int]


def move_stop(result: Result, cdp: str, to: Route | str, position: int | None = None) -> Result:
    """Move an S-CDP to a van route, or to a new van from the L-CDP named by `to`.

    `position` counts from 1. Without it the stop goes where it adds the fewest km, and if it can, where the van keeps
    the clock and has room on every leg.
    """
    return move_stops(result, [cdp], to, position)


def move_stops(result: Result, cdps: Sequence[str], to: Route | str, position: int | None = None) -> Result:
    """Move them together, each in turn as `move_stop` does. On a new van they share it."""
    problem, layout = result.problem, to_layout(result.problem, result.plan)
    rows, hub = (
        [_row(problem, cdp) for cdp in dict.fromkeys(cdps)],
        _row(problem, to if isinstance(to, str) else str(to.hub)),
    )
    if wrong := [problem.cdps[row].id for row in rows if row in layout.hubs or not problem.to_move[row]]:
        raise InputError(_("{cdp} is an L-CDP or has no boxes, so no van calls there. Choose an S-CDP.", cdp=wrong[0]))
    if hub not in layout.hubs:
        raise InputError(NOT_A_HUB.format(cdp=problem.cdps[hub].id))
    stops = None if isinstance(to, str) else _tour_of(problem, layout, to)
    for row in rows:
        _take_off(layout, row, staying_at=hub)
    if stops is None:
        layout.vans.append((hub, stops := []))
    if position is not None:
        stops[max(position - 1, 0) : max(position - 1, 0)] = rows
        return edited(result, layout)
    loads = RouteLoads(problem, "van", layout)
    for row in rows:
        places = places_by_fit(loads, hub, stops, row)[: max(1, MOST_TRIED // len(rows))]
        _insert(problem, layout, row, [(stops, place) for _overload, _km, place in places], _staffed_plan)
    return edited(result, layout)


def _insert(
    problem: Problem, layout: Layout, row: int, offers: Sequence[Offer], plan_of: Callable[[Problem, Layout], Plan]
) -> None:
    """At the first offer that breaks the fewest limits; where km do not tell the cost, at the cheapest such."""
    by_cost = any(each.cost_per_hour or each.open_route for each in problem.settings.plates)
    ranks = {0: (0, 0.0)}
    for number, (stops, place) in enumerate(offers if problem.has_day and len(offers) > 1 else ()):
        stops.insert(place, row)
        figures = evaluate(problem, plan_of(problem, layout))
        stops.remove(row)
        ranks[number] = sum(each.kind != "unserved" for each in figures.violations), figures.cost * by_cost
        if not any(ranks[number]):
            break
    stops, place = offers[min(ranks, key=ranks.__getitem__)]
    stops.insert(place, row)


def _tour_of(problem: Problem, layout: Layout, route: Route) -> list[int] | None:
    fellows = {problem.index.get(stop) for stop in route.cdps}
    tours = (
        stops for home, stops in layout.vans if home == problem.index[str(route.hub)] and not as_tour(stops).direct
    )
    return next((stops for stops in tours if fellows.intersection(stops)), None)


def change_hub(result: Result, old: str | None, new: str | None) -> Result:
    """Make `new` an L-CDP in place of `old`. With no `old` one is added; with no `new` one is closed."""
    problem, layout = result.problem, to_layout(result.problem, result.plan)
    gone, come = (None if cdp is None else _row(problem, cdp) for cdp in (old, new))
    if gone is not None and gone not in layout.hubs:
        raise InputError(NOT_A_HUB.format(cdp=old))
    if come in layout.hubs:
        raise InputError(_("{cdp} is already an L-CDP. Choose another CDP.", cdp=new))
    if come is None and layout.hubs == [gone]:
        raise InputError(_("{cdp} is the only L-CDP. Name another to take its place.", cdp=old))
    return edited(result, with_hub_changed(problem, layout, gone, come))


def swap_vehicles(result: Result, one: str, other: str) -> Result:
    """Give each of two vehicles the other's work. A name is a plate, which may be an idle one, or as in "Van 3"."""
    settings, figures = result.problem.settings, result.evaluation
    known = {plate: (row, plate) for plate, (row, _type) in settings.by_plate.items()}
    known |= {each.name: (each.kind, label(each)) for each in figures.vehicles}
    for name in (one, other):
        if name not in known or not settings.has_fleet(known[name][0].level):
            raise InputError(_("{name} is no vehicle of the fleet. Choose one that is.", name=name))
    if known[one][0].level != known[other][0].level:
        message = _("{one} and {other} cannot swap their work. Choose two vans or two trucks.", one=one, other=other)
        raise InputError(message)
    plan = handed_over(result.plan, {known[one][1]: known[other], known[other][1]: known[one]})
    return replace(result, plan=plan, edited=True, balanced=None)


def with_hub_changed(problem: Problem, layout: Layout, gone: int | None, come: int | None) -> Layout:
    if come is not None:
        _take_off(layout, come)
        layout.hubs.append(come)
    if gone is None:
        return layout
    layout.hubs.remove(gone)
    successors = layout.hubs if come is None else [come]
    successor_of: dict[object, int] = {}  # a van's trips stay together
    vans = []
    for hub, stops in (van for van in layout.vans if van[1]):
        if hub == gone:
            van = as_tour(stops).vehicle or object()
            hub, stops = _reassigned(problem, stops, [successor_of[van]] if van in successor_of else successors)
            successor_of[van] = hub
        vans.append((hub, stops))
    swapped = {gone: come}
    trucks = [
        like(stops, (new for hub in stops if (new := swapped.get(hub, hub)) is not None)) for stops in layout.trucks
    ]
    layout = Layout(layout.hubs, vans, trucks)
    if problem.to_move[gone]:
        _give_van(problem, layout, gone, successors)
    return layout


def edited(result: Result, layout: Layout) -> Result:
    plan = supplied_plan(result.problem, layout, result.named_plans)
    return replace(result, plan=plan, edited=True, clusters=None, ferries=frozenset(), balanced=None)


def supplied_plan(problem: Problem, layout: Layout, olds: Sequence[Plan] = ()) -> Plan:
    """Trucks stay as they are, but an L-CDP that has none, or overfills its own, gets the cheapest with room.

    Vehicles keep the names that they have in the `olds`.
    """
    return with_left_out(problem, with_new_vehicles_named(problem, _staffed_plan(problem, layout), olds))


def _staffed_plan(problem: Problem, layout: Layout) -> Plan:
    loads = RouteLoads(problem, "truck", layout)
    called = {hub for hub, need in hub_needs(problem, layout).items() if need.boxes or problem.to_move[hub]}

    def urgency(stops: list[int], hub: int) -> tuple[bool, int]:
        rest = without(stops, {hub})
        return loads.overload(rest) > 0, sum(load.boxes for load in loads.visit(hub))

    trucks = [like(stops, filter(called.__contains__, stops)) for stops in layout.trucks]
    shared = [stops for stops in trucks if not as_tour(stops).direct]
    for stops in shared:
        while stops and loads.overload(stops):
            stops.remove(min(stops, key=partial(urgency, stops)))
    layout = layout._replace(trucks=trucks)
    for hub in sorted(called - {hub for stops in shared for hub in stops}):
        trucks.append([])
        shared.append(trucks[-1])
        # Under a clock the shortest way may make vans late, and a truck of its own is always tried.
        offers = _offers(loads, [(problem.depot_index, stops) for stops in shared], hub)
        _insert(problem, layout, hub, [*offers, (shared[-1], 0)], _with_vehicles)
    return _with_vehicles(problem, layout)


def _with_vehicles(problem: Problem, layout: Layout) -> Plan:
    """A new route gets an idle vehicle that keeps the rules, and so does one whose van's station has closed."""
    plan, settings = to_plan(problem, layout, renumber=False), problem.settings
    if len(settings.plates) < 2:
        return plan
    homes = [(problem.cdps[hub].id, stops) for hub, stops in layout.vans] + [(None, stops) for stops in layout.trucks]
    typed = {
        (home, tuple(problem.cdps[row].id for row in stops))
        for home, stops in homes
        if as_tour(stops).type_index is not None
    }
    routes = (*plan.van_routes, *plan.truck_routes)
    stay = {r.vehicle for r in routes if (r.hub, r.cdps) in typed and type_of(problem, r).hub in (None, *plan.hubs)}
    return with_spares(problem, plan, {route.vehicle for route in routes if route.type} - stay)


def _offers(loads: RouteLoads, tours: Vans, row: int) -> list[Offer]:
    """The places with room that add the fewest km. An empty tour always counts as having room."""
    found = (
        (km, place, stops)
        for home, stops in tours
        for overload, km, place in places_by_fit(loads, home, stops, row)
        if not (stops and overload)
    )
    return [(stops, place) for _km, place, stops in sorted(found, key=lambda offer: offer[:2])[:MOST_TRIED]]


def _extra_km(problem: Problem, home: int, stops: list[int], row: int) -> np.ndarray:
    before, after = [home, *stops], [*stops, home]
    km = (problem.distances.for_trucks if home == problem.depot_index else problem.distances).km
    there, on, straight = np.minimum([km[before, row], km[row, after], km[before, after]], BARRED_KM)
    if home != problem.depot_index and _is_open(problem, stops):
        on[-1] = straight[-1] = 0
    return there + on - straight


def _is_open(problem: Problem, stops: list[int]) -> bool:
    index = stops.type_index if isinstance(stops, Tour) else None
    return index is not None and problem.settings.types("van")[index].open_route


def cheapest_place(problem: Problem, home: int, stops: list[int], row: int) -> tuple[float, int]:
    """The fewest km that `row` adds to a route, and at which position."""
    extra = _extra_km(problem, home, stops, row)
    return float(extra.min()), int(extra.argmin())


def places_by_fit(loads: RouteLoads, home: int, stops: list[int], row: int) -> list[tuple[int, float, int]]:
    """For each position of `row`: the overload, the km that it adds, and the position. The best come first."""
    km = _extra_km(loads.problem, home, stops, row).tolist()
    return sorted(zip(loads.overloads(stops, row), km, range(len(km)), strict=True))


def van_load(problem: Problem, stops: list[int]) -> int:
    return sum(ordinary_boxes(problem.boxes[stop], int(problem.full_loads[stop])) for stop in stops)


def _row(problem: Problem, cdp: str) -> int:
    if cdp not in problem.index:
        raise InputError(_("{cdp} is not in {shipment}. Choose one of its CDPs.", cdp=cdp, shipment=problem.shipment))
    return problem.index[cdp]


def _take_off(layout: Layout, row: int, staying_at: int | None = None) -> None:
    """Its direct trips from the L-CDP that it is `staying_at` keep their vans."""
    for hub, stops in layout.vans:
        if row in stops and not (hub == staying_at and as_tour(stops).direct):
            stops.remove(row)


def _reassigned(problem: Problem, stops: list[int], hubs: list[int]) -> tuple[int, list[int]]:
    """The same round of stops, entered at the cheapest point from the nearest of `hubs`.

    Hours, returns and an open end keep its order.
    """
    (_, cut), hub = min((cheapest_place(problem, stops[0], stops[1:], hub), hub) for hub in hubs)
    keeps_order = problem.has_hours or problem.return_counts[stops].any() or _is_open(problem, stops)
    return hub, stops if keeps_order else like(stops, stops[cut + 1 :] + stops[: cut + 1])


def _give_van(problem: Problem, layout: Layout, row: int, hubs: list[int]) -> None:
    layout.vans.extend((hub, []) for hub in hubs)
    loads, vans = RouteLoads(problem, "van", layout), [van for van in layout.vans if van[0] in hubs]
    new = _offers(loads, [van for van in vans if not van[1]], row)[:1]
    _insert(problem, layout, row, [*_offers(loads, vans, row), *new], _staffed_plan)
