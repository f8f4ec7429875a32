"""The optimiser's working plan, and what it costs."""

from typing import NamedTuple

import numpy as np

from lmd_core.solvers.arrays import Array, Record, Table, Tours, fields
from lmd_core.solvers.jit.kernel import inline, kernel
from lmd_core.solvers.routes.tours import copy_tours
from lmd_core.solvers.routes.trucks import penalised_cost

# `overload` counts the boxes that L-CDPs cannot hold, and `penalties` is their price.
TOTALS = fields(hubs=np.int64, opening_cost=float, overload=np.int64, penalties=float)
# The penalties are the prices of a box of overload, a km of excess and a box that is left out.
# Vans may be overloaded only while there is an `overload_price` for a box too many.
# An excess of up to `tolerated_km` does not raise its penalty.
# `unassigned` and `focus` count the entries in those lists.
CONTROL = fields(
    box_penalty=float, km_penalty=float, left_out_penalty=float, least_penalty=float, most_penalty=float,
    most_left_out_penalty=float, overload_price=float, tolerated_km=float, local_penalties=bool,
    temperature=float, leg_cost=float, hub_effort=float, hub_credit=float, aim=float,
    min_hubs=np.int64, max_hubs=np.int64, total_boxes=np.int64, route_trucks=bool,
    best_cost=float, best_left_out=np.int64, steps=np.int64, next_record=np.int64, next_review=np.int64,
    unassigned=np.int64, focus=np.int64, stamp=np.int64,
)  # fmt: skip


class State(NamedTuple):
    """A whole plan. `trucks.boxes` holds the loads of the L-CDPs, also while trucks cost nothing and are not routed."""

    vans: Tours
    trucks: Tours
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
    unassigned: Array  # stops that wait for a van
    focus: Array  # where a repair should work
    keys: Array
    seen: Array  # the stamp of the last look at each route
    hub_penalties: Array  # the price of a box over each site's capacity


@inline
def cost(state: State) -> float:
    return state.vans.sums.cost + state.trucks.sums.cost + state.totals.opening_cost


@inline
def penalised(state: State, control: Record) -> float:
    """What the search minimises: cost, plus penalties for the limits that are broken."""
    total = penalised_cost(state.vans, control.overload_price or control.box_penalty, control.km_penalty)
    total += penalised_cost(state.trucks, control.box_penalty, control.km_penalty)
    left_out = state.vans.sums.left_out * control.left_out_penalty
    return total + state.totals.opening_cost + state.totals.penalties + left_out


@inline
def overloaded(state: State) -> bool:
    return state.totals.overload + state.trucks.sums.overload + state.vans.sums.overload > 0


@inline
def too_long(state: State) -> bool:
    return state.vans.sums.too_long + state.trucks.sums.too_long > 0


@kernel
def copy_state(source: State, target: State) -> None:
    copy_tours(source.vans, target.vans, source.vans.rules)
    copy_tours(source.trucks, target.trucks, source.trucks.rules)
    for entry in range(target.totals.hubs):
        hub = target.hubs[entry]
        target.is_hub[hub], target.vans.hubs[hub] = False, source.vans.hubs[hub]
    for entry in range(source.totals.hubs):
        hub = target.hubs[entry] = source.hubs[entry]
        target.is_hub[hub], target.vans.hubs[hub] = True, source.vans.hubs[hub]
    target.totals.hubs, target.totals.overload = source.totals.hubs, source.totals.overload
    target.totals.opening_cost, target.totals.penalties = source.totals.opening_cost, source.totals.penalties
