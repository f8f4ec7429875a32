"""Unreachable legs, and the km of a route and of a vehicle's day."""

import math
from collections.abc import Iterator
from itertools import pairwise

from lmd_core.messages import _, listing
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import Violation, above

UNREACHABLE = _("{trip} drives from {origin} to {target}, which is unreachable.")
ROUTE = _("{trip} ({stops}) takes {value:,.2f} km; the limit is {limit:g} km.")
DAY = _("{vehicle} has a day of {value:,g} km; the limit for a {type} is {limit:g}.")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    route_limit = problem.settings.max_route_km if vehicle.hub else None
    for trip in vehicle.trips:
        home, cdps = trip.route.hub or problem.depot.id, trip.route.cdps
        for (origin, target), km in zip(pairwise([home, *cdps, home]), trip.legs_km, strict=True):
            if math.isinf(km):
                message = UNREACHABLE.format(trip=trip.name, origin=origin, target=target)
                yield Violation("unreachable", message, (origin, target))
        if route_limit:
            yield from above("route_km", trip.km, route_limit, cdps, ROUTE, trip=trip.name, stops=listing(cdps))
    names = {"vehicle": vehicle.name, "type": vehicle.kind.vehicle}
    yield from above("day_km", vehicle.km, vehicle.kind.max_km, vehicle.cdps, DAY, **names)
