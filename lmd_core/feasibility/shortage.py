"""Whether a fleet can carry a shipment at all, by arithmetic alone."""

import math

import numpy as np

from lmd_core.errors import NoPlanError, counted
from lmd_core.feasibility.reach import Reach
from lmd_core.model.fleet import Level, Load
from lmd_core.model.problem import Problem

LEAVE_OUT = "Or plan the rest, and leave some shops out."


def least_by_van(problem: Problem, reach: Reach, most_hubs: int | None) -> list[float]:
    """The boxes, kg and desi that vans must carry even if the shops with the most of each are the L-CDPs."""
    loads = np.array(problem.loads, float)
    own = -np.sort(-loads[reach.usable], axis=0)[:most_hubs]
    return (loads.sum(axis=0) - own.sum(axis=0)).tolist()


def refuse_by_fleet(problem: Problem, reach: Reach, most_hubs: int | None) -> None:
    _refuse(problem, "truck", np.array(problem.loads, float).sum(axis=0).tolist())
    _refuse(problem, "van", least_by_van(problem, reach, most_hubs))


def _refuse(problem: Problem, level: Level, needs: list[float]) -> None:
    types = problem.settings.types(level)
    for unit, need in zip(Load._fields, needs, strict=True):
        each = [(getattr(kind, unit) or math.inf) * kind.max_trips for kind in types]
        counts = [math.inf if kind.count is None else kind.count for kind in types]
        room = sum(holds * count for holds, count in zip(each, counts, strict=True) if count)
        if need <= room + 1e-6:
            continue
        have, best = int(sum(counts)), types[int(np.argmax(each))]
        more = max(1, math.ceil((need - room) / max(each) - 1e-9))
        one_trip = sum(getattr(kind, unit) * count for kind, count in zip(types, counts, strict=True) if count)
        trips = f", or {math.ceil(need / one_trip)} trips for each" if level == "van" and one_trip else ""
        raise NoPlanError(
            f"The fleet is short of {level}s: its {counted(have, level)} can carry {room:,.0f} {unit}"
            f"{' in all their trips' if level == 'van' else ''}, and at least {need:,.0f} must go by {level}. It needs "
            f"at least {counted(have + more, level)} ({more} more of the type {best.vehicle}){trips}. {LEAVE_OUT}",
            proven=True,
        )
