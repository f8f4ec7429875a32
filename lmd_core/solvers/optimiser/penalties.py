"""A limit's penalty rises while it is broken and falls while it is kept, so the search runs along its edge."""

from lmd_core.solvers.jit.kernel import helper, inline
from lmd_core.solvers.optimiser.state import Search, State, too_long
from lmd_core.solvers.optimiser.supply import hub_overload

PENALTY_RISE, PENALTY_FALL = 1.1, 0.93
# Each of many local penalties is seldom due, so it must fall slowly for all the limits ever to be kept at once.
LOCAL_FALL, TRUCK_FALL = 0.998, 0.97
LOCAL_SITES = 16


@inline
def _adjusted(penalty: float, broken: bool, search: Search, fall: float) -> float:
    control = search.control
    if broken:
        return min(control.most_penalty, penalty * PENALTY_RISE)
    return max(control.least_penalty, penalty * fall)


@helper
def adjust_penalties(state: State, search: Search) -> None:
    control = search.control
    is_over = too_long(state) and state.vans.sums.excess + state.trucks.sums.excess >= control.tolerated_km
    control.km_penalty = _adjusted(control.km_penalty, is_over, search, PENALTY_FALL)
    if control.local_penalties:
        control.box_penalty = _adjusted(control.box_penalty, state.trucks.sums.overload > 0, search, TRUCK_FALL)
        _adjust_local_penalties(state, search)
    else:
        by_vans = 0 if control.overload_price else state.vans.sums.overload
        broken = state.totals.overload + state.trucks.sums.overload + by_vans > 0
        control.box_penalty = _adjusted(control.box_penalty, broken, search, PENALTY_FALL)
        for site in range(len(search.hub_penalties)):
            search.hub_penalties[site] = control.box_penalty
    penalty = control.left_out_penalty * (PENALTY_RISE if state.vans.sums.left_out else PENALTY_FALL)
    control.left_out_penalty = min(max(penalty, control.least_penalty), control.most_left_out_penalty)
    if control.overload_price:  # there is then room for every stop
        control.left_out_penalty = control.most_left_out_penalty
    recount_penalties(state, search)


@inline
def _adjust_local_penalties(state: State, search: Search) -> None:
    """One remote town can need a penalty that would freeze all the others, so only its own sites get it."""
    penalties = search.hub_penalties
    for site in range(len(penalties)):
        penalties[site] = _adjusted(penalties[site], False, search, LOCAL_FALL)
    for entry in range(state.totals.hubs):
        hub = state.hubs[entry]
        if hub_overload(state, search, hub):
            penalties[hub] = _adjusted(penalties[hub], True, search, LOCAL_FALL)
            for rank in range(min(LOCAL_SITES, search.near_sites.shape[1])):
                site = search.near_sites[hub, rank]
                penalties[site] = max(penalties[site], penalties[hub])


@helper
def recount_penalties(state: State, search: Search) -> None:
    """After the penalties have changed."""
    state.totals.penalties = 0.0
    for entry in range(state.totals.hubs):
        hub = state.hubs[entry]
        state.totals.penalties += hub_overload(state, search, hub) * search.hub_penalties[hub]
