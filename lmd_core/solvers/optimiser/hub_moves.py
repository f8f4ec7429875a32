"""Moves that change which CDPs are L-CDPs, or which truck supplies one. Each leaves a whole plan."""

import math

from lmd_core.solvers.kernel import Array, below, helper, inline, kernel, uniform
from lmd_core.solvers.optimiser.state import Search, State, drop_loose, loosen, supply, supply_price
from lmd_core.solvers.optimiser.strings import recreate
from lmd_core.solvers.tours import NOWHERE, Tours, commit, insert, position_of, remove, start_route, write_route
from lmd_core.solvers.trucks import add_to_trucks, improve_trucks

FOCUS_NEIGHBOURS = 6
TRUCK_STEPS = 6
NEAR_SITE_CHANCE = 0.7


@inline
def take_from_vans(state: State, search: Search, hub: int) -> None:
    number = state.vans.route_of[hub]
    if number != NOWHERE:
        state.vans.route_of[hub] = NOWHERE
        drop_loose(state, search, number)


@kernel
def open_hub(state: State, search: Search, hub: int) -> None:
    take_from_vans(state, search, hub)
    state.hubs[state.totals.hubs], state.is_hub[hub] = hub, True
    state.totals.hubs += 1
    state.totals.opening_cost += search.sites[hub].opening_cost
    supply(state, search, hub, state.vans.boxes[hub])


@helper
def _close_hub(state: State, search: Search, hub: int) -> None:
    """Hand its routes to the other L-CDPs. Its own boxes now need a van."""
    entry = 0
    while state.hubs[entry] != hub:
        entry += 1
    state.totals.hubs -= 1
    state.hubs[entry], state.is_hub[hub] = state.hubs[state.totals.hubs], False
    state.totals.opening_cost -= search.sites[hub].opening_cost
    if state.trucks.route_of[hub] != NOWHERE:
        remove(state.trucks, hub)
    for number in range(state.vans.sums.slots):
        if state.vans.routes[number].size and state.vans.routes[number].home == hub:
            _hand_over(state, search, number)
    if state.vans.boxes[hub]:
        supply(state, search, hub, -state.vans.boxes[hub])
        loosen(state, search, hub)


@helper
def rehang_price(state: State, search: Search, number: int, hub: int) -> tuple[float, int]:
    """The change in cost if a route left from `hub`, and the position at which it should then begin."""
    vans, route, stops = state.vans, state.vans.routes[number], state.vans.stops[number]
    before, ring, least, first = stops[route.size - 1], 0.0, math.inf, 0
    for position in range(route.size):
        leg = vans.km[before, stops[position]]
        extra = vans.km_in[hub, before] + vans.km[hub, stops[position]] - leg
        if extra < least:
            least, first = extra, position
        ring, before = ring + leg, stops[position]
    return (ring + least - route.km) * vans.fleet.rate + supply_price(state, search, hub, route.boxes), first


@helper
def rehang(state: State, search: Search, number: int, hub: int, first: int) -> None:
    vans, route = state.vans, state.vans.routes[number]
    supply(state, search, route.home, -route.boxes)
    supply(state, search, hub, route.boxes)
    turned = vans.old_stops[number]  # free to use, as no move is undone through the journal
    for position in range(route.size):
        turned[position] = vans.stops[number, (first + position) % route.size]
    route.home = hub
    write_route(vans, number, turned, route.size)
    look_at(search, state.vans, turned, route.size)


@helper
def _hand_over(state: State, search: Search, number: int) -> None:
    """Move a route to the L-CDP that suits it best, or break it up if that one has no room."""
    route, stops = state.vans.routes[number], state.vans.stops[number]
    least, heir, first = math.inf, state.hubs[0], 0
    for entry in range(state.totals.hubs):
        price, position = rehang_price(state, search, number, state.hubs[entry])
        if price < least:
            least, heir, first = price, state.hubs[entry], position
    has_room = state.trucks.boxes[heir] + route.boxes <= search.sites[heir].capacity
    if least < math.inf and (has_room or uniform(search.rng) < 0.5):
        rehang(state, search, number, heir, first)
        return
    look_at(search, state.vans, stops, route.size)
    for position in range(route.size):
        loosen(state, search, stops[position])
    drop_loose(state, search, number)


@helper
def _attract_routes(state: State, search: Search, hub: int) -> None:
    """Take over the nearby routes that are cheaper from here."""
    search.control.stamp += 1
    for stop in search.near[hub]:
        number = state.vans.route_of[stop]
        if number == NOWHERE or search.seen[number] == search.control.stamp:
            continue
        search.seen[number], route = search.control.stamp, state.vans.routes[number]
        if route.home != hub and route.boxes:
            price, first = rehang_price(state, search, number, hub)
            if price + supply_price(state, search, route.home, -route.boxes) < 0:
                rehang(state, search, number, hub, first)


@helper
def look_at(search: Search, vans: Tours, stops: Array, count: int) -> None:
    control = search.control
    for entry in range(min(count, len(stops), len(search.focus) - control.focus)):
        search.focus[control.focus] = stops[entry]
        control.focus += 1


