"""The evaluator's checks, a module for each rule. The kernels use none of this."""

from collections.abc import Iterator

from lmd_core.model.problem import Problem
from lmd_core.rules import access, duration, hours, length, load, shifts, vehicles
from lmd_core.rules.schedule import Trip, Vehicle, vehicle_of
from lmd_core.rules.violation import Violation


def check_vehicle(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    """The limits that one vehicle's day breaks. Traffic and breaks cannot be broken: they shape its schedule."""
    for rule in (load, length, hours, duration, shifts, vehicles, access):
        yield from rule.check(problem, vehicle)


def trip_faults(problem: Problem, trip: Trip) -> Iterator[Violation]:
    """The limits that a route breaks by itself, whatever else its vehicle does that day."""
    of_the_day = ("day_km", "day_hours", "day_end", "depot_hours", "type", "shift", "stops")
    violations = check_vehicle(problem, vehicle_of(problem, [trip], problem.loads_by_id if trip.route.hub else {}))
    return (violation for violation in violations if violation.kind not in of_the_day)
