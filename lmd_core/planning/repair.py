"""Fits a plan to a corrected sheet with few changes."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from lmd_core.feasibility.limits import hub_limit, settle, stated_hub_limit
from lmd_core.messages import _
from lmd_core.model.plan import Layout, Plan, Route, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.planning.batch import Job, Runner
from lmd_core.planning.edit import with_hub_changed
from lmd_core.planning.local_repair import LocalRepair, may_be_hub
from lmd_core.result import Result
from lmd_core.solvers.locks import carried_over

REPLAN_ITERATIONS = 4000


def repair(result: Result, problem: Problem, locked: Collection[Route] = (), runner: Runner | None = None) -> Result:
    """Move only the stops that no longer fit. Where that is not enough, the optimiser starts from the repaired plan."""
    if not problem.total_boxes:
        return Result(problem, Plan(), result.method, result.seed, result.parameters, edited=True)
    was_left = {each.cdp for each in result.plan.left_out}
    for limit, notes in _limits(problem):
        repaired = _repaired(result, problem, limit, notes, locked)
        if repaired.evaluation.valid and all(each.cdp in was_left for each in repaired.plan.left_out):
            return repaired
    job = Job(_("Repairing"), repaired.problem, "optimiser", result.seed, REPLAN_ITERATIONS, start=repaired.plan)
    replanned = (runner or Runner()).run(job._replace(locked=carried_over(locked, repaired.plan)))
    remark = _("Moving a few stops was not enough, so the optimiser planned afresh from the old plan.")
    return replace(replanned, edited=True, remarks=(*replanned.remarks, remark))


def _limits(problem: Problem) -> Iterator[tuple[int | None, tuple[str, ...]]]:
    """The most L-CDPs, with notes. To settle that takes time for every pair of CDPs, and is seldom needed."""
    if not problem.settings.allow_left_out:
        yield stated_hub_limit(problem), ()
    notes = settle(problem).notes
    yield hub_limit(problem), notes


def _repaired(
    result: Result, problem: Problem, limit: int | None, notes: tuple[str, ...], locked: Collection[Route]
) -> Result:
    layout = _surviving(result, problem)
    if problem.settings.max_hubs == "auto" and limit is not None:
        if limit < len(layout.hubs):
            note = _("The automatic limit rose from {old} to {new} L-CDPs, so that none has to close.")
            notes = (note.format(old=limit, new=len(layout.hubs)),)
        problem = replace(problem, auto_hub_limit=max(limit, len(layout.hubs)))
    plan = LocalRepair(problem, layout, {cdp for route in locked for cdp in route.cdps}).repaired()
    return replace(
        result, problem=problem, plan=plan, edited=True, remarks=notes, curve=(), clusters=None, ferries=frozenset()
    )


def _surviving(result: Result, problem: Problem) -> Layout:
    """The old routes. Where an L-CDP is gone, or may no longer be one, its nearest stop takes its place."""
    old = result.problem
    layout = to_layout(old, result.plan)
    for hub in list(layout.hubs):
        cdp = old.cdps[hub].id
        if not may_be_hub(problem, cdp):
            stops = [stop for home, stops in layout.vans if home == hub for stop in stops]
            successors = [stop for stop in stops if may_be_hub(problem, old.cdps[stop].id)]
            if successors:
                layout = with_hub_changed(
                    old, layout, hub, min(successors, key=lambda stop: old.distances.km[hub, stop])
                )
    plan = to_plan(old, layout)  # with its types by name, as the fleet may have changed too
    layout = to_layout(problem, replace(plan, hubs=tuple(hub for hub in plan.hubs if may_be_hub(problem, hub))))
    for row, shop in enumerate(problem.cdps):
        if shop.role == "must" and row not in layout.hubs:
            layout = with_hub_changed(problem, layout, None, row)
    return layout
