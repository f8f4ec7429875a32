"""Moves that change which CDPs are L-CDPs. Each leaves a whole plan."""

import math

from lmd_core.solvers.arrays import NOWHERE, Record, Tours, depot_of, place_at, to_move
from lmd_core.solvers.constraints.access import may_work_from
from lmd_core.solvers.constraints.changes import moving_price
from lmd_core.solvers.jit.kernel import helper, inline, kernel
from lmd_core.solvers.optimiser.focus import FOCUS_NEIGHBOURS, focus_on, focus_on_late_vans
from lmd_core.solvers.optimiser.recreate import ALWAYS_ACCEPTED, recreate
from lmd_core.solvers.optimiser.ruin import take_off, unassign, unassign_route
from lmd_core.solvers.optimiser.state import Search, State
from lmd_core.solvers.optimiser.supply import hub_overload, resupply, supply_price, waiting_price
from lmd_core.solvers.optimiser.truck_moves import reroute_trucks, supply_new_hubs
from lmd_core.solvers.rng import below, uniform
from lmd_core.solvers.routes.tours import commit, remeasure, remove

NEAR_SITE_CHANCE = 0.7


@kernel
def move_hubs(state: State, search: Search) -> bool:
    """Open, close or swap L-CDPs at random. False if the draw changed nothing."""
    if not len(search.free_sites):
        return False
    add, add_too, close, close_too = _draw_move(state, search)
    search.control.focus = 0
    for site in (add, add_too):
        if site != NOWHERE:
            open_hub(state, search, state.vans.rules, site)
            focus_on(search, search.near[site], FOCUS_NEIGHBOURS)
    for hub in (close, close_too):
        if hub != NOWHERE:
            _close_hub(state, search, hub)
            focus_on(search, search.near[hub], FOCUS_NEIGHBOURS)
    for site in (add, add_too):
        if site != NOWHERE:
            _attract_routes(state, search, site)
    if search.control.focus:
        settle(state, search, state.vans.rules)
    return search.control.focus > 0


@helper
def settle(state: State, search: Search, rules: Record) -> None:
    """Find vans for the unassigned stops, and trucks for the new L-CDPs."""
    if rules is not None:  # trucks come first, as they decide when the vans can leave
        supply_new_hubs(state, search, state.trucks.rules)
    recreate(state, search, rules, ALWAYS_ACCEPTED)
    commit(state.vans)
    if search.control.route_trucks:
        if rules is None:
            supply_new_hubs(state, search, state.trucks.rules)
        reroute_trucks(state, search, state.trucks.rules)
    if rules is not None:
        focus_on_late_vans(state, search)


@helper
def open_hub(state: State, search: Search, rules: Record, hub: int) -> None:
    vans = state.vans
    take_off(state, search, hub)
    if rules is not None:
        vans.hubs[hub].handed = vans.hubs[hub].ready = vans.nodes[hub].soonest  # as if it had a truck of its own
        vans.hubs[hub].due = math.inf
        part = vans.nodes[hub].next_part
        while part != hub:
            take_off(state, search, part)
            part = vans.nodes[part].next_part
    state.hubs[state.totals.hubs], state.is_hub[hub] = hub, True
    state.totals.hubs += 1
    state.totals.opening_cost += search.sites[hub].opening_cost
    resupply(state, search, hub)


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
    if to_move(state.vans, state.vans.rules, hub):
        resupply(state, search, hub)
        unassign(state, search, hub)


@helper
def _hand_over(state: State, search: Search, number: int) -> None:
    """Move a route to the L-CDP that suits it best, or break it up if that one has no room."""
    route, least, best, first = state.vans.routes[number], math.inf, state.hubs[0], 0
    for entry in range(state.totals.hubs):
        price, position = _reassignment_price(state, search, state.vans.rules, number, state.hubs[entry])
        if price < least:
            least, best, first = price, state.hubs[entry], position
    has_room = state.trucks.boxes[best] + route.boxes <= search.sites[best].capacity
    if least < math.inf and (has_room or uniform(search.rng) < 0.5):
        _reassign(state, search, number, best, first)
    else:
        focus_on(search, state.vans.stops[number], route.size)
        unassign_route(state, search, number)


