"""The one way in from Python. Each kernel that Python calls is compiled with all its helpers, so there is only one."""

from lmd_core.solvers.jit.kernel import kernel
from lmd_core.solvers.optimiser.anneal import anneal, complete
from lmd_core.solvers.optimiser.hub_moves import move_hubs, open_hub
from lmd_core.solvers.optimiser.state import Search, State, copy_state

ANNEAL, COPY, OPEN_HUB, COMPLETE, SHAKE = range(5)


@kernel
def run_operation(operation: int, state: State, spare: State, other: State, search: Search, number: int) -> None:
    """`other` takes the copy, or the best plan. `number` is the steps to take, or the L-CDP to open."""
    if operation == ANNEAL:
        anneal(state, spare, other, search, number)
    elif operation == COPY:
        copy_state(state, other)
    elif operation == OPEN_HUB:
        open_hub(state, search, state.vans.rules, number)
    elif operation == COMPLETE:
        complete(state, search, state.vans.rules)
    else:
        move_hubs(state, search)
