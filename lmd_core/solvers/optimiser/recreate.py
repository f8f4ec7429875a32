"""Puts unassigned stops back greedily: into a trip, as a new trip, on a new van from any L-CDP, or on none."""

import math

from lmd_core.solvers.arrays import NOWHERE, Need, Record, depot_of, place_of, to_move
from lmd_core.solvers.constraints.changes import first_number_for
from lmd_core.solvers.constraints.splits import ordinary_need
from lmd_core.solvers.constraints.vehicles import left_out_type
from lmd_core.solvers.jit.kernel import helper, inline
from lmd_core.solvers.optimiser.ruin import remove_for_rules, take_off
from lmd_core.solvers.optimiser.state import Search, State, cost, penalised
from lmd_core.solvers.optimiser.supply import supply, supply_price, waiting_price
from lmd_core.solvers.rng import below, shuffle, uniform
from lmd_core.solvers.routes.insertion import best_insertion, is_too_far, may_have_room, new_route_price
from lmd_core.solvers.routes.retype import retype_changed
from lmd_core.solvers.routes.tours import add_reload, insert, start_route

# With more routes or L-CDPs than this, a stop is tried only on those of its neighbours.
FEW_ROUTES, FEW_ROUTES_WITH_RULES, FEW_HUBS = 48, 16, 16
INSERTION_NEIGHBOURS = 24
# With more routes, trying them all would take too long even for a stop that fits on none nearby.
MANY_ROUTES = 128
# Greedy choices of type would never change the mix. So a step may favour one type for new vans, play down the price of
# a larger type or allow none, and first give the vans that it cut the smallest type that will do.
FAVOUR_CHANCE, UPGRADE_CHANCE, KEEP_TYPES_CHANCE, SHRINK_CHANCE = 0.5, 0.3, 0.35, 0.3
# Under a clock a stop is slow to place, so a step is given up once it is unlikely to be accepted. Each stop that is
# left is expected to cost this share of what its removal saved, but at most this share of a leg.
EXPECTED_OF_SAVING, EXPECTED_OF_LEG = 0.7, 0.4

# The plan's cost before a step, and the most that it may come to with its penalties.
Acceptance = tuple[float, float]
ALWAYS_ACCEPTED = 0.0, math.inf


@helper
def recreate(state: State, search: Search, rules: Record, acceptance: Acceptance) -> bool:
    """Give every unassigned stop a place. False if it gave up, and the step must be undone."""
    control = search.control
    if rules is not None:
        rules.overload_price = control.overload_price or math.inf
        remove_for_rules(state, search)
        if rules.mixed:
            _vary_types(state, search, rules)
    _sort_unassigned(state, search, rules)
    count, control.unassigned, (before, most) = control.unassigned, 0, acceptance
    expected = min(EXPECTED_OF_SAVING * (before - cost(state)) / max(1, count), EXPECTED_OF_LEG * control.leg_cost)
    for entry in range(count):
        if rules is not None and rules.has_clock and penalised(state, control) + (count - entry) * expected > most:
            return False
        _assign(state, search, rules, search.unassigned[entry])
    if rules is not None:
        retype_changed(state.vans, control.km_penalty)
    return True


@inline
def _vary_types(state: State, search: Search, rules: Record) -> None:
    rng = search.rng
    rules.favoured_type = below(rng, left_out_type(state.vans)) if uniform(rng) < FAVOUR_CHANCE else NOWHERE
    draw = uniform(rng)
    rules.upgrade_weight = uniform(rng) if draw < UPGRADE_CHANCE else math.inf if draw > 1 - KEEP_TYPES_CHANCE else 1.0
    if uniform(rng) < SHRINK_CHANCE:
        retype_changed(state.vans, search.control.km_penalty)


@inline
def _sort_unassigned(state: State, search: Search, rules: Record) -> None:
    """At random, the most boxes first, by distance from the L-CDP that they came from, or by their hours."""
    stops, keys, count, vans = search.unassigned, search.keys, search.control.unassigned, state.vans
    shuffle(search.rng, stops, count)
    draw = below(search.rng, 17 if rules is not None and rules.has_hours else 11)
    if draw < 4:
        return
    home = vans.routes[vans.journal[0]].old_home
    for entry in range(count):
        stop = stops[entry]
        km = vans.km[home, place_of(vans, rules, stop)]
        key = -to_move(vans, rules, stop) if draw < 8 else -km if draw < 10 else km
        if rules is not None and draw >= 11:
            node = vans.nodes[stop]
            key = node.closes - node.opens if draw < 13 else node.opens if draw < 15 else -node.closes
        while entry and keys[entry - 1] > key:
            stops[entry], keys[entry] = stops[entry - 1], keys[entry - 1]
            entry -= 1
        stops[entry], keys[entry] = stop, key


