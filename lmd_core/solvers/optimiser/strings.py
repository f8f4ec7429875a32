"""One step of the search: cut strings of stops out of nearby routes, and put the stops back greedily.

This is slack induction by string removals (Christiaens and Vanden Berghe, 2020), with a choice of L-CDP.
"""

import math

from lmd_core.solvers.insertion import cheapest_position, insertion_price, own_route_price
from lmd_core.solvers.kernel import below, helper, inline, shuffle, uniform
from lmd_core.solvers.load import ordinary_load
from lmd_core.solvers.optimiser.state import Search, State, drop_loose, fined, loosen, supply, supply_price, undo
from lmd_core.solvers.tours import NOWHERE, commit, insert, position_of, start_route

# A step removes this many stops on average, plus the length of a usual route, up to the longest string.
LEAST_MEAN_REMOVED = 3.5
LONGEST_STRING = 10
SPLIT_CHANCE, SPLIT_END_CHANCE = 0.5, 0.1
# With more routes or L-CDPs than this, a stop is offered only to those of its neighbours.
FEW_ROUTES = 48
FEW_HUBS = 16
INSERTION_NEIGHBOURS = 24


@helper
def step(state: State, search: Search, centre: int) -> None:
    """Rebuild the routes around `centre`, and keep the result by the annealing rule."""
    control = search.control
    bar = fined(state, control) - control.temperature * math.log(1 - uniform(search.rng))
    _ruin(state, search, centre)
    recreate(state, search)
    if fined(state, control) <= bar:
        commit(state.vans)
    else:
        undo(state, search)


@inline
def _ruin(state: State, search: Search, centre: int) -> None:
    vans = state.vans
    longest = min(LONGEST_STRING, max(2.0, len(search.customers) / max(1, vans.sums.slots)))
    strings = 1 + int(uniform(search.rng) * (4 * (LEAST_MEAN_REMOVED + longest) / (1 + longest) - 1))
    for stop in search.near[centre]:
        number = vans.route_of[stop]
        if number != NOWHERE and not vans.routes[number].remembered:
            _cut_string(state, search, stop, longest)
            if vans.sums.changed >= strings:
                return


@inline
def _cut_string(state: State, search: Search, stop: int, longest: float) -> None:
    """Remove a string around `stop`; at times a longer one, whose middle stays."""
    vans, rng = state.vans, search.rng
    number, position = vans.route_of[stop], position_of(vans, stop)
    size = vans.routes[number].size
    length, spared = min(size, 1 + int(uniform(rng) * min(size, longest + 1))), 0
    if 1 < length < size and uniform(rng) < SPLIT_CHANCE:
        spared = 1
        while length + spared < size and uniform(rng) > SPLIT_END_CHANCE:
            spared += 1
    span = length + spared
    earliest, latest = max(0, position - span + 1), min(position, size - span)
    first = earliest + below(rng, latest - earliest + 1)
    gap = first + 1 + below(rng, length - 1)
    for place in range(first, first + span):
        if not gap <= place < gap + spared:
            loosen(state, search, vans.stops[number, place])
    drop_loose(state, search, number)


@helper
def recreate(state: State, search: Search) -> None:
    """Give every loose stop a place."""
    _order_loose(state, search)
    for entry in range(search.control.loose):
        _place(state, search, search.loose[entry])
    search.control.loose = 0


@inline
def _order_loose(state: State, search: Search) -> None:
    """At random, the most boxes first, or by distance from the L-CDP that they came from."""
    loose, keys, count, vans = search.loose, search.keys, search.control.loose, state.vans
    shuffle(search.rng, loose, count)
    draw = below(search.rng, 11)
    if draw < 4:
        return
    home = vans.routes[vans.journal[0]].old_home
    for entry in range(count):
        stop = loose[entry]
        key = -vans.boxes[stop] if draw < 8 else vans.km[home, stop] * (-1 if draw < 10 else 1)
        while entry and keys[entry - 1] > key:
            loose[entry], keys[entry] = loose[entry - 1], keys[entry - 1]
            entry -= 1
        loose[entry], keys[entry] = stop, key


@inline
def _place(state: State, search: Search, stop: int) -> None:
    vans, control, boxes = state.vans, search.control, state.vans.boxes[stop]
    fullest = vans.fleet.capacity - ordinary_load(vans.fleet, boxes)
    least, van, where = math.inf, NOWHERE, 0
    look_at_all = vans.sums.slots <= FEW_ROUTES
    neighbours = min(INSERTION_NEIGHBOURS, search.near.shape[1])
    control.stamp += 1
    for look in range(vans.sums.slots if look_at_all else neighbours + vans.sums.changed):
        number = look if look_at_all else nearby_route(state, search, stop, look, neighbours)
        if number == NOWHERE or vans.routes[number].load > fullest or vans.routes[number].size == 0:
            continue
        price = supply_price(state, search, vans.routes[number].home, boxes)
        if price <= least:
            extra_km, position = cheapest_position(vans, number, stop, search.rng)
            price += insertion_price(vans, number, position, stop, extra_km, control.km_fine)
            if price < least:
                least, van, where = price, number, position
    price, hub = _cheapest_new_route(state, search, stop, least)
    if van == NOWHERE or price < least:
        van, where = start_route(vans, hub), 0
    insert(vans, van, where, stop)
    supply(state, search, vans.routes[van].home, boxes)


@inline
def nearby_route(state: State, search: Search, stop: int, look: int, neighbours: int) -> int:
    """The route of a neighbour or one that was just cut, each only once."""
    vans = state.vans
    number = vans.route_of[search.near[stop, look]] if look < neighbours else vans.journal[look - neighbours]
    if number == NOWHERE or search.seen[number] == search.control.stamp:
        return NOWHERE
    search.seen[number] = search.control.stamp
    return number


@inline
def _cheapest_new_route(state: State, search: Search, stop: int, to_beat: float) -> tuple[float, int]:
    vans, least, chosen = state.vans, to_beat, state.hubs[0]
    if state.totals.hubs > FEW_HUBS:
        for hub in search.near_sites[stop]:
            if state.is_hub[hub]:
                least, chosen = _offer(state, search, stop, hub, least, chosen)
        if least < math.inf:
            return least, chosen
    if least > vans.fleet.route_cost:
        for entry in range(state.totals.hubs):
            least, chosen = _offer(state, search, stop, state.hubs[entry], least, chosen)
    return least, chosen


@inline
def _offer(state: State, search: Search, stop: int, hub: int, least: float, chosen: int) -> tuple[float, int]:
    price = own_route_price(state.vans, hub, stop, search.control.km_fine)
    if price < least:
        price += supply_price(state, search, hub, state.vans.boxes[stop])
    return (price, hub) if price < least else (least, chosen)
