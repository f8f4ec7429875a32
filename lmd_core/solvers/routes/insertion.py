"""What it costs to serve one more stop: on a route, or on a new one. `penalty` is the price of a km of excess."""

import math

from lmd_core.solvers.arrays import NOWHERE, SLACK, Need, Record, Tours, depot_of, place_at
from lmd_core.solvers.constraints.access import may_call, may_work_from
from lmd_core.solvers.constraints.changes import first_number_for, joining_price
from lmd_core.solvers.constraints.duration import excess_km, minutes_by_way_of
from lmd_core.solvers.constraints.hours import closing, service_of
from lmd_core.solvers.constraints.length import added_excess, trip_excess
from lmd_core.solvers.constraints.load import holds, need_in, peak, plus
from lmd_core.solvers.constraints.open_routes import is_open_end
from lmd_core.solvers.constraints.returns import fullest_with, may_collect, may_fit
from lmd_core.solvers.constraints.splits import direct_trips, ordinary_returns
from lmd_core.solvers.constraints.vehicles import day_cost, day_price, is_free, left_out_type, type_for
from lmd_core.solvers.jit.kernel import helper, inline
from lmd_core.solvers.rng import uniform
from lmd_core.solvers.routes.schedule import out_and_back
from lmd_core.solvers.routes.timing import time_price

# Overlooking a position now and then keeps greedy insertion from rebuilding what was just removed.
BLINK = 0.01

# The price, the position, whether the stop gets a trip of its own, and the route's type from then on.
Insertion = tuple[float, int, bool, int]


@inline
def may_have_room(tours: Tours, rules: Record, route: Record, need: Need, least: float) -> bool:
    """A quick test, to spare most routes the pricing."""
    if route.size == 0 or route.locked:
        return False
    if rules is None:
        return route.load + need[0] <= tours.fleet.capacity
    if route.left_out or route.size + 2 > tours.stops.shape[1]:  # only an overloaded route gets that long
        return False
    return route.trips < rules.most_trips or _may_join_a_trip(tours, route, need, least)


@inline
def _may_join_a_trip(tours: Tours, route: Record, need: Need, least: float) -> bool:
    over = min(need[0], route.lightest + need[0] - tours.fleet.capacity)
    return over <= 0 or over * tours.rules.overload_price < least


@inline
def is_too_far(tours: Tours, rules: Record, number: int, place: int, least: float) -> bool:
    """With rules, a second quick test: whether the shortest detour alone would cost `least`."""
    if rules is None:
        return False
    route, stops, into, out_of = tours.routes[number], tours.stops[number], tours.km_in[place], tours.km[place]
    detour, before = math.inf, route.home
    for position in range(route.size):
        target = place_at(tours, route, stops, position)
        detour, before = min(detour, into[before] + out_of[target] - tours.km[before, target]), target
    detour = min(detour, into[before] + (0.0 if route.is_open else out_of[route.home] - route.km_home))
    return detour * rules.least_rate >= least


@inline
def best_insertion(
    tours: Tours, rules: Record, number: int, stop: int, need: Need, base: float, least: float, penalty: float,
    rng: Record,
) -> Insertion:  # fmt: skip
    """The cheapest on this route, with `base` added to its price. The position is NOWHERE if none is under `least`."""
    if rules is None:
        extra_km, position = cheapest_position(tours, number, stop, rng)
        price = base + insertion_price(tours, number, position, stop, extra_km, penalty)
        return price, position if price < least else NOWHERE, False, 0
    route, returns = tours.routes[number], ordinary_returns(tours, stop)
    base += joining_price(tours, stop, number, route.home, route.vehicle_type)
    best = least - base, NOWHERE, False, NOWHERE
    has_room = _may_join_a_trip(tours, route, need, best[0]) and may_collect(tours, number, returns)
    if has_room and stop < depot_of(tours):
        best = _best_in_trips(tours, number, stop, need, returns, best, penalty, rng)
    if route.trips < rules.most_trips and best[0] >= 0:
        best = _best_new_trip(tours, number, stop, peak(need, returns), best, penalty, rng)
    return best[0] + base, best[1], best[2], best[3]


