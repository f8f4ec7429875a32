"""Changes made by hand. Each gives a new result, which may break limits: the evaluator says which."""

from dataclasses import replace

import numpy as np

from lmd_core.errors import InputError
from lmd_core.model.plan import Layout, Plan, Route, hub_loads, ordinary_boxes, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.result import Result

# Stands in for an unreachable leg, so that sums of legs can still be compared.
BARRED_KM = 1e12


def move_stop(result: Result, cdp: str, to: Route | str, position: int | None = None) -> Result:
    """Move an S-CDP to a van route, or to a new van from the L-CDP named by `to`.

    `position` counts from 1; without it the stop goes where it adds the fewest km.
    """
    problem, layout = result.problem, to_layout(result.problem, result.plan)
    row, hub = _row(problem, cdp), _row(problem, to if isinstance(to, str) else str(to.hub))
    if row in layout.hubs or not problem.boxes[row]:
        raise InputError(f"{cdp} is an L-CDP or has no boxes, so no van calls there. Choose an S-CDP.")
    if hub not in layout.hubs:
        raise InputError(f"{problem.cdps[hub].id} is not an L-CDP of this plan. Choose one that is.")
    fellows = set() if isinstance(to, str) else {problem.index.get(stop) for stop in to.cdps}
    stops = next((stops for home, stops in layout.vans if home == hub and fellows.intersection(stops)), None)
    _take_off(layout, row)
    if stops is None:
        layout.vans.append((hub, stops := []))
    stops.insert(cheapest_place(problem, hub, stops, row)[1] if position is None else max(position - 1, 0), row)
    return edited(result, layout)


def change_hub(result: Result, old: str | None, new: str | None) -> Result:
    """Make `new` an L-CDP in place of `old`. With no `old` one is added; with no `new` one is closed."""
    problem, layout = result.problem, to_layout(result.problem, result.plan)
    gone, come = (None if cdp is None else _row(problem, cdp) for cdp in (old, new))
    if gone is not None and gone not in layout.hubs:
        raise InputError(f"{old} is not an L-CDP of this plan. Choose one that is.")
    if come in layout.hubs:
        raise InputError(f"{new} is already an L-CDP. Choose another CDP.")
    if come is None and layout.hubs == [gone]:
        raise InputError(f"{old} is the only L-CDP. Name another to take its place.")
    return edited(result, with_hub_changed(problem, layout, gone, come))


def with_hub_changed(problem: Problem, layout: Layout, gone: int | None, come: int | None) -> Layout:
    if come is not None:
        _take_off(layout, come)
        layout.hubs.append(come)
    if gone is None:
        return layout
    layout.hubs.remove(gone)
    heirs = layout.hubs if come is None else [come]
    vans = [_rehung(problem, stops, heirs) if hub == gone else (hub, stops) for hub, stops in layout.vans if stops]
    kept = [[come if hub == gone else hub for hub in stops] for stops in layout.trucks]
    layout = Layout(layout.hubs, vans, [[hub for hub in stops if hub is not None] for stops in kept])
    if problem.boxes[gone]:
        _give_van(problem, layout, gone, heirs)
    return layout


def edited(result: Result, layout: Layout) -> Result:
    return replace(result, plan=supplied_plan(result.problem, layout), edited=True, clusters=None)


def supplied_plan(problem: Problem, layout: Layout) -> Plan:
    """Trucks stay as they are, but an L-CDP that has none, or overfills its own, gets the cheapest with room."""
    loads, capacity = hub_loads(problem, layout), problem.settings.truck_capacity
    aboard = {hub: ordinary_boxes(load, capacity) for hub, load in loads.items()}
    trucks = [[hub for hub in stops if aboard.get(hub)] for stops in layout.trucks]
    for stops in trucks:
        while (over := sum(aboard[hub] for hub in stops) - capacity) > 0:
            stops.remove(min(stops, key=lambda hub: (aboard[hub] < over, aboard[hub])))
    for hub in sorted(aboard.keys() - {hub for stops in trucks for hub in stops}):
        if aboard[hub]:
            trucks.append([])
            roomy = [stops for stops in trucks if sum(aboard[other] for other in stops) + aboard[hub] <= capacity]
            stops = min(roomy, key=lambda stops: cheapest_place(problem, problem.depot_index, stops, hub))
            stops.insert(cheapest_place(problem, problem.depot_index, stops, hub)[1], hub)
    return to_plan(problem, layout._replace(trucks=trucks))


def cheapest_place(problem: Problem, home: int, stops: list[int], row: int) -> tuple[float, int]:
    """The fewest km that `row` adds to a route, and at which position."""
    before, after = [home, *stops], [*stops, home]
    extra = _km(problem, before, row) + _km(problem, row, after) - _km(problem, before, after)
    return float(extra.min()), int(extra.argmin())


def van_load(problem: Problem, stops: list[int]) -> int:
    return sum(ordinary_boxes(problem.boxes[stop], problem.settings.van_capacity) for stop in stops)


def _km(problem: Problem, origins: int | list[int], targets: int | list[int]) -> np.ndarray:
    return np.minimum(problem.distances.km[origins, targets], BARRED_KM)


def _row(problem: Problem, cdp: str) -> int:
    if cdp not in problem.index:
        raise InputError(f"{cdp} is not in {problem.shipment}. Choose one of its CDPs.")
    return problem.index[cdp]


def _take_off(layout: Layout, row: int) -> None:
    for _, stops in layout.vans:
        if row in stops:
            stops.remove(row)


def _rehung(problem: Problem, stops: list[int], hubs: list[int]) -> tuple[int, list[int]]:
    """The same round of stops, entered at the cheapest point from the nearest of `hubs`."""
    (_, cut), hub = min((cheapest_place(problem, stops[0], stops[1:], hub), hub) for hub in hubs)
    return hub, stops[cut + 1 :] + stops[: cut + 1]


def _give_van(problem: Problem, layout: Layout, row: int, hubs: list[int]) -> None:
    layout.vans.extend((hub, []) for hub in hubs)
    roomy = [
        van
        for van in layout.vans
        if van[0] in hubs and van_load(problem, [*van[1], row]) <= problem.settings.van_capacity
    ]
    hub, stops = min(roomy, key=lambda van: cheapest_place(problem, van[0], van[1], row))
    stops.insert(cheapest_place(problem, hub, stops, row)[1], row)
