"""The day's form of putting loose stops back: into a trip, as a new trip, on a new van, or on none."""

import math

from lmd_core.solvers.day.loads import need_of
from lmd_core.solvers.day.offers import IN_TRIP, NEW_TRIP, best_in_trips, best_new_trip, own_vehicle, retype
from lmd_core.solvers.day.routes import is_left, new_route, refresh_day
from lmd_core.solvers.day.supply import load_price, resupply, take_off
from lmd_core.solvers.day.tables import depot_of, left_kind
from lmd_core.solvers.kernel import below, helper, inline, instead_of, shuffle, uniform
from lmd_core.solvers.optimiser import strings
from lmd_core.solvers.optimiser.state import Search, State, drop_loose, loosen
from lmd_core.solvers.optimiser.strings import FEW_HUBS, FEW_ROUTES, INSERTION_NEIGHBOURS, nearby_route
from lmd_core.solvers.tours import NOWHERE, remember

# Strings seldom empty a van, and only that saves its price for the day.
WHOLE_VAN_CHANCE = 0.1
# Greedy choices of type would never change the mix. So a step may favour one type for new vans, play down the price of
# a larger type or allow none, and first give the vans that it cut the smallest type that will do.
FAVOUR_CHANCE, THRIFT_CHANCE, KEEP_TYPES_CHANCE, SHRINK_CHANCE = 0.5, 0.3, 0.35, 0.3
MOST_RETRIED = 3


@instead_of(strings.recreate)
def recreate(state: State, search: Search) -> None:
    vans, control, rng = state.vans, search.control, search.rng
    _loosen_more(state, search)
    if vans.clock.mixed:
        vans.clock.favoured = below(rng, left_kind(vans)) if uniform(rng) < FAVOUR_CHANCE else NOWHERE
        draw = uniform(rng)
        vans.clock.thrift = uniform(rng) if draw < THRIFT_CHANCE else math.inf if draw > 1 - KEEP_TYPES_CHANCE else 1.0
        for entry in range(vans.sums.changed if uniform(rng) < SHRINK_CHANCE else 0):
            retype(vans, vans.journal[entry], control.km_fine)
    _order_loose(state, search)
    for entry in range(control.loose):
        _place(state, search, search.loose[entry])
    control.loose = 0
    for entry in range(vans.sums.changed if vans.clock.mixed else 0):
        retype(vans, vans.journal[entry], control.km_fine)


@inline
def _loosen_more(state: State, search: Search) -> None:
    """At times the rest of a van; some stops that were left out; and a shop's full direct trips along with it."""
    vans, rng = state.vans, search.rng
    if vans.sums.changed and vans.clock.priced_days and uniform(rng) < WHOLE_VAN_CHANCE:
        number = vans.journal[0]
        if not vans.routes[number].locked and vans.routes[number].size <= 4 * strings.LONGEST_STRING:
            for position in range(vans.routes[number].size):
                loosen(state, search, vans.stops[number, position])
            drop_loose(state, search, number)
    chance = MOST_RETRIED * uniform(rng) / vans.sums.left_stops if vans.sums.left_stops else 0.0
    for number in range(vans.sums.slots if chance else 0):
        if vans.routes[number].left and uniform(rng) < chance:
            loosen(state, search, vans.stops[number, 0])
            drop_loose(state, search, number)
    for entry in range(search.control.loose):
        stop = search.loose[entry]
        twin = vans.calls[stop].twin if stop < depot_of(vans) else stop
        while twin != stop:
            if not _is_listed(search, twin):
                take_off(state, search, twin)
                loosen(state, search, twin)
            twin = vans.calls[twin].twin


@inline
def _is_listed(search: Search, stop: int) -> bool:
    found = False
    for entry in range(search.control.loose):
        found |= search.loose[entry] == stop
    return found


@inline
def _order_loose(state: State, search: Search) -> None:
    """At random, the most boxes first, by distance from the L-CDP that they came from, or by their hours."""
    loose, keys, count, vans = search.loose, search.keys, search.control.loose, state.vans
    shuffle(search.rng, loose, count)
    draw = below(search.rng, 17 if vans.clock.hours else 11)
    if draw < 4:
        return
    home = vans.routes[vans.journal[0]].old_home
    for entry in range(count):
        stop = loose[entry]
        call = vans.calls[vans.calls[stop].place]
        if draw < 11:
            key = -vans.boxes[stop] if draw < 8 else vans.km[home, call.place] * (-1 if draw < 10 else 1)
        else:
            key = call.closes - call.opens if draw < 13 else call.opens if draw < 15 else -call.closes
        while entry and keys[entry - 1] > key:
            loose[entry], keys[entry] = loose[entry - 1], keys[entry - 1]
            entry -= 1
        loose[entry], keys[entry] = stop, key


