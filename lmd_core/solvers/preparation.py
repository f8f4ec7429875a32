"""From the problem as it was given to the one that a method searches."""

from collections.abc import Collection
from dataclasses import replace

from lmd_core.feasibility.limits import Limits, hub_limit, settle
from lmd_core.messages import _
from lmd_core.model.plan import Layout, Plan, Route
from lmd_core.model.problem import Problem
from lmd_core.model.tours import without
from lmd_core.solvers import locks


def with_room_for_old_hubs(problem: Problem, old: Plan) -> tuple[Problem, list[str]]:
    """The automatic limit follows the boxes, and a quiet week must not close an L-CDP by that alone."""
    if problem.settings.max_hubs != "auto" or not problem.has_work or (limit := hub_limit(problem)) is None:
        return problem, []
    kept = sum(bool(problem.possible_hubs[problem.index[hub]]) for hub in old.hubs if hub in problem.index)
    return with_limit_raised(problem, limit, kept) if kept > limit else (problem, [])


def with_limit_raised(problem: Problem, limit: int, hubs: int) -> tuple[Problem, list[str]]:
    """With the automatic limit fixed at `limit`, or at `hubs` if those are more. A note tells of a rise."""
    note = _("The automatic limit rose from {old} to {new} L-CDPs, so that none has to close.", old=limit, new=hubs)
    return replace(problem, auto_hub_limit=max(limit, hubs)), [note] if hubs > limit else []


def prepare(
    problem: Problem, start: Plan | None, locked: Collection[Route]
) -> tuple[Problem, Limits | None, Layout | None]:
    """The problem without the shops that nothing can serve, its limits, and the start. No limits if nothing is left.

    A margin for delays becomes slower driving, so no search needs to know of it.
    """
    problem, layout = locks.with_locks(problem, start or Plan(), locked)
    if not problem.has_work:
        return problem, None, None
    limits = settle(problem)
    if limits.left_out:
        problem = problem.without(limits.left_out)
        vans = [(hub, without(stops, limits.left_out)) for hub, stops in layout.vans]
        layout = layout._replace(vans=vans)
    can_serve = problem.has_work and limits.reach.usable.any()
    return problem.slowed, limits if can_serve else None, layout if start else None
