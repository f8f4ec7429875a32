"""The routes of one level, vans or trucks, with running sums and an undo journal."""

from typing import NamedTuple

import numpy as np

from lmd_core.solvers.duration import excess_km, minutes_by_way_of, minutes_home, minutes_to
from lmd_core.solvers.kernel import Array, Record, Table, fields, helper, inline, kernel, record
from lmd_core.solvers.load import full_trips, ordinary_load

NOWHERE = -1

# `pace` turns the entries of the minutes matrix into minutes. `max_km` is always finite, and an
# unreachable pair is a leg longer than it, so one test covers both.
FLEET = fields(
    capacity=np.int64, rate=float, route_cost=float, max_km=float,
    timed=bool, max_minutes=float, pace=float, stop_minutes=float, km_per_minute=float,
)  # fmt: skip
# `load` rides the vehicle; `boxes` adds the full direct trips. `excess` is km over the route limits.
ROUTE = fields(
    home=np.uint32, size=np.int32, load=np.int64, boxes=np.int64, km=float, minutes=float, cost=float, excess=float,
    remembered=bool, old_home=np.uint32, old_size=np.int32,
)  # fmt: skip
# `slots` bounds the route numbers in use; `changed` counts the journal's entries.
SUMS = fields(cost=float, excess=float, too_long=np.int64, overload=np.int64, slots=np.int64, changed=np.int64)


class Tours(NamedTuple):
    km: Array
    km_in: Array  # the transpose, so that legs into a stop lie side by side
    minutes: Array
    fleet: Record
    boxes: Array  # what each stop needs
    stops: Array  # [route, position]
    routes: Table
    route_of: Array
    sums: Record
    journal: Array
    old_stops: Array


def new_tours(km: Array, km_in: Array, minutes: Array, fleet: Record, boxes: Array, slots: int, longest: int) -> Tours:
    shape = (slots, longest)
    return Tours(
        km, km_in, minutes, fleet, boxes, np.zeros(shape, np.uint32), np.zeros(slots, ROUTE),
        np.full(len(km), NOWHERE, np.int32), record(SUMS), np.zeros(slots, np.uint32), np.zeros(shape, np.uint32),
    )  # fmt: skip


def read_routes(tours: Tours) -> list[tuple[int, list[int]]]:
    """Each route in use, as its home and its stops."""
    sizes = tours.routes["size"][: tours.sums["slots"]]
    return [(int(tours.routes["home"][r]), tours.stops[r, : sizes[r]].tolist()) for r in np.flatnonzero(sizes)]


@inline
def direct_trips(tours: Tours, home: int, stop: int, boxes: int) -> tuple[float, float]:
    """The cost and the excess of the full direct trips that `boxes` need."""
    fleet = tours.fleet
    if boxes <= fleet.capacity:
        return 0.0, 0.0
    km = tours.km[home, stop] + tours.km[stop, home]
    excess = excess_km(fleet, km, minutes_by_way_of(tours, home, stop, home, False))
    return full_trips(fleet, boxes) * (km * fleet.rate + fleet.route_cost), excess


@inline
def measure(tours: Tours, route: Record, stops: Array) -> None:
    """Fill in a route's figures from its home and stops. A stop with no boxes is passed by."""
    fleet, here = tours.fleet, route.home
    km = minutes = cost = excess = 0.0
    load = total = 0
    for position in range(route.size):
        stop = stops[position]
        boxes = tours.boxes[stop]
        if boxes == 0:
            continue
        km += tours.km[here, stop]
        minutes += minutes_to(tours, here, stop)
        total += boxes
        if boxes > fleet.capacity:
            trips_cost, trips_excess = direct_trips(tours, route.home, stop, boxes)
            cost, excess, boxes = cost + trips_cost, excess + trips_excess, ordinary_load(fleet, boxes)
        load += boxes
        here = stop
    if total:
        km += tours.km[here, route.home]
        minutes += minutes_home(tours, here, route.home)
        cost += km * fleet.rate + fleet.route_cost
    route.km, route.minutes, route.load, route.boxes = km, minutes, load, total
    route.cost, route.excess = cost, excess + excess_km(fleet, km, minutes)


@inline
def tally(tours: Tours, route: Record, sign: int) -> None:
    """Add a route to the sums, or take it out."""
    sums = tours.sums
    sums.cost += sign * route.cost
    sums.excess += sign * route.excess
    sums.too_long += sign * (route.excess > 0)
    sums.overload += sign * max(0, route.load - tours.fleet.capacity)


