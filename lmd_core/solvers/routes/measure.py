"""Works out a route's figures. With rules, also the times of its gaps, by which insertions are priced."""

from lmd_core.solvers.arrays import ANY, NEVER, Array, Record, Table, Tours, depot_of, is_passed_by, place_at
from lmd_core.solvers.constraints.breaks import drive
from lmd_core.solvers.constraints.duration import departure_for, excess_km, minutes_to, overtime
from lmd_core.solvers.constraints.hours import call_at, first_departure, last_start, service_of
from lmd_core.solvers.constraints.length import beyond, trip_excess
from lmd_core.solvers.constraints.load import overload
from lmd_core.solvers.constraints.splits import direct_trips, ordinary_load, split
from lmd_core.solvers.constraints.traffic import after, leg
from lmd_core.solvers.constraints.vehicles import day_cost, left_out_type
from lmd_core.solvers.jit.kernel import helper, inline

# In place of a route's number, for one that is not part of the plan.
ON_TRIAL = -1


@inline
def measure(tours: Tours, rules: Record, route: Record, stops: Array, number: int) -> None:
    """Fill in a route's figures from its home, type and stops."""
    if rules is None:
        _measure_plain(tours, route, stops)
    else:
        _measure_with_rules(tours, route, stops, tours.gaps[number])


@inline
def _measure_plain(tours: Tours, route: Record, stops: Array) -> None:
    """One pass of plain sums. A stop with no boxes is passed by."""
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
        minutes += leg(tours, here, route.home) if fleet.timed else 0.0
        cost += km * fleet.rate + fleet.route_cost
    route.km, route.minutes, route.load, route.boxes = km, minutes, load, total
    route.cost, route.excess = cost, excess + excess_km(fleet, km, minutes)
    route.overload = max(0, load - fleet.capacity)


@helper
def _measure_with_rules(tours: Tours, route: Record, stops: Array, gaps: Table) -> None:
    route.km = route.minutes = route.cost = route.excess = route.busy = route.back = route.driven = 0.0
    route.load = route.boxes = route.kg = route.desi = route.all_kg = route.all_desi = route.overload = 0
    route.trips, route.directs, route.left_out, route.lightest, route.latest = 0, 0, 0, tours.fleet.capacity, NEVER
    if route.size == 0:
        return
    if route.vehicle_type == left_out_type(tours):
        route.left_out = tours.boxes[stops[0]]
        return
    vehicle = tours.types[route.vehicle_type]
    late = _forwards(tours, route, stops, gaps)
    _backwards(tours, route, stops, gaps)
    if tours.fleet.by_truck:
        _note_handovers(tours, route, stops, gaps)
    if route.boxes == 0:
        return
    if tours.rules.limits_duration:
        late += overtime(tours, route, stops, gaps)
    route.cost += day_cost(vehicle, route.km)
    route.overload += max(0, route.trips - vehicle.trips) * route.lightest
    route.excess += beyond(route.km, vehicle.max_km) + late * tours.fleet.km_per_minute


@inline
def _forwards(tours: Tours, route: Record, stops: Array, gaps: Table) -> float:
    """The earliest times, and each trip's km and load. Returns the minutes late."""
    here, time, depot = route.home, first_departure(tours, route.home), depot_of(tours)
    late = km = 0.0
    boxes = kg = desi = 0
    for position in range(route.size + 1):
        gap = gaps[position]
        gap.leave, gap.busy, gap.arrival, gap.start, gap.rest = time, route.busy, time, time, 0.0
        if is_passed_by(tours, route, stops, position):
            continue
        place, stop = place_at(tours, route, stops, position), stops[position] if position < route.size else depot
        gap.arrival, route.driven, gap.rest = drive(tours, time, leg(tours, here, place), route.driven)
        km, here = km + tours.km[here, place], place
        route.busy += gap.arrival - time
        if position < route.size:
            gap.start, missed = call_at(tours, place, gap.arrival)
            time, late = gap.start + service_of(tours, stop), late + missed
            route.busy += service_of(tours, stop)
        if stop != depot:
            need, directs, direct_type = split(tours, stop)
            boxes, kg, desi = boxes + need[0], kg + need[1], desi + need[2]
            route.boxes += tours.boxes[stop]
            if directs:
                _add_direct_trips(tours, route, stop, directs, direct_type)
        else:
            gap.km, gap.boxes, gap.kg, gap.desi = km, boxes, kg, desi
            _end_trip(tours, route, gap)
            if position and stops[position - 1] > depot:  # no other stop may join a direct trip
                gap.boxes = ANY
            km, boxes, kg, desi = 0.0, 0, 0, 0
    route.back = gaps[route.size].start = gaps[route.size].arrival
    return late + beyond(route.back, tours.rules.day_end)


