"""The optimiser's working plan, its cost, and the bookkeeping between its two levels."""

from typing import Any, NamedTuple

import numpy as np

from lmd_core.solvers.kernel import Array, Record, Table, fields, helper, inline, kernel
from lmd_core.solvers.load import added_overload, ordinary_load
from lmd_core.solvers.tours import (
    NOWHERE,
    Tours,
    close_gaps,
    copy_tours,
    direct_trips,
    refresh,
    roll_back,
)
from lmd_core.solvers.trucks import fined_cost

# `overload` counts the boxes that L-CDPs cannot hold, and `fines` is their price.
TOTALS = fields(hubs=np.int64, opening_cost=float, overload=np.int64, fines=float)
# The fines are the prices of a box over a capacity, and of a km over a route limit.
# A box that is left out has a fine too, and for choosing the best plan a price above any cost.
# `loose` and `focus` count the entries in the lists of the same names.
CONTROL = fields(
    temperature=float, box_fine=float, km_fine=float, least_fine=float, most_fine=float, leg_cost=float,
    min_hubs=np.int64, max_hubs=np.int64, total_boxes=np.int64, route_trucks=bool,
    hub_effort=float, hub_credit=float, best_cost=float, steps=np.int64, next_record=np.int64, next_review=np.int64,
    loose=np.int64, focus=np.int64, stamp=np.int64, left_fine=float, most_left_fine=float, left_price=float,
    local_fines=bool, aim=float,
)  # fmt: skip


class State(NamedTuple):
    """A whole plan. `trucks.boxes` holds the loads of the L-CDPs, also while trucks cost nothing and are not routed."""

    vans: Any  # `Tours`, or a day's
    trucks: Any
    hubs: Array
    is_hub: Array
    totals: Record


class Search(NamedTuple):
    """What one thread needs beside the plan: the fixed data, its controls and its scratch lists."""

    sites: Table
    customers: Array
    free_sites: Array  # those that the search may open and close
    near: Array  # customers by distance from each CDP
    near_sites: Array
    control: Record
    rng: Record
    loose: Array  # S-CDPs that wait for a van
    focus: Array  # where a repair should work
    keys: Array
    seen: Array  # the stamp of the last look at each route
    hub_fines: Array  # the price of a box over each site's capacity


@inline
def cost(state: State) -> float:
    return state.vans.sums.cost + state.trucks.sums.cost + state.totals.opening_cost


@inline
def score(state: State, control: Record) -> float:
    """By which the best valid plan is chosen."""
    return cost(state)


@inline
def left_out_fine(state: State, control: Record) -> float:
    """Only a day's search leaves stops out."""
    return 0.0


@inline
def fined(state: State, control: Record) -> float:
    """What the search minimises: cost, plus fines for the limits that are broken."""
    total = fined_cost(state.vans, control.box_fine, control.km_fine)
    total += fined_cost(state.trucks, control.box_fine, control.km_fine)
    return total + state.totals.opening_cost + state.totals.fines + left_out_fine(state, control)


@inline
def overloaded(state: State) -> bool:
    return state.totals.overload + state.trucks.sums.overload + state.vans.sums.overload > 0


@inline
def too_long(state: State) -> bool:
    return state.vans.sums.too_long + state.trucks.sums.too_long > 0


@inline
def supply_price(state: State, search: Search, hub: int, boxes: int) -> float:
    """The fines and truck trips that `boxes` more (or fewer) at an L-CDP would bring."""
    trucks, load, capacity = state.trucks, state.trucks.boxes[hub], search.sites[hub].capacity
    overload, price = 0, added_overload(load, boxes, capacity) * search.hub_fines[hub]
    if trucks.route_of[hub] != NOWHERE:
        fleet, aboard = trucks.fleet, trucks.routes[trucks.route_of[hub]].load
        if max(load, load + boxes) > fleet.capacity:
            depot = len(trucks.km) - 1
            price += direct_trips(trucks, depot, hub, load + boxes)[0] - direct_trips(trucks, depot, hub, load)[0]
            boxes = ordinary_load(fleet, load + boxes) - ordinary_load(fleet, load)
        overload = added_overload(aboard, boxes, fleet.capacity)
    return price + overload * search.control.box_fine


@inline
def count_overload(state: State, search: Search, hub: int, boxes: int) -> None:
    """Before an L-CDP's load changes by `boxes`."""
    over = added_overload(state.trucks.boxes[hub], boxes, search.sites[hub].capacity)
    state.totals.overload += over
    state.totals.fines += over * search.hub_fines[hub]


@inline
def supply(state: State, search: Search, hub: int, boxes: int) -> None:
    """Change the load of an L-CDP, and with it that of its truck."""
    trucks, load = state.trucks, state.trucks.boxes[hub]
    count_overload(state, search, hub, boxes)
    trucks.boxes[hub] = load + boxes
    if trucks.route_of[hub] == NOWHERE:
        return
    truck, holds = trucks.routes[trucks.route_of[hub]], trucks.fleet.capacity
    if min(load, load + boxes) > 0 and max(load, load + boxes) <= holds:  # the same trips as before
        trucks.sums.overload += added_overload(truck.load, boxes, holds)
        truck.load, truck.boxes = truck.load + boxes, truck.boxes + boxes
    else:
        refresh_truck(trucks, trucks.route_of[hub])


@helper
def refresh_truck(trucks: Tours, number: int) -> None:
    refresh(trucks, number)


@inline
def loosen(state: State, search: Search, stop: int) -> None:
    """Mark a stop as waiting for a van. `drop_loose` then takes it off its route."""
    state.vans.route_of[stop] = NOWHERE
    search.loose[search.control.loose] = stop
    search.control.loose += 1


@inline
def drop_loose(state: State, search: Search, number: int) -> None:
    route = state.vans.routes[number]
    before = route.boxes
    close_gaps(state.vans, number)
    supply(state, search, route.home, route.boxes - before)


@inline
def _supply_changed_routes(state: State, search: Search, count: int, sign: int) -> None:
    for entry in range(count):
        route = state.vans.routes[state.vans.journal[entry]]
        if route.boxes:
            supply(state, search, route.home, sign * route.boxes)


@inline
def undo(state: State, search: Search) -> None:
    changed = state.vans.sums.changed
    _supply_changed_routes(state, search, changed, -1)
    roll_back(state.vans)
    _supply_changed_routes(state, search, changed, 1)


@kernel
def copy_state(source: State, target: State) -> None:
    copy_tours(source.vans, target.vans)
    copy_tours(source.trucks, target.trucks)
    for entry in range(target.totals.hubs):
        target.is_hub[target.hubs[entry]] = False
    for entry in range(source.totals.hubs):
        target.hubs[entry], target.is_hub[source.hubs[entry]] = source.hubs[entry], True
    target.totals.hubs, target.totals.overload = source.totals.hubs, source.totals.overload
    target.totals.opening_cost, target.totals.fines = source.totals.opening_cost, source.totals.fines