@inline
def _bound_hub(state: State, stop: int) -> int:
    """Where another part of this shop's boxes comes from, which is the depot if it is left out; else NOWHERE."""
    vans = state.vans
    twin = vans.calls[stop].twin
    while twin != stop and vans.route_of[twin] == NOWHERE:
        twin = vans.calls[twin].twin
    return NOWHERE if twin == stop else vans.routes[vans.route_of[twin]].home


@inline
def _hub_price(state: State, search: Search, stop: int, hub: int, bound: int) -> float:
    """The first part of a shop's boxes chooses the L-CDP for all."""
    vans, call = state.vans, state.vans.calls[stop]
    if bound != NOWHERE:
        return 0.0 if hub == bound else math.inf
    price = load_price(state, search, hub, call.all_boxes, call.all_kg, call.all_desi)
    return (
        price + call.parts * (vans.km[hub, call.place] + vans.km[call.place, hub]) * vans.fleet.rate
        if call.parts
        else price
    )


@inline
def _place(state: State, search: Search, stop: int) -> None:
    vans, control, rng, call = state.vans, search.control, search.rng, state.vans.calls[stop]
    need, bound, fine, clock = need_of(vans, stop), _bound_hub(state, stop), search.control.km_fine, state.vans.clock
    least, van, where, how, kind = call.all_boxes * control.left_fine if clock.may_leave else math.inf, NOWHERE, 0, 0, 0
    look_at_all = vans.sums.slots <= FEW_ROUTES or clock.most_trips > 1 or clock.may_leave
    neighbours = min(INSERTION_NEIGHBOURS, search.near.shape[1])
    control.stamp += 1
    for look in range(vans.sums.slots if look_at_all else neighbours + vans.sums.changed):
        number = look if look_at_all else nearby_route(state, search, call.place, look, neighbours)
        if number == NOWHERE:
            continue
        route = vans.routes[number]
        has_room = route.lightest + need[0] <= clock.largest
        if not route.boxes or route.locked or not (has_room or route.trips < clock.most_trips):
            continue
        supplied = _hub_price(state, search, stop, route.home, bound)
        if has_room and supplied <= least:
            price, position, way, other = best_in_trips(vans, number, stop, need, least - supplied, fine, rng)
            if position != NOWHERE:
                least, van, where, how, kind = price + supplied, number, position, way, other
        if route.trips < clock.most_trips and supplied <= least:
            price, position, way, other = best_new_trip(vans, number, stop, need, least - supplied, fine, rng)
            if position != NOWHERE:
                least, van, where, how, kind = price + supplied, number, position, way, other
    hub, other = _cheapest_new_van(state, search, stop, bound, least)
    if hub != NOWHERE:
        van, where, how, kind = new_route(vans, hub, other), 0, IN_TRIP, other
    if van == NOWHERE:
        _leave_out(state, search, stop)
    else:
        _put(state, search, van, where, stop, how, kind)


@inline
def _cheapest_new_van(state: State, search: Search, stop: int, bound: int, least: float) -> tuple[int, int]:
    vans, chosen, kind = state.vans, NOWHERE, NOWHERE
    sites = search.near_sites[vans.calls[stop].place]
    nearby = len(sites) if state.totals.hubs > FEW_HUBS else 0
    for entry in range(nearby + state.totals.hubs):
        if entry == nearby and nearby and least < math.inf and bound == NOWHERE:
            break
        hub = sites[entry] if entry < nearby else state.hubs[entry - nearby]
        if state.is_hub[hub]:
            other, price = own_vehicle(vans, hub, stop, need_of(vans, stop), least, search.control.km_fine)
            if price < least:
                price += _hub_price(state, search, stop, hub, bound)
                if price < least:
                    least, chosen, kind = price, hub, other
    return chosen, kind


@helper
def _put(state: State, search: Search, number: int, position: int, stop: int, how: int, kind: int) -> None:
    vans = state.vans
    remember(vans, number)
    route, stops, width = vans.routes[number], vans.stops[number], 2 if how == NEW_TRIP else 1
    for later in range(route.size - 1, position - 1, -1):
        stops[later + width] = stops[later]
    stops[position] = stops[position + width - 1] = depot_of(vans)
    stops[position + (how == NEW_TRIP and position == route.size)], vans.route_of[stop] = stop, number
    route.size, route.kind = route.size + width, kind
    refresh_day(vans, number)
    resupply(state, search, route.home)


@helper
def _leave_out(state: State, search: Search, stop: int) -> None:
    """With the parts of its boxes that had a place: a shop gets all of them or none."""
    vans, part = state.vans, stop
    while True:
        number = vans.route_of[part]
        if part == stop or (number != NOWHERE and not is_left(vans, number)):
            take_off(state, search, part)
            _put(state, search, new_route(vans, depot_of(vans), left_kind(vans)), 0, part, IN_TRIP, left_kind(vans))
        part = vans.calls[part].twin
        if part == stop:
            return
