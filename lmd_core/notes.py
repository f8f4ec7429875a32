"""What a planner should know of a plan's fleet and its split loads."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lmd_core.evaluate import Evaluation
from lmd_core.messages import Message, _, counted, listing, ngettext
from lmd_core.model.fleet import Level, Load, VehicleType, full_load
from lmd_core.model.plan import Route
from lmd_core.model.problem import Problem

UNITS = {"boxes": _("boxes"), "kg": _("kg"), "desi": _("desi")}
TOO_LARGE = {
    "van": _("More {unit} than a van holds ({limit:,.10g}): {stops}."),
    "truck": _("More {unit} than a truck holds ({limit:,.10g}): {stops}."),
}
TOO_LARGE_FOR_TYPE = _("More {unit} than the type {name} holds ({limit:,.10g}): {stops}.")


def fleet_notes(problem: Problem, figures: Evaluation) -> Iterator[str]:
    fleet = problem.settings.fleet
    for unit in ("kg", "desi"):
        if any(getattr(each, unit) for each in fleet) and not getattr(problem, unit):
            yield _(
                "The fleet limits {unit}, but the sheet has no column {unit}, so that limit holds nothing back.",
                unit=unit,
            )
    used = Counter(trip.route.type for vehicle in figures.vehicles for trip in vehicle.trips[:1])
    spare = {each.vehicle: (each.count or 0) - used[each.vehicle] for each in fleet}
    if idle := [_("{n:,} × {name}", n=count, name=name) for name, count in spare.items() if count > 0]:
        yield _("Idle: {vehicles}.", vehicles=listing(idle, 20))


def split_notes(problem: Problem, level: Level, routes: Sequence[Route], loads: Mapping[str, Load]) -> Iterator[str]:
    """A note for each limit that splits a load, with the trips that the plan really has."""
    types = [each for each in problem.settings.types(level) if each.count != 0]
    visits: dict[str, list[tuple[Route, int]]] = defaultdict(list)
    for route in routes:
        for stop in route.stops:
            if stop.boxes and stop.cdp in loads:
                visits[stop.cdp].append((route, stop.boxes))
    stops: dict[tuple[VehicleType, str], list[str]] = defaultdict(list)
    for cdp, calls in visits.items():
        load, used = loads[cdp], {route.type for route, _boxes in calls}
        is_split = len(calls) > 1 and any(len(route.stops) == 1 for route, _boxes in calls)
        if is_split and (too_small := [each for each in types if not each.holds(load)]):
            largest = max(too_small, key=lambda each: (each.vehicle in used, each.most_of(load)))
            unit = max(UNITS, key=lambda unit: getattr(load, unit) / _limit(largest, unit))
            stops[largest, unit].append(_trips_text(cdp, calls, full_load(types, load)))
    for (largest, unit), texts in stops.items():
        limit = _limit(largest, unit)
        holds_for_all = all(_limit(each, unit) <= limit for each in types)
        note = TOO_LARGE[level] if holds_for_all else TOO_LARGE_FOR_TYPE
        yield note.format(unit=UNITS[unit], name=largest.vehicle, limit=limit, stops=listing(texts))


def _limit(vehicle_type: VehicleType, unit: str) -> float:
    return getattr(vehicle_type, unit) or math.inf


def _trips_text(cdp: str, calls: Sequence[tuple[Route, int]], full: int) -> Message:
    direct = sorted((boxes for route, boxes in calls if len(route.stops) == 1), reverse=True)
    if direct.count(full) >= len(calls) - 1:
        direct = [full] * direct.count(full)
        trips = ngettext("{n:,} full direct trip", "{n:,} full direct trips", len(direct))
    elif len(direct) == 1:
        trips = _("a direct trip with {boxes}", boxes=counted(direct[0], "box"))
    else:
        trips = _("{n:,} direct trips (with {sizes} boxes)", n=len(direct), sizes=listing(direct))
    if rest := sum(boxes for _route, boxes in calls) - sum(direct):
        return _("{cdp} gets {trips} and {boxes} on a route", cdp=cdp, trips=trips, boxes=counted(rest, "box"))
    return _("{cdp} gets {trips}", cdp=cdp, trips=trips)
