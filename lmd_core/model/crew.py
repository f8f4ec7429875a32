"""Gives a fleet's vehicles to routes: those that a layout names, and for the rest whatever is free."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from lmd_core.model.fleet import Load, VehicleType


class Tour(list[int]):
    """A route's stops, with who drives it. A plain list is a route that has no vehicle yet.

    `kind` is a place in the level's types. Trips with the same `vehicle` are one van's, in their order. A `full` tour
    is a direct trip to its one stop, with `boxes` of its load or else a full one. The search leaves a `locked` one
    as it is.
    """

    def __init__(
        self, stops: Iterable[int] = (), kind: int | None = None, vehicle: Hashable = None, full: bool = False,
        locked: bool = False, boxes: int = 0,
    ) -> None:  # fmt: skip
        super().__init__(stops)
        self.kind, self.vehicle, self.full, self.locked, self.boxes = kind, vehicle, full, locked, boxes


def as_tour(stops: list[int]) -> Tour:
    return stops if isinstance(stops, Tour) else Tour(stops)


def like(tour: list[int], stops: Iterable[int]) -> list[int]:
    """Other stops, for the same vehicle."""
    return Tour(stops, **vars(tour)) if isinstance(tour, Tour) else list(stops)


@dataclass
class Duty:
    """One vehicle's day: the places of its trips in the list that was given."""

    kind: VehicleType
    home: int | None
    trips: list[int] = field(default_factory=list)


def duties(types: Sequence[VehicleType], trips: Sequence[tuple[int | None, Tour, Load]]) -> list[Duty]:
    """With none free that holds a trip, the largest is taken all the same, for the evaluator to report."""
    named: dict[Hashable, Duty] = {}
    for place, (home, tour, _) in enumerate(trips):
        if tour.kind is not None:
            key = (home, tour.vehicle) if tour.vehicle is not None else place
            named.setdefault(key, Duty(types[tour.kind], home)).trips.append(place)
    found, used = list(named.values()), Counter(duty.kind for duty in named.values())
    for place, (home, tour, load) in sorted(enumerate(trips), key=lambda entry: not entry[1][1].full):
        if tour.kind is None:
            free = [kind for kind in types if (kind.count is None or used[kind] < kind.count) and kind.holds(load)]
            spare = [d for d in found if d.home == home and len(d.trips) < d.kind.max_trips and d.kind.holds(load)]
            if free or not spare:
                kind = min(free, key=lambda kind: (kind.cost_per_km, kind.cost_per_day), default=None) or largest(
                    types, load
                )
                used[kind] += 1
                found.append(Duty(kind, home))
                spare = found[-1:]
            spare[0].trips.append(place)
    return sorted(found, key=lambda duty: duty.trips[0])


def largest(types: Sequence[VehicleType], load: Load) -> VehicleType:
    """The cheapest by the km of the types in service that hold the most of this load."""
    return max(types, key=lambda kind: (kind.count != 0, kind.most_of(load), -kind.cost_per_km))
