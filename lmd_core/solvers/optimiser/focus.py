"""The shops around which the routes are repaired after a move on L-CDPs or trucks."""

from lmd_core.solvers.arrays import Array
from lmd_core.solvers.jit.kernel import helper
from lmd_core.solvers.optimiser.state import Search, State

FOCUS_NEIGHBOURS = 6
MOST_FOR_LATE_VANS = 12 * FOCUS_NEIGHBOURS


@helper
def focus_on(search: Search, stops: Array, count: int) -> None:
    control = search.control
    for entry in range(min(count, len(stops), len(search.focus) - control.focus)):
        if stops[entry] < len(search.sites):  # no reload or direct trip
            search.focus[control.focus] = stops[entry]
            control.focus += 1


@helper
def focus_on_late_vans(state: State, search: Search) -> None:
    vans = state.vans
    for number in range(vans.sums.slots if vans.sums.too_long else 0):
        if vans.routes[number].excess > 0 and search.control.focus < MOST_FOR_LATE_VANS:
            focus_on(search, vans.stops[number], vans.routes[number].size)