@helper
def _attract_routes(state: State, search: Search, hub: int) -> None:
    """Take over the nearby routes that are cheaper from here, and try the stops that are left out again."""
    search.control.stamp += 1
    for stop in search.near[hub]:
        number = state.vans.route_of[stop]
        if number == NOWHERE or search.seen[number] == search.control.stamp:
            continue
        search.seen[number], route = search.control.stamp, state.vans.routes[number]
        if route.home == depot_of(state.vans):
            unassign_route(state, search, number)
        elif route.home != hub:
            price, first = _reassignment_price(state, search, state.vans.rules, number, hub)
            if price + supply_price(state, search, route.home, (-route.boxes, 0, 0)) < 0:
                _reassign(state, search, number, hub, first)


@helper
def _reassignment_price(state: State, search: Search, rules: Record, number: int, hub: int) -> tuple[float, int]:
    """The change in cost if a route left from `hub`, and the position at which it should then begin."""
    vans, route, stops = state.vans, state.vans.routes[number], state.vans.stops[number]
    rate, load, in_order, old_km, others = vans.fleet.rate, (route.boxes, 0, 0), False, route.km, 0.0
    if rules is not None:
        if not may_work_from(vans.types[route.vehicle_type], hub):
            return math.inf, 0
        old_km += route.is_open * route.km_home
        rate, load = vans.types[route.vehicle_type].rate, (route.boxes, route.all_kg, route.all_desi)
        km, first, in_order = 0.0, 0, route.trips > 1 or rules.has_hours or route.is_open or route.returns > 0
        others = waiting_price(state, search, hub, route.returns) + moving_price(vans, route, stops, hub)
        for position in range(route.size + 1):
            if position < route.size and vans.nodes[stops[position]].directs:  # its other parts would have to follow
                return math.inf, 0
            before, target = place_at(vans, route, stops, position - 1), place_at(vans, route, stops, position)
            km += vans.km[hub if before == route.home else before, hub if target == route.home else target]
    if rules is None or not in_order:
        km, first = _entered_from(vans, number, hub)
    return (km - old_km) * rate + supply_price(state, search, hub, load) + others, first


@inline
def _entered_from(vans: Tours, number: int, hub: int) -> tuple[float, int]:
    """The km of the same ring of stops if it is entered where that is shortest, and that position."""
    size, stops = vans.routes[number].size, vans.stops[number]
    before, ring, least, first = stops[size - 1], 0.0, math.inf, 0
    for position in range(size):
        leg = vans.km[before, stops[position]]
        extra = vans.km_in[hub, before] + vans.km[hub, stops[position]] - leg
        if extra < least:
            least, first = extra, position
        ring, before = ring + leg, stops[position]
    return ring + least, first


@helper
def _reassign(state: State, search: Search, number: int, hub: int, first: int) -> None:
    vans, route = state.vans, state.vans.routes[number]
    stops, old_home = vans.stops[number], route.home
    turned = vans.old_stops[number]  # free to use, as no such move is undone through the journal
    for position in range(route.size):
        turned[position] = stops[(first + position) % route.size]
    for position in range(route.size):
        stops[position] = turned[position]
    route.home = hub
    remeasure(vans, number)
    resupply(state, search, old_home)
    resupply(state, search, hub)
    focus_on(search, stops, route.size)


@helper
def _dear_stop(state: State, search: Search) -> int:
    """A stop on the dearest of a few routes, counting its L-CDP's penalty. Another L-CDP would help most there."""
    vans, most, chosen = state.vans, 0.0, search.customers[0]
    for _ in range(2 + state.totals.hubs // 8):
        number = below(search.rng, vans.sums.slots)
        route = vans.routes[number]
        if route.size and route.home != depot_of(vans):  # that is the home of the stops that are left out
            price = route.cost + hub_overload(state, search, route.home) * search.hub_penalties[route.home]
            if price > most:
                most, chosen = price, place_at(vans, route, vans.stops[number], below(search.rng, route.size))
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
