"""The one way in from Python. The kernels share most of their helpers, which are thus compiled once."""

from lmd_core.solvers.kernel import kernel
from lmd_core.solvers.optimiser.anneal import anneal, complete
from lmd_core.solvers.optimiser.hub_moves import move_hubs, open_hub
from lmd_core.solvers.optimiser.state import Search, State, copy_state

ANNEAL, COPY, OPEN_HUB, COMPLETE, SHAKE = range(5)


@kernel
def act(order: int, state: State, spare: State, other: State, search: Search, number: int) -> None:
    """`other` takes the copy, or the best plan. `number` is the steps to take, or the L-CDP to open."""
    if order == ANNEAL:
        anneal(state, spare, other, search, number)
    elif order == COPY:
        copy_state(state, other)
    elif order == OPEN_HUB:
        open_hub(state, search, number)
    elif order == COMPLETE:
        complete(state, search)
    else:
        move_hubs(state, search)
