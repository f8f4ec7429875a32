"""Settles before the search how many L-CDPs a plan may have, and refuses what cannot be planned."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from lmd_core.errors import NoPlanError, counted, listing
from lmd_core.feasibility.median import Siting
from lmd_core.feasibility.reach import (
    Reach,
    Ways,
    direct_ways,
    reach,
    round_trip_hours,
    round_trip_km,
    shortest_ways,
    truck_reaches,
)
from lmd_core.feasibility.siting import fewest_by_capacity, fewest_hubs, must_hubs
from lmd_core.model.problem import Problem


@dataclass(frozen=True)
class Limits:
    """What every method starts from. `siting` fits the limits, where such a one was found."""

    max_hubs: int | None
    min_hubs: int
    reach: Reach
    siting: Siting | None
    notes: tuple[str, ...]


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
    try:
        return settle(problem).max_hubs
    except NoPlanError:
        return stated


def limits_text(problem: Problem) -> str:
    """The limits in force, as a sentence."""
    settings, limit = problem.settings, hub_limit(problem)
    parts = [
        f"Vans hold {settings.van_capacity:,} boxes, trucks {settings.truck_capacity:,}"
        + (f", L-CDPs {settings.hub_capacity:,}" if settings.hub_capacity else ""),
        "any number of L-CDPs" if limit is None else f"at most {counted(limit, 'L-CDP')}",
        f"van routes up to {settings.max_route_km:g} km" if settings.max_route_km else "",
        f"van routes up to {settings.max_route_hours:g} hours" if settings.max_route_hours else "",
    ]
    return "; ".join(filter(None, parts)) + "."


def _may_rise(problem: Problem) -> bool:
    return problem.settings.max_hubs == "auto" and problem.auto_hub_limit is None


def settle(problem: Problem) -> Limits:
    """The limits for a shipment that has boxes. Raises NoPlanError where it can prove that no plan exists."""
    if problem not in _settled:
        _settled[problem] = _settle(problem)
    return _settled[problem]


def _settle(problem: Problem) -> Limits:
    limit = stated_hub_limit(problem)
    enough = len(problem.cdps) if limit is None else limit
    ways = direct_ways(problem)
    _refuse_by_boxes(problem)
    notes = _notes_on_cut_off_musts(problem)
    within = reach(problem, ways)
    sure = _covers(problem, within)
    siting, at_least = fewest_hubs(problem, within, enough) if sure else (None, math.inf)
    if siting is None or len(siting.hubs) > enough:
        # Only what also fails on the shortest ways is proven to fail.
        ways = shortest_ways(problem)
        _refuse_by_distance(problem, ways)
        widest = reach(problem, ways)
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
    _refuse_by_distance(problem, shortest_ways(problem))
    return (
        f"The depot has no direct km to and from {listing(cut_off)}, with the role must, so a truck can get there only "
        "by way of another L-CDP. To avoid that, fill in the km or change the role.",
    )


def _covers(problem: Problem, within: Reach) -> bool:
    return bool(np.all(within.serves.any(axis=0), where=np.array(problem.boxes) > 0))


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
        "the unreachable pairs" if np.isinf(problem.distances.km).any() else "",
    ]
    return " and ".join(filter(None, causes)) or "the roles"


def _refuse_by_boxes(problem: Problem) -> None:
    boxes, capacities = np.array(problem.boxes), problem.hub_capacities
    roles = np.array([cdp.role for cdp in problem.cdps])
    allowed = roles != "never"
    if not allowed.any():
        raise NoPlanError("Every CDP has the role never, so none can be an L-CDP. Give one the role may.", proven=True)
    room_elsewhere = np.where(roles == "must", -1, (capacities - boxes)[allowed].max())
    stuck = np.flatnonzero((boxes > 0) & (boxes > room_elsewhere) & ~(allowed & (boxes <= capacities)))
    if len(stuck):
        would_do = np.where(allowed, boxes, boxes + boxes[allowed].min())[stuck].max()
        names = listing(f"{problem.cdps[row].id} ({boxes[row]:,} boxes)" for row in stuck)
        largest = np.where(roles == "must", capacities, capacities[allowed].max())[stuck].max()
        raise NoPlanError(
            f"The L-CDP capacity of {largest:,} boxes, an L-CDP's own included, is too small for {names}. "
            f"Raise the L-CDP capacity to at least {would_do:,}.",
            proven=True,
        )
    usable = allowed & (boxes <= capacities)
    room = int(np.minimum(capacities[usable], problem.total_boxes).sum())
    if room < problem.total_boxes:
        names = listing(problem.cdps[row].id for row in np.flatnonzero(usable))
        raise NoPlanError(
            f"The possible L-CDPs ({names}) hold {room:,} of the {problem.total_boxes:,} boxes. Raise the L-CDP "
            f"capacity to at least {-(-problem.total_boxes // int(allowed.sum())):,}, or let more CDPs be L-CDPs.",
            proven=True,
        )


def _refuse_by_distance(problem: Problem, ways: Ways) -> None:
    settings, boxes = problem.settings, np.array(problem.boxes)
    roles = np.array([cdp.role for cdp in problem.cdps])
    sites = (roles != "never") & (boxes <= problem.hub_capacities) & truck_reaches(ways)
    by_van = (boxes > 0) & ~sites
    if not by_van.any():
        return
    nearest_km = round_trip_km(ways)[sites].min(axis=0, initial=np.inf)
    cut_off = np.flatnonzero(by_van & (np.isinf(nearest_km) | (roles == "must")))
    if len(cut_off):
        raise NoPlanError(
            f"No road leads from the depot to {listing(problem.cdps[row].id for row in cut_off)} and back: "
            "the pairs are unreachable. Correct the position or the distances, or leave these CDPs out.",
            proven=True,
        )
    nearest_hours = round_trip_hours(problem, ways)[sites].min(axis=0)
    for nearest, limit, unit in (
        (nearest_km, settings.max_route_km, "km"),
        (nearest_hours, settings.max_route_hours, "hours"),
    ):
        too_far = np.flatnonzero(by_van & (nearest > (limit or np.inf) + 1e-9))
        if len(too_far):
            names = listing(f"{problem.cdps[row].id} ({nearest[row]:,.1f} {unit})" for row in too_far)
            raise NoPlanError(
                f"No allowed L-CDP can reach {names} and return within the limit of {limit:g} {unit} a van route. "
                f"Raise it to at least {math.ceil(nearest[too_far].max() * 10) / 10:g} {unit}, "
                "or let a nearer CDP be an L-CDP.",
                proven=True,
            )
