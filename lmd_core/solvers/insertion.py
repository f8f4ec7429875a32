"""What it costs to put one more stop on a route. `fine` is the price of a km over the route limits."""

import math

from lmd_core.solvers.duration import excess_km, minutes_by_way_of
from lmd_core.solvers.kernel import Record, inline, uniform
from lmd_core.solvers.tours import Tours, direct_trips

# Overlooking a position now and then keeps greedy insertion from rebuilding what was just removed.
BLINK = 0.01


@inline
def cheapest_position(tours: Tours, number: int, stop: int, rng: Record) -> tuple[float, int]:
    """The fewest extra km, and where."""
    route, stops = tours.routes[number], tours.stops[number]
    into, out_of = tours.km_in[stop], tours.km[stop]
    least, where, before = math.inf, 0, route.home
    for position in range(route.size + 1):
        after = stops[position] if position < route.size else route.home
        extra = into[before] + out_of[after] - tours.km[before, after]
        if extra < least and uniform(rng) >= BLINK:
            least, where = extra, position
        before = after
    return least, where


@inline
def insertion_price(tours: Tours, number: int, position: int, stop: int, extra_km: float, fine: float) -> float:
    fleet, route, minutes = tours.fleet, tours.routes[number], 0.0
    if fleet.timed:
        before = tours.stops[number, position - 1] if position else route.home
        after = tours.stops[number, position] if position < route.size else route.home
        minutes = minutes_by_way_of(tours, before, stop, after, True)
    cost, excess = direct_trips(tours, route.home, stop, tours.boxes[stop])
    excess += excess_km(fleet, route.km + extra_km, route.minutes + minutes) - excess_km(fleet, route.km, route.minutes)
    return cost + extra_km * fleet.rate + excess * fine


@inline
def own_route_price(tours: Tours, home: int, stop: int, fine: float) -> float:
    fleet, minutes = tours.fleet, minutes_by_way_of(tours, home, stop, home, False)
    km = tours.km_in[stop, home] + tours.km[stop, home]
    cost, excess = direct_trips(tours, home, stop, tours.boxes[stop])
    return cost + km * fleet.rate + fleet.route_cost + (excess + excess_km(fleet, km, minutes)) * fine
