"""Lists the shops that a plan leaves out, each with its own reason."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lmd_core.errors import NoPlanError
from lmd_core.evaluate import Evaluation, evaluate
from lmd_core.feasibility.attempts import Attempts
from lmd_core.feasibility.limits import Limits, settle
from lmd_core.feasibility.reasons import Reason, reason, unservable_reason
from lmd_core.feasibility.refusals import LEAVE_OUT
from lmd_core.feasibility.wording import margin_hint, off_hint
from lmd_core.messages import _, amounts, listing, sentences
from lmd_core.model.fleet import Level
from lmd_core.model.plan import Layout, LeftOut, Plan, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.tours import without
from lmd_core.rules.violation import Violation

# With more shops left out than this, each is tried at one L-CDP only, so that an edit stays quick.
MOST_TRIED_WIDELY = 40
SHORT_OF: dict[str, tuple[str, ...]] = {
    _("vans"): (
        "van_count", "van_capacity", "van_kg", "van_desi", "van_trips", "van_stops", "station", "access", "open_route",
    ),
    _("trucks"): ("truck_count", "truck_capacity", "truck_kg", "truck_desi", "truck_stops"),
    _("L-CDPs"): ("max_hubs", "hub_capacity"),
    _("km"): ("route_km", "van_day_km", "truck_day_km"),
    _("hours"): (
        "hours", "day_end", "depot_hours", "route_hours", "truck_hours", "van_day_hours", "truck_day_hours", "shift",
    ),
}  # fmt: skip
OUTRANKED = _("Shops of a higher priority come first: raising its own may win it a place.")
ALL_IN_USE: dict[Level, str] = {
    "van": _("Every van is in use, so the day may be short of vans."),
    "truck": _("Every truck is in use, so the day may be short of trucks."),
}

# One shop may cause several. But with more than these, judging the plan again after each shop would take minutes.
MANY_VIOLATIONS = 12


def unserved(problem: Problem, plan: Plan) -> list[int]:
    served = {*plan.hubs, *(cdp for route in plan.van_routes for cdp in route.cdps)}
    return [row for row, cdp in enumerate(problem.cdps) if problem.to_move[row] and cdp.id not in served]


def reasons(problem: Problem, plan: Plan, rows: Sequence[int], limits: Limits) -> list[Reason]:
    """Why the plan does not serve each of these."""
    figures, breadth = evaluate(problem.slowed, plan), 3 if len(rows) <= MOST_TRIED_WIDELY else 1
    attempts = Attempts(problem.slowed, figures.vehicles, figures.hub_loads, limits.max_hubs, breadth)
    found = [(unservable_reason if row in limits.left_out else reason)(attempts, row) for row in rows]
    return [
        Reason(sentences(text, margin_hint(problem)), (*names, "margin"))
        if problem.slowed is not problem and problem.windows[row] and set(names) & set(SHORT_OF["hours"])
        else Reason(text, names)
        for row, (text, names) in zip(rows, found, strict=True)
    ]


def with_left_out(problem: Problem, plan: Plan) -> Plan:
    """Where the settings allow it, the plan's unserved shops are listed as left out."""
    if not (problem.settings.allow_left_out and (rows := unserved(problem, plan))):
        return replace(plan, left_out=())
    limits, served = settle(problem), set(np.flatnonzero(problem.to_move).tolist()) - set(rows)
    highest, texts = min((_priority(problem, row) for row in served), default=math.inf), {}
    for row, each in zip(rows, reasons(problem, plan, rows, limits), strict=True):
        is_outranked = each.limits and row not in limits.left_out and highest < _priority(problem, row)
        texts[row] = sentences(each.text, OUTRANKED) if is_outranked else each.text
    return _listed(problem, plan, texts)


def _priority(problem: Problem, row: int) -> float:
    return problem.cdps[row].priority or math.inf


def _listed(problem: Problem, plan: Plan, texts: Mapping[int, str]) -> Plan:
    left_out = (
        LeftOut(problem.cdps[row].id, problem.boxes[row], texts.get(row, ""), problem.return_loads[row].boxes)
        for row in unserved(problem, plan)
    )
    return replace(plan, left_out=tuple(left_out))


