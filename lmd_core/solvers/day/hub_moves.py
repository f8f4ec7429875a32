"""The day's forms of the moves on L-CDPs and trucks. Each ends with the vans measured from their new handovers."""

import math

from lmd_core.solvers.day.loads import cheapest_kind, ordinary_need
from lmd_core.solvers.day.routes import new_route, refresh_day
from lmd_core.solvers.day.supply import follow_trucks, load_price, resupply, set_dues, take_off
from lmd_core.solvers.day.tables import DayTours, depot_of, place_at
from lmd_core.solvers.day.trucks import largest_kind
from lmd_core.solvers.kernel import Array, below, helper, inline, instead_of, uniform
from lmd_core.solvers.optimiser import anneal
from lmd_core.solvers.optimiser import hub_moves as plain
from lmd_core.solvers.optimiser.hub_moves import FOCUS_NEIGHBOURS, TRUCK_STEPS, look_at
from lmd_core.solvers.optimiser.state import Search, State, drop_loose, loosen
from lmd_core.solvers.optimiser.strings import recreate
from lmd_core.solvers.tours import NOWHERE, commit, insert, position_of, remove
from lmd_core.solvers.trucks import add_to_trucks, improve_trucks

TURN_CHANCE = 0.3


@instead_of(plain.take_from_vans)
def take_from_vans(state: State, search: Search, hub: int) -> None:
    """Until it has a truck, a new L-CDP is taken to have one of its own."""
    vans, part = state.vans, hub
    vans.hubs[hub].handed = vans.hubs[hub].ready = vans.calls[hub].soonest
    vans.hubs[hub].due = math.inf
    for _ in range(vans.calls[hub].parts + 1):
        take_off(state, search, part)
        part = vans.calls[part].twin


@instead_of(plain.look_at)
def look_at_shops(search: Search, vans: DayTours, stops: Array, count: int) -> None:
    control = search.control
    for entry in range(min(count, len(stops), len(search.focus) - control.focus)):
        if stops[entry] < len(search.sites):
            search.focus[control.focus] = stops[entry]
            control.focus += 1


@instead_of(plain.rehang_price)
def rehang_price(state: State, search: Search, number: int, hub: int) -> tuple[float, int]:
    """One trip with no hours may begin anywhere; else the stops keep their order."""
    vans, route, stops = state.vans, state.vans.routes[number], state.vans.stops[number]
    km, least, first = 0.0, math.inf, 0
    for position in range(route.size + 1):
        if position < route.size and vans.calls[stops[position]].parts:  # its other parts would have to follow
            return math.inf, 0
        before, target = place_at(vans, route, stops, position - 1), place_at(vans, route, stops, position)
        km += vans.km[hub if before == route.home else before, hub if target == route.home else target]
    if route.trips == 1 and not vans.clock.hours:
        ring = (
            km - vans.km[hub, stops[0]] - vans.km[stops[route.size - 1], hub] + vans.km[stops[route.size - 1], stops[0]]
        )
        for position in range(route.size):
            before, target = stops[(position - 1) % route.size], stops[position]
            entered = ring + vans.km[before, hub] + vans.km[hub, target] - vans.km[before, target]
            if entered < least:
                least, first = entered, position
        km = least
    price = load_price(state, search, hub, route.boxes, route.all_kg, route.all_desi)
    return (km - route.km) * vans.kinds[route.kind].rate + price, first


@instead_of(plain.rehang)
def rehang(state: State, search: Search, number: int, hub: int, first: int) -> None:
    vans, route = state.vans, state.vans.routes[number]
    stops, turned, old_home = vans.stops[number], vans.old_stops[number], route.home
    for position in range(route.size):
        turned[position] = stops[(first + position) % route.size]
    for position in range(route.size):
        stops[position] = turned[position]
    route.home = hub
    refresh_day(vans, number)
    resupply(state, search, old_home)
    resupply(state, search, hub)
    look_at(search, vans, stops, route.size)