@inline
def new_route_price(
    tours: Tours, rules: Record, home: int, stop: int, need: Need, least: float, penalty: float
) -> tuple[int, float]:
    """A free type for a route to this stop alone, and the price. It may give NOWHERE if that is not under `least`."""
    if rules is None:
        return 0, own_route_price(tours, home, stop, penalty)
    place = tours.nodes[stop].place
    km = tours.km_in[place, home] + rules.all_return * tours.km[place, home]
    if tours.fleet.route_cost + km * rules.least_rate >= least:  # as for most L-CDPs
        return NOWHERE, math.inf
    return _best_new_vehicle(tours, home, stop, peak(need, ordinary_returns(tours, stop)), least, penalty)


# In a plain problem the shortest position is also the cheapest, so only that one is priced.


@inline
def cheapest_position(tours: Tours, number: int, stop: int, rng: Record) -> tuple[float, int]:
    """The fewest extra km, and where."""
    route, stops = tours.routes[number], tours.stops[number]
    into, out_of = tours.km_in[stop], tours.km[stop]
    least, where, before = math.inf, 0, route.home
    for position in range(route.size + 1):
        target = stops[position] if position < route.size else route.home
        extra = into[before] + out_of[target] - tours.km[before, target]
        if extra < least and uniform(rng) >= BLINK:
            least, where = extra, position
        before = target
    return least, where


@inline
def insertion_price(tours: Tours, number: int, position: int, stop: int, extra_km: float, penalty: float) -> float:
    fleet, route, minutes = tours.fleet, tours.routes[number], 0.0
    if fleet.timed:
        before = tours.stops[number, position - 1] if position else route.home
        target = tours.stops[number, position] if position < route.size else route.home
        minutes = minutes_by_way_of(tours, before, stop, target, True)
    cost, excess = direct_trips(tours, route.home, stop, tours.boxes[stop])
    excess += excess_km(fleet, route.km + extra_km, route.minutes + minutes) - excess_km(fleet, route.km, route.minutes)
    return cost + extra_km * fleet.rate + excess * penalty


@inline
def own_route_price(tours: Tours, home: int, stop: int, penalty: float) -> float:
    fleet, minutes = tours.fleet, minutes_by_way_of(tours, home, stop, home, False)
    km = tours.km_in[stop, home] + tours.km[stop, home]
    cost, excess = direct_trips(tours, home, stop, tours.boxes[stop])
    return cost + km * fleet.rate + fleet.route_cost + (excess + excess_km(fleet, km, minutes)) * penalty


# With rules each position is priced from the times of its gap, without driving the route again.


@helper
def _best_new_vehicle(
    tours: Tours, home: int, stop: int, need: Need, least: float, penalty: float
) -> tuple[int, float]:
    rules, place, chosen, has_favoured = tours.rules, tours.nodes[stop].place, NOWHERE, False
    late, duration, route = -1.0, 0.0, first_number_for(tours, rules, stop, home)
    for number in range(left_out_type(tours)):
        vehicle = tours.types[number]
        if not (is_free(vehicle) and holds(vehicle, need)):
            continue
        if rules.particular and not (may_work_from(vehicle, home) and may_call(tours, number, stop)):
            continue
        has_favoured |= number == rules.favoured_type
        km = tours.km[home, place] + (0.0 if vehicle.open_route else tours.km[place, home])
        if day_cost(vehicle, km, 0.0) < least:
            if rules.has_clock and (late < 0 or rules.particular):  # other types share their times
                late, duration, _, _ = out_and_back(tours, vehicle, home, stop)
            price = day_price(tours, vehicle, km, duration, penalty) + joining_price(tours, stop, route, home, number)
            price += penalty * (trip_excess(tours.fleet, km) + max(0.0, late) * tours.fleet.km_per_minute)
            if price < least:
                chosen, least = number, price
    if chosen == NOWHERE:
        return NOWHERE, math.inf
    return rules.favoured_type if has_favoured else chosen, least


