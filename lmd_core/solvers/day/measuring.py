"""Works out a route's figures, and the earliest and latest times of its gaps, by which insertions are checked."""

from lmd_core.solvers.day.loads import boxes_over, day_cost, ordinary_need
from lmd_core.solvers.day.tables import NEVER, DayTours, depot_of, left_kind, place_at
from lmd_core.solvers.day.timing import SLACK, after, beyond, call_at, last_start, leg, with_breaks
from lmd_core.solvers.kernel import Array, Record, Table, helper, inline


@inline
def service_of(tours: DayTours, stop: int) -> float:
    return tours.clock.pause if tours.clock.trucks or stop == depot_of(tours) else tours.calls[stop].service


@inline
def sets_out(tours: DayTours, home: int) -> float:
    return tours.clock.departure if tours.clock.trucks else tours.hubs[home].ready


@inline
def _passed_by(tours: DayTours, route: Record, stops: Array, position: int) -> bool:
    """An L-CDP with no boxes gets no call."""
    return tours.clock.trucks and position < route.size and tours.boxes[stops[position]] == 0


@helper
def measure_day(tours: DayTours, route: Record, stops: Array, gaps: Table) -> None:
    route.km = route.minutes = route.cost = route.excess = route.busy = route.back = route.wheel = 0.0
    route.load = route.boxes = route.kg = route.desi = route.all_kg = route.all_desi = route.over = route.left = 0
    route.trips, route.directs, route.lightest, route.latest = 0, 0, tours.clock.largest, NEVER
    if route.size == 0:
        return
    if route.kind == left_kind(tours):
        route.left = tours.boxes[stops[0]]
        return
    kind = tours.kinds[route.kind]
    late = _forwards(tours, route, stops, gaps)
    _backwards(tours, route, stops, gaps)
    if route.boxes == 0:
        return
    if tours.clock.durations:
        late += _overtime(tours, route, stops, gaps)
    route.cost += day_cost(kind, route.km)
    route.over += max(0, route.trips - kind.trips) * route.lightest
    route.excess += beyond(route.km, kind.max_km) + late * tours.fleet.km_per_minute


@inline
def _forwards(tours: DayTours, route: Record, stops: Array, gaps: Table) -> float:
    """Leaving at once. Returns the minutes late."""
    clock, here, time = tours.clock, route.home, sets_out(tours, route.home)
    late = km = 0.0
    boxes = kg = desi = 0
    for position in range(route.size + 1):
        gap = gaps[position]
        gap.leave, gap.busy, gap.arrival, gap.start, gap.rest = time, route.busy, time, time, 0.0
        if _passed_by(tours, route, stops, position):
            continue
        place, stop = (
            place_at(tours, route, stops, position),
            stops[position] if position < route.size else depot_of(tours),
        )
        gap.arrival, route.wheel, gap.rest = with_breaks(tours, time, leg(tours, here, place), route.wheel)
        km, here = km + tours.km[here, place], place
        route.busy += gap.arrival - time
        if position < route.size:
            gap.start, missed = call_at(tours, place, gap.arrival)
            time, late = gap.start + service_of(tours, stop), late + missed
            route.busy += service_of(tours, stop)
        if stop != depot_of(tours):
            need = ordinary_need(tours, stop)
            boxes, kg, desi = boxes + need[0], kg + need[1], desi + need[2]
            route.boxes += tours.boxes[stop]
            if need[3]:
                _add_directs(tours, route, stop, need[3], need[4])
        else:
            gap.km, gap.boxes, gap.kg, gap.desi = km, boxes, kg, desi
            _end_trip(tours, route, gap)
            km, boxes, kg, desi = 0.0, 0, 0, 0
    route.back = gaps[route.size].start = gaps[route.size].arrival
    return late + beyond(route.back, clock.day_end)


@inline
def _end_trip(tours: DayTours, route: Record, trip: Record) -> None:
    route.km, route.trips, route.lightest = route.km + trip.km, route.trips + 1, min(route.lightest, trip.boxes)
    route.load, route.kg, route.desi = max(route.load, trip.boxes), max(route.kg, trip.kg), max(route.desi, trip.desi)
    route.all_kg, route.all_desi = route.all_kg + trip.kg, route.all_desi + trip.desi
    route.over += boxes_over(tours, tours.kinds[route.kind], trip.boxes, trip.kg, trip.desi)
    route.excess += max(0.0, trip.km - tours.fleet.max_km)


