"""Refuses shipments that no choice of L-CDPs could serve, and names the shops and a remedy."""

import math

import numpy as np

from lmd_core.errors import ClosedError, NoPlanError, listing
from lmd_core.feasibility.reach import (
    Reach,
    Ways,
    round_trip_hours,
    round_trip_km,
    truck_reaches,
)
from lmd_core.feasibility.reasons import Reasons, closed_reason, or_ferries
from lmd_core.feasibility.shortage import LEAVE_OUT
from lmd_core.model.problem import Problem

MOST_EXPLAINED = 3


def uncovered(problem: Problem, within: Reach) -> list[int]:
    return np.flatnonzero(~within.serves.any(axis=0) & (np.array(problem.boxes) > 0)).tolist()


def refuse_closed(problem: Problem) -> None:
    if closed := [row for row, windows in enumerate(problem.windows) if problem.boxes[row] and not windows]:
        raise ClosedError(
            " ".join(closed_reason(problem, row) for row in closed[:MOST_EXPLAINED])
            + _and_more(problem, closed)
            + f" Correct the hours, or move the boxes to another day. {LEAVE_OUT}"
        )


def refuse_by_clock(problem: Problem, ways: Ways, widest: Reach) -> None:
    if problem.has_day and (rows := uncovered(problem, widest)):
        reasons = Reasons(problem, ways)
        text = " ".join(reasons.of(row) for row in rows[:MOST_EXPLAINED])
        raise NoPlanError(f"{text}{_and_more(problem, rows)} {LEAVE_OUT}", proven=True)


def _and_more(problem: Problem, rows: list[int]) -> str:
    rest = [problem.cdps[row].id for row in rows[MOST_EXPLAINED:]]
    return f" The same goes for {listing(rest)}." if rest else ""


def refuse_by_boxes(problem: Problem) -> None:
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


def refuse_by_distance(problem: Problem, ways: Ways) -> None:
    settings, boxes = problem.settings, np.array(problem.boxes)
    roles = np.array([cdp.role for cdp in problem.cdps])
    sites = (roles != "never") & (boxes <= problem.hub_capacities) & truck_reaches(ways)
    by_van = (boxes > 0) & ~sites
    if not by_van.any():
        return
    nearest_km = round_trip_km(ways)[sites].min(axis=0, initial=np.inf)
    cut_off = np.flatnonzero(by_van & (np.isinf(nearest_km) | (roles == "must")))
    if len(cut_off):
        vans_can = ways.trucks and np.isfinite(ways.km[-1, cut_off] + ways.km[cut_off, -1]).all()
        road, names = "road for trucks" if vans_can else "road", listing(problem.cdps[row].id for row in cut_off)
        raise NoPlanError(
            f"No {road} leads from the depot to {names} and back: the pairs are unreachable. "
            f"Correct the position or the distances{or_ferries(problem)}."
            + ("" if (roles[cut_off] == "must").any() else f" {LEAVE_OUT}"),
            proven=True,
        )
    nearest_hours = round_trip_hours(problem, ways)[sites].min(axis=0)
    for nearest, limit, unit in (
        (nearest_km, settings.max_route_km, "km"),
        (nearest_hours, None if problem.has_day else settings.max_route_hours, "hours"),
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
