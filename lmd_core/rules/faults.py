"""The limits that one trip, one vehicle's day or the fleet as a whole breaks."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from lmd_core.errors import counted, listing
from lmd_core.model.fleet import Level, Load, VehicleType, total_load
from lmd_core.model.hours import time_text, windows_text
from lmd_core.model.plan import Route
from lmd_core.model.problem import Problem
from lmd_core.rules.clock import TOLERANCE
from lmd_core.rules.schedule import Trip, windows_of


@dataclass(frozen=True)
class Violation:
    kind: str
    message: str
    cdps: tuple[str, ...] = ()


@dataclass(frozen=True)
class Vehicle:
    """One van or truck with its day's trips, and the load of each."""

    name: str
    kind: VehicleType
    trips: tuple[Trip, ...]
    loads: tuple[Load, ...]

    @property
    def km(self) -> float:
        return sum(trip.km for trip in self.trips)

    @property
    def hours(self) -> float:
        return (self.trips[-1].back - self.trips[0].departure) / 60

    @property
    def hub(self) -> str | None:
        return self.trips[0].route.hub

    @property
    def cdps(self) -> tuple[str, ...]:
        return tuple(cdp for trip in self.trips for cdp in trip.route.cdps)


def level_of(route: Route) -> Level:
    return "truck" if route.hub is None else "van"


def type_of(problem: Problem, route: Route) -> VehicleType:
    """A route that names no type of its level is judged as the largest, and reported."""
    types = problem.settings.types(level_of(route))
    return next((kind for kind in types if kind.vehicle == route.type), None) or max(types, key=lambda kind: kind.boxes)


def load_of(route: Route, needs: Mapping[str, Load]) -> Load:
    """`needs` holds each stop's whole load."""
    return total_load([needs.get(stop.cdp, Load(0)).part(stop.boxes) for stop in route.stops])


def clock_text(minutes: float) -> str:
    """As in "07:05", or "01:30 +1d" after midnight."""
    days, rest = divmod(round(minutes), 1440)
    return time_text(rest) + (f" +{days}d" if days else "")


def minutes_text(minutes: float) -> str:
    return counted(math.ceil(minutes - TOLERANCE), "minute")


def trip_faults(problem: Problem, trip: Trip) -> Iterator[Violation]:
    """The limits that one route breaks by itself."""
    settings, route = problem.settings, trip.route
    if route.boxes > (capacity := type_of(problem, route).boxes):
        yield Violation("capacity", f"{trip.name} carries {route.boxes:,} boxes but holds {capacity:,}.", route.cdps)
    home = route.hub or problem.depot.id
    for (origin, target), km in zip(pairwise([home, *route.cdps, home]), trip.legs_km, strict=True):
        if math.isinf(km):
            message = f"{trip.name} drives from {origin} to {target}, which is unreachable."
            yield Violation("unreachable", message, (origin, target))
    for cdp, arrival, spare in zip(route.cdps, trip.arrivals, trip.spare, strict=False):
        if spare < 0:
            yield _late(problem, f"{trip.name} reaches {cdp}", cdp, arrival, spare)
    if trip.reload and trip.reload_spare < 0:
        yield _late(problem, f"{trip.vehicle} is back to reload at {home}", home, trip.reload[0], trip.reload_spare)
    limits = [
        ("route_km", trip.km, settings.max_route_km, "km"),
        ("route_hours", trip.hours, settings.max_route_hours, "hours"),
    ]
    for kind, value, limit, unit in (
        [("truck_hours", trip.hours, settings.max_truck_hours, "hours")] if route.hub is None else limits
    ):
        if limit is not None and value > limit + TOLERANCE:
            message = f"{trip.name} ({listing(route.cdps)}) takes {value:,.2f} {unit}; the limit is {limit:g} {unit}."
            yield Violation(kind, message, route.cdps)


def _late(problem: Problem, event: str, cdp: str, time: float, spare: float) -> Violation:
    if math.isinf(spare):
        return Violation("closed", f"{event}, which is closed that day.", (cdp,))
    hours = windows_text(windows_of(problem, cdp))
    return Violation(
        "late", f"{event} at {clock_text(time)}, {minutes_text(-spare)} late for its hours ({hours}).", (cdp,)
    )


def vehicle_faults(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    """The limits that a vehicle's day breaks, its trips' own included."""
    kind, name, settings = vehicle.kind, vehicle.name, problem.settings
    for trip, load in zip(vehicle.trips, vehicle.loads, strict=True):
        yield from trip_faults(problem, trip)
        for unit, has, limit in (("kg", load.kg, kind.kg), ("desi", load.desi, kind.desi)):
            if limit is not None and has > limit + TOLERANCE:
                yield Violation(unit, f"{trip.name} carries {has:,.1f} {unit} but holds {limit:,g}.", trip.route.cdps)
    types = {trip.route.type for trip in vehicle.trips}
    if settings.has_fleet(kind.level) and types != {kind.vehicle}:
        message = (
            f"{name} is of the type {listing(sorted(map(repr, types)))}, not of one {kind.level} type of the fleet."
        )
        yield Violation("type", message, vehicle.cdps)
    if len(hubs := {str(trip.route.hub) for trip in vehicle.trips}) > 1:
        yield Violation("base", f"{name} works from {listing(sorted(hubs))}; a van keeps to one L-CDP.", vehicle.cdps)
    for what, value, limit, unit in (
        ("trips", len(vehicle.trips), kind.max_trips, "trips"),
        ("day_km", vehicle.km, kind.max_km, "km"),
        ("day_hours", vehicle.hours, kind.max_hours, "hours"),
    ):
        if limit is not None and value > limit + TOLERANCE:
            message = f"{name} has a day of {round(value, 2):,g} {unit}; the limit for a {kind.vehicle} is {limit:g}."
            yield Violation(what, message, vehicle.cdps)
    back = vehicle.trips[-1].back
    if kind.level == "van" and back > settings.day_end_minutes + TOLERANCE:
        late = f"{minutes_text(back - settings.day_end_minutes)} after the day ends at {settings.day_end}"
        yield Violation("day_end", f"{name} is back at {clock_text(back)}, {late}.", vehicle.cdps)
    if kind.level == "truck" and back > problem.trucks_back_by + TOLERANCE:
        hours = windows_text(problem.depot_windows)
        message = f"{name} is back at {clock_text(back)}, outside the depot's hours ({hours})."
        yield Violation("depot_hours", message, vehicle.cdps)


def count_faults(vehicles: Sequence[Vehicle]) -> Iterator[Violation]:
    for kind, used in Counter(vehicle.kind for vehicle in vehicles).items():
        if kind.count is not None and used > kind.count:
            yield Violation(
                "count", f"The plan uses {used:,} of the type {kind.vehicle}; the fleet has {kind.count:,}."
            )
