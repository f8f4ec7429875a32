"""Truck routes from the depot to the L-CDPs, by a small ruin and recreate.

`box_fine` is the price of a box over a truck's capacity; `fine` that of an unreachable leg, by the km.
"""

import math

from lmd_core.solvers.insertion import cheapest_position, insertion_price, own_route_price
from lmd_core.solvers.kernel import Array, Record, below, helper, inline, kernel, shuffle, uniform
from lmd_core.solvers.load import added_overload, ordinary_load
from lmd_core.solvers.tours import NOWHERE, Tours, clear, commit, insert, remove, roll_back, start_route

MOST_REMOVED = 8
FORBIDDEN = 1e18


@inline
def fined_cost(tours: Tours, box_fine: float, fine: float) -> float:
    sums = tours.sums
    return sums.cost + sums.overload * box_fine + (sums.excess * fine if sums.too_long else 0.0)


@helper
def add_to_trucks(trucks: Tours, hub: int, box_fine: float, fine: float, rng: Record) -> None:
    """Put an L-CDP where it costs least, on a new truck if need be."""
    depot, capacity = len(trucks.km) - 1, trucks.fleet.capacity
    load = ordinary_load(trucks.fleet, trucks.boxes[hub])
    least, truck, where = own_route_price(trucks, depot, hub, fine), NOWHERE, 0
    for number in range(trucks.sums.slots):
        route = trucks.routes[number]
        price = box_fine * added_overload(route.load, load, capacity)
        if route.size and price < least:
            extra_km, position = cheapest_position(trucks, number, hub, rng)
            price += insertion_price(trucks, number, position, hub, extra_km, fine)
            if price < least:
                least, truck, where = price, number, position
    insert(trucks, start_route(trucks, depot) if truck == NOWHERE else truck, where, hub)


@helper
def _bring_nearest_first(trucks: Tours, hubs: Array, count: int, wanted: int, rng: Record) -> None:
    """Reorder `hubs` to begin with a random one and those roughly nearest to it."""
    centre = hubs[below(rng, count)]
    for first in range(wanted):
        least, nearest = math.inf, first
        for other in range(first, count):
            km = trucks.km[centre, hubs[other]] * (1 + 2 * uniform(rng))
            if km < least:
                least, nearest = km, other
        hubs[first], hubs[nearest] = hubs[nearest], hubs[first]


@helper
def improve_trucks(
    trucks: Tours, hubs: Array, count: int, steps: int, heat: float, box_fine: float, fine: float, rng: Record
) -> None:
    """Anneal the truck routes from the temperature `heat` down to none."""
    commit(trucks)
    for step in range(steps if count > 1 else 0):
        bar = fined_cost(trucks, box_fine, fine) + heat * (1 - step / steps) ** 2 * uniform(rng)
        removed = 1 + below(rng, min(count, MOST_REMOVED))
        _bring_nearest_first(trucks, hubs, count, removed, rng)
        shuffle(rng, hubs, removed)
        for entry in range(removed):
            remove(trucks, hubs[entry])
        for entry in range(removed):
            add_to_trucks(trucks, hubs[entry], box_fine, fine, rng)
        if fined_cost(trucks, box_fine, fine) <= bar:
            commit(trucks)
        else:
            roll_back(trucks)


@kernel
def plan_trucks(trucks: Tours, hubs: Array, count: int, steps: int, fine: float, rng: Record) -> None:
    """Route the trucks afresh, within their capacity, for the loads in `trucks.boxes`."""
    clear(trucks)
    for entry in range(count):
        add_to_trucks(trucks, hubs[entry], FORBIDDEN, fine, rng)
    km = 0.0
    for number in range(trucks.sums.slots):
        km += min(trucks.routes[number].km, trucks.fleet.max_km)
    heat = 0.0 if steps < 100 * count else 0.2 * km * trucks.fleet.rate / count
    improve_trucks(trucks, hubs, count, steps, heat, FORBIDDEN, fine, rng)
