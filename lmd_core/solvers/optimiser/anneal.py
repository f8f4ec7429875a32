"""The optimiser's inner loop: simulated annealing over ruin and recreate, and moves on L-CDPs and trucks."""

import math

from lmd_core.solvers.arrays import NOWHERE, Record, place_of, to_move
from lmd_core.solvers.jit.kernel import helper, inline, kernel
from lmd_core.solvers.optimiser.hub_moves import move_hubs, settle
from lmd_core.solvers.optimiser.penalties import adjust_penalties, recount_penalties
from lmd_core.solvers.optimiser.recreate import ALWAYS_ACCEPTED, recreate
from lmd_core.solvers.optimiser.ruin import remove_strings, unassign, unassign_route
from lmd_core.solvers.optimiser.state import Search, State, copy_state, cost, overloaded, penalised, too_long
from lmd_core.solvers.optimiser.supply import follow_trucks, resupply, supply
from lmd_core.solvers.optimiser.truck_moves import move_to_other_truck, reroute_trucks
from lmd_core.solvers.rng import below, uniform
from lmd_core.solvers.routes.tours import commit, recount, remeasure, roll_back

TRUCK_MOVE_CHANCE = 0.1
# Many L-CDP moves with short repairs find more than few with long ones. Such a repair leaves some of its gain
# unfound, so the move is judged at a higher temperature.
REPAIR_STEPS_PER_STOP, REPAIR_RUIN, HUB_HEAT = 1, 0.7, 4.0
HOPE_IN_LEGS_PER_STOP = 0.15
STEPS_BETWEEN_REVIEWS = 100


@kernel
def anneal(state: State, spare: State, best: State, search: Search, steps: int) -> None:
    """Take about `steps` steps at the set temperature, and keep the cheapest valid plan in `best`."""
    control = search.control
    end = control.steps + steps
    recount_penalties(state, search)
    while control.steps < end:
        if control.hub_credit > 0:
            spent = _try_hub_move(state, spare, search)
            control.hub_credit -= spent * (1 - control.hub_effort)
        else:
            centre = search.customers[below(search.rng, len(search.customers))]
            step(state, search, centre, 1.0, _threshold(state, search, 1.0))
            spent = 1
            control.hub_credit += control.hub_effort
        control.steps += spent
        if control.steps >= control.next_record:
            keep_if_best(state, best, search)
        if control.steps >= control.next_review:
            _review(state, search)
    keep_if_best(state, best, search)


@inline
def _threshold(state: State, search: Search, heat: float) -> float:
    """The annealing rule: a move is accepted if it ends at or below this."""
    return penalised(state, search.control) - heat * search.control.temperature * math.log(1 - uniform(search.rng))


@helper
def step(state: State, search: Search, centre: int, size: float, threshold: float) -> None:
    """Ruin and recreate the routes around `centre`. `size` scales the usual number of stops that are removed."""
    acceptance = cost(state), threshold
    remove_strings(state, search, centre, size)
    if recreate(state, search, state.vans.rules, acceptance) and penalised(state, search.control) <= threshold:
        commit(state.vans)
    else:
        undo(state, search)


@inline
def undo(state: State, search: Search) -> None:
    vans, changed = state.vans, state.vans.sums.changed
    roll_back(vans)
    for entry in range(changed):
        route = vans.routes[vans.journal[entry]]
        supply(state, search, state.trucks.rules, route.home)
        if route.undone_home != route.home:
            resupply(state, search, route.undone_home)


@helper
def _try_hub_move(state: State, spare: State, search: Search) -> int:
    """Make a move, repair the routes around it, and only then judge it. Returns the steps spent."""
    control, rng, threshold = search.control, search.rng, _threshold(state, search, HUB_HEAT)
    copy_state(state, spare)
    if control.route_trucks and uniform(rng) < TRUCK_MOVE_CHANCE:
        move_to_other_truck(state, search, state.trucks.rules)
    elif not move_hubs(state, search):
        return 1
    repair, spent = REPAIR_STEPS_PER_STOP * control.focus, 0
    # A repair wins back about this much at most, so a move that is further behind is given up early.
    hope = HOPE_IN_LEGS_PER_STOP * control.leg_cost * control.focus
    while spent < repair:
        left = 1 - spent / repair
        if spent >= 2 and penalised(state, control) > threshold + hope * left * left * left:
            break
        step(state, search, search.focus[below(rng, control.focus)], REPAIR_RUIN, penalised(state, control))
        spent += 1
    if penalised(state, control) > threshold:
        copy_state(spare, state)
    return spent + 2


@kernel
def keep_if_best(state: State, best: State, search: Search) -> None:
    """The best valid plan leaves out the least, and then costs the least."""
    control, left_out = search.control, state.vans.sums.left_out
    is_better = (left_out, cost(state)) < (control.best_left_out, control.best_cost * (1 - 1e-12))
    if is_better and not overloaded(state) and not too_long(state):
        copy_state(state, best)
        control.best_left_out, control.best_cost = left_out, cost(best)
        # A large plan improves at almost every step, and copying it each time would cost more than the search.
        control.next_record = control.steps + len(search.customers) // 100


@helper
def _review(state: State, search: Search) -> None:
    control = search.control
    control.next_review = control.steps + STEPS_BETWEEN_REVIEWS
    adjust_penalties(state, search)
    if control.route_trucks:
        reroute_trucks(state, search, state.trucks.rules)
    recount(state.vans)
    recount(state.trucks)


@helper
def complete(state: State, search: Search, rules: Record) -> None:
    """Turn L-CDPs and any routes, which are written in but not measured, into a whole plan."""
    vans, trucks = state.vans, state.trucks
    for number in range(vans.sums.slots):
        remeasure(vans, number)
    for number in range(trucks.sums.slots):
        remeasure(trucks, number)
    if rules is not None:
        _empty_unfit_vans(state, search)
    for entry in range(state.totals.hubs):
        resupply(state, search, state.hubs[entry])
    for stop in range(len(vans.boxes)):
        needs_van = to_move(vans, rules, stop) and not state.is_hub[place_of(vans, rules, stop)]
        if needs_van and vans.route_of[stop] == NOWHERE:
            unassign(state, search, stop)
    for number in range(vans.sums.slots):
        for position in range(vans.routes[number].size if vans.routes[number].locked else 0):
            vans.route_of[vans.stops[number, position]] = NOWHERE  # so that no move finds them
    if rules is not None:  # a first set of vans, for the trucks to be in time for
        follow_trucks(state, rules)
        recreate(state, search, rules, ALWAYS_ACCEPTED)
        commit(vans)
    settle(state, search, rules)


@inline
def _empty_unfit_vans(state: State, search: Search) -> None:
    """Those that are overloaded, of a type that may not drive them, or one too many."""
    vans = state.vans
    for number in range(vans.sums.slots):
        route = vans.routes[number]
        vehicle = vans.types[route.vehicle_type]
        if (route.overload or route.misfit or vehicle.used > vehicle.count) and not route.locked:
            unassign_route(state, search, number)
    commit(vans)
    search.control.unassigned = 0
