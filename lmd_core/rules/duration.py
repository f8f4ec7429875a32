"""The hours of a route and of a vehicle's day, and the end of the day."""

from collections.abc import Iterator

from lmd_core.messages import _, listing
from lmd_core.model.hours import time_text
from lmd_core.model.problem import Problem
from lmd_core.rules.hours import minutes_text
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.violation import TOLERANCE, Violation, above

ROUTE = _("{trip} ({stops}) takes {value:,.2f} hours; the limit is {limit:g} hours.")
DAY = _("{vehicle} has a day of {value:,.2f} hours; the limit for a {type} is {limit:g}.")
DAY_END = _("{van} is back at {time}, {minutes} after the day ends at {end}.")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    settings = problem.settings
    kind, limit = (
        ("route_hours", settings.max_route_hours) if vehicle.hub else ("truck_hours", settings.max_truck_hours)
    )
    for trip in vehicle.trips if limit else ():
        cdps = trip.route.cdps
        yield from above(kind, trip.hours, limit, cdps, ROUTE, trip=trip.name, stops=listing(cdps))
    names = {"vehicle": vehicle.name, "type": vehicle.kind.vehicle}
    yield from above("day_hours", vehicle.hours, vehicle.kind.max_hours, vehicle.cdps, DAY, **names)
    back, end = vehicle.trips[-1].back, settings.day_end_minutes
    if vehicle.hub and back > end + TOLERANCE:
        message = DAY_END.format(
            van=vehicle.name, time=time_text(back), minutes=minutes_text(back - end), end=time_text(end)
        )
        yield Violation("day_end", message, vehicle.cdps, back, end)
