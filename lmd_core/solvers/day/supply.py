"""How the two levels of a day depend on each other: vans' loads weigh on trucks, whose handovers hold vans back."""

import math

from lmd_core.solvers.day.loads import boxes_over, day_cost, full_trip
from lmd_core.solvers.day.routes import refresh_day
from lmd_core.solvers.day.tables import NEVER, depot_of
from lmd_core.solvers.kernel import Record, helper, inline, instead_of
from lmd_core.solvers.load import added_overload
from lmd_core.solvers.optimiser import anneal
from lmd_core.solvers.optimiser import state as plain
from lmd_core.solvers.optimiser.fines import FINE_FALL, FINE_RISE
from lmd_core.solvers.optimiser.state import Search, State, cost, count_overload
from lmd_core.solvers.tours import NOWHERE, close_gaps, roll_back


@instead_of(plain.left_out_fine)
def left_out_fine(state: State, control: Record) -> float:
    return state.vans.sums.left * control.left_fine


@instead_of(plain.score)
def score(state: State, control: Record) -> float:
    return cost(state) + state.vans.sums.left * control.left_price


@instead_of(anneal.review_more)
def review_more(state: State, search: Search) -> None:
    control = search.control
    fine = control.left_fine * (FINE_RISE if state.vans.sums.left else FINE_FALL)
    control.left_fine = max(control.least_fine, min(fine, control.most_left_fine))


@instead_of(plain.supply_price)
def supply_price(state: State, search: Search, hub: int, boxes: int) -> float:
    return load_price(state, search, hub, boxes, 0, 0)


@inline
def load_price(state: State, search: Search, hub: int, boxes: int, kg: int, desi: int) -> float:
    """The fines and truck trips that this much more (or less) at an L-CDP would bring."""
    trucks, load = state.trucks, state.trucks.boxes[hub]
    overload, price = added_overload(load, boxes, search.sites[hub].capacity), 0.0
    if trucks.route_of[hub] != NOWHERE:
        route = trucks.routes[trucks.route_of[hub]]
        if max(load, load + boxes) > trucks.clock.largest:
            full, number = full_trip(trucks, max(load, load + boxes), 0, 0)
            kind, more = trucks.kinds[number], max(0, load + boxes - 1) // full - max(0, load - 1) // full
            price = more * day_cost(kind, trucks.km[depot_of(trucks), hub] + trucks.km[hub, depot_of(trucks)])
            overload += added_overload(kind.used, more, kind.count) * kind.boxes
            boxes, kg, desi = boxes - more * full, 0, 0
        kind = trucks.kinds[route.kind]
        overload += boxes_over(trucks, kind, route.load + boxes, route.kg + kg, route.desi + desi) - route.over
    return price + overload * search.control.box_fine


@helper
def resupply(state: State, search: Search, hub: int) -> None:
    """Bring an L-CDP's load, and its truck, into line with its vans."""
    trucks = state.trucks
    if hub == depot_of(trucks):  # the home of the stops that are left out
        return
    call, sums, own, before = trucks.calls[hub], trucks.hubs[hub], state.is_hub[hub], trucks.boxes[hub]
    load = sums.van_boxes + own * call.all_boxes
    kg, desi = sums.van_kg + own * call.all_kg, sums.van_desi + own * call.all_desi
    count_overload(state, search, hub, load - before)
    more_kg, more_desi = kg - sums.kg, desi - sums.desi
    trucks.boxes[hub], sums.kg, sums.desi, number = load, kg, desi, trucks.route_of[hub]
    if number == NOWHERE or (load == before and not more_kg and not more_desi):
        return
    route = trucks.routes[number]
    whole = not trucks.clock.weighed or (not route.directs and full_trip(trucks, load, kg, desi)[0] >= load)
    if min(before, load) > 0 and max(before, load) <= trucks.clock.largest and whole:  # the same trips as before
        route.load, route.boxes = route.load + load - before, route.boxes + load - before
        route.kg, route.desi = route.kg + more_kg, route.desi + more_desi
        over = boxes_over(trucks, trucks.kinds[route.kind], route.load, route.kg, route.desi)
        trucks.sums.overload, route.over = trucks.sums.overload + over - route.over, over
        for position in range(route.size + 1):
            gap = trucks.gaps[number, position]
            gap.boxes, gap.kg, gap.desi = route.load, route.kg, route.desi
    else:
        refresh_day(trucks, number)
        follow_trucks(state)


@instead_of(plain.supply)
def supply(state: State, search: Search, hub: int, boxes: int) -> None:
    resupply(state, search, hub)


@helper
def follow_trucks(state: State) -> None:
    """Measure again the vans of each L-CDP whose handover has moved."""
    vans, moved = state.vans, False
    for entry in range(state.totals.hubs):
        hub = vans.hubs[state.hubs[entry]]
        hub.stale, hub.ready = hub.ready != hub.handed, hub.handed
        moved |= hub.stale
    for number in range(vans.sums.slots if moved else 0):
        if vans.routes[number].boxes and vans.hubs[vans.routes[number].home].stale:
            refresh_day(vans, number)


@helper
def set_dues(state: State, from_vans: bool) -> None:
    """While only trucks are moved, each handover is due by the last departure of the L-CDP's vans."""
    vans, trucks = state.vans, state.trucks
    for entry in range(state.totals.hubs):
        vans.hubs[state.hubs[entry]].due = math.inf
    for number in range(vans.sums.slots if from_vans else 0):
        route = vans.routes[number]
        if route.boxes and route.latest < NEVER / 2:
            # No truck is fined for a van that would be late whatever it did.
            due = max(route.latest, vans.calls[route.home].soonest)
            vans.hubs[route.home].due = min(vans.hubs[route.home].due, due)
    for number in range(trucks.sums.slots):
        refresh_day(trucks, number)


@instead_of(plain.loosen)
def loosen(state: State, search: Search, stop: int) -> None:
    if stop != depot_of(state.vans):
        state.vans.route_of[stop] = NOWHERE
        search.loose[search.control.loose] = stop
        search.control.loose += 1


@instead_of(plain.undo)
def undo(state: State, search: Search) -> None:
    vans = state.vans
    changed = vans.sums.changed
    roll_back(vans)
    for entry in range(changed):
        route = vans.routes[vans.journal[entry]]
        resupply(state, search, route.home)
        if route.old_home != route.home:
            resupply(state, search, route.old_home)


@helper
def take_off(state: State, search: Search, stop: int) -> None:
    """Take a stop off its route, if it has one."""
    number = state.vans.route_of[stop]
    if number != NOWHERE:
        state.vans.route_of[stop] = NOWHERE
        close_gaps(state.vans, number)
        resupply(state, search, state.vans.routes[number].home)
