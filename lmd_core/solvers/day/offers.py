"""What it costs to put one more stop on a day's route, from the times of its gaps and without driving it again."""

import math

from lmd_core.solvers.day.loads import cheapest_kind, day_cost, fined_day, holds
from lmd_core.solvers.day.measuring import out_and_back, service_of
from lmd_core.solvers.day.routes import is_left, set_kind
from lmd_core.solvers.day.tables import NEVER, DayTours, depot_of, left_kind, place_at
from lmd_core.solvers.day.timing import SLACK, after, call_at, closing, leg
from lmd_core.solvers.insertion import BLINK
from lmd_core.solvers.kernel import Record, helper, inline, uniform
from lmd_core.solvers.tours import NOWHERE

IN_TRIP, NEW_TRIP = range(2)

Need = tuple[int, int, int]
# The price, the position, IN_TRIP or NEW_TRIP, and the route's type from then on.
Offer = tuple[float, int, int, int]


@helper
def added_lateness(tours: DayTours, number: int, position: int, stop: int, how: int, kind: Record) -> float:
    """The minutes by which the route would be later than it may be, or longer, beyond what it is now."""
    clock, route, stops, gap = tours.clock, tours.routes[number], tours.stops[number], tours.gaps[number, position]
    here, place = place_at(tours, route, stops, position - 1), tours.calls[stop].place
    time, late, busy = gap.leave, 0.0, 0.0
    if how == NEW_TRIP and position == route.size:
        time, late = call_at(tours, route.home, gap.arrival)
        time, here, busy = time + clock.pause, route.home, gap.arrival - gap.leave + clock.pause
    arrival = after(tours, time, leg(tours, here, place))
    if position == 0 and arrival - time > clock.stint:
        arrival += clock.rest
    start, missed = call_at(tours, place, arrival)
    before, late, here = busy + arrival - time, late + missed, place
    time, busy = start + service_of(tours, stop), before + service_of(tours, stop)
    if how == NEW_TRIP and position < route.size:
        arrival = after(tours, time, leg(tours, here, route.home))
        start, missed = call_at(tours, route.home, arrival)
        late, busy, time, here = late + missed, busy + arrival - time + clock.pause, start + clock.pause, route.home
    arrival = after(tours, time, leg(tours, here, place_at(tours, route, stops, position))) + gap.rest
    busy += arrival - time
    extra = busy - (gap.arrival - gap.leave)
    late += max(0.0, arrival - gap.latest - SLACK) - max(0.0, gap.arrival - gap.latest - SLACK)
    if not clock.durations:
        return late
    if route.wheel + extra - service_of(tours, stop) > clock.stint:
        extra, arrival = extra + clock.rest, arrival + clock.rest
    back = route.back + max(0.0, arrival - gap.arrival - gap.wait)
    leaves = min(route.latest, closing(tours, place) - gap.busy - before, gap.latest - gap.busy - busy)
    one_trip = route.trips == 1 and how == IN_TRIP
    most = min(kind.max_minutes, tours.fleet.max_minutes if one_trip else NEVER)
    return late + max(0.0, max(route.busy + extra, back - leaves) - max(most, route.minutes) - SLACK)


@inline
def _added_excess(
    tours: DayTours, number: int, position: int, stop: int, how: int, kind: Record, extra: float
) -> float:
    route, most = tours.routes[number], tours.fleet.max_km
    trip = tours.gaps[number, position].km if how == IN_TRIP else 0.0
    excess = max(0.0, trip + extra - max(most, trip)) + max(0.0, route.km + extra - max(kind.max_km, route.km) - SLACK)
    return excess + added_lateness(tours, number, position, stop, how, kind) * tours.fleet.km_per_minute


@inline
def kind_for(tours: DayTours, route: Record, load: Need, trips: int, fine: float) -> tuple[int, float]:
    """The route's own type if that will do, else a free one that does; and what changing to it costs."""
    own = tours.kinds[route.kind]
    if trips <= own.trips and holds(own, load[0], load[1], load[2]):
        return route.kind, 0.0
    if not tours.clock.mixed or tours.clock.thrift == math.inf:
        return NOWHERE, math.inf
    fullest = max(route.load, load[0]), max(route.kg, load[1]), max(route.desi, load[2])
    kind, price = cheapest_kind(tours, NOWHERE, fullest, trips, route.km, route.minutes, fine)
    # A larger vehicle pays off only with the stops that follow, so at times its price is played down.
    return kind, (price - day_cost(own, route.km)) * tours.clock.thrift


