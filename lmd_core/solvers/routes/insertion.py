"""What it costs to serve one more stop: on a route, or on a new one. `penalty` is the price of a km of excess."""

import math

from lmd_core.solvers.arrays import NOWHERE, SLACK, Need, Record, Tours, depot_of, place_at
from lmd_core.solvers.constraints.breaks import rest_for
from lmd_core.solvers.constraints.duration import added_overtime, excess_km, minutes_by_way_of
from lmd_core.solvers.constraints.hours import call_at, closing, service_of
from lmd_core.solvers.constraints.length import added_excess, trip_excess
from lmd_core.solvers.constraints.load import holds
from lmd_core.solvers.constraints.splits import direct_trips
from lmd_core.solvers.constraints.traffic import after, leg
from lmd_core.solvers.constraints.vehicles import cheapest_type, type_for
from lmd_core.solvers.jit.kernel import helper, inline
from lmd_core.solvers.rng import uniform
from lmd_core.solvers.routes.measure import out_and_back

# Overlooking a position now and then keeps greedy insertion from rebuilding what was just removed.
BLINK = 0.01

# The price, the position, whether the stop gets a trip of its own, and the route's type from then on.
Insertion = tuple[float, int, bool, int]


@inline
def may_have_room(tours: Tours, rules: Record, route: Record, need: Need) -> bool:
    """A quick test, to spare most routes the pricing."""
    if route.size == 0 or route.locked:
        return False
    if rules is None:
        return route.load + need[0] <= tours.fleet.capacity
    return route.left_out == 0 and (route.lightest + need[0] <= tours.fleet.capacity or route.trips < rules.most_trips)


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
    route, best = tours.routes[number], (least - base, NOWHERE, False, NOWHERE)
    if route.lightest + need[0] <= tours.fleet.capacity and stop < depot_of(tours):
        best = _best_in_trips(tours, number, stop, need, best, penalty, rng)
    if route.trips < rules.most_trips and best[0] >= 0:
        best = _best_new_trip(tours, number, stop, need, best, penalty, rng)
    return best[0] + base, best[1], best[2], best[3]


@inline
def new_route_price(
    tours: Tours, rules: Record, home: int, stop: int, need: Need, least: float, penalty: float
) -> tuple[int, float]:
    """A free type for a route to this stop alone, and the price. It may give NOWHERE if that is not under `least`."""
    if rules is None:
        return 0, own_route_price(tours, home, stop, penalty)
    place = tours.nodes[stop].place
    km = tours.km[home, place] + tours.km[place, home]
    vehicle_type, price = cheapest_type(tours, NOWHERE, need, 1, km, 0.0, penalty)
    if price >= least:
        return NOWHERE, math.inf
    late, duration, _ = out_and_back(tours, home, stop, service_of(tours, stop))
    if rules.limits_duration:
        vehicle_type, price = cheapest_type(tours, NOWHERE, need, 1, km, duration, penalty)
    price += penalty * (trip_excess(tours.fleet, km) + late * tours.fleet.km_per_minute)
    if rules.favoured_type != NOWHERE:
        favoured = tours.types[rules.favoured_type]
        if favoured.used < favoured.count and holds(favoured, need):
            vehicle_type = rules.favoured_type
    return vehicle_type, price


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