@inline
def _best_in_trips(
    tours: Tours, number: int, stop: int, need: Need, returns: Need, best: Insertion, penalty: float, rng: Record
) -> Insertion:
    route, stops, gaps, place = tours.routes[number], tours.stops[number], tours.gaps[number], tours.nodes[stop].place
    into, out_of, service = tours.km_in[place], tours.km[place], service_of(tours, stop)
    closes, first_done = closing(tours, place, service), tours.nodes[stop].opens + service
    per_minute, has_clock = tours.fleet.km_per_minute * penalty, tours.rules.has_clock
    vehicle_type, change, rate, before, begins_trip = NOWHERE, 0.0, 0.0, route.home, True
    for position in range(route.size + 1):
        gap, target = gaps[position], place_at(tours, route, stops, position)
        if has_clock and (gap.leave - closes) * per_minute > max(best[0], 0.0):
            break
        if begins_trip:
            load = plus(need_in(gap), need)
            vehicle_type, change = type_for(tours, number, stop, need_in(gap), load, route.trips, penalty)
            if change >= best[0] and route.trips == 1:
                break
            rate = tours.types[vehicle_type].rate
        if vehicle_type != NOWHERE and may_fit(tours, number, position, need, returns):
            extra = into[before] + (0.0 if is_open_end(route, position) else out_of[target] - tours.km[before, target])
            surely_late = max(0.0, first_done - max(gap.latest, gap.arrival) - SLACK) if has_clock else 0.0
            if change + extra * rate + surely_late * per_minute < best[0] and uniform(rng) >= BLINK:
                vehicle = vehicle_type, change
                if tours.rules.has_returns:  # the trip may be fuller here than where it sets out
                    load = fullest_with(tours, number, position, need, returns)
                    vehicle = type_for(tours, number, stop, need_in(gap), load, route.trips, penalty)
                price = vehicle[1] + _gap_price(tours, number, position, stop, extra, vehicle[0], penalty)
                if price < best[0]:
                    best = price, position, False, vehicle[0]
        before, begins_trip = target, position < route.size and stops[position] == depot_of(tours)
    return best


@inline
def _gap_price(
    tours: Tours, number: int, position: int, stop: int, extra_km: float, vehicle_type: int, penalty: float
) -> float:
    if vehicle_type == NOWHERE:
        return math.inf
    vehicle, trip_km = tours.types[vehicle_type], tours.gaps[number, position].km
    price = extra_km * vehicle.rate + penalty * added_excess(tours, tours.routes[number], vehicle, trip_km, extra_km)
    if tours.rules.has_clock:
        price += time_price(tours, number, position, stop, False, vehicle, penalty)
    return price


@helper
def _best_new_trip(
    tours: Tours, number: int, stop: int, need: Need, best: Insertion, penalty: float, rng: Record
) -> Insertion:
    """Before, between or after the van's trips."""
    route, stops, place = tours.routes[number], tours.stops[number], tours.nodes[stop].place
    vehicle_type, change = type_for(tours, number, stop, (0, 0, 0), need, route.trips + 1, penalty)
    vehicle, there, back = tours.types[vehicle_type], tours.km[route.home, place], tours.km[place, route.home]
    if vehicle_type == NOWHERE or change + (there + back * (not route.is_open)) * vehicle.rate >= best[0]:
        return best
    for position in range(route.size + 1):
        if position == 0 or position == route.size or stops[position - 1] == depot_of(tours):
            extra = there + (route.km_home if is_open_end(route, position) else back)
            price = change + extra * vehicle.rate * (1 + 1e-9 * uniform(rng))  # to break ties at random
            price += penalty * added_excess(tours, route, vehicle, 0.0, extra)
            if tours.rules.has_clock:
                price += time_price(tours, number, position, stop, True, vehicle, penalty)
            if price < best[0]:
                best = price, position, True, vehicle_type
    return best
