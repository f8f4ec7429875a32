"""The fleet: each vehicle's type, base and trips, and how many there are of each type."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lmd_core.messages import _, listing
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import Violation, above

WRONG_TYPE = {
    "van": _("{vehicle} is of the type {types}, not of one van type of the fleet."),
    "truck": _("{vehicle} is of the type {types}, not of one truck type of the fleet."),
}
BASES = _("{van} works from {hubs}; a van keeps to one L-CDP.")
TRIPS = _("{vehicle} has a day of {value:,} trips; the limit for a {type} is {limit:,}.")
COUNT = _("The plan uses {value:,} of the type {type}; the fleet has {limit:,}.")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    if not problem.settings.has_fleet(vehicle.kind.level):
        return
    vehicle_type, name, cdps = vehicle.kind, vehicle.name, vehicle.cdps
    types = {trip.route.type for trip in vehicle.trips}
    if types != {vehicle_type.vehicle}:
        message = WRONG_TYPE[vehicle_type.level].format(vehicle=name, types=listing(sorted(map(repr, types))))
        yield Violation("type", message, cdps)
    if len(hubs := {str(trip.route.hub) for trip in vehicle.trips}) > 1:
        yield Violation("base", BASES.format(van=name, hubs=listing(sorted(hubs))), cdps)
    trips = len(vehicle.trips)
    yield from above("trips", trips, vehicle_type.max_trips, cdps, TRIPS, vehicle=name, type=vehicle_type.vehicle)


def check_counts(vehicles: Sequence[Vehicle]) -> Iterator[Violation]:
    for vehicle_type, used in Counter(vehicle.kind for vehicle in vehicles).items():
        yield from above("count", used, vehicle_type.count, (), COUNT, type=vehicle_type.vehicle)
