"""A limit's fine rises while it is broken and falls while it is kept, so the search runs along its edge."""

from lmd_core.solvers.kernel import helper, inline
from lmd_core.solvers.optimiser.state import Search, State, overloaded, too_long

FINE_RISE, FINE_FALL = 1.1, 0.93
# Each of many local fines is seldom due, so it must fall slowly for all the limits ever to be kept at once.
LOCAL_FALL, TRUCK_FALL = 0.998, 0.97
LOCAL_SITES = 16


@inline
def _adjusted(fine: float, broken: bool, search: Search, fall: float) -> float:
    control = search.control
    return min(control.most_fine, fine * FINE_RISE) if broken else max(control.least_fine, fine * fall)


@helper
def adjust_fines(state: State, search: Search) -> None:
    control = search.control
    control.km_fine = _adjusted(control.km_fine, too_long(state), search, FINE_FALL)
    if control.local_fines:
        control.box_fine = _adjusted(control.box_fine, state.trucks.sums.overload > 0, search, TRUCK_FALL)
        _adjust_local_fines(state, search)
    else:
        control.box_fine = _adjusted(control.box_fine, overloaded(state), search, FINE_FALL)
        for site in range(len(search.hub_fines)):
            search.hub_fines[site] = control.box_fine
    recount_fines(state, search)


@inline
def _adjust_local_fines(state: State, search: Search) -> None:
    """One remote town can need a fine that would freeze all the others, so only its own sites get it."""
    fines = search.hub_fines
    for site in range(len(fines)):
        fines[site] = _adjusted(fines[site], False, search, LOCAL_FALL)
    for entry in range(state.totals.hubs):
        hub = state.hubs[entry]
        if state.trucks.boxes[hub] > search.sites[hub].capacity:
            fines[hub] = _adjusted(fines[hub], True, search, LOCAL_FALL)
            for rank in range(min(LOCAL_SITES, search.near_sites.shape[1])):
                site = search.near_sites[hub, rank]
                fines[site] = max(fines[site], fines[hub])


@helper
def recount_fines(state: State, search: Search) -> None:
    """After the fines have changed."""
    state.totals.fines = 0.0
    for entry in range(state.totals.hubs):
        hub = state.hubs[entry]
        state.totals.fines += max(0, state.trucks.boxes[hub] - search.sites[hub].capacity) * search.hub_fines[hub]
