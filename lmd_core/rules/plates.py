"""Each plate is one vehicle with one day, and works only if it is in service."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lmd_core.messages import _
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import Violation

OFF = _("{vehicle} has work, but is not available that day.")
TWICE = _("{vehicle} has {routes} routes; a truck drives one a day.")
NO_PLATE = _("{vehicle} has none of the plates of the type {type}.")
UNKNOWN = _("{vehicle} has the plate {plate}, which is not among those of the type {type}.")


def check(problem: Problem, vehicles: Sequence[Vehicle]) -> Iterator[Violation]:
    settings, days = problem.settings, Counter(vehicle.plate for vehicle in vehicles)
    for vehicle in vehicles:
        name, plate, given = vehicle.name, vehicle.plate, vehicle.trips[0].route.vehicle
        if plate and not settings.by_plate[plate][0].in_service:
            yield Violation("off", OFF.format(vehicle=name), vehicle.cdps)
        if plate and (routes := days.pop(plate, 1)) > 1:
            yield Violation("plate", TWICE.format(vehicle=name, routes=routes), vehicle.cdps, routes, 1)
        if not plate and (settings.plates.get(vehicle.kind) or given in settings.by_plate):
            template = NO_PLATE if given in ("", name) else UNKNOWN
            yield Violation(
                "plate", template.format(vehicle=name, plate=given, type=vehicle.kind.vehicle), vehicle.cdps
            )
