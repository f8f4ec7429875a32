"""Limits on km: a trip's, which also bars unreachable legs, and a vehicle's for its whole day."""

from lmd_core.solvers.arrays import NEVER, SLACK, Record, Tours
from lmd_core.solvers.jit.kernel import inline


@inline
def beyond(value: float, limit: float) -> float:
    return value - limit if value > limit + SLACK and limit < NEVER else 0.0


@inline
def trip_excess(fleet: Record, km: float) -> float:
    return max(0.0, km - fleet.max_km)


@inline
def added_excess(tours: Tours, route: Record, vehicle: Record, trip_km: float, extra_km: float) -> float:
    """When a trip of `trip_km`, and with it the vehicle's day, grows by `extra_km`."""
    of_trip = max(0.0, trip_km + extra_km - max(tours.fleet.max_km, trip_km))
    return of_trip + max(0.0, route.km + extra_km - max(vehicle.max_km, route.km) - SLACK)
