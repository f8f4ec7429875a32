"""Boxes, kg and desi against a capacity."""

from lmd_core.solvers.arrays import Need, Record, Tours
from lmd_core.solvers.jit.kernel import inline


@inline
def need_in(row: Record) -> Need:
    return row.boxes, row.kg, row.desi


@inline
def set_need(row: Record, need: Need) -> None:
    row.boxes, row.kg, row.desi = need


@inline
def plus(one: Need, other: Need) -> Need:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2]


@inline
def peak(one: Need, other: Need) -> Need:
    return max(one[0], other[0]), max(one[1], other[1]), max(one[2], other[2])


@inline
def added_overload(load: int, boxes: int, capacity: int) -> int:
    """The change in the boxes over a capacity, when a load grows or shrinks by `boxes`."""
    return max(0, load + boxes - capacity) - max(0, load - capacity)


@inline
def holds(vehicle: Record, load: Need) -> bool:
    return load[0] <= vehicle.boxes and load[1] <= vehicle.kg and load[2] <= vehicle.desi


@inline
def overload(tours: Tours, vehicle: Record, load: Need) -> int:
    """Kg and desi count as the usual boxes that would make them up."""
    over = max(0, load[0] - vehicle.boxes)
    if load[1] > vehicle.kg:
        over += 1 + (load[1] - vehicle.kg) // tours.rules.kg_per_box
    if load[2] > vehicle.desi:
        over += 1 + (load[2] - vehicle.desi) // tours.rules.desi_per_box
    return over


@inline
def overload_price(tours: Tours, vehicle: Record, load: Need) -> float:
    """Infinite unless the search lets vans be overloaded for now."""
    over = overload(tours, vehicle, load)
    return over * tours.rules.overload_price if over else 0.0


@inline
def overload_with(tours: Tours, rules: Record, route: Record, more: Need) -> int:
    """Of a route of one trip, with this much more aboard."""
    if rules is None:
        return max(0, route.load + more[0] - tours.fleet.capacity)
    return overload(tours, tours.types[route.vehicle_type], plus((route.load, route.kg, route.desi), more))