@inline
def refresh(tours: Tours, number: int) -> None:
    route = tours.routes[number]
    tally(tours, route, -1)
    measure(tours, route, tours.stops[number])
    tally(tours, route, 1)


@helper
def recount(tours: Tours) -> None:
    """Add the sums up afresh, since running sums gather rounding errors."""
    sums = tours.sums
    sums.cost = sums.excess = 0.0
    sums.too_long = sums.overload = 0
    while sums.slots and tours.routes[sums.slots - 1].size == 0:
        sums.slots -= 1
    for number in range(sums.slots):
        tally(tours, tours.routes[number], 1)


@inline
def note_more(tours: Tours, route: Record) -> None:
    """A day's routes have more to remember."""


@inline
def remember(tours: Tours, number: int) -> None:
    """Note a route before its first change, for `roll_back`."""
    route = tours.routes[number]
    if not route.remembered:
        route.remembered, route.old_home, route.old_size = True, route.home, route.size
        note_more(tours, route)
        for position in range(route.size):
            tours.old_stops[number, position] = tours.stops[number, position]
        tours.journal[tours.sums.changed] = number
        tours.sums.changed += 1


@inline
def commit(tours: Tours) -> None:
    for entry in range(tours.sums.changed):
        tours.routes[tours.journal[entry]].remembered = False
    tours.sums.changed = 0


@inline
def roll_back(tours: Tours) -> None:
    for entry in range(tours.sums.changed):
        number = tours.journal[entry]
        route = tours.routes[number]
        route.home, route.size = route.old_home, route.old_size
        for position in range(route.size):
            stop = tours.old_stops[number, position]
            tours.stops[number, position], tours.route_of[stop] = stop, number
        refresh(tours, number)
    commit(tours)


@inline
def start_route(tours: Tours, home: int) -> int:
    """An empty route from `home`."""
    number = 0
    while number < tours.sums.slots and tours.routes[number].size:
        number += 1
    tours.sums.slots = max(tours.sums.slots, number + 1)
    remember(tours, number)
    tours.routes[number].home = home
    return number


@inline
def insert(tours: Tours, number: int, position: int, stop: int) -> None:
    remember(tours, number)
    route, stops = tours.routes[number], tours.stops[number]
    for later in range(route.size, position, -1):
        stops[later] = stops[later - 1]
    stops[position], tours.route_of[stop] = stop, number
    route.size += 1
    refresh(tours, number)


@inline
def position_of(tours: Tours, stop: int) -> int:
    stops, position = tours.stops[tours.route_of[stop]], 0
    while stops[position] != stop:
        position += 1
    return position


@inline
def close_gaps(tours: Tours, number: int) -> None:
    """Drop from a route the stops whose `route_of` no longer points to it."""
    remember(tours, number)
    route, stops, size = tours.routes[number], tours.stops[number], 0
    for position in range(route.size):
        stops[size] = stops[position]
        size += tours.route_of[stops[position]] == number
    route.size = size
    refresh(tours, number)


@helper
def remove(tours: Tours, stop: int) -> None:
    number = tours.route_of[stop]
    tours.route_of[stop] = NOWHERE
    close_gaps(tours, number)


@helper
def write_route(tours: Tours, number: int, stops: Array, size: int) -> None:
    """Overwrite a route, outside the journal."""
    for position in range(size):
        tours.stops[number, position], tours.route_of[stops[position]] = stops[position], number
    tours.routes[number].size = size
    refresh(tours, number)


@kernel
def add_route(tours: Tours, home: int, stops: Array) -> None:
    write_route(tours, start_route(tours, home), stops, len(stops))
    commit(tours)


@inline
def empty_route(tours: Tours, number: int) -> None:
    tours.routes[number].size = 0
    measure(tours, tours.routes[number], tours.stops[number])


@kernel
def clear(tours: Tours) -> None:
    tours.route_of[:] = NOWHERE
    for number in range(tours.sums.slots):
        empty_route(tours, number)
    commit(tours)
    recount(tours)


@helper
def copy_tours(source: Tours, target: Tours) -> None:
    """Both must have an empty journal."""
    for number in range(max(source.sums.slots, target.sums.slots)):
        target.routes[number] = source.routes[number]
        for position in range(source.routes[number].size):
            target.stops[number, position] = source.stops[number, position]
    for stop in range(len(source.route_of)):
        target.route_of[stop], target.boxes[stop] = source.route_of[stop], source.boxes[stop]
    target.sums.slots = source.sums.slots
    recount(target)