@inline
def _backwards(tours: DayTours, route: Record, stops: Array, gaps: Table) -> None:
    time, there, wait, trip = tours.clock.day_end, route.home, 0.0, route.size
    gaps[route.size].latest, gaps[route.size].wait = time, 0.0
    rest = gaps[route.size].rest
    for position in range(route.size - 1, -1, -1):
        gap, place = gaps[position], place_at(tours, route, stops, position)
        if not _passed_by(tours, route, stops, position):
            leave = after(tours, time - rest, -leg(tours, place, there))
            time, there, rest = last_start(tours, place, leave - service_of(tours, stops[position])), place, gap.rest
            wait += max(0.0, gap.start - gap.arrival)
        gap.latest, gap.wait = time, wait
        trip = position if stops[position] == depot_of(tours) else trip
        gap.km, gap.boxes, gap.kg, gap.desi = gaps[trip].km, gaps[trip].boxes, gaps[trip].kg, gaps[trip].desi
    route.latest = min(route.latest, after(tours, time - rest, -leg(tours, route.home, there)))


@helper
def _overtime(tours: DayTours, route: Record, stops: Array, gaps: Table) -> float:
    """The minutes over the limits on hours, which count from the last departure that ends the day no later."""
    kind, most = tours.kinds[route.kind], tours.fleet.max_minutes
    if tours.clock.trucks:
        route.minutes = route.back - _truck_departure(tours, route, stops, gaps)
        return beyond(route.minutes, min(most, kind.max_minutes))
    time, there, over, end = route.back, route.home, 0.0, route.size
    for position in range(route.size - 1, -2, -1):
        place = place_at(tours, route, stops, position)
        time, there = after(tours, time, -leg(tours, place, there)), place
        if position < 0 or stops[position] == depot_of(tours):
            if most < NEVER:
                over += beyond(_back_from(tours, route, stops, position + 1, end, time) - time, most)
            end = position
        if position >= 0:
            time = last_start(tours, place, time - service_of(tours, stops[position]))
    route.minutes = route.back - time
    return over + beyond(route.minutes, kind.max_minutes)


@inline
def _back_from(tours: DayTours, route: Record, stops: Array, first: int, end: int, time: float) -> float:
    here = route.home
    for position in range(first, end):
        place = place_at(tours, route, stops, position)
        time = call_at(tours, place, after(tours, time, leg(tours, here, place)) - SLACK / 2)[0]
        time, here = time + service_of(tours, stops[position]), place
    return after(tours, time, leg(tours, here, route.home)) - SLACK / 2


@inline
def _truck_departure(tours: DayTours, route: Record, stops: Array, gaps: Table) -> float:
    """To reach the first door as it opens, if that delays no handover. Leaving even later might delay a van."""
    first = 0
    while _passed_by(tours, route, stops, first):
        first += 1
    usual, gap = tours.clock.departure, gaps[first]
    departure = max(usual, after(tours, gap.start - gap.rest, -leg(tours, route.home, stops[first])))
    time, here, wheel = departure, route.home, 0.0
    for position in range(first, route.size + 1 if tours.clock.traffic and departure > usual else 0):
        if not _passed_by(tours, route, stops, position):
            place = place_at(tours, route, stops, position)
            time, wheel, _ = with_breaks(tours, time, leg(tours, here, place), wheel)
            if time > gaps[position].start + SLACK / 2:
                return usual
            time, here = gaps[position].start + tours.clock.pause, place
    return departure


@helper
def out_and_back(tours: DayTours, home: int, stop: int, service: float) -> tuple[float, float, float, float]:
    """For a trip to one stop: the minutes late, its duration, the end of its call, and its last departure."""
    clock, place, time = tours.clock, tours.calls[stop].place, sets_out(tours, home)
    there, home_again = leg(tours, home, place), leg(tours, place, home)
    arrival, wheel, rest = with_breaks(tours, time, there, 0.0)
    start, late = call_at(tours, place, arrival)
    back = with_breaks(tours, start + service, home_again, wheel)[0]
    unsure = clock.traffic and clock.stint < NEVER  # a later start could add a break
    duration = back - (time if unsure else after(tours, start - rest, -there))
    latest = after(tours, last_start(tours, place, after(tours, clock.day_end, -home_again) - service), -there)
    return (
        late + beyond(back, clock.day_end) + beyond(duration, tours.fleet.max_minutes),
        duration,
        start + service,
        latest,
    )


@helper
def _add_directs(tours: DayTours, route: Record, stop: int, trips: int, number: int) -> None:
    """Each has a vehicle of its own. Only the ants' vans have such, and the trucks."""
    kind, km = tours.kinds[number], tours.km[route.home, stop] + tours.km[stop, route.home]
    service = tours.clock.pause if tours.clock.trucks else tours.calls[tours.calls[stop].twin].service
    late, duration, _, latest = out_and_back(tours, route.home, stop, service)
    late += beyond(duration, kind.max_minutes)
    route.cost += trips * day_cost(kind, km)
    route.excess += max(0.0, km - min(kind.max_km, tours.fleet.max_km)) + late * tours.fleet.km_per_minute
    route.directs, route.direct_kind, route.latest = route.directs + trips, number, min(route.latest, latest)
