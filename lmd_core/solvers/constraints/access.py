"""Which type may drive which stops: the shops' own lists, a van's station, and the most stops in a day."""

from lmd_core.solvers.arrays import NOWHERE, Array, Record, Tours, depot_of, is_passed_by
from lmd_core.solvers.jit.kernel import helper, inline


@inline
def may_call(tours: Tours, vehicle_type: int, stop: int) -> bool:
    return not tours.barred[stop, vehicle_type]


@inline
def may_work_from(vehicle: Record, home: int) -> bool:
    return vehicle.station == NOWHERE or vehicle.station == home


@inline
def may_add(tours: Tours, vehicle_type: int, route: Record, stop: int) -> bool:
    return may_call(tours, vehicle_type, stop) and route.calls < tours.types[vehicle_type].max_stops


@helper
def misfits(tours: Tours, vehicle_type: int, route: Record, stops: Array) -> int:
    """How many of the route's calls this type may not make."""
    vehicle = tours.types[vehicle_type]
    if not may_work_from(vehicle, route.home):
        return route.calls
    count = max(0, route.calls - vehicle.max_stops)
    for position in range(route.size):
        stop = stops[position]
        is_call = stop != depot_of(tours) and not is_passed_by(tours, route, stops, position)
        count += is_call and not may_call(tours, vehicle_type, stop)
    return count
