"""How one ant builds a plan. `waiting[:count]` always lists the CDPs that are not yet served."""

import math
from typing import NamedTuple

from lmd_core.solvers.arrays import NOWHERE, Array, Record, Table, Tours, to_move
from lmd_core.solvers.colony.limits import after_call, keeps_limits, returns_at
from lmd_core.solvers.constraints.load import added_overload
from lmd_core.solvers.constraints.splits import full_trips
from lmd_core.solvers.jit.kernel import helper, inline, kernel
from lmd_core.solvers.rng import shuffle, uniform
from lmd_core.solvers.routes.insertion import best_insertion, may_have_room, new_route_price
from lmd_core.solvers.routes.tours import commit, insert, start_route, write_route


class Ant(NamedTuple):
    """The fixed data, the plan being built, and scratch lists."""

    sites: Table
    weights: Array
    near: Array
    van_loads: Array  # each CDP's boxes, less any full direct trips
    limited: bool  # whether there are route limits or unreachable pairs
    penalty: float  # for each box or km over a limit
    rng: Record
    vans: Tours
    is_hub: Array
    loads: Array  # of the L-CDPs
    waiting: Array
    new_van: Array  # whether the stop at the same place in `waiting` begins a route
    odds: Array
    candidates: Array
    best_walk: Array
    best_new_van: Array


@kernel
def draw(odds: Array, first: int, count: int, rng: Record) -> int:
    """Eq. 1, from the running sums of the weights in `odds[first:count]`."""
    mark = uniform(rng) * odds[count - 1]
    while first < count - 1 and odds[first] <= mark:
        first += 1
    return first


@helper
def _walk(ant: Ant, hub: int, count: int, random_start: bool) -> tuple[int, int, float]:
    """Drive vans from `hub` until it is full. Moves their stops to the front of `waiting`.

    Returns the number of stops, their boxes and the km.
    """
    vans, waiting, fleet = ant.vans, ant.waiting, ant.vans.fleet
    hub_room = ant.sites[hub].capacity - vans.boxes[hub]
    taken, boxes, total_km = 0, 0, 0.0
    here, van_room, km, minutes = hub, fleet.capacity, 0.0, 0.0
    collected = waiting_returns = 0  # by this van, and by all
    while True:
        weight, weights, evenly = 0.0, ant.weights[here], random_start and not taken
        for place in range(taken, count):
            stop = waiting[place]
            fits = (vans.boxes[stop] <= hub_room - boxes) & (ant.van_loads[stop] <= van_room) & (stop != hub)
            if ant.limited and fits:
                aboard, returns = returns_at(vans, vans.rules, stop)
                fits = collected + aboard <= fleet.capacity and waiting_returns + returns <= ant.sites[hub].capacity
                fits = fits and keeps_limits(vans, vans.rules, hub, here, stop, km, minutes)
            weight += fits * (1.0 if evenly else weights[stop])
            ant.odds[place] = weight
        if weight == 0:
            if here == hub:
                return taken, boxes, total_km
            total_km += km + vans.km[here, hub]
            here, van_room, km, minutes, collected = hub, fleet.capacity, 0.0, 0.0, 0
            continue
        place = draw(ant.odds, taken, count, ant.rng)
        stop = waiting[place]
        waiting[place], waiting[taken], ant.new_van[taken] = waiting[taken], stop, here == hub
        km += vans.km[here, stop]
        minutes = after_call(vans, vans.rules, hub, here, stop, minutes)
        if vans.boxes[stop] > fleet.capacity:
            total_km += full_trips(vans.boxes[stop], fleet.capacity) * (vans.km[hub, stop] + vans.km[stop, hub])
        aboard, returns = returns_at(vans, vans.rules, stop)
        collected, waiting_returns = collected + aboard, waiting_returns + returns
        # The boxes of later stops ride on every leg so far, beside what has been collected.
        van_room = min(van_room - ant.van_loads[stop], fleet.capacity - collected)
        taken, boxes, here = taken + 1, boxes + vans.boxes[stop], stop


@helper
def _open(ant: Ant, hub: int, stops: Array, new_van: Array, taken: int) -> None:
    """Make `hub` an L-CDP with these stops."""
    ant.is_hub[hub], ant.loads[hub] = True, ant.vans.boxes[hub]
    first = 0
    for place in range(taken):
        ant.loads[hub] += ant.vans.boxes[stops[place]]
        if place + 1 == taken or new_van[place + 1]:
            write_route(ant.vans, start_route(ant.vans, hub, 0, 0), stops[first:], place + 1 - first)
            first = place + 1
    commit(ant.vans)


