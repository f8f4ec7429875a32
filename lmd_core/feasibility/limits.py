"""Settles before the search how many L-CDPs a plan may have, and refuses what cannot be planned."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from lmd_core.errors import NoPlanError, counted, listing
from lmd_core.feasibility.median import Siting
from lmd_core.feasibility.reach import (
    Reach,
    direct_ways,
    reach,
    shortest_ways,
    truck_reaches,
)
from lmd_core.feasibility.reasons import Reasons
from lmd_core.feasibility.refusals import refuse_by_boxes, refuse_by_clock, refuse_by_distance, refuse_closed, uncovered
from lmd_core.feasibility.shortage import refuse_by_fleet
from lmd_core.feasibility.siting import fewest_by_capacity, fewest_hubs, must_hubs
from lmd_core.model.problem import Problem


@dataclass(frozen=True)
class Limits:
    """What every method starts from. `siting` fits the limits, where such a one was found.

    Where shops may be left out, `left_out` has the reason for each that nothing can serve, and the rest is of the
    problem without those. `may_leave` says that more may have to go.
    """

    max_hubs: int | None
    min_hubs: int
    reach: Reach
    siting: Siting | None
    notes: tuple[str, ...]
    left_out: Mapping[int, str] = field(default_factory=dict)
    may_leave: bool = False


_settled: WeakKeyDictionary[Problem, Limits] = WeakKeyDictionary()


def stated_hub_limit(problem: Problem) -> int | None:
    """The limit in the settings; for "auto", enough L-CDPs to be 90% full."""
    settings = problem.settings
    if settings.max_hubs != "auto":
        return settings.max_hubs
    if problem.auto_hub_limit is not None or settings.hub_capacity is None:
        return problem.auto_hub_limit
    return -(-10 * problem.total_boxes // (9 * settings.hub_capacity))


def hub_limit(problem: Problem) -> int | None:
    """The most L-CDPs allowed, after "auto" has risen to fit."""
    stated = stated_hub_limit(problem)
    if not (stated and _may_rise(problem)):
        return stated
    with suppress(NoPlanError):
        settle(problem)
    return _settled[problem].max_hubs if problem in _settled else stated


def limits_text(problem: Problem) -> str:
    """The limits in force, as a sentence."""
    settings, limit = problem.settings, hub_limit(problem)
    parts = [
        _vehicles_text(problem),
        "any number of L-CDPs" if limit is None else f"at most {counted(limit, 'L-CDP')}",
        f"van routes up to {settings.max_route_km:g} km" if settings.max_route_km else "",
        f"van routes up to {settings.max_route_hours:g} hours" if settings.max_route_hours else "",
        "within opening hours" if problem.has_hours else "",
        f"vans back by {settings.day_end}" if settings.day_end else "",
        f"trucks out for up to {settings.max_truck_hours:g} hours" if settings.max_truck_hours else "",
        f"a truck's break of {settings.break_minutes[0]:g} minutes after {settings.break_minutes[1] / 60:g} hours"
        if settings.truck_break
        else "",
        "traffic by the hour" if settings.traffic else "",
    ]
    return "; ".join(filter(None, parts)) + "."


def _vehicles_text(problem: Problem) -> str:
    settings = problem.settings
    hubs = f", L-CDPs {settings.hub_capacity:,}" if settings.hub_capacity else ""
    if not settings.fleet:
        return f"Vans hold {settings.van_capacity:,} boxes, trucks {settings.truck_capacity:,}{hubs}"
    types = (*settings.types("van"), *settings.types("truck"))
    return (
        "Fleet: "
        + listing(
            f"{'any' if kind.count is None else kind.count} × {kind.vehicle} ({kind.boxes:,} boxes)" for kind in types
        )
        + hubs.replace(", L-CDPs", "; L-CDPs hold")
    )


def _may_rise(problem: Problem) -> bool:
    return problem.settings.max_hubs == "auto" and problem.auto_hub_limit is None


def settle(problem: Problem) -> Limits:
    """The limits for a shipment that has boxes. Raises NoPlanError where it can prove that no plan exists."""
    if problem not in _settled:
        limits = _settle_what_can_be(problem) if problem.settings.allow_left_out else _settle(problem)
        _settled[problem] = limits
    if problem.settings.fleet and not problem.settings.allow_left_out:
        refuse_by_fleet(problem, _settled[problem].reach, _settled[problem].max_hubs)
    return _settled[problem]


def _settle_what_can_be(problem: Problem) -> Limits:
    has_counts = any(kind.count is not None for kind in problem.settings.fleet)
    with suppress(NoPlanError):
        limits = _settle(problem)
        return replace(limits, may_leave=has_counts or limits.siting is None)
    ways = shortest_ways(problem)
    reasons, hopeless = Reasons(problem, ways), uncovered(problem, reach(problem, ways, hopeful=True))
    left = {row: reasons.of(row) for row in hopeless}
    rest = problem.without(left)
    with suppress(NoPlanError):
        if rest.total_boxes:
            limits = _settle(rest)
            most = limits.max_hubs and max(limits.max_hubs, stated_hub_limit(problem) or 0)
            return replace(limits, max_hubs=most, left_out=left, may_leave=has_counts or limits.siting is None)
    return Limits(stated_hub_limit(problem), 1, reach(rest, ways, hopeful=True), None, (), left, may_leave=True)


def _settle(problem: Problem) -> Limits:
    limit = stated_hub_limit(problem)
    enough = len(problem.cdps) if limit is None else limit
    ways = direct_ways(problem)
    refuse_closed(problem)
    refuse_by_boxes(problem)
    notes = _notes_on_cut_off_musts(problem)
    within = reach(problem, ways)
    sure = _covers(problem, within)
    siting, at_least = fewest_hubs(problem, within, enough) if sure else (None, math.inf)
    if siting is None or len(siting.hubs) > enough:
        # Only what also fails on the shortest ways is proven to fail.
        ways = shortest_ways(problem)
        refuse_by_distance(problem, ways)
        widest = reach(problem, ways, hopeful=True)
        refuse_by_clock(problem, ways, widest)
        if not (sure and np.array_equal(widest.serves, within.serves)):
            hopeful, at_least = fewest_hubs(problem, widest, enough) if _covers(problem, widest) else (None, math.inf)
            if siting is None or not _may_rise(problem):
                siting, within = hopeful, widest
        if math.isinf(at_least):
            raise NoPlanError(
                "The CDPs cannot be shared out among the possible L-CDPs within their capacities and the route limits. "
                "Raise the L-CDP capacity or the route limits, or let more CDPs be L-CDPs.",
                proven=True,
            )
    needed = math.ceil(at_least) if siting is None else len(siting.hubs)
    if limit is not None and needed > limit:
        if _may_rise(problem):
            notes += (f"The automatic limit rose from {limit} to {needed} L-CDPs, to fit {_cause(problem, needed)}.",)
            limit = needed
        elif at_least > limit:
            raise NoPlanError(
                f"The limit of {counted(limit, 'L-CDP')} is too low for {_cause(problem, needed)}. "
                f"Raise the most L-CDPs to {needed}, or set it to auto.",
                proven=True,
            )
        else:
            siting = None
    return Limits(limit, max(1, fewest_by_capacity(problem, within)), within, siting, notes)


def _notes_on_cut_off_musts(problem: Problem) -> tuple[str, ...]:
    """A `must` CDP with no direct road from the depot is refused only if no road through others leads there."""
    direct = truck_reaches(direct_ways(problem))
    if not (cut_off := [problem.cdps[row].id for row in must_hubs(problem) if not direct[row]]):
        return ()
    refuse_by_distance(problem, shortest_ways(problem))
    return (
        f"The depot has no direct km to and from {listing(cut_off)}, with the role must, so a truck can get there only "
        "by way of another L-CDP. To avoid that, fill in the km or change the role.",
    )


def _covers(problem: Problem, within: Reach) -> bool:
    return not uncovered(problem, within)


def _cause(problem: Problem, needed: int) -> str:
    settings, musts = problem.settings, [problem.cdps[row].id for row in must_hubs(problem)]
    if len(musts) >= needed:
        return f"the {len(musts)} CDPs that must be L-CDPs ({listing(musts)})"
    own = any(cdp.capacity is not None for cdp in problem.cdps)
    causes = [
        f"{problem.total_boxes:,} boxes in the L-CDPs' own capacities" if own else "",
        f"{problem.total_boxes:,} boxes at an L-CDP capacity of {settings.hub_capacity:,}"
        if settings.hub_capacity and not own
        else "",
        f"van routes of at most {settings.max_route_km:g} km" if settings.max_route_km else "",
        f"van routes of at most {settings.max_route_hours:g} hours" if settings.max_route_hours else "",
        "the opening hours" if problem.has_hours else "",
        f"a day that ends at {settings.day_end}" if settings.day_end else "",
        f"trucks that are out for at most {settings.max_truck_hours:g} hours" if settings.max_truck_hours else "",
        "the vehicles' limits" if any(kind.max_km or kind.max_hours for kind in settings.fleet) else "",
        "the unreachable pairs" if np.isinf(problem.distances.km + problem.distances.for_trucks.km).any() else "",
    ]
    return " and ".join(filter(None, causes)) or "the roles"
