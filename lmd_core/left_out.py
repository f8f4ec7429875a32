"""Lists the shops that a plan leaves out, each with its own reason."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from lmd_core.errors import NoPlanError, counted, listing
from lmd_core.evaluate import Evaluation, evaluate
from lmd_core.feasibility.limits import Limits, settle
from lmd_core.feasibility.shortage import LEAVE_OUT
from lmd_core.model.crew import like
from lmd_core.model.fleet import Level, VehicleType, total_load
from lmd_core.model.plan import Layout, LeftOut, Plan, hub_loads, to_layout, to_plan
from lmd_core.model.problem import Problem


class Cause(NamedTuple):
    short_of: str
    text: str


def unserved(problem: Problem, plan: Plan) -> list[int]:
    served = {*plan.hubs, *(cdp for route in plan.van_routes for cdp in route.cdps)}
    return [row for row, cdp in enumerate(problem.cdps) if problem.boxes[row] and cdp.id not in served]


def with_left_out(problem: Problem, plan: Plan) -> Plan:
    """Where the settings allow it, the plan's unserved shops are listed as left out."""
    rows = unserved(problem, plan) if problem.settings.allow_left_out else []
    if not rows:
        return replace(plan, left_out=())
    causes = _causes(problem, plan, rows, settle(problem))
    return replace(plan, left_out=tuple(LeftOut(problem.cdps[r].id, problem.boxes[r], causes[r].text) for r in rows))


def salvaged(problem: Problem, plan: Plan) -> Plan:
    """A last resort for a search that ended on a broken limit: leave more shops out until none is broken."""
    while faults := evaluate(problem, plan := with_left_out(problem, plan)).violations:
        layout, named = to_layout(problem, plan), {problem.index[cdp] for cdp in faults[0].cdps if cdp in problem.index}
        hubs = [hub for hub in layout.hubs if hub in named] or layout.hubs
        stops = [row for _, rows in layout.vans for row in rows if row in named]
        if not stops and faults[0].kind in ("capacity", "hub_capacity", "kg", "desi"):
            stops = [row for hub, rows in layout.vans if hub in hubs for row in rows]
        loads = hub_loads(problem, layout)
        gone = (
            min(stops, key=problem.boxes.__getitem__)
            if stops
            else min(filter(loads.get, hubs), key=loads.__getitem__, default=None)
        )
        if gone is None:
            break
        kept = [hub for hub in layout.hubs if hub != gone or not problem.boxes[hub]]
        vans = [(hub, like(rows, (row for row in rows if row != gone))) for hub, rows in layout.vans if hub != gone]
        plan = to_plan(
            problem, Layout(kept, vans, [like(rows, (row for row in rows if row != gone)) for rows in layout.trucks])
        )
    return plan


def refusal(problem: Problem, plan: Plan, limits: Limits) -> NoPlanError:
    """For the nearest attempt, which leaves shops unserved."""
    rows = unserved(problem, plan)
    causes = _causes(problem, plan, rows, limits)
    short = Counter(cause.short_of for cause in causes.values()).most_common(1)[0][0]
    example = next(row for row, cause in causes.items() if cause.short_of == short)
    boxes = counted(sum(problem.boxes[row] for row in rows), "box")
    return NoPlanError(
        f"The day is short of {short}: the nearest attempt does not serve "
        f"{listing(problem.cdps[row].id for row in rows)} "
        f"({boxes}). For {problem.cdps[example].id}: {causes[example].text} Allow more {short}, or search longer. "
        f"{LEAVE_OUT}",
        proven=False,
    )


def shortages(problem: Problem, figures: Evaluation) -> list[str]:
    """What to add where the nearest attempt breaks a limit."""
    levels: tuple[Level, ...] = ("van", "truck")
    short = [level for level in levels if not _free(problem, figures, level)]
    return [*(f"Every {level} is in use, so the day may be short of {level}s." for level in short), LEAVE_OUT]


def _causes(problem: Problem, plan: Plan, rows: list[int], limits: Limits) -> dict[int, Cause]:
    figures = evaluate(problem, plan)
    return {
        row: Cause("hours", limits.left_out[row]) if row in limits.left_out else _cause(problem, figures, row, limits)
        for row in rows
    }


def _free(problem: Problem, figures: Evaluation, level: Level) -> list[VehicleType]:
    used = Counter(vehicle.kind for vehicle in figures.vehicles)
    return [kind for kind in problem.settings.types(level) if kind.count is None or used[kind] < kind.count]


def _cause(problem: Problem, figures: Evaluation, row: int, limits: Limits) -> Cause:
    load = problem.loads[row]
    boxes = f"its {counted(load.boxes, 'box')}"
    hubs = [hub for hub in figures.hub_boxes if limits.reach.serves[problem.index[hub], row]]
    if not hubs:
        return Cause(
            "L-CDPs", "No L-CDP of this plan can reach it within the limits, and no more can be opened for it."
        )
    room = {hub: int(problem.hub_capacities[problem.index[hub]]) - figures.hub_boxes[hub] for hub in hubs}
    if max(room.values()) < load.boxes:
        return Cause("L-CDPs", f"The L-CDPs that can reach it have room for at most {max(room.values()):,} of {boxes}.")
    hubs = [hub for hub in hubs if room[hub] >= load.boxes]
    trucks = [truck for truck in figures.vehicles if truck.hub is None and set(hubs) & set(truck.cdps)]
    if not _free(problem, figures, "truck") and not any(t.kind.holds(total_load([t.loads[0], load])) for t in trucks):
        return Cause("trucks", f"Every truck is in use, and none has room for {boxes}.")
    vans = [van for van in figures.vehicles if van.hub in hubs]
    part = load.part(min(load.boxes, int(problem.full_loads[row])))
    trips = math.ceil(load.boxes / part.boxes)
    if (
        any(kind.holds(part) for kind in _free(problem, figures, "van"))
        or any(van.kind.holds(part) and len(van.trips) + trips <= van.kind.max_trips for van in vans)
        or any(van.kind.holds(total_load([aboard, load])) for van in vans for aboard in van.loads)
    ):
        return Cause("hours", f"The vans that have room for {boxes} cannot fit it into their hours and km.")
    spare = max((van.kind.boxes - aboard.boxes for van in vans for aboard in van.loads), default=0)
    fullest = f"the emptiest trip that could go there has room for {spare:,} of {boxes}"
    short = "vans or trips" if any(van.kind.max_trips > 1 for van in vans) else "vans"
    if spare >= load.boxes:
        return Cause(short, f"Every van and trip is in use, and none has the kg or desi to spare for {boxes}.")
    return Cause(short, f"Every van and trip is in use, and {fullest if spare else 'those near it are full'}.")
