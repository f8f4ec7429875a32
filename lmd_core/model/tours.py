"""A route's stops as solvers and edits see them, and the assignment of a fleet's vehicles to those."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from lmd_core.model.fleet import Load, VehicleType


class Tour(list[int]):
    """A route's stops, with who drives it. A plain list is a route that has no vehicle yet.

    `type_index` is a place in the level's types. Trips with the same `vehicle` are one van's, in their order.
    A `direct` tour goes to its one stop with `boxes` of its load, or else a full one. No search changes a `locked` one.
    """

    def __init__(
        self, stops: Iterable[int] = (), type_index: int | None = None, vehicle: Hashable = None, direct: bool = False,
        locked: bool = False, boxes: int = 0,
    ) -> None:  # fmt: skip
        super().__init__(stops)
        self.type_index, self.vehicle, self.direct, self.locked, self.boxes = type_index, vehicle, direct, locked, boxes


def as_tour(stops: list[int]) -> Tour:
    return stops if isinstance(stops, Tour) else Tour(stops)


def like(tour: list[int], stops: Iterable[int]) -> list[int]:
    """Other stops, for the same vehicle."""
    return Tour(stops, **vars(tour)) if isinstance(tour, Tour) else list(stops)


@dataclass
class Duty:
    """One vehicle's day: the places of its trips in the list that was given."""

    vehicle_type: VehicleType
    home: int | None
    trips: list[int] = field(default_factory=list)

    def can_add(self, home: int | None, load: Load) -> bool:
        return self.home == home and len(self.trips) < self.vehicle_type.max_trips and self.vehicle_type.holds(load)


def duties(types: Sequence[VehicleType], trips: Sequence[tuple[int | None, Tour, Load]]) -> list[Duty]:
    """Each trip gets the vehicle that it names, or else the cheapest that is free, or else is a van's further trip.

    Failing all that it gets the largest type, for the evaluator to report.
    """
    named: dict[Hashable, Duty] = {}
    for place, (home, tour, _) in enumerate(trips):
        if tour.type_index is not None:
            key = (home, tour.vehicle) if tour.vehicle is not None else place
            named.setdefault(key, Duty(types[tour.type_index], home)).trips.append(place)
    found, used = list(named.values()), Counter(duty.vehicle_type for duty in named.values())
    for place, (home, tour, load) in sorted(enumerate(trips), key=lambda entry: not entry[1][1].direct):
        if tour.type_index is None:
            free = [each for each in types if (each.count is None or used[each] < each.count) and each.holds(load)]
            duty = None if free else next((duty for duty in found if duty.can_add(home, load)), None)
            if duty is None:
                cheapest = min(free, key=lambda each: (each.cost_per_km, each.cost_per_day), default=None)
                found.append(duty := Duty(cheapest or largest(types, load), home))
                used[duty.vehicle_type] += 1
            duty.trips.append(place)
    return sorted(found, key=lambda duty: duty.trips[0])


def largest(types: Sequence[VehicleType], load: Load) -> VehicleType:
    """The cheapest by the km of the types in service that hold the most of this load."""
    return max(types, key=lambda each: (each.count != 0, each.most_of(load), -each.cost_per_km))
