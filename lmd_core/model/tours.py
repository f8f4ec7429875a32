"""A route's stops as solvers and edits see them, and the assignment of a fleet's vehicles to those."""

from collections import Counter
from collections.abc import Collection, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lmd_core.model.fleet import Level, Load, VehicleType
from lmd_core.model.settings import Settings


class Tour(list[int]):
    """A route's stops, with who drives it. A plain list is a route that has no vehicle yet.

    `type_index` is a place in the level's types. Trips with the same `vehicle` are one van's, in their order.
    A `direct` tour goes to its one stop with `boxes` of its load, or else a full one. If it `collects`, it brings
    nothing and takes a full load of returns. No search changes a `locked` tour.
    """

    def __init__(
        self, stops: Iterable[int] = (), type_index: int | None = None, vehicle: Hashable = None, direct: bool = False,
        locked: bool = False, boxes: int = 0, collects: bool = False,
    ) -> None:  # fmt: skip
        super().__init__(stops)
        self.type_index, self.vehicle, self.direct, self.locked, self.boxes = type_index, vehicle, direct, locked, boxes
        self.collects = collects


def as_tour(stops: list[int]) -> Tour:
    return stops if isinstance(stops, Tour) else Tour(stops)


def like(tour: list[int], stops: Iterable[int]) -> list[int]:
    """Other stops, for the same vehicle."""
    return Tour(stops, **vars(tour)) if isinstance(tour, Tour) else list(stops)


def without(tour: list[int], rows: Container[int | None]) -> list[int]:
    """The other stops, for the same vehicle."""
    return like(tour, (stop for stop in tour if stop not in rows))


def by_van(trips: Iterable[tuple[int, list[int]]]) -> list[list[tuple[int, Tour]]]:
    """Each van's trips, with their L-CDP. A trip with no vehicle yet is a van of its own."""
    days: dict[Hashable, list[tuple[int, Tour]]] = {}
    for place, (hub, stops) in enumerate(trips):
        tour = as_tour(stops)
        days.setdefault(place if tour.vehicle is None else (hub, tour.vehicle), []).append((hub, tour))
    return list(days.values())


class Trip(NamedTuple):
    """A tour from `home`, with the load of its fullest leg and the types that may drive it."""

    home: int | None
    tour: Tour
    load: Load
    allowed: Collection[VehicleType]


@dataclass
class Duty:
    """One vehicle's day: the places of its trips in the list that was given."""

    vehicle_type: VehicleType
    home: int | None
    plate: Hashable = None
    trips: list[int] = field(default_factory=list)

    def can_add(self, trip: Trip) -> bool:
        own = self.vehicle_type
        return (
            self.home == trip.home and len(self.trips) < own.max_trips and own in trip.allowed and own.holds(trip.load)
        )


def duties(settings: Settings, level: Level, trips: Sequence[Trip]) -> list[Duty]:
    """Each trip gets the vehicle that it names, or else the cheapest that is free, or else is a van's further trip.

    Failing all that it gets the largest type, for the evaluator to report.
    """
    types, named = settings.types(level), dict[Hashable, Duty]()
    for place, (home, tour, _, _) in enumerate(trips):
        if tour.type_index is not None:
            key = (home, tour.vehicle) if tour.vehicle is not None else place
            named.setdefault(key, Duty(types[tour.type_index], home, tour.vehicle)).trips.append(place)
    found, used = list(named.values()), Counter(duty.vehicle_type for duty in named.values())
    for place, trip in sorted(enumerate(trips), key=lambda entry: not entry[1].tour.direct):
        if trip.tour.type_index is None:
            free = [each for each in trip.allowed if each.holds(trip.load) and each.has_more_than(used[each])]
            duty = None if free else next((duty for duty in found if duty.can_add(trip)), None)
            if duty is None:
                cheapest = min(free, key=lambda each: (each.cost_per_km, each.cost_per_day), default=None)
                found.append(duty := Duty(cheapest or largest([*trip.allowed] or types, trip.load), trip.home))
                used[duty.vehicle_type] += 1
            duty.trips.append(place)
    found.sort(key=lambda duty: duty.trips[0])
    _give_plates(settings, found)
    return found


def _give_plates(settings: Settings, found: list[Duty]) -> None:
    """Each keeps the plate that it has, if that is of its type and in service. The others get the first free ones."""
    free = {
        alike: dict.fromkeys(row.plate for row in rows if row.in_service) for alike, rows in settings.plates.items()
    }
    for duty in found:
        own = free[duty.vehicle_type]
        if duty.plate in own:
            del own[str(duty.plate)]
        else:
            duty.plate = None
    for duty in found:
        if duty.plate is None and (own := free[duty.vehicle_type]):
            del own[plate := next(iter(own))]
            duty.plate = plate


def largest(types: Sequence[VehicleType], load: Load) -> VehicleType:
    """The cheapest by the km of the types in service that hold the most of this load."""
    return max(types, key=lambda each: (each.count != 0, each.most_of(load), -each.cost_per_km))
