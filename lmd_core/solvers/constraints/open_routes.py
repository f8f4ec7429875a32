"""A hired van's day ends at its last stop: the leg home is neither driven nor paid."""

from lmd_core.solvers.arrays import Array, Record, Tours, place_at
from lmd_core.solvers.jit.kernel import inline


@inline
def is_open_end(route: Record, position: int) -> bool:
    return route.is_open and position == route.size


@inline
def next_place(tours: Tours, route: Record, stops: Array, position: int, here: int) -> int:
    """Where the leg from `here` to this position leads. At an open end that is nowhere else."""
    return here if is_open_end(route, position) else place_at(tours, route, stops, position)


@inline
def last_place(tours: Tours, route: Record, stops: Array) -> int:
    return place_at(tours, route, stops, route.size - route.is_open)


@inline
def km_as(route: Record, vehicle: Record) -> float:
    """If this type drove the route."""
    return route.km + (route.is_open - vehicle.open_route) * route.km_home
