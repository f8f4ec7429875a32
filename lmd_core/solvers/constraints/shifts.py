"""When a vehicle may be out. Its type's `start` and `end` are those of its shift, within the working day."""

from lmd_core.solvers.arrays import Record, Tours
from lmd_core.solvers.jit.kernel import inline


@inline
def first_departure(tours: Tours, vehicle: Record, home: int) -> float:
    """A van also waits for its truck."""
    return vehicle.start if tours.fleet.by_truck else max(vehicle.start, tours.hubs[home].ready)


@inline
def shift_covers(vehicle: Record, route: Record) -> bool:
    """Whether the route, as it is timed now or later, lies in this type's shift."""
    return vehicle.start <= route.latest and max(route.back, vehicle.start + route.busy) <= vehicle.end
