"""Which type may drive which stops: the shops' own lists, a van's station, and the most stops in a day."""

from collections.abc import Iterator

from lmd_core.messages import _, listing
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import Violation, above

STATION = _("{van} works from {hub}, but is stationed at {station}.")
STOPS = _("{vehicle} has a day of {value:,} stops; the limit for a {type} is {limit:,}.")
ACCESS = _("{vehicle} is a {type} and calls at {cdp}, which takes only {types}.")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    if not problem.settings.has_fleet(vehicle.kind.level):
        return
    vehicle_type, name, cdps = vehicle.kind, vehicle.name, vehicle.cdps
    yield from above("stops", len(cdps), vehicle_type.max_stops, cdps, STOPS, vehicle=name, type=vehicle_type.vehicle)
    if vehicle_type.hub not in (None, vehicle.hub):
        yield Violation("station", STATION.format(van=name, hub=vehicle.hub, station=vehicle_type.hub), cdps)
    for cdp in filter(problem.index.__contains__, dict.fromkeys(cdps)):
        if vehicle_type not in (allowed := problem.types_at(vehicle_type.level, problem.index[cdp])):
            names = listing(dict.fromkeys(each.vehicle for each in allowed))
            yield Violation(
                "access", ACCESS.format(vehicle=name, type=vehicle_type.vehicle, cdp=cdp, types=names), (cdp,)
            )
