"""The limits that are in force, in words."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from lmd_core.feasibility.reach import direct_ways, reach
from lmd_core.feasibility.siting import must_hubs
from lmd_core.messages import _, counted, joined, listing, series
from lmd_core.model.hours import ALWAYS, time_text, windows_text
from lmd_core.model.network import Place
from lmd_core.model.problem import Problem

# With more, it takes too long to find out which of the limits bind.
MOST_CDPS_TRIED = 1000


def limits_in_force(problem: Problem, most_hubs: int | None) -> str:
    settings = problem.settings
    hubs = _("any number of L-CDPs") if most_hubs is None else _("at most {hubs}", hubs=counted(most_hubs, "L-CDP"))
    parts = [*_capacities(problem), hubs, *_route_limits(problem).values()]
    if settings.truck_break:
        rest, stint = settings.break_minutes
        parts.append(_("a truck's break of {rest:g} minutes after {hours:g} hours", rest=rest, hours=stint / 60))
    if settings.traffic:
        parts.append(_("traffic by the hour"))
    return _("{limits}.", limits=joined("; ", parts))


def _capacities(problem: Problem) -> list[str]:
    settings, hub = problem.settings, problem.settings.hub_capacity
    if not settings.fleet:
        template = (
            _("Vans hold {van:,} boxes, trucks {truck:,}, L-CDPs {hub:,}")
            if hub
            else _("Vans hold {van:,} boxes, trucks {truck:,}")
        )
        return [template.format(van=settings.van_capacity, truck=settings.truck_capacity, hub=hub)]
    types = (
        _("{count} × {type} ({boxes})").format(
            count=_("any") if each.count is None else each.count, type=each.vehicle, boxes=counted(each.boxes, "box")
        )
        for each in (*settings.types("van"), *settings.types("truck"))
    )
    return [_("Fleet: {types}", types=listing(types)), _("L-CDPs hold {hub:,}", hub=hub) if hub else ""]


def _route_limits(problem: Problem) -> dict[str, str]:
    """By the names of their settings."""
    settings, has_depot_hours = problem.settings, problem.depot_windows != ALWAYS
    limits = {
        "max_route_km": (_("van routes up to {limit:g} km"), settings.max_route_km),
        "max_route_hours": (_("van routes up to {limit:g} hours"), settings.max_route_hours),
        "shop_hours": (_("stops within opening hours"), problem.has_hours),
        "day_end": (_("vans back by {limit}"), settings.day_end and time_text(settings.day_end_minutes)),
        "max_truck_hours": (_("trucks out for up to {limit:g} hours"), settings.max_truck_hours),
        "depot": (_("the depot's hours ({limit})"), has_depot_hours and windows_text(problem.depot_windows)),
    }
    return {name: template.format(limit=limit) for name, (template, limit) in limits.items() if limit}


def _narrowing(problem: Problem, limits: dict[str, str]) -> list[str]:
    """The limits that keep some L-CDP from some shop, all else being equal."""

    def pairs(lifted: Collection[str]) -> int:
        off: dict[str, Any] = dict.fromkeys(set(lifted) - {"depot"})
        cdps = tuple(replace(cdp, hours=None) if "shop_hours" in lifted else cdp for cdp in problem.cdps)
        depot = Place(problem.depot.id, 0, 0) if "depot" in lifted else problem.depot
        looser = replace(problem, settings=replace(problem.settings, **off), cdps=cdps, depot=depot)
        return int(reach(looser, direct_ways(looser)).serves.sum())

    if not limits or len(problem.cdps) > MOST_CDPS_TRIED:
        return list(limits.values())
    now = pairs(())
    alone = [text for name, text in limits.items() if pairs([name]) > now]
    return alone or (list(limits.values()) if pairs(limits) > now else [])


def why_so_many_hubs(problem: Problem, needed: int, by_capacity: bool) -> str:
    """`by_capacity` says that the boxes need so many even if they could be shared out freely."""
    settings, musts = problem.settings, [problem.cdps[row].id for row in must_hubs(problem)]
    if len(musts) >= needed:
        return _("the {count} CDPs that must be L-CDPs ({cdps})", count=len(musts), cdps=listing(musts))
    causes, boxes = list[str](), counted(problem.total_boxes, "box")
    if any(cdp.capacity is not None for cdp in problem.cdps):
        causes.append(_("{boxes} in the L-CDPs' own capacities", boxes=boxes))
    elif problem.total_boxes > (settings.hub_capacity or np.inf):
        causes.append(_("{boxes} at an L-CDP capacity of {capacity:,}", boxes=boxes, capacity=settings.hub_capacity))
    if not (by_capacity and causes):
        causes += _narrowing(problem, _route_limits(problem))
        if any(each.max_km or each.max_hours for each in settings.fleet):
            causes.append(_("the vehicles' limits"))
        if np.isinf(problem.distances.km + problem.distances.for_trucks.km).any():
            causes.append(_("the unreachable pairs"))
    return series(causes) or _("the roles")