@instead_of(plain.settle)
def settle(state: State, search: Search) -> None:
    """Trucks come first here, as they decide when the vans can leave."""
    control, trucks = search.control, state.trucks
    set_dues(state, True)
    for entry in range(state.totals.hubs):
        if trucks.route_of[state.hubs[entry]] == NOWHERE:
            add_to_trucks(trucks, state.hubs[entry], control.box_fine, control.km_fine, search.rng)
    commit(trucks)
    set_dues(state, False)
    follow_trucks(state)
    recreate(state, search)
    commit(state.vans)
    plain.reroute_trucks(state, search)
    _look_at_late_vans(state, search)


@instead_of(plain.reroute_trucks)
def reroute_trucks(state: State, search: Search) -> None:
    control = search.control
    if state.totals.hubs > 1 or state.trucks.clock.mixed:
        set_dues(state, True)
        improve_trucks(
            state.trucks, state.hubs, state.totals.hubs, TRUCK_STEPS, 0.0, control.box_fine, control.km_fine, search.rng
        )
        if state.totals.hubs == 1:  # for its type
            remove(state.trucks, state.hubs[0])
            add_to_trucks(state.trucks, state.hubs[0], control.box_fine, control.km_fine, search.rng)
            commit(state.trucks)
        set_dues(state, False)
        follow_trucks(state)


@helper
def _look_at_late_vans(state: State, search: Search) -> None:
    vans = state.vans
    for number in range(vans.sums.slots if vans.sums.too_long else 0):
        if vans.routes[number].excess > 0 and search.control.focus < 12 * FOCUS_NEIGHBOURS:
            look_at(search, vans, vans.stops[number], vans.routes[number].size)


@instead_of(plain.move_to_other_truck)
def move_to_other_truck(state: State, search: Search) -> bool:
    """Or send its truck the other way round. The vans may now be late, or free to reach more: the repair finds out."""
    trucks, rng = state.trucks, search.rng
    hub, other = state.hubs[below(rng, state.totals.hubs)], state.hubs[below(rng, state.totals.hubs)]
    if uniform(rng) < TURN_CHANCE:
        _turn(state, trucks.route_of[hub])
    else:
        remove(trucks, hub)
        if hub == other:
            kind = cheapest_kind(trucks, NOWHERE, ordinary_need(trucks, hub)[:3], 1, 0.0, 0.0, 0.0)[0]
            insert(
                trucks, new_route(trucks, depot_of(trucks), largest_kind(trucks) if kind == NOWHERE else kind), 0, hub
            )
        else:
            insert(trucks, trucks.route_of[other], position_of(trucks, other) + below(rng, 2), hub)
    commit(trucks)
    follow_trucks(state)
    search.control.focus = 0
    look_at(search, state.vans, search.near[hub], 3 * FOCUS_NEIGHBOURS)
    look_at(search, state.vans, search.near[other], 3 * FOCUS_NEIGHBOURS)
    _look_at_late_vans(state, search)
    return True


@inline
def _turn(state: State, number: int) -> None:
    stops, last = state.trucks.stops[number], state.trucks.routes[number].size - 1
    for position in range((last + 1) // 2):
        stops[position], stops[last - position] = stops[last - position], stops[position]
    refresh_day(state.trucks, number)


@instead_of(anneal.complete)
def complete(state: State, search: Search) -> None:
    """The routes are written in, but not measured. A van that is overfull, or one too many, gives up its stops."""
    vans, trucks = state.vans, state.trucks
    for number in range(vans.sums.slots):
        refresh_day(vans, number)
    for number in range(trucks.sums.slots):
        refresh_day(trucks, number)
    for number in range(vans.sums.slots):
        kind = vans.kinds[vans.routes[number].kind]
        if (vans.routes[number].over or kind.used > kind.count) and not vans.routes[number].locked:
            for position in range(vans.routes[number].size):
                loosen(state, search, vans.stops[number, position])
            drop_loose(state, search, number)
    commit(vans)
    search.control.loose = 0
    for entry in range(state.totals.hubs):
        resupply(state, search, state.hubs[entry])
    for stop in range(len(vans.calls)):
        call = vans.calls[stop]
        if vans.boxes[stop] and vans.route_of[stop] == NOWHERE and not (call.locked or state.is_hub[call.place]):
            loosen(state, search, stop)
    follow_trucks(state)
    recreate(state, search)
    commit(vans)
    plain.settle(state, search)