@inline
def _best_in_trips(
    tours: Tours, number: int, stop: int, need: Need, best: Insertion, penalty: float, rng: Record
) -> Insertion:
    route, stops, gaps, place = tours.routes[number], tours.stops[number], tours.gaps[number], tours.nodes[stop].place
    into, out_of, closes = tours.km_in[place], tours.km[place], closing(tours, place)
    vehicle_type, change, before, begins_trip = NOWHERE, 0.0, route.home, True
    for position in range(route.size + 1):
        gap, target = gaps[position], place_at(tours, route, stops, position)
        if (gap.leave - closes) * tours.fleet.km_per_minute * penalty > max(best[0], 0.0):
            break
        if begins_trip:
            load = gap.boxes + need[0], gap.kg + need[1], gap.desi + need[2]
            vehicle_type, change = type_for(tours, route, load, route.trips, penalty)
        if vehicle_type != NOWHERE:
            vehicle, extra = tours.types[vehicle_type], into[before] + out_of[target] - tours.km[before, target]
            price = change + extra * vehicle.rate
            if price < best[0] and uniform(rng) >= BLINK:
                late = added_lateness(tours, number, position, stop, False, vehicle)
                price += penalty * (
                    added_excess(tours, route, vehicle, gap.km, extra) + late * tours.fleet.km_per_minute
                )
                if price < best[0]:
                    best = price, position, False, vehicle_type
        before, begins_trip = target, position < route.size and stops[position] == depot_of(tours)
    return best


@helper
def _best_new_trip(
    tours: Tours, number: int, stop: int, need: Need, best: Insertion, penalty: float, rng: Record
) -> Insertion:
    """Before, between or after the van's trips."""
    route, stops, place = tours.routes[number], tours.stops[number], tours.nodes[stop].place
    vehicle_type, change = type_for(tours, route, need, route.trips + 1, penalty)
    vehicle, extra = tours.types[vehicle_type], tours.km[route.home, place] + tours.km[place, route.home]
    if vehicle_type == NOWHERE or change + extra * vehicle.rate >= best[0]:
        return best
    for position in range(route.size + 1):
        if position == 0 or position == route.size or stops[position - 1] == depot_of(tours):
            price = change + extra * vehicle.rate * (1 + 1e-9 * uniform(rng))  # to break ties at random
            late = added_lateness(tours, number, position, stop, True, vehicle)
            price += penalty * (added_excess(tours, route, vehicle, 0.0, extra) + late * tours.fleet.km_per_minute)
            if price < best[0]:
                best = price, position, True, vehicle_type
    return best


@helper
def added_lateness(tours: Tours, number: int, position: int, stop: int, new_trip: bool, vehicle: Record) -> float:
    """The minutes by which the route would be later than it may be, or longer, beyond what it is now."""
    route, stops, gap = tours.routes[number], tours.stops[number], tours.gaps[number, position]
    here, place, reload = place_at(tours, route, stops, position - 1), tours.nodes[stop].place, tours.rules.turnaround
    time, late, busy, service = gap.leave, 0.0, 0.0, service_of(tours, stop)
    if new_trip and position == route.size:  # home to reload, and out again
        time, late = call_at(tours, route.home, gap.arrival)
        time, here, busy = time + reload, route.home, gap.arrival - gap.leave + reload
    arrival = after(tours, time, leg(tours, here, place))
    if position == 0:
        arrival += rest_for(tours, arrival - time)
    start, missed = call_at(tours, place, arrival)
    busy_before, late, here = busy + arrival - time, late + missed, place
    time, busy = start + service, busy_before + service
    if new_trip and position < route.size:  # home to reload for the trip that follows
        arrival = after(tours, time, leg(tours, here, route.home))
        start, missed = call_at(tours, route.home, arrival)
        late, busy, time, here = late + missed, busy + arrival - time + reload, start + reload, route.home
    arrival = after(tours, time, leg(tours, here, place_at(tours, route, stops, position))) + gap.rest
    busy += arrival - time
    late += max(0.0, arrival - gap.latest - SLACK) - max(0.0, gap.arrival - gap.latest - SLACK)
    if not tours.rules.limits_duration:
        return late
    extra = busy - (gap.arrival - gap.leave)
    rest = rest_for(tours, route.driven + extra - service)
    back = route.back + max(0.0, arrival + rest - gap.arrival - gap.wait)
    leaves = min(route.latest, closing(tours, place) - gap.busy - busy_before, gap.latest - gap.busy - busy)
    minutes = max(route.busy + (extra + rest), back - leaves)
    return late + added_overtime(tours, route, vehicle, minutes, route.trips == 1 and not new_trip)
