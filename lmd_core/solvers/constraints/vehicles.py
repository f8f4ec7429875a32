"""Vehicle types: how many there are, what a day of each costs, and which to take."""

import math

from lmd_core.solvers.arrays import NOWHERE, Need, Record, Tours
from lmd_core.solvers.constraints.load import added_overload, holds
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
def day_cost(vehicle: Record, km: float) -> float:
    return vehicle.fixed + km * vehicle.rate


@inline
def day_price(tours: Tours, vehicle: Record, km: float, minutes: float, penalty: float) -> float:
    """The cost, with the penalty for a day that is too long for this type."""
    excess = max(0.0, km - vehicle.max_km) + max(0.0, minutes - vehicle.max_minutes) * tours.fleet.km_per_minute
    return day_cost(vehicle, km) + excess * penalty


@inline
def price_as(tours: Tours, route: Record, vehicle_type: int, penalty: float) -> float:
    vehicle = tours.types[vehicle_type]
    fits = route.trips <= vehicle.trips and holds(vehicle, (route.load, route.kg, route.desi))
    return day_price(tours, vehicle, route.km, route.minutes, penalty) if fits else math.inf


@helper
def cheapest_type(
    tours: Tours, own: int, load: Need, trips: int, km: float, minutes: float, penalty: float
) -> tuple[int, float]:
    """Of the types that are free, or that the route has already, and that can do this; and its price."""
    chosen, least = NOWHERE, math.inf
    for number in range(left_out_type(tours)):
        vehicle = tours.types[number]
        if (vehicle.used < vehicle.count or number == own) and trips <= vehicle.trips and holds(vehicle, load):
            price = day_price(tours, vehicle, km, minutes, penalty)
            if price < least:
                chosen, least = number, price
    return chosen, least


@inline
def type_for(tours: Tours, route: Record, load: Need, trips: int, penalty: float) -> tuple[int, float]:
    """The route's own type if that will do, else a free one that does; and what changing to it costs."""
    own = tours.types[route.vehicle_type]
    if trips <= own.trips and holds(own, load):
        return route.vehicle_type, 0.0
    if not tours.rules.mixed or tours.rules.upgrade_weight == math.inf:
        return NOWHERE, math.inf
    fullest = max(route.load, load[0]), max(route.kg, load[1]), max(route.desi, load[2])
    other, price = cheapest_type(tours, NOWHERE, fullest, trips, route.km, route.minutes, penalty)
    # A larger vehicle pays off only with the stops that follow, so at times its price is played down.
    return other, (price - day_cost(own, route.km)) * tours.rules.upgrade_weight


@inline
def largest_type(tours: Tours) -> int:
    largest = 0
    for number in range(left_out_type(tours)):
        if tours.types[number].count and tours.types[number].boxes == tours.fleet.capacity:
            largest = number
    return largest
