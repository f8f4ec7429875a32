"""Opening hours: a stop, a handover and a reload start within them, and trucks are back before the depot closes."""

import math
from collections.abc import Iterator

from lmd_core.messages import _, counted
from lmd_core.model.hours import time_text, windows_text
from lmd_core.model.problem import Problem
from lmd_core.rules.schedule import Vehicle, windows_of
from lmd_core.rules.violation import TOLERANCE, Violation

STOP = {
    "closed": _("{name} reaches {cdp}, which is closed that day."),
    "late": _("{name} reaches {cdp} at {time}, {minutes} late for its hours ({hours})."),
}
RELOAD = {
    "closed": _("{name} is back to reload at {cdp}, which is closed that day."),
    "late": _("{name} is back to reload at {cdp} at {time}, {minutes} late for its hours ({hours})."),
}
DEPOT = _("{truck} is back at {time}, outside the depot's hours ({hours}).")


def minutes_text(minutes: float) -> str:
    return counted(math.ceil(minutes - TOLERANCE), "minute")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    for trip in vehicle.trips:
        calls = [(STOP, trip.name, *call) for call in zip(trip.route.cdps, trip.arrivals, trip.spare, strict=True)]
        if trip.reload:
            calls.append((RELOAD, vehicle.name, str(trip.route.hub), trip.reload[0], trip.reload_spare))
        for templates, name, cdp, time, spare in calls:
            if spare == -math.inf:
                yield Violation("closed", templates["closed"].format(name=name, cdp=cdp), (cdp,))
            elif spare < 0:
                hours = windows_text(windows_of(problem, cdp))
                message = templates["late"].format(
                    name=name, cdp=cdp, time=time_text(time), minutes=minutes_text(-spare), hours=hours
                )
                yield Violation("late", message, (cdp,), time, time + spare)
    back, closes = vehicle.trips[-1].back, problem.trucks_back_by
    if vehicle.hub is None and back > closes + TOLERANCE:
        message = DEPOT.format(truck=vehicle.name, time=time_text(back), hours=windows_text(problem.depot_windows))
        yield Violation("depot_hours", message, vehicle.cdps, back, closes)
