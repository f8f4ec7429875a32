"""When vehicles leave, arrive, start and are back."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from lmd_core.messages import _
from lmd_core.model.fleet import Level, Load, VehicleType, total_load
from lmd_core.model.hours import ALWAYS, Windows
from lmd_core.model.plan import Route
from lmd_core.model.problem import Problem
from lmd_core.rules.breaks import Driver, Span
from lmd_core.rules.traffic import Traffic
from lmd_core.rules.violation import TOLERANCE

BISECTIONS = 40


@dataclass(frozen=True)
class Trip:
    """A route as driven. `legs_km` has one more entry than there are stops: the way back.

    Times are minutes after midnight. An unreachable leg is infinite and counts toward no total. For each stop, `spare`
    is the time until its door shuts, and below 0 if it is late. `reload` is when the van was loaded for a later trip.
    """

    name: str
    route: Route
    legs_km: tuple[float, ...]
    departure: float
    arrivals: tuple[float, ...]
    back: float
    starts: tuple[float, ...] = ()
    ends: tuple[float, ...] = ()
    spare: tuple[float, ...] = ()
    breaks: tuple[Span, ...] = ()
    vehicle: str = ""
    reload: Span | None = None
    reload_spare: float = math.inf

    @property
    def km(self) -> float:
        return sum(leg for leg in self.legs_km if math.isfinite(leg))

    @property
    def hours(self) -> float:
        return (self.back - self.departure) / 60

    @property
    def waits(self) -> bool:
        return self.starts != self.arrivals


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


def type_of(problem: Problem, route: Route) -> VehicleType:
    """A route that names no type of its level is judged as the largest, and reported."""
    settings = problem.settings
    level: Level = "truck" if route.hub is None else "van"
    return settings.type_named(level, route.type, route.vehicle) or max(
        settings.types(level), key=lambda each: each.boxes
    )


def load_of(route: Route, needs: Mapping[str, Load]) -> Load:
    """`needs` holds each stop's whole load."""
    return total_load([needs.get(stop.cdp, Load(0)).part(stop.boxes) for stop in route.stops])


def vehicle_of(problem: Problem, trips: Sequence[Trip], needs: Mapping[str, Load]) -> Vehicle:
    loads = tuple(load_of(trip.route, needs) for trip in trips)
    return Vehicle(trips[0].vehicle, type_of(problem, trips[0].route), tuple(trips), loads)


def windows_of(problem: Problem, cdp: str | None) -> Windows:
    return problem.windows[problem.index[cdp]] if cdp in problem.index else ALWAYS


def start_within(windows: Windows, arrival: float) -> tuple[float, float]:
    """The start, and the time to spare. A vehicle that is early waits; one that is late counts as served at once."""
    for opens, closes in windows:
        if arrival <= closes + TOLERANCE:
            return max(arrival, opens), max(0.0, closes - max(arrival, opens))
    return arrival, windows[-1][1] - arrival if windows else -math.inf


def last_start(windows: Windows, by: float, soonest: float) -> float:
    """No later than `by`, unless even the `soonest` is."""
    starts = (min(by, closes) for opens, closes in reversed(windows) if opens <= by + TOLERANCE)
    return max(soonest, next(starts, soonest))


def _legs(problem: Problem, route: Route) -> tuple[list[float], list[float]]:
    """The km and the usual minutes of each. One to an unknown id, which is reported as such, has none."""
    home = problem.depot_index if route.hub is None else problem.index.get(route.hub)
    km, minutes, by_truck = [], [], route.hub is None
    table = problem.distances.for_trucks if by_truck else problem.distances
    for origin, target in pairwise([home, *(problem.index.get(cdp) for cdp in route.cdps), home]):
        known = origin is not None and target is not None
        km.append(float(table.km[origin, target]) if known else 0.0)
        minutes.append(problem.driving_minutes(origin, target, by_truck) if known and math.isfinite(km[-1]) else 0.0)  # type: ignore[arg-type]
    return km, minutes


def _service(problem: Problem, route: Route) -> list[float]:
    if route.hub is None:
        return [problem.settings.handover_minutes] * len(route.stops)
    return [problem.service_minutes(problem.index.get(stop.cdp), stop.boxes) for stop in route.stops]


def drive(problem: Problem, route: Route, name: str = "The route", departure: float = 0.0) -> Trip:
    """Follow one route from the given departure."""
    settings = problem.settings
    driver = Driver(Traffic(settings.traffic), *(settings.break_minutes if route.hub is None else ()))
    (km, minutes), time = _legs(problem, route), departure
    arrivals, starts, ends, spare = [], [], [], []
    for cdp, leg, service in zip(route.cdps, minutes, _service(problem, route), strict=False):
        arrivals.append(driver.drive(time, leg))
        start, to_spare = start_within(windows_of(problem, cdp), arrivals[-1])
        starts.append(start)
        ends.append(time := start + service)
        spare.append(to_spare)
    back = driver.drive(time, minutes[-1])
    times = tuple(starts), tuple(ends), tuple(spare), tuple(driver.breaks)
    return Trip(name, route, tuple(km), departure, tuple(arrivals), back, *times, vehicle=name)


