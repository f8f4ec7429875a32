"""The day's forms of the helpers in `tours`: types, reloads, and the sums for each L-CDP."""

from lmd_core.solvers import tours as plain
from lmd_core.solvers.day.loads import ordinary_need
from lmd_core.solvers.day.measuring import measure_day
from lmd_core.solvers.day.tables import DayTours, depot_of, left_kind
from lmd_core.solvers.kernel import Array, Record, helper, inline, instead_of
from lmd_core.solvers.load import added_overload
from lmd_core.solvers.tours import commit, remember, start_route


@instead_of(plain.measure)
def measure(tours: DayTours, route: Record, stops: Array) -> None:
    measure_day(tours, route, stops, tours.gaps[len(tours.gaps) - 1])


@inline
def _use(tours: DayTours, number: int, more: int) -> None:
    kind = tours.kinds[number]
    tours.sums.overload += added_overload(kind.used, more, kind.count) * kind.boxes
    kind.used += more


@helper
def count_in(tours: DayTours, route: Record, sign: int) -> None:
    """Add a route to the sums, or take it out. `counted_home` and `counted_kind` are those it was measured with."""
    sums = tours.sums
    sums.cost += sign * route.cost
    sums.excess += sign * route.excess
    sums.too_long += sign * (route.excess > 0)
    sums.overload += sign * route.over
    sums.left, sums.left_stops = sums.left + sign * route.left, sums.left_stops + sign * (route.left > 0)
    if route.boxes:
        _use(tours, route.counted_kind, sign)
        _use(tours, route.direct_kind, sign * route.directs)
        if not tours.clock.trucks:
            hub = tours.hubs[route.counted_home]
            hub.van_boxes += sign * route.boxes
            hub.van_kg, hub.van_desi = hub.van_kg + sign * route.all_kg, hub.van_desi + sign * route.all_desi


@helper
def refresh_day(tours: DayTours, number: int) -> None:
    route, stops, gaps = tours.routes[number], tours.stops[number], tours.gaps[number]
    count_in(tours, route, -1)
    measure_day(tours, route, stops, gaps)
    route.counted_home, route.counted_kind = route.home, route.kind
    count_in(tours, route, 1)
    for position in range(route.size if tours.clock.trucks else 0):
        stop = stops[position]
        handed = gaps[position].start + tours.clock.pause if tours.boxes[stop] else tours.calls[stop].soonest
        if route.directs and ordinary_need(tours, stop)[3]:
            handed = max(handed, tours.calls[stop].soonest)
        tours.hubs[stop].handed = handed


@instead_of(plain.refresh)
def refresh(tours: DayTours, number: int) -> None:
    refresh_day(tours, number)


@instead_of(plain.recount)
def recount(tours: DayTours) -> None:
    sums = tours.sums
    while sums.slots and tours.routes[sums.slots - 1].size == 0:
        sums.slots -= 1
    sums.cost = sums.excess = 0.0
    for number in range(sums.slots):  # only these two gather rounding errors
        sums.cost, sums.excess = sums.cost + tours.routes[number].cost, sums.excess + tours.routes[number].excess


@instead_of(plain.empty_route)
def empty_route(tours: DayTours, number: int) -> None:
    tours.routes[number].size = 0
    refresh_day(tours, number)


@instead_of(plain.note_more)
def note_more(tours: DayTours, route: Record) -> None:
    route.old_kind = route.kind


@instead_of(plain.roll_back)
def roll_back(tours: DayTours) -> None:
    """Afterwards `old_home` is the home that each route in the journal had meanwhile."""
    for entry in range(tours.sums.changed):
        number = tours.journal[entry]
        route = tours.routes[number]
        route.home, route.old_home, route.size, route.kind = route.old_home, route.home, route.old_size, route.old_kind
        for position in range(route.size):
            stop = tours.old_stops[number, position]
            tours.stops[number, position], tours.route_of[stop] = stop, number
        refresh_day(tours, number)
    commit(tours)


@instead_of(plain.close_gaps)
def close_gaps(tours: DayTours, number: int) -> None:
    """A reload stays only between two stops."""
    remember(tours, number)
    route, stops, size, reload = tours.routes[number], tours.stops[number], 0, depot_of(tours)
    for position in range(route.size):
        stop = stops[position]
        stops[size] = stop
        size += (size > 0 and stops[size - 1] != reload) if stop == reload else tours.route_of[stop] == number
    route.size = size - (size > 0 and stops[size - 1] == reload)
    refresh_day(tours, number)


@instead_of(plain.copy_tours)
def copy_tours(source: DayTours, target: DayTours) -> None:
    for number in range(max(source.sums.slots, target.sums.slots)):
        target.routes[number] = source.routes[number]
        for position in range(source.routes[number].size):
            target.stops[number, position] = source.stops[number, position]
        for position in range(source.routes[number].size + 1):
            target.gaps[number, position] = source.gaps[number, position]
    for stop in range(len(source.route_of)):
        target.route_of[stop], target.boxes[stop] = source.route_of[stop], source.boxes[stop]
    for hub in range(len(source.hubs) if source.clock.trucks else 0):
        target.hubs[hub] = source.hubs[hub]
    for number in range(len(source.kinds)):
        target.kinds[number].used = source.kinds[number].used
    old, new = source.sums, target.sums
    new.cost, new.excess, new.too_long, new.overload = old.cost, old.excess, old.too_long, old.overload
    new.slots, new.left, new.left_stops = old.slots, old.left, old.left_stops


@inline
def new_route(tours: DayTours, home: int, kind: int) -> int:
    number = start_route(tours, home)
    tours.routes[number].kind = kind
    return number


@inline
def is_left(tours: DayTours, number: int) -> bool:
    return tours.routes[number].kind == left_kind(tours)


@inline
def set_kind(tours: DayTours, number: int, kind: int) -> None:
    remember(tours, number)
    tours.routes[number].kind = kind
    refresh_day(tours, number)
