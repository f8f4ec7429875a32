"""The boxes, kg and desi on each trip."""

from collections.abc import Iterator

from lmd_core.messages import _
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import Violation, above

BOXES = _("{trip} carries {value:,} boxes but holds {limit:,}.")
MEASURE = _("{trip} carries {value:,.1f} {unit} but holds {limit:,g}.")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    for trip, load in zip(vehicle.trips, vehicle.loads, strict=True):
        cdps = trip.route.cdps
        yield from above("capacity", load.boxes, vehicle.kind.boxes, cdps, BOXES, trip=trip.name)
        yield from above("kg", load.kg, vehicle.kind.kg, cdps, MEASURE, trip=trip.name, unit="kg")
        yield from above("desi", load.desi, vehicle.kind.desi, cdps, MEASURE, trip=trip.name, unit="desi")