def van_days(
    problem: Problem, routes: Sequence[Route], ready: Mapping[str, float]
) -> tuple[list[Vehicle], tuple[Trip, ...]]:
    """The vans, and their trips in the order of the routes. With no fleet each route is a van."""
    places: dict[str | int, list[int]] = {}
    for place, route in enumerate(routes):
        places.setdefault((problem.settings.has_fleet("van") and route.vehicle) or place, []).append(place)
    vans, trips = [], dict[int, Trip]()
    for number, own in enumerate(places.values(), 1):
        name, hub = _("Van {number}", number=number), str(routes[own[0]].hub)
        day = van_day(problem, [routes[place] for place in own], name, ready[hub])
        vans.append(vehicle_of(problem, day, problem.loads_by_id))
        trips |= dict(zip(own, day, strict=True))
    return vans, tuple(trips[place] for place in range(len(routes)))


def van_day(problem: Problem, routes: Sequence[Route], name: str, ready: float) -> list[Trip]:
    """One van's trips. Each leaves as late as it can without the van's day ending later, or a stop being later."""
    soonest = _in_turn(problem, routes, name, [ready] * len(routes))
    if not any(trip.waits for trip in soonest) and all(
        b.reload and b.reload[0] == a.back for a, b in pairwise(soonest)
    ):
        return soonest
    traffic, time, departures = Traffic(problem.settings.traffic), soonest[-1].back, []
    for trip in reversed(soonest):
        minutes, service = _legs(problem, trip.route)[1], _service(problem, trip.route)
        for place in reversed(range(len(service))):
            by = traffic.departure(time, minutes[place + 1]) - service[place]
            time = last_start(windows_of(problem, trip.route.cdps[place]), by, trip.starts[place])
        departures.append(time := traffic.departure(time, minutes[0]))
        if trip.reload:
            time = last_start(
                windows_of(problem, trip.route.hub), time - problem.settings.reload_minutes, trip.reload[0]
            )
    return _in_turn(problem, routes, name, [max(ready, time) for time in reversed(departures)])


def _in_turn(problem: Problem, routes: Sequence[Route], name: str, departures: Sequence[float]) -> list[Trip]:
    trips: list[Trip] = []
    for number, (route, departure) in enumerate(zip(routes, departures, strict=True), 1):
        label = _("{van}, trip {number}", van=name, number=number) if len(routes) > 1 else name
        if not trips:
            trips.append(replace(drive(problem, route, label, departure), vehicle=name))
            continue
        start, spare = start_within(windows_of(problem, route.hub), trips[-1].back)
        loaded = start + problem.settings.reload_minutes
        trip = drive(problem, route, label, max(departure, loaded))
        trips.append(replace(trip, vehicle=name, reload=(start, loaded), reload_spare=spare))
    return trips


def ready_times(problem: Problem, trucks: Sequence[Trip]) -> dict[str, float]:
    """When each L-CDP's vans can leave: after the handover of its last truck."""
    ready: dict[str, float] = defaultdict(partial(float, problem.first_departure))
    for truck in trucks:
        for hub, end in zip(truck.route.cdps, truck.ends, strict=True):
            ready[hub] = max(ready[hub], end)
    return ready


def first_departures(vans: Sequence[Trip]) -> dict[str, float]:
    """When the first van leaves each L-CDP."""
    return {str(van.route.hub): van.departure for van in sorted(vans, key=lambda van: -van.departure)}


def delayed_truck(problem: Problem, soonest: Trip, vans_leave: Mapping[str, float]) -> Trip:
    """Leaving as late as it can without being back later, late anywhere, or in the way of a van.

    With both traffic and breaks a later start can add or save a break, so each departure is tried by driving it.
    """
    if not soonest.waits:
        return soonest

    def tried(departure: float) -> Trip | None:
        departure = last_start(problem.depot_windows, departure, soonest.departure)
        trip = drive(problem, soonest.route, soonest.name, departure)
        stops = zip(trip.route.cdps, trip.ends, soonest.ends, trip.spare, strict=True)
        harmless = all(
            end <= before + TOLERANCE / 10 or (spare >= 0 and end <= vans_leave.get(cdp, math.inf))
            for cdp, end, before, spare in stops
        )
        return trip if harmless and trip.back <= soonest.back + TOLERANCE / 10 else None

    # To reach the first door as it opens is nearly always harmless, and a round figure where nothing more is.
    best = tried(_without_first_wait(problem, soonest)) or soonest
    too_late, found = soonest.back, best.departure
    for _step in range(BISECTIONS if tried(found + 1e-3) else 0):
        middle = (found + too_late) / 2
        found, too_late = (middle, too_late) if tried(middle) else (found, middle)
    return (tried(math.floor(found * 1e4) / 1e4) if found > best.departure else None) or best


def _without_first_wait(problem: Problem, truck: Trip) -> float:
    """The departure that reaches the first stop as its handover starts."""
    resting = sum(end - start for start, end in truck.breaks if start < truck.arrivals[0])
    leg = _legs(problem, truck.route)[1][0]
    return max(truck.departure, Traffic(problem.settings.traffic).departure(truck.starts[0] - resting, leg))
