"""Fits a plan to a corrected sheet with few changes."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from lmd_core.errors import NoPlanError
from lmd_core.evaluate import evaluate
from lmd_core.feasibility.limits import hub_limit, settle, stated_hub_limit
from lmd_core.left_out import with_left_out
from lmd_core.messages import _
from lmd_core.model.checks import LARGEST
from lmd_core.model.like import Like
from lmd_core.model.old_names import with_old_names
from lmd_core.model.plan import Layout, Plan, Route, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.old_orders import with_old_orders
from lmd_core.planning.batch import Job, Runner
from lmd_core.planning.edit import with_hub_changed
from lmd_core.planning.local_repair import LocalRepair, may_be_hub
from lmd_core.planning.spares import label, missing, with_spares
from lmd_core.result import Result
from lmd_core.rules import check_vehicle
from lmd_core.solvers.locks import carried_over
from lmd_core.solvers.preparation import with_limit_raised

REPLAN_ITERATIONS = 4000
# In a repair a change costs so many times its usual price. Still higher prices hinder the search.
PRICE_FACTOR = 100


def repair(result: Result, problem: Problem, locked: Collection[Route] = (), runner: Runner | None = None) -> Result:
    """Move only the stops that no longer fit. Where that is not enough, the optimiser changes as few as it can."""
    if not problem.has_work:
        return Result(
            problem, Plan(), result.method, result.seed, result.parameters, edited=True, earlier=result.as_earlier
        )
    # Under other priorities, other shops may have to be the ones left out.
    same_order = all(
        cdp.priority == problem.cdp(cdp.id).priority for cdp in result.problem.cdps if cdp.id in problem.index
    )
    was_left = {each.cdp for each in result.plan.left_out if same_order}
    for limit, notes in _limits(problem):
        repaired = _repaired(result, problem, limit, notes, locked)
        if repaired.evaluation.valid and all(each.cdp in was_left for each in repaired.plan.left_out):
            return repaired
    return _replanned(result, repaired, carried_over(locked, repaired.plan), runner or Runner())


def _replanned(old: Result, start: Result, locked: tuple[Route, ...], runner: Runner) -> Result:
    job = Job(_("Repairing"), start.problem, "optimiser", old.seed, REPLAN_ITERATIONS, start=start.plan, locked=locked)
    usual = Like.priced(old.plan, job.problem.settings)
    shop, hub = PRICE_FACTOR * usual.change_cost, PRICE_FACTOR * usual.hub_change_cost
    try:
        found = runner.run(job._replace(like=old, change_cost=min(shop, LARGEST), hub_change_cost=min(hub, LARGEST)))
    except NoPlanError as error:
        if error.proven or runner.cancelled:
            raise
        found = runner.run(job)  # with no price on changes, a valid plan is easier to find
        found = replace(found, plan=with_left_out(found.problem, with_old_names(found.problem, found.plan, old.plan)))
    plan = with_old_orders(found.problem, found.plan, old.plan, locked, may_cost_more=True)
    remark = _("Moving a few stops was not enough, so the optimiser planned again, with as few changes as it found.")
    return replace(found, plan=plan, edited=True, curve=(), remarks=(*found.remarks, remark), earlier=old.as_earlier)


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
        problem, rise = with_limit_raised(problem, limit, len(layout.hubs))
        notes = tuple(rise) or notes
    locked_cdps = {cdp for route in locked for cdp in route.cdps}
    layout = _with_todays_fleet(problem.slowed, layout, locked_cdps) if problem.settings.fleet else layout
    plan = LocalRepair(problem.slowed, layout, locked_cdps).repaired(result.named_plans)
    return replace(
        result, problem=problem, plan=plan, edited=True, remarks=notes, curve=(), clusters=None, ferries=frozenset(),
        balanced=None, earlier=result.as_earlier,
    )  # fmt: skip


def _with_todays_fleet(problem: Problem, layout: Layout, locked: set[str]) -> Layout:
    """Idle vehicles stand in for those that cannot be sent. The stops of a van that none can replace are unassigned."""
    plan = to_plan(problem, layout, renumber=False)
    figures = evaluate(problem, plan)
    absent = set(missing(problem, figures))
    for vehicle in figures.vehicles:  # a truck has no stop to spare, and nor has a direct trip
        is_fixed = vehicle.hub is None or all(len(trip.route.stops) == 1 for trip in vehicle.trips)
        if is_fixed and any(
            fault.kind in ("shift", "access", "open_route") for fault in check_vehicle(problem, vehicle)
        ):
            absent.add(label(vehicle))
    if not absent:
        return layout
    plan = with_spares(problem, plan, absent)
    gone = set(missing(problem, evaluate(problem, plan)))
    gone -= {route.vehicle for route in plan.van_routes if locked.intersection(route.cdps)}
    vans, trucks = (
        tuple(route for route in routes if route.vehicle not in gone) for routes in (plan.van_routes, plan.truck_routes)
    )
    return to_layout(problem, replace(plan, van_routes=vans, truck_routes=trucks))._replace(hubs=layout.hubs)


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
    plan = to_plan(old, layout, renumber=False)  # with its types by name, as the fleet may have changed too
    layout = to_layout(problem, replace(plan, hubs=tuple(hub for hub in plan.hubs if may_be_hub(problem, hub))))
    for row, shop in enumerate(problem.cdps):
        if shop.role == "must" and row not in layout.hubs:
            layout = with_hub_changed(problem, layout, None, row)
    return layout
