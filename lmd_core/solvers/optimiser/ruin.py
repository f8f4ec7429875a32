"""Takes stops off their routes: strings of them from nearby routes, after Christiaens and Vanden Berghe (2020)."""

from lmd_core.solvers.arrays import NOWHERE, depot_of
from lmd_core.solvers.jit.kernel import helper, inline
from lmd_core.solvers.optimiser.state import Search, State
from lmd_core.solvers.optimiser.supply import resupply, supply
from lmd_core.solvers.rng import below, uniform
from lmd_core.solvers.routes.tours import close_gaps, position_of, remove

# A step removes this many stops on average, plus the length of a usual route, up to the longest string.
LEAST_MEAN_REMOVED = 3.5
LONGEST_STRING = 10
SPLIT_CHANCE, SPLIT_END_CHANCE = 0.5, 0.1
# Strings seldom empty a van, and only that saves its price for the day.
WHOLE_VAN_CHANCE = 0.1
MOST_RETRIED = 3


@inline
def unassign(state: State, search: Search, stop: int) -> None:
    """List a stop as waiting for a van. `drop_unassigned` then takes it off its route."""
    if stop != depot_of(state.vans):  # a reload
        state.vans.route_of[stop] = NOWHERE
        search.unassigned[search.control.unassigned] = stop
        search.control.unassigned += 1


@inline
def drop_unassigned(state: State, search: Search, number: int) -> None:
    close_gaps(state.vans, state.vans.rules, number)
    supply(state, search, state.trucks.rules, state.vans.routes[number].home)


@helper
def unassign_route(state: State, search: Search, number: int) -> None:
    for position in range(state.vans.routes[number].size):
        unassign(state, search, state.vans.stops[number, position])
    drop_unassigned(state, search, number)


@helper
def take_off(state: State, search: Search, stop: int) -> None:
    """Take a stop off its route, if it has one, without listing it."""
    number = state.vans.route_of[stop]
    if number != NOWHERE:
        remove(state.vans, stop)
        resupply(state, search, state.vans.routes[number].home)


@inline
def remove_strings(state: State, search: Search, centre: int, size: float) -> None:
    vans = state.vans
    trips = max(1, vans.sums.slots, search.control.total_boxes // vans.fleet.capacity)
    longest = min(LONGEST_STRING, max(2.0, len(search.customers) / trips))
    strings = 1 + int(uniform(search.rng) * (4 * size * (LEAST_MEAN_REMOVED + longest) / (1 + longest) - 1))
    for stop in search.near[centre]:
        number = vans.route_of[stop]
        if number != NOWHERE and not vans.routes[number].remembered:
            _remove_string(state, search, stop, longest)
            if vans.sums.changed >= strings:
                return


@inline
def _remove_string(state: State, search: Search, stop: int, longest: float) -> None:
    """Around `stop`; at times a longer one, whose middle stays."""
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
            unassign(state, search, vans.stops[number, place])
    drop_unassigned(state, search, number)


@inline
def remove_for_rules(state: State, search: Search) -> None:
    """At times the rest of a van; some stops that were left out; and a shop's direct trips along with it."""
    vans, rng = state.vans, search.rng
    if vans.sums.changed and vans.rules.prices_vehicles and uniform(rng) < WHOLE_VAN_CHANCE:
        number = vans.journal[0]
        if not vans.routes[number].locked and vans.routes[number].size <= 4 * LONGEST_STRING:
            unassign_route(state, search, number)
    chance = MOST_RETRIED * uniform(rng) / vans.sums.left_out_stops if vans.sums.left_out_stops else 0.0
    for number in range(vans.sums.slots if chance else 0):
        if vans.routes[number].left_out and uniform(rng) < chance:
            unassign_route(state, search, number)
    for entry in range(search.control.unassigned):
        stop = search.unassigned[entry]
        part = vans.nodes[stop].next_part if stop < depot_of(vans) else stop
        while part != stop:
            if not _is_listed(search, part):
                take_off(state, search, part)
                unassign(state, search, part)
            part = vans.nodes[part].next_part


@inline
def _is_listed(search: Search, stop: int) -> bool:
    found = False
    for entry in range(search.control.unassigned):
        found |= search.unassigned[entry] == stop
    return found
