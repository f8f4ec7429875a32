"""Boxes, kg and desi against a capacity."""

from lmd_core.solvers.arrays import Need, Record, Tours
from lmd_core.solvers.jit.kernel import inline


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
def overload_with(tours: Tours, rules: Record, route: Record, more: Need) -> int:
    """Of a route of one trip, with this much more aboard."""
    if rules is None:
        return max(0, route.load + more[0] - tours.fleet.capacity)
    load = route.load + more[0], route.kg + more[1], route.desi + more[2]
    return overload(tours, tours.types[route.vehicle_type], load)
