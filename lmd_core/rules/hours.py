"""Opening hours: a stop, a handover and a reload start within them, and trucks are back before the depot closes.

With `finish_in_hours` they also end within them.
"""

import math
from collections.abc import Iterator, Mapping

from lmd_core.messages import _, counted
from lmd_core.model.hours import time_text, windows_text
from lmd_core.model.problem import Problem
from lmd_core.rules.breaks import Span
from lmd_core.rules.schedule import Vehicle, windows_of
from lmd_core.rules.violation import TOLERANCE, Violation

STOP = {
    "closed": _("{name} reaches {cdp}, which is closed that day."),
    "late": _("{name} reaches {cdp} at {time}, {minutes} late for its hours ({hours})."),
    "unfinished": _("{name} reaches {cdp} at {time}, {minutes} too late to finish within its hours ({hours})."),
}
RELOAD = {
    "closed": _("{name} is back to reload at {cdp}, which is closed that day."),
    "late": _("{name} is back to reload at {cdp} at {time}, {minutes} late for its hours ({hours})."),
    "unfinished": _(
        "{name} is back to reload at {cdp} at {time}, {minutes} too late to finish within its hours ({hours})."
    ),
}
TOO_SHORT = _("{name} needs {minutes} at {cdp}, which is never open for so long ({hours}).")
AFTER_BREAK = _("{name} ends its break at {cdp} at {time}, {minutes} late for its hours ({hours}).")
DEPOT = _("{truck} is back at {time}, outside the depot's hours ({hours}).")


def minutes_text(minutes: float) -> str:
    return counted(math.ceil(minutes - TOLERANCE), "minute")


def check(problem: Problem, vehicle: Vehicle) -> Iterator[Violation]:
    for trip in vehicle.trips:
        for stop, start, end, spare in zip(trip.route.stops, trip.starts, trip.ends, trip.spare, strict=True):
            if spare < 0:
                yield _late(problem, vehicle, STOP, trip.name, stop.cdp, (start, end), spare)
        if trip.reload and trip.reload_spare < 0:
            yield _late(problem, vehicle, RELOAD, vehicle.name, str(trip.route.hub), trip.reload, trip.reload_spare)
    back, closes = vehicle.trips[-1].back, problem.trucks_back_by
    if vehicle.hub is None and back > closes + TOLERANCE:
        message = DEPOT.format(truck=vehicle.name, time=time_text(back), hours=windows_text(problem.depot_windows))
        yield Violation("depot_hours", message, vehicle.cdps, back, closes)


def _late(
    problem: Problem, vehicle: Vehicle, templates: Mapping[str, str], name: str, cdp: str, work: Span, spare: float
) -> Violation:
    start, end = work
    if not (windows := windows_of(problem, cdp)):
        return Violation("closed", templates["closed"].format(name=name, cdp=cdp), (cdp,))
    names = {"name": name, "cdp": cdp, "hours": windows_text(windows)}
    if spare == -math.inf:
        return Violation("closed", TOO_SHORT.format(minutes=minutes_text(end - start), **names), (cdp,), end - start)
    template = templates["unfinished" if problem.settings.finish_in_hours else "late"]
    if any(until == start for trip in vehicle.trips for _since, until in trip.breaks):
        template = AFTER_BREAK
    message = template.format(time=time_text(start), minutes=minutes_text(-spare), **names)
    return Violation("late", message, (cdp,), start, start + spare)