@helper
def _list_waiting(ant: Ant) -> int:
    count = 0
    for cdp in range(len(ant.sites)):
        needs_van = to_move(ant.vans, ant.vans.rules, cdp) and not (ant.is_hub[cdp] or ant.sites[cdp].must)
        if needs_van and ant.vans.route_of[cdp] == NOWHERE:
            ant.waiting[count] = cdp
            count += 1
    return count


@helper
def _list_candidates(ant: Ant) -> tuple[int, bool]:
    """The CDPs that could be the next L-CDP: first those that must be one, then any that is still free."""
    for must in (True, False):
        count = 0
        for cdp in range(len(ant.sites)):
            free = not ant.is_hub[cdp] and ant.vans.route_of[cdp] == NOWHERE
            if free and ant.sites[cdp].usable and ant.sites[cdp].must == must:
                ant.candidates[count] = cdp
                count += 1
        if count:
            return count, must
    return 0, False


@kernel
def choose_hubs(ant: Ant, max_hubs: int, most_trials: int) -> None:
    """Algorithm 1, lines 5-10: try each CDP as L-CDP, keep the one with the most boxes per km, and repeat."""
    for _ in range(max_hubs):
        count = _list_waiting(ant)
        candidates, must = _list_candidates(ant)
        if not (count or must):
            return
        shuffle(ant.rng, ant.candidates, candidates)
        best_score, best_hub, best_taken = -1.0, NOWHERE, 0
        for hub in ant.candidates[: min(candidates, most_trials)]:
            taken, boxes, km = _walk(ant, hub, count, False)
            # An L-CDP that serves only itself drives 0 km, but is the last resort.
            score = (boxes + ant.vans.boxes[hub]) / max(km, 1e-9) if taken else 0.0
            if score > best_score and (taken or must or to_move(ant.vans, ant.vans.rules, hub)):
                best_score, best_hub, best_taken = score, hub, taken
                for place in range(taken):
                    ant.best_walk[place], ant.best_new_van[place] = ant.waiting[place], ant.new_van[place]
        if best_hub == NOWHERE:
            return
        _open(ant, best_hub, ant.best_walk, ant.best_new_van, best_taken)


@kernel
def route_clusters(ant: Ant, hubs: Array, hub_of: Array) -> None:
    """Algorithm 3, lines 5-8, for each of the given L-CDPs and its own S-CDPs."""
    for hub in hubs:
        count = 0
        for cdp in range(len(hub_of)):
            if hub_of[cdp] == hub and cdp != hub and to_move(ant.vans, ant.vans.rules, cdp):
                ant.waiting[count] = cdp
                count += 1
        taken = _walk(ant, hub, count, True)[0]
        _open(ant, hub, ant.waiting, ant.new_van, taken)
        for place in range(taken, count):
            _insert_anyway(ant, ant.waiting[place], hub)


@kernel
def serve_the_rest(ant: Ant) -> None:
    """Place the CDPs that no L-CDP took, at a penalty if need be, for local search to mend."""
    for place in range(_list_waiting(ant)):
        _insert_anyway(ant, ant.waiting[place], NOWHERE)


@inline
def overload_change(ant: Ant, hub: int, boxes: int) -> int:
    return added_overload(ant.loads[hub], boxes, ant.sites[hub].capacity)


@helper
def _insert_anyway(ant: Ant, stop: int, only_hub: int) -> None:
    vans, boxes, anywhere = ant.vans, ant.vans.boxes[stop], only_hub == NOWHERE
    least, home, van, where, need = math.inf, NOWHERE, NOWHERE, 0, (ant.van_loads[stop], 0, 0)
    for hub in range(len(ant.sites)):
        if ant.is_hub[hub] and (anywhere or hub == only_hub):
            price = new_route_price(vans, vans.rules, hub, stop, need, math.inf, ant.penalty)[1]
            price += ant.penalty * overload_change(ant, hub, boxes)
            if price < least:
                least, home = price, hub
    for number in range(vans.sums.slots):
        route, hub = vans.routes[number], vans.routes[number].home
        if may_have_room(vans, vans.rules, route, need, 0.0) and (anywhere or hub == only_hub):
            base = ant.penalty * overload_change(ant, hub, boxes)
            found = best_insertion(vans, vans.rules, number, stop, need, base, least, ant.penalty, ant.rng)
            if found[1] != NOWHERE:
                least, home, van, where = found[0], hub, number, found[1]
    if home == NOWHERE:  # no trial found an L-CDP; the caller sees that this stop is not served
        return
    insert(vans, start_route(vans, home, 0, 0) if van == NOWHERE else van, where, stop, 0)
    commit(vans)
    ant.loads[home] += boxes
