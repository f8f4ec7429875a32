"""Vehicle types: how many there are, what a day of each costs, and which to take."""

import math

from lmd_core.solvers.arrays import ANY, NOWHERE, Need, Record, Tours
from lmd_core.solvers.constraints.access import may_add, misfits
from lmd_core.solvers.constraints.changes import changes_price
from lmd_core.solvers.constraints.load import added_overload, holds, overload_price, peak
from lmd_core.solvers.constraints.open_routes import km_as
from lmd_core.solvers.constraints.shifts import shift_covers
from lmd_core.solvers.jit.kernel import helper, inline


@inline
def left_out_type(tours: Tours) -> int:
    """It comes after the real types, so it is also their number."""
    return len(tours.types) - 1


@inline
def use_vehicles(tours: Tours, vehicle_type: int, more: int) -> None:
    """One too many is an overload of all that it holds."""
    vehicle = tours.types[vehicle_type]
    tours.sums.overload += added_overload(vehicle.used, more, vehicle.count) * vehicle.boxes
    vehicle.used += more


@inline
def is_free(vehicle: Record) -> bool:
    return vehicle.used < vehicle.count


@inline
def day_cost(vehicle: Record, km: float, minutes: float) -> float:
    return vehicle.fixed + km * vehicle.rate + minutes * vehicle.per_minute


@inline
def day_price(tours: Tours, vehicle: Record, km: float, minutes: float, penalty: float) -> float:
    """The cost, with the penalty for a day that is too long for this type."""
    excess = max(0.0, km - vehicle.max_km) + max(0.0, minutes - vehicle.max_minutes) * tours.fleet.km_per_minute
    return day_cost(vehicle, km, minutes) + excess * penalty


@inline
def type_for(
    tours: Tours, number: int, stop: int, before: Need, load: Need, trips: int, penalty: float
) -> tuple[int, float]:
    """The type with which a trip takes this stop too, as its load grows from `before`; and what that adds to the price.

    It is the route's own if that has room. Else it is the cheaper of its own overloaded, and a free one with room.
    """
    route, rules = tours.routes[number], tours.rules
    own, best, paid = tours.types[route.vehicle_type], (NOWHERE, math.inf), 0.0
    may_stay = trips <= own.trips and (not rules.particular or may_add(tours, route.vehicle_type, route, stop))
    if may_stay and holds(own, load):
        return route.vehicle_type, 0.0
    if may_stay and rules.overload_price < math.inf and load[0] < ANY:  # no stop may join a direct trip
        paid = overload_price(tours, own, before)
        best = route.vehicle_type, overload_price(tours, own, load) - paid
    if not rules.mixed or rules.upgrade_weight == math.inf:
        return best
    fullest = peak((route.load, route.kg, route.desi), load)
    other, price = _cheapest_upgrade(tours, number, stop, fullest, trips, penalty)
    price -= day_cost(own, route.km, route.minutes) + changes_price(tours, route, route.vehicle_type) + paid
    # A larger vehicle pays off only with the stops that follow, so at times its price is played down.
    price *= rules.upgrade_weight
    return (other, price) if price < best[1] else best


@helper
def _cheapest_upgrade(
    tours: Tours, number: int, stop: int, load: Need, trips: int, penalty: float
) -> tuple[int, float]:
    route, chosen, least = tours.routes[number], NOWHERE, math.inf
    for other in range(left_out_type(tours)):
        vehicle = tours.types[other]
        if is_free(vehicle) and trips <= vehicle.trips and holds(vehicle, load):
            price = day_price(tours, vehicle, km_as(route, vehicle), route.minutes, penalty)
            price += changes_price(tours, route, other)
            if price < least and (not tours.rules.particular or _suits(tours, other, number, stop)):
                chosen, least = other, price
    return chosen, least


@inline
def _suits(tours: Tours, vehicle_type: int, number: int, stop: int) -> bool:
    route = tours.routes[number]
    may_drive = may_add(tours, vehicle_type, route, stop) and shift_covers(tours.types[vehicle_type], route)
    return may_drive and not misfits(tours, vehicle_type, route, tours.stops[number])