def salvaged(problem: Problem, plan: Plan) -> Plan:
    """A last resort for a search that ended on a broken limit: leave more shops out until none is broken."""
    while (figures := evaluate(problem, _listed(problem, plan, {}))).violations:
        layout, faults = to_layout(problem, plan), figures.violations
        faults = faults[::2] if len(faults) > MANY_VIOLATIONS else faults[:1]
        if not (gone := {_cheapest_to_drop(problem, layout, figures, fault) for fault in faults} - {None}):
            break
        hubs = [hub for hub in layout.hubs if hub not in gone or not problem.to_move[hub]]
        vans = [(hub, without(rows, gone)) for hub, rows in layout.vans if hub not in gone]
        trucks = [without(rows, gone) for rows in layout.trucks]
        plan = to_plan(problem, Layout(hubs, vans, trucks))
    return with_left_out(problem, plan)


def _cheapest_to_drop(problem: Problem, layout: Layout, figures: Evaluation, violation: Violation) -> int | None:
    """The stop of least worth that has a part in the violation, or failing that such an L-CDP."""
    named = {problem.index.get(cdp) for cdp in _involved(problem, violation, figures)}
    hubs = [hub for hub in layout.hubs if hub in named] or layout.hubs
    stops = [row for _hub, rows in layout.vans for row in rows if row in named]
    if not stops and violation.kind in ("capacity", "hub_capacity", "hub_returns", "kg", "desi"):
        relief = problem.returns if violation.kind == "hub_returns" else problem.boxes
        stops = [row for hub, rows in layout.vans if hub in hubs for row in rows if relief[row]]
    if stops:
        return min(stops, key=lambda row: _worth(problem, [row]))
    served = {hub: {hub, *(row for home, rows in layout.vans if home == hub for row in rows)} for hub in hubs}
    worth = {hub: _worth(problem, rows) for hub, rows in served.items()}
    return min(filter(worth.get, hubs), key=worth.__getitem__, default=None)


def _involved(problem: Problem, violation: Violation, figures: Evaluation) -> Sequence[str]:
    """Besides the shops that it names: for a late stop those of a lower priority before it, for a count a vehicle's."""
    index, cdps = problem.index, violation.cdps
    if violation.kind == "late":
        days = [van.cdps for van in figures.vehicles if van.hub and cdps[0] in van.cdps]
        before = (cdp for day in days for cdp in day[: day.index(cdps[0])])
        return [*cdps, *(cdp for cdp in before if _priority(problem, index[cdp]) > _priority(problem, index[cdps[0]]))]
    if violation.kind == "count" or (violation.kind == "plate" and not violation.limit):
        used = Counter(vehicle.kind for vehicle in figures.vehicles)
        extra = [
            each.cdps for each in figures.vehicles if each.kind.count is not None and used[each.kind] > each.kind.count
        ]
        return min(extra, key=lambda day: _worth(problem, {index[cdp] for cdp in day}), default=cdps)
    return cdps


def _worth(problem: Problem, rows: Iterable[int]) -> list[tuple[float, int]]:
    """Their boxes and returns, the highest priority first. It is empty for none."""
    boxes = Counter[float]()
    for row in rows:
        boxes[-_priority(problem, row)] += problem.to_move[row]
    return sorted((+boxes).items(), reverse=True)


def refusal(problem: Problem, plan: Plan, limits: Limits) -> NoPlanError:
    """For the nearest attempt, which leaves shops unserved. It explains a shop that meets the commonest limit."""
    rows = unserved(problem, plan)
    found = reasons(problem, plan, rows, limits)
    commonest = Counter(each.limits[:1] for each in found).most_common(1)[0][0]
    row, example = next(pair for pair in zip(rows, found, strict=True) if pair[1].limits[:1] == commonest)
    short = next((what for what, names in SHORT_OF.items() if set(commonest) & set(names)), None)
    head = (
        _("The day is short of {what}: the nearest attempt does not serve {cdps} ({boxes}).")
        if short
        else _("The nearest attempt does not serve {cdps} ({boxes}).")
    )
    boxes = amounts(sum(problem.boxes[row] for row in rows), int(problem.return_counts[rows].sum()))
    text = sentences(
        head.format(what=short, cdps=listing(problem.cdps[row].id for row in rows), boxes=boxes),
        _("For {cdp}: {reason}", cdp=problem.cdps[row].id, reason=example.text),
        _("A longer search may also help.") if example.limits else "",
        LEAVE_OUT,
    )
    return NoPlanError(text, proven=False, limits=example.limits)


def shortages(problem: Problem, figures: Evaluation) -> list[str]:
    """What to add where the nearest attempt breaks a limit."""
    used, settings = Counter(vehicle.kind for vehicle in figures.vehicles), problem.settings
    types = (*settings.types("van"), *settings.types("truck"))
    free = {each.level for each in types if each.has_more_than(used[each])}
    short = [sentences(text, off_hint(settings, level)) for level, text in ALL_IN_USE.items() if level not in free]
    return [*short, LEAVE_OUT]
