"""How one ant builds a plan. `waiting[:count]` always lists the CDPs that are not yet served."""

import math
from typing import NamedTuple

from lmd_core.solvers.duration import excess_km, minutes_by_way_of, minutes_to
from lmd_core.solvers.insertion import cheapest_position, insertion_price, own_route_price
from lmd_core.solvers.kernel import Array, Record, Table, helper, inline, kernel, shuffle, uniform
from lmd_core.solvers.load import added_overload, full_trips
from lmd_core.solvers.tours import (
    NOWHERE,
    Tours,
    commit,
    direct_trips,
    insert,
    start_route,
    write_route,
)


class Ant(NamedTuple):
    """The fixed data, the plan being built, and scratch lists."""

    sites: Table
    weights: Array
    near: Array
    van_loads: Array  # each CDP's boxes, less any full direct trips
    limited: bool  # whether there are route limits or unreachable pairs
    fine: float  # for each box or km over a limit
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


@inline
def after_call(vans: Tours, hub: int, here: int, stop: int, minutes: float) -> float:
    """The van's minutes once it has called at `stop` too."""
    return minutes + minutes_to(vans, here, stop)


@inline
def keeps_limits(vans: Tours, hub: int, here: int, stop: int, km: float, minutes: float) -> bool:
    """Whether a van that has come this far can call at `stop` and still get home."""
    fleet = vans.fleet
    km += vans.km[here, stop] + vans.km_in[hub, stop]
    minutes += minutes_by_way_of(vans, here, stop, hub, False)
    return excess_km(fleet, km, minutes) == 0 and direct_trips(vans, hub, stop, vans.boxes[stop])[1] == 0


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
    while True:
        weight, weights, evenly = 0.0, ant.weights[here], random_start and not taken
        for place in range(taken, count):
            stop = waiting[place]
            fits = (vans.boxes[stop] <= hub_room - boxes) & (ant.van_loads[stop] <= van_room) & (stop != hub)
            if ant.limited and fits:
                fits = keeps_limits(vans, hub, here, stop, km, minutes)
            weight += fits * (1.0 if evenly else weights[stop])
            ant.odds[place] = weight
        if weight == 0:
            if here == hub:
                return taken, boxes, total_km
            total_km += km + vans.km[here, hub]
            here, van_room, km, minutes = hub, fleet.capacity, 0.0, 0.0
            continue
        place = draw(ant.odds, taken, count, ant.rng)
        stop = waiting[place]
        waiting[place], waiting[taken], ant.new_van[taken] = waiting[taken], stop, here == hub
        km += vans.km[here, stop]
        minutes = after_call(vans, hub, here, stop, minutes)
        if vans.boxes[stop] > fleet.capacity:
            total_km += full_trips(fleet, vans.boxes[stop]) * (vans.km[hub, stop] + vans.km[stop, hub])
        van_room -= ant.van_loads[stop]
        taken, boxes, here = taken + 1, boxes + vans.boxes[stop], stop


@helper
def _open(ant: Ant, hub: int, stops: Array, new_van: Array, taken: int) -> None:
    """Make `hub` an L-CDP with these stops."""
    ant.is_hub[hub], ant.loads[hub] = True, ant.vans.boxes[hub]
    first = 0
    for place in range(taken):
        ant.loads[hub] += ant.vans.boxes[stops[place]]
        if place + 1 == taken or new_van[place + 1]:
            write_route(ant.vans, start_route(ant.vans, hub), stops[first:], place + 1 - first)
            first = place + 1
    commit(ant.vans)


@helper
def _list_waiting(ant: Ant) -> int:
    count = 0
    for cdp in range(len(ant.sites)):
        if ant.vans.boxes[cdp] and ant.vans.route_of[cdp] == NOWHERE and not (ant.is_hub[cdp] or ant.sites[cdp].must):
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
            if score > best_score and (taken or must or ant.vans.boxes[hub]):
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
            if hub_of[cdp] == hub and cdp != hub and ant.vans.boxes[cdp]:
                ant.waiting[count] = cdp
                count += 1
        taken = _walk(ant, hub, count, True)[0]
        _open(ant, hub, ant.waiting, ant.new_van, taken)
        for place in range(taken, count):
            _squeeze_in(ant, ant.waiting[place], hub)


@kernel
def serve_the_rest(ant: Ant) -> None:
    """Place the CDPs that no L-CDP took, at a fine if need be, for local search to mend."""
    for place in range(_list_waiting(ant)):
        _squeeze_in(ant, ant.waiting[place], NOWHERE)


@inline
def overload_change(ant: Ant, hub: int, boxes: int) -> int:
    return added_overload(ant.loads[hub], boxes, ant.sites[hub].capacity)


@helper
def _squeeze_in(ant: Ant, stop: int, only_hub: int) -> None:
    vans, boxes, anywhere = ant.vans, ant.vans.boxes[stop], only_hub == NOWHERE
    least, home, van, where = math.inf, NOWHERE, NOWHERE, 0
    for hub in range(len(ant.sites)):
        if ant.is_hub[hub] and (anywhere or hub == only_hub):
            price = own_route_price(vans, hub, stop, ant.fine) + ant.fine * overload_change(ant, hub, boxes)
            if price < least:
                least, home = price, hub
    for number in range(vans.sums.slots):
        route, hub = vans.routes[number], vans.routes[number].home
        fits = route.size and route.load + ant.van_loads[stop] <= vans.fleet.capacity
        if fits and (anywhere or hub == only_hub):
            extra_km, position = cheapest_position(vans, number, stop, ant.rng)
            price = insertion_price(vans, number, position, stop, extra_km, ant.fine)
            price += ant.fine * overload_change(ant, hub, boxes)
            if price < least:
                least, home, van, where = price, hub, number, position
    if home == NOWHERE:  # no trial found an L-CDP; the caller sees that this stop is not served
        return
    insert(vans, start_route(vans, home) if van == NOWHERE else van, where, stop)
    commit(vans)
    ant.loads[home] += boxes
