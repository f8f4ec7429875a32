"""Limits on the hours that a trip, or a vehicle's day, may take.

Without a clock a route's minutes are a plain sum. With one, they count from the last departure that ends it no later.
"""

from lmd_core.solvers.arrays import NEVER, SLACK, Array, Record, Table, Tours, depot_of, is_passed_by, place_at
from lmd_core.solvers.constraints.breaks import drive
from lmd_core.solvers.constraints.hours import call_at, last_start, service_of
from lmd_core.solvers.constraints.length import beyond, trip_excess
from lmd_core.solvers.constraints.open_routes import last_place, next_place
from lmd_core.solvers.constraints.traffic import after, leg
from lmd_core.solvers.constraints.van_breaks import leg_begins, leg_ends
from lmd_core.solvers.jit.kernel import helper, inline


@inline
def minutes_to(tours: Tours, origin: int, stop: int) -> float:
    """From leaving `origin` until leaving `stop`. Like the next, 0 where no limit needs it."""
    return leg(tours, origin, stop) + tours.fleet.stop_minutes if tours.fleet.timed else 0.0


@inline
def minutes_by_way_of(tours: Tours, origin: int, stop: int, target: int, replacing_leg: bool) -> float:
    """From `origin` to `target` with a call at `stop`; if `replacing_leg`, less the leg that went straight there."""
    fleet, minutes = tours.fleet, tours.minutes
    if not fleet.timed:
        return 0.0
    driving = minutes[origin, stop] + minutes[stop, target] - (minutes[origin, target] if replacing_leg else 0.0)
    return driving * fleet.pace + fleet.stop_minutes


@inline
def excess_km(fleet: Record, km: float, minutes: float) -> float:
    """By how much a trip is too long, with minutes counted as the km that they would cover."""
    excess = trip_excess(fleet, km)
    if fleet.timed:
        excess += max(0.0, minutes - fleet.max_minutes) * fleet.km_per_minute
    return excess


@helper
def overtime(tours: Tours, route: Record, stops: Array, gaps: Table) -> float:
    """Under a clock: set the route's minutes, and return those over its limits."""
    vehicle, most = tours.types[route.vehicle_type], tours.fleet.max_minutes
    if tours.fleet.by_truck:
        route.minutes = route.back - _truck_departure(tours, route, stops, gaps)
        return beyond(route.minutes, min(most, vehicle.max_minutes))
    time, there, over, end = route.back, last_place(tours, route, stops), 0.0, route.size
    for position in range(route.size - 1, -2, -1):
        place = place_at(tours, route, stops, position)
        time, there = leg_begins(tours, route, position + 1, time, leg(tours, place, there)), place
        if position < 0 or stops[position] == depot_of(tours):
            if most < NEVER:
                over += beyond(_back_from(tours, route, stops, position + 1, end, time) - time, most)
            end = position
        if position >= 0:
            service = service_of(tours, stops[position])
            time = last_start(tours, place, time - service, service)
    route.minutes = route.back - time
    return over + beyond(route.minutes, vehicle.max_minutes)


@inline
def _back_from(tours: Tours, route: Record, stops: Array, first: int, end: int, time: float) -> float:
    here = route.home
    for position in range(first, end):
        place, service = place_at(tours, route, stops, position), service_of(tours, stops[position])
        arrival = leg_ends(tours, route, position, time, leg(tours, here, place))
        time, here = call_at(tours, place, arrival - SLACK / 2, service)[0] + service, place
    return leg_ends(tours, route, end, time, leg(tours, here, next_place(tours, route, stops, end, here))) - SLACK / 2


@inline
def departure_for(tours: Tours, home: int, minutes: float, arrival: float) -> float:
    """The last one that gets there in time. A truck leaves only while the depot is open."""
    time = after(tours, arrival, -minutes)
    return last_start(tours, home, time, 0.0) if tours.fleet.by_truck else time


@inline
def _truck_departure(tours: Tours, route: Record, stops: Array, gaps: Table) -> float:
    """To reach the first door as it opens, if that delays no handover. Leaving even later might delay a van."""
    first = 0
    while is_passed_by(tours, route, stops, first):
        first += 1
    usual, gap = gaps[0].leave, gaps[first]
    departure = max(usual, departure_for(tours, route.home, leg(tours, route.home, stops[first]), gap.start - gap.rest))
    time, here, driven = departure, route.home, 0.0
    for position in range(first, route.size + 1 if tours.rules.has_traffic and departure > usual else 0):
        if not is_passed_by(tours, route, stops, position):
            place = place_at(tours, route, stops, position)
            time, driven, _ = drive(tours, time, leg(tours, here, place), driven)
            if time > gaps[position].start + SLACK / 2:
                return usual
            time, here = gaps[position].start + tours.rules.turnaround, place
    return departure


@inline
def added_overtime(tours: Tours, route: Record, vehicle: Record, minutes: float, one_trip: bool) -> float:
    """When the route comes to take so many minutes."""
    most = min(vehicle.max_minutes, tours.fleet.max_minutes if one_trip else NEVER)
    return max(0.0, minutes - max(most, route.minutes) - SLACK)