@inline
def _assign(state: State, search: Search, rules: Record, stop: int) -> None:
    vans, control = state.vans, search.control
    need, tied = ordinary_need(vans, rules, stop), _tied_hub(state, rules, stop)
    least, van, where, new_trip, vehicle_type = math.inf, NOWHERE, 0, False, 0
    if rules is not None and rules.may_leave_out:
        node = vans.nodes[stop]
        least = (node.all_boxes + node.all_returns) * node.weight * control.left_out_penalty
    place, neighbours = place_of(vans, rules, stop), min(INSERTION_NEIGHBOURS, search.near.shape[1])
    few = FEW_ROUTES if rules is None else FEW_ROUTES_WITH_RULES
    nearby = neighbours + vans.sums.changed if vans.sums.slots > few else 0
    control.stamp += 1
    for look in range(nearby + vans.sums.slots):
        if nearby and look == nearby and not _looks_further(state, rules, van):
            break
        number = _nearby_route(state, search, place, look, neighbours) if look < nearby else look - nearby
        if number == NOWHERE or not may_have_room(vans, rules, vans.routes[number], need, least):
            continue
        if is_too_far(vans, rules, number, place, least):
            continue
        base = _hub_price(state, search, rules, stop, vans.routes[number].home, tied)
        if base <= least:
            found = best_insertion(vans, rules, number, stop, need, base, least, control.km_penalty, search.rng)
            if found[1] != NOWHERE:
                van, (least, where, new_trip, vehicle_type) = number, found
    hub, new_type = _best_new_route(state, search, rules, stop, need, tied, least)
    if hub != NOWHERE:
        van = start_route(vans, hub, new_type, first_number_for(vans, rules, stop, hub))
        where, new_trip, vehicle_type = 0, False, new_type
    if rules is not None:
        if van == NOWHERE:
            _leave_out(state, search, stop)
            return
        where = add_reload(vans, van, where) if new_trip else where
    insert(vans, van, where, stop, vehicle_type)
    supply(state, search, state.trucks.rules, vans.routes[van].home)


@inline
def _looks_further(state: State, rules: Record, van: int) -> bool:
    """Than its neighbours' routes. With rules a new van may be dear or missing, so a stop with no `van` yet does."""
    return rules is not None and van == NOWHERE and state.vans.sums.slots <= MANY_ROUTES


@inline
def _nearby_route(state: State, search: Search, place: int, look: int, neighbours: int) -> int:
    """The route of a neighbour or one that was just cut, each only once."""
    vans = state.vans
    number = vans.route_of[search.near[place, look]] if look < neighbours else vans.journal[look - neighbours]
    if number == NOWHERE or search.seen[number] == search.control.stamp:
        return NOWHERE
    search.seen[number] = search.control.stamp
    return number


@inline
def _best_new_route(
    state: State, search: Search, rules: Record, stop: int, need: Need, tied: int, least: float
) -> tuple[int, int]:
    """Its L-CDP and type, if it is under `least`. Among many L-CDPs the far ones are the last resort."""
    vans, chosen, chosen_type = state.vans, NOWHERE, 0
    sites = search.near_sites[place_of(vans, rules, stop)]
    nearby = len(sites) if state.totals.hubs > FEW_HUBS else 0
    for entry in range(nearby + state.totals.hubs):
        if entry == nearby and (least <= vans.fleet.route_cost or (nearby and least < math.inf and tied == NOWHERE)):
            break
        hub = sites[entry] if entry < nearby else state.hubs[entry - nearby]
        if state.is_hub[hub]:
            vehicle_type, price = new_route_price(vans, rules, hub, stop, need, least, search.control.km_penalty)
            if price < least:
                price += _hub_price(state, search, rules, stop, hub, tied)
                if price < least:
                    least, chosen, chosen_type = price, hub, vehicle_type
    return chosen, chosen_type


@inline
def _tied_hub(state: State, rules: Record, stop: int) -> int:
    """Where another part of this shop's boxes comes from, which is the depot if it is left out; else NOWHERE."""
    if rules is None:
        return NOWHERE
    vans = state.vans
    part = vans.nodes[stop].next_part
    while part != stop and vans.route_of[part] == NOWHERE:
        part = vans.nodes[part].next_part
    return NOWHERE if part == stop else vans.routes[vans.route_of[part]].home


@inline
def _hub_price(state: State, search: Search, rules: Record, stop: int, hub: int, tied: int) -> float:
    """Of serving the stop from this L-CDP. The first part of a shop's boxes chooses the L-CDP for all."""
    vans = state.vans
    if rules is None:
        return supply_price(state, search, hub, (vans.boxes[stop], 0, 0))
    if tied != NOWHERE:
        return 0.0 if hub == tied else math.inf
    node = vans.nodes[stop]
    price = supply_price(state, search, hub, (node.all_boxes, node.all_kg, node.all_desi))
    if node.all_returns:
        price += waiting_price(state, search, hub, node.all_returns)
    if node.directs:
        price += node.directs * (vans.km[hub, node.place] + vans.km[node.place, hub]) * vans.fleet.rate
    return price


@helper
def _leave_out(state: State, search: Search, stop: int) -> None:
    """With the parts of its boxes that had a place: a shop gets all of them or none."""
    vans, part, none = state.vans, stop, left_out_type(state.vans)
    while True:
        number = vans.route_of[part]
        if part == stop or (number != NOWHERE and not vans.routes[number].left_out):
            take_off(state, search, part)
            insert(vans, start_route(vans, depot_of(vans), none, vans.rules.old_vans), 0, part, none)
        part = vans.nodes[part].next_part
        if part == stop:
            return
