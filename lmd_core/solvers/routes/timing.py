"""What one more stop does to a route's times, estimated from those of its gap. Measuring the route gives the truth."""

from lmd_core.solvers.arrays import SLACK, Record, Tours, place_at
from lmd_core.solvers.constraints.breaks import rest_for
from lmd_core.solvers.constraints.duration import added_overtime
from lmd_core.solvers.constraints.hours import call_at, closing, service_of
from lmd_core.solvers.constraints.open_routes import next_place
from lmd_core.solvers.constraints.traffic import after, leg
from lmd_core.solvers.constraints.van_breaks import break_around
from lmd_core.solvers.jit.kernel import helper, inline

# A vehicle on its way: where it is, the time, the minutes that it has worked in this gap, and the minutes late.
Progress = tuple[int, float, float, float]


@helper
def time_price(
    tours: Tours, number: int, position: int, stop: int, new_trip: bool, vehicle: Record, penalty: float
) -> float:
    """The pay for the further minutes, and the penalty for being later or longer than the route may be."""
    route, stops, gap = tours.routes[number], tours.stops[number], tours.gaps[number, position]
    place, service, reload = tours.nodes[stop].place, service_of(tours, stop), tours.rules.turnaround
    now = place_at(tours, route, stops, position - 1), gap.leave, 0.0, 0.0
    if new_trip and position == route.size:
        now = _visit(tours, now, route.home, reload, 0.0)
    rest_before, rest_after = rest_for(tours, leg(tours, now[0], place)) if position == 0 else 0.0, gap.rest
    if tours.rules.van_break:
        done = _visit(tours, now, place, service, 0.0)[1]
        rest_before, rest_after = break_around(tours, route, position, gap.leave, done)
    now = _visit(tours, now, place, service, rest_before)
    busy_before = now[2] - service
    if new_trip and position < route.size:
        now = _visit(tours, now, route.home, reload, 0.0)
    here, time, busy, late = now
    arrival = after(tours, time, leg(tours, here, next_place(tours, route, stops, position, here))) + rest_after
    busy += arrival - time
    late += max(0.0, arrival - gap.latest - SLACK) - max(0.0, gap.arrival - gap.latest - SLACK)
    pay = 0.0
    if tours.rules.limits_duration:
        extra = busy - (gap.arrival - gap.leave)
        rest = rest_for(tours, route.driven + extra - service)
        back = route.back + max(0.0, arrival + rest - gap.arrival - gap.wait)
        leaves = min(
            route.latest, closing(tours, place, service) - gap.busy - busy_before, gap.latest - gap.busy - busy
        )
        minutes = max(route.busy + extra + rest, back - leaves)
        late += added_overtime(tours, route, vehicle, minutes, route.trips == 1 and not new_trip)
        pay = max(0.0, minutes - route.minutes) * vehicle.per_minute
    return pay + penalty * late * tours.fleet.km_per_minute


@inline
def _visit(tours: Tours, now: Progress, place: int, service: float, rest: float) -> Progress:
    here, time, busy, late = now
    arrival = after(tours, time, leg(tours, here, place)) + rest
    start, missed = call_at(tours, place, arrival, service)
    return place, start + service, busy + arrival - time + service, late + missed
