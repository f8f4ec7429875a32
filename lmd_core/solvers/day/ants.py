"""The day's forms of what an ant asks while it builds a route. Its vans are all alike, and make one trip each."""

import math

from lmd_core.solvers import insertion
from lmd_core.solvers.colony import ant
from lmd_core.solvers.day.measuring import out_and_back
from lmd_core.solvers.day.offers import IN_TRIP, added_lateness
from lmd_core.solvers.day.tables import DayTours, place_at
from lmd_core.solvers.day.timing import after, beyond, call_at, leg
from lmd_core.solvers.kernel import Record, inline, instead_of


@instead_of(ant.after_call)
def after_call(vans: DayTours, hub: int, here: int, stop: int, time: float) -> float:
    """Here it is the time of day."""
    start = call_at(vans, stop, after(vans, vans.hubs[hub].ready if here == hub else time, leg(vans, here, stop)))[0]
    if here == hub:
        vans.clock.set_out = after(vans, start, -leg(vans, hub, stop))
    return start + vans.calls[stop].service


@instead_of(ant.keeps_limits)
def keeps_limits(vans: DayTours, hub: int, here: int, stop: int, km: float, time: float) -> bool:
    call = vans.calls[stop]
    if km + vans.km[here, stop] + vans.km_in[hub, stop] > vans.fleet.max_km:
        return False
    if call.twin != stop and _alone(vans, hub, stop, vans.calls[call.twin].service) > 0:
        return False
    if here == hub:
        return _alone(vans, hub, stop, call.service) == 0
    start, late = call_at(vans, stop, after(vans, time, leg(vans, here, stop)))
    back = after(vans, start + call.service, leg(vans, stop, hub))
    return late + beyond(back, vans.clock.day_end) + beyond(back - vans.clock.set_out, vans.fleet.max_minutes) == 0


@inline
def _alone(vans: DayTours, hub: int, stop: int, service: float) -> float:
    """The excess of a trip to this stop alone."""
    late = out_and_back(vans, hub, stop, service)[0]
    return max(0.0, vans.km[hub, stop] + vans.km[stop, hub] - vans.fleet.max_km) + late * vans.fleet.km_per_minute


@instead_of(insertion.own_route_price)
def own_route_price(vans: DayTours, home: int, stop: int, fine: float) -> float:
    price = (vans.km[home, stop] + vans.km[stop, home]) * vans.fleet.rate + vans.fleet.route_cost
    return price + fine * _alone(vans, home, stop, vans.calls[stop].service)


@instead_of(insertion.cheapest_position)
def cheapest_position(vans: DayTours, number: int, stop: int, rng: Record) -> tuple[float, int]:
    """The least late, and among those the shortest."""
    route, stops, least, where = vans.routes[number], vans.stops[number], (math.inf, math.inf), 0
    for position in range(route.size + 1):
        before, target = place_at(vans, route, stops, position - 1), place_at(vans, route, stops, position)
        late = max(0.0, added_lateness(vans, number, position, stop, IN_TRIP, vans.kinds[0]))
        offer = late, vans.km[before, stop] + vans.km[stop, target] - vans.km[before, target]
        if offer < least:
            least, where = offer, position
    return least[1], where


@instead_of(insertion.insertion_price)
def insertion_price(vans: DayTours, number: int, position: int, stop: int, extra_km: float, fine: float) -> float:
    km = vans.routes[number].km
    late = added_lateness(vans, number, position, stop, IN_TRIP, vans.kinds[0]) * vans.fleet.km_per_minute
    return extra_km * vans.fleet.rate + fine * (late + max(0.0, km + extra_km - max(km, vans.fleet.max_km)))
