"""The optimiser's inner loop: simulated annealing over string moves and L-CDP moves."""

import math

from lmd_core.solvers.kernel import below, helper, inline, kernel, uniform
from lmd_core.solvers.optimiser.fines import adjust_fines, recount_fines
from lmd_core.solvers.optimiser.hub_moves import move_hubs, move_to_other_truck, reroute_trucks, settle
from lmd_core.solvers.optimiser.state import (
    Search,
    State,
    copy_state,
    fined,
    loosen,
    overloaded,
    score,
    supply,
    too_long,
)
from lmd_core.solvers.optimiser.strings import step
from lmd_core.solvers.tours import NOWHERE, recount

TRUCK_MOVE_CHANCE = 0.1
REPAIR_STEPS_PER_STOP = 2
HOPE_IN_LEGS_PER_STOP = 0.5
STEPS_BETWEEN_REVIEWS = 100


@kernel
def anneal(state: State, spare: State, best: State, search: Search, steps: int) -> None:
    """Take about `steps` steps at the set temperature, and keep the cheapest valid plan in `best`."""
    control = search.control
    end = control.steps + steps
    recount_fines(state, search)
    while control.steps < end:
        if control.hub_credit > 0:
            spent = _try_hub_move(state, spare, search)
            control.hub_credit -= spent * (1 - control.hub_effort)
        else:
            step(state, search, search.customers[below(search.rng, len(search.customers))])
            spent = 1
            control.hub_credit += control.hub_effort
        control.steps += spent
        if control.steps >= control.next_record:
            keep_if_best(state, best, search)
        if control.steps >= control.next_review:
            _review(state, search)
    keep_if_best(state, best, search)


@helper
def _try_hub_move(state: State, spare: State, search: Search) -> int:
    """Make a move, repair the routes around it, and only then judge it. Returns the steps spent."""
    control, rng = search.control, search.rng
    bar = fined(state, control) - control.temperature * math.log(1 - uniform(rng))
    copy_state(state, spare)
    if control.route_trucks and uniform(rng) < TRUCK_MOVE_CHANCE:
        move_to_other_truck(state, search)
    elif not move_hubs(state, search):
        return 1
    repair, spent = REPAIR_STEPS_PER_STOP * control.focus, 0
    # A repair wins back about this much at most, so a move that is further behind is given up early.
    hope = HOPE_IN_LEGS_PER_STOP * control.leg_cost * control.focus
    while spent < repair:
        left = 1 - spent / repair
        if spent >= 2 and fined(state, control) > bar + hope * left * left * left:
            break
        step(state, search, search.focus[below(rng, control.focus)])
        spent += 1
    if fined(state, control) > bar:
        copy_state(spare, state)
    return spent + 2


@kernel
def keep_if_best(state: State, best: State, search: Search) -> None:
    control = search.control
    if score(state, control) < control.best_cost * (1 - 1e-12) and not overloaded(state) and not too_long(state):
        copy_state(state, best)
        control.best_cost = score(best, control)
        # A large plan improves at almost every step, and copying it each time would cost more than the search.
        control.next_record = control.steps + len(search.customers) // 100


@inline
def review_more(state: State, search: Search) -> None:
    """A day's search has one more fine."""


@helper
def _review(state: State, search: Search) -> None:
    control = search.control
    control.next_review = control.steps + STEPS_BETWEEN_REVIEWS
    adjust_fines(state, search)
    review_more(state, search)
    if control.route_trucks:
        reroute_trucks(state, search)
    recount(state.vans)
    recount(state.trucks)


@kernel
def complete(state: State, search: Search) -> None:
    """Turn L-CDPs and any van routes into a whole plan."""
    for number in range(state.vans.sums.slots):
        supply(state, search, state.vans.routes[number].home, state.vans.routes[number].boxes)
    for stop in search.customers:
        if state.vans.route_of[stop] == NOWHERE and not state.is_hub[stop]:
            loosen(state, search, stop)
    settle(state, search)