@helper
def _dear_stop(state: State, search: Search) -> int:
    """A stop on the dearest of a few routes, counting its L-CDP's fine. Another L-CDP would help most there."""
    vans, most, chosen = state.vans, 0.0, search.customers[0]
    for _ in range(2 + state.totals.hubs // 8):
        number = below(search.rng, vans.sums.slots)
        route = vans.routes[number]
        if route.size:
            over = max(0, state.trucks.boxes[route.home] - search.sites[route.home].capacity)
            price = route.cost + over * search.hub_fines[route.home]
            if price > most:
                most, chosen = price, vans.stops[number, below(search.rng, route.size)]
    return chosen


@helper
def _closed_site(state: State, search: Search, near: int) -> int:
    """A site to open, mostly close to `near` if that is given; NOWHERE if the draws find none."""
    for _ in range(20):
        if near != NOWHERE and uniform(search.rng) < NEAR_SITE_CHANCE:
            site = search.near_sites[near, int(uniform(search.rng) ** 2 * min(20, search.near_sites.shape[1]))]
        elif search.control.aim and uniform(search.rng) < search.control.aim:
            site = search.near_sites[_dear_stop(state, search), 0]
        else:
            site = search.free_sites[below(search.rng, len(search.free_sites))]
        if not state.is_hub[site]:
            return site
    return NOWHERE


@helper
def _closable_hub(state: State, search: Search) -> int:
    hub = state.hubs[below(search.rng, state.totals.hubs)]
    return NOWHERE if search.sites[hub].must else hub


@inline
def _capacity(search: Search, site: int) -> int:
    return 0 if site == NOWHERE else min(search.sites[site].capacity, search.control.total_boxes)


@helper
def _draw_move(state: State, search: Search) -> tuple[int, int, int, int]:
    """Up to two sites to open and two L-CDPs to close, within the limits on number and capacity."""
    control, draw = search.control, uniform(search.rng)
    # Of the draws, 12% open one, 58% swap one, 6% open two for one, 6% swap two, 6% open one for two, 12% close one.
    close = _closable_hub(state, search) if draw > 0.12 else NOWHERE
    add = _closed_site(state, search, close) if draw < 0.88 else NOWHERE
    close_too = _closable_hub(state, search) if 0.76 < draw < 0.88 else NOWHERE
    add_too = _closed_site(state, search, close_too) if 0.70 < draw < 0.82 else NOWHERE
    close_too, add_too = NOWHERE if close_too == close else close_too, NOWHERE if add_too == add else add_too
    count = state.totals.hubs + (add != NOWHERE) + (add_too != NOWHERE) - (close != NOWHERE) - (close_too != NOWHERE)
    gained = (
        _capacity(search, add) + _capacity(search, add_too) - _capacity(search, close) - _capacity(search, close_too)
    )
    room = gained - control.total_boxes
    for entry in range(state.totals.hubs):
        room += _capacity(search, state.hubs[entry])
    if count > control.max_hubs or count < min(control.min_hubs, state.totals.hubs) or (room < 0 and gained < 0):
        return NOWHERE, NOWHERE, NOWHERE, NOWHERE
    return add, add_too, close, close_too


@helper
def settle(state: State, search: Search) -> None:
    """Find vans for the loose stops and trucks for the new L-CDPs."""
    control, trucks = search.control, state.trucks
    recreate(state, search)
    commit(state.vans)
    if control.route_trucks:
        for entry in range(state.totals.hubs):
            if trucks.route_of[state.hubs[entry]] == NOWHERE:
                add_to_trucks(trucks, state.hubs[entry], control.box_fine, control.km_fine, search.rng)
        reroute_trucks(state, search)


@helper
def reroute_trucks(state: State, search: Search) -> None:
    control = search.control
    improve_trucks(
        state.trucks, state.hubs, state.totals.hubs, TRUCK_STEPS, 0.0, control.box_fine, control.km_fine, search.rng
    )


@kernel
def move_hubs(state: State, search: Search) -> bool:
    """Open, close or swap L-CDPs at random. False if the draw changed nothing."""
    if not len(search.free_sites):
        return False
    add, add_too, close, close_too = _draw_move(state, search)
    search.control.focus = 0
    for site in (add, add_too):
        if site != NOWHERE:
            open_hub(state, search, site)
            look_at(search, state.vans, search.near[site], FOCUS_NEIGHBOURS)
    for hub in (close, close_too):
        if hub != NOWHERE:
            _close_hub(state, search, hub)
            look_at(search, state.vans, search.near[hub], FOCUS_NEIGHBOURS)
    for site in (add, add_too):
        if site != NOWHERE:
            _attract_routes(state, search, site)
    if search.control.focus:
        settle(state, search)
    return search.control.focus > 0


@helper
def move_to_other_truck(state: State, search: Search) -> bool:
    """Put an L-CDP beside another on its truck, full or not, or on a truck of its own."""
    trucks, rng = state.trucks, search.rng
    hub, other = state.hubs[below(rng, state.totals.hubs)], state.hubs[below(rng, state.totals.hubs)]
    remove(trucks, hub)
    if hub == other:
        insert(trucks, start_route(trucks, len(trucks.km) - 1), 0, hub)
    else:
        insert(trucks, trucks.route_of[other], position_of(trucks, other) + below(rng, 2), hub)
    commit(trucks)
    search.control.focus = 0
    look_at(search, state.vans, search.near[hub], 4 * FOCUS_NEIGHBOURS)
    look_at(search, state.vans, search.near[other], 4 * FOCUS_NEIGHBOURS)
    return True