@inline
def best_in_trips(tours: DayTours, number: int, stop: int, need: Need, least: float, fine: float, rng: Record) -> Offer:
    """Among the route's trips that have room. The price is `least` if nothing beats that."""
    route, stops, gaps, place = tours.routes[number], tours.stops[number], tours.gaps[number], tours.calls[stop].place
    into, out_of, closes = tours.km_in[place], tours.km[place], closing(tours, place)
    where, chosen, kind, change, before, new_trip = NOWHERE, NOWHERE, NOWHERE, 0.0, route.home, True
    for position in range(route.size + 1):
        gap, target = gaps[position], place_at(tours, route, stops, position)
        if (gap.leave - closes) * tours.fleet.km_per_minute * fine > max(least, 0.0):
            break
        if new_trip:
            load = gap.boxes + need[0], gap.kg + need[1], gap.desi + need[2]
            kind, change = kind_for(tours, route, load, route.trips, fine)
        if kind != NOWHERE:
            extra = into[before] + out_of[target] - tours.km[before, target]
            price = change + extra * tours.kinds[kind].rate
            if price < least and uniform(rng) >= BLINK:
                price += fine * _added_excess(tours, number, position, stop, IN_TRIP, tours.kinds[kind], extra)
                if price < least:
                    least, where, chosen = price, position, kind
        before, new_trip = target, position < route.size and stops[position] == depot_of(tours)
    return least, where, IN_TRIP, chosen


@helper
def best_new_trip(tours: DayTours, number: int, stop: int, need: Need, least: float, fine: float, rng: Record) -> Offer:
    """Before, between or after the van's trips."""
    route, stops, place = tours.routes[number], tours.stops[number], tours.calls[stop].place
    kind, change = kind_for(tours, route, need, route.trips + 1, fine)
    extra, where = tours.km[route.home, place] + tours.km[place, route.home], NOWHERE
    if kind == NOWHERE or change + extra * tours.kinds[kind].rate >= least:
        return least, where, NEW_TRIP, kind
    for position in range(route.size + 1):
        if position == 0 or position == route.size or stops[position - 1] == depot_of(tours):
            price = change + extra * tours.kinds[kind].rate * (1 + 1e-9 * uniform(rng))
            price += fine * _added_excess(tours, number, position, stop, NEW_TRIP, tours.kinds[kind], extra)
            if price < least:
                least, where = price, position
    return least, where, NEW_TRIP, kind


@inline
def own_vehicle(tours: DayTours, home: int, stop: int, need: Need, least: float, fine: float) -> tuple[int, float]:
    """A free type for a route to this stop alone, and the price; NOWHERE if there is none under `least`."""
    place = tours.calls[stop].place
    km = tours.km[home, place] + tours.km[place, home]
    kind, price = cheapest_kind(tours, NOWHERE, need, 1, km, 0.0, fine)
    if price >= least:
        return NOWHERE, math.inf
    late, duration, _, _ = out_and_back(tours, home, stop, service_of(tours, stop))
    if tours.clock.durations:
        kind, price = cheapest_kind(tours, NOWHERE, need, 1, km, duration, fine)
    price += fine * (max(0.0, km - tours.fleet.max_km) + late * tours.fleet.km_per_minute)
    if tours.clock.favoured != NOWHERE:
        favoured = tours.kinds[tours.clock.favoured]
        if favoured.used < favoured.count and holds(favoured, need[0], need[1], need[2]):
            kind = tours.clock.favoured
    return kind, price


@helper
def retype(tours: DayTours, number: int, fine: float) -> None:
    """Give a route the cheapest type that can do it, if need be by changing types with another route."""
    route = tours.routes[number]
    if not route.boxes or route.locked:
        return
    load, own = (route.load, route.kg, route.desi), route.kind
    in_excess = tours.kinds[own].used > tours.kinds[own].count
    best, least = cheapest_kind(tours, NOWHERE if in_excess else own, load, route.trips, route.km, route.minutes, fine)
    partner, tempting = NOWHERE, False
    for kind in range(left_kind(tours)):
        tempting |= kind != own and _price_as(tours, route, kind, fine) < least
    for other in range(tours.sums.slots if tempting else 0):
        peer = tours.routes[other]
        if peer.boxes and peer.kind != own and not peer.locked and not is_left(tours, other):
            price = _price_as(tours, route, peer.kind, fine) + _price_as(tours, peer, own, fine)
            price -= fined_day(tours, tours.kinds[peer.kind], peer.km, peer.minutes, fine)
            if price < least - SLACK:
                best, least, partner = peer.kind, price, other
    if partner != NOWHERE:
        set_kind(tours, partner, own)
    if best != NOWHERE and best != own:
        set_kind(tours, number, best)


@inline
def _price_as(tours: DayTours, route: Record, number: int, fine: float) -> float:
    kind = tours.kinds[number]
    fits = route.trips <= kind.trips and holds(kind, route.load, route.kg, route.desi)
    return fined_day(tours, kind, route.km, route.minutes, fine) if fits else math.inf
