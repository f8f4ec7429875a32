"""The one way to get a plan."""

from collections.abc import Callable, Collection

from lmd_core.errors import InputError, NoPlanError, listing
from lmd_core.feasibility.limits import settle
from lmd_core.model.checks import require_whole
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Plan, Route, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor, Progress, StopRule
from lmd_core.result import Result
from lmd_core.solvers import locks
from lmd_core.solvers.loading import load
from lmd_core.solvers.methods import DEFAULT_METHOD, method_named
from lmd_core.solvers.task import Task
from lmd_core.solvers.timetable import earliest_finish


def solve(
    problem: Problem,
    method: str = DEFAULT_METHOD,
    stop: StopRule | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    *,
    parameters: Parameters | None = None,
    start: Plan | None = None,
    locked: Collection[Route] = (),
) -> Result:
    """Return a valid plan, or raise NoPlanError.

    The optimiser can begin from `start`, and then leaves its `locked` van routes as they are.
    The same seed and iteration count give the same plan.
    """
    entry, parameters = method_named(method), parameters or Parameters()
    require_whole("The seed", seed, 0, 2**32 - 1)
    if start is not None and not entry.restarts:
        raise InputError(f"The method {method} cannot start from a plan. Use the optimiser.")
    kept = locks.locked_vans(problem, start or Plan(), locked)
    if not problem.total_boxes:
        return Result(problem, Plan(), method, seed, parameters)
    rest = locks.without(problem, kept) if kept else problem
    limits = settle(rest)
    run = load(entry, progress)

    monitor = Monitor(entry.budget(stop or StopRule()), progress, locks.cost(problem, kept))
    monitor.phase("Preparing")
    outcome = run(Task(rest, limits, parameters, seed, monitor, None if start is None else to_layout(rest, start)))
    plan = earliest_finish(problem, to_plan(problem, outcome.layout._replace(vans=kept + outcome.layout.vans)))
    result = Result(
        problem, plan, method, seed, parameters, monitor.iteration, monitor.seconds,
        stopped=monitor.rule.cancel.is_set(),
        remarks=(*limits.notes, *outcome.notes, *_cut_short(monitor)), clusters=outcome.clusters,
    )  # fmt: skip
    # Methods polish the trucks after their last report, so the curve ends on the evaluator's figure.
    monitor.report(*[result.evaluation.cost - monitor.fixed_cost] * 2)
    result = result.noted(curve=tuple(monitor.curve))
    if not result.evaluation.valid:
        faults = listing((fault.message.rstrip(".") for fault in result.evaluation.violations), 3)
        remedy = "Let the search run to its end" if result.stopped else "Loosen that limit, allow more L-CDPs or time"
        remedy += ", or try the optimiser." if method != DEFAULT_METHOD else "."
        raise NoPlanError(" ".join([f"In the nearest attempt: {faults}.", remedy, *limits.notes]), proven=False)
    return result


def _cut_short(monitor: Monitor) -> list[str]:
    rule = monitor.rule
    if not (rule.iterations and rule.seconds) or monitor.iteration >= rule.iterations or rule.cancel.is_set():
        return []
    return [
        f"The time limit of {rule.seconds:g} s ended the search after {monitor.iteration:,} of {rule.iterations:,} "
        "iterations. To run them all, give the iterations and no time limit."
    ]