@inline
def _end_trip(tours: Tours, route: Record, trip: Record) -> None:
    route.km, route.trips, route.lightest = route.km + trip.km, route.trips + 1, min(route.lightest, trip.boxes)
    route.load, route.kg, route.desi = max(route.load, trip.boxes), max(route.kg, trip.kg), max(route.desi, trip.desi)
    route.all_kg, route.all_desi = route.all_kg + trip.kg, route.all_desi + trip.desi
    route.overload += overload(tours, tours.types[route.vehicle_type], (trip.boxes, trip.kg, trip.desi))
    route.excess += trip_excess(tours.fleet, trip.km)


@inline
def _backwards(tours: Tours, route: Record, stops: Array, gaps: Table) -> None:
    """The latest times. Each gap also gets the figures of its trip."""
    time, there, wait, trip = tours.rules.day_end, route.home, 0.0, route.size
    gaps[route.size].latest, gaps[route.size].wait = time, 0.0
    rest = gaps[route.size].rest
    for position in range(route.size - 1, -1, -1):
        gap, place = gaps[position], place_at(tours, route, stops, position)
        if not is_passed_by(tours, route, stops, position):
            leave = after(tours, time - rest, -leg(tours, place, there))
            time, there, rest = last_start(tours, place, leave - service_of(tours, stops[position])), place, gap.rest
            wait += max(0.0, gap.start - gap.arrival)
        gap.latest, gap.wait = time, wait
        trip = position if stops[position] == depot_of(tours) else trip
        gap.km, gap.boxes, gap.kg, gap.desi = gaps[trip].km, gaps[trip].boxes, gaps[trip].kg, gaps[trip].desi
    route.latest = min(route.latest, after(tours, time - rest, -leg(tours, route.home, there)))


@inline
def _note_handovers(trucks: Tours, route: Record, stops: Array, gaps: Table) -> None:
    """An L-CDP that also has direct trucks waits for those too."""
    for position in range(route.size):
        hub = stops[position]
        node, boxes = trucks.nodes[hub], trucks.boxes[hub]
        handed = gaps[position].start + trucks.rules.turnaround if boxes else node.soonest
        if node.direct_boxes or (route.directs and split(trucks, hub)[1]):
            handed = max(handed, node.soonest)
        trucks.hubs[hub].handed = handed


@helper
def out_and_back(tours: Tours, home: int, stop: int, service: float) -> tuple[float, float, float]:
    """For a trip to one stop: the minutes late, its duration, and its last departure."""
    rules, place, time = tours.rules, tours.nodes[stop].place, first_departure(tours, home)
    there, home_again = leg(tours, home, place), leg(tours, place, home)
    arrival, driven, rest = drive(tours, time, there, 0.0)
    start, late = call_at(tours, place, arrival)
    back = drive(tours, start + service, home_again, driven)[0]
    unsure = rules.has_traffic and rules.break_after < NEVER  # a later start could add a break
    duration = back - (time if unsure else departure_for(tours, home, there, start - rest))
    latest = after(tours, last_start(tours, place, after(tours, rules.day_end, -home_again) - service), -there)
    return late + beyond(back, rules.day_end) + beyond(duration, tours.fleet.max_minutes), duration, latest


@helper
def _add_direct_trips(tours: Tours, route: Record, stop: int, trips: int, vehicle_type: int) -> None:
    vehicle, km = tours.types[vehicle_type], tours.km[route.home, stop] + tours.km[stop, route.home]
    late, duration, latest = out_and_back(tours, route.home, stop, service_of(tours, tours.nodes[stop].next_part))
    late += beyond(duration, vehicle.max_minutes)
    route.cost += trips * day_cost(vehicle, km)
    route.excess += max(0.0, km - min(vehicle.max_km, tours.fleet.max_km)) + late * tours.fleet.km_per_minute
    route.directs, route.direct_type, route.latest = route.directs + trips, vehicle_type, min(route.latest, latest)
