"""All the arithmetic of boxes against a capacity."""

from lmd_core.solvers.kernel import Record, inline


@inline
def full_trips(fleet: Record, boxes: int) -> int:
    """The direct trips for a stop with boxes, which leave at least one for its ordinary route."""
    return (boxes - 1) // fleet.capacity


@inline
def ordinary_load(fleet: Record, boxes: int) -> int:
    """The boxes left for an ordinary route after any full direct trips."""
    return boxes if boxes <= fleet.capacity else (boxes - 1) % fleet.capacity + 1


@inline
def added_overload(load: int, boxes: int, capacity: int) -> int:
    """The change in the boxes over a capacity, when a load grows or shrinks by `boxes`."""
    return max(0, load + boxes - capacity) - max(0, load - capacity)
