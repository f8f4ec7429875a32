"""The one way to get a plan."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from lmd_core.errors import InputError, NoPlanError, listing
from lmd_core.feasibility.limits import settle
from lmd_core.left_out import refusal, salvaged, shortages, unserved, with_left_out
from lmd_core.messages import sentences
from lmd_core.model.checks import require_whole
from lmd_core.model.crew import like
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Layout, Plan, Route, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor, Progress, StopRule
from lmd_core.result import Result
from lmd_core.solvers import locks
from lmd_core.solvers.loading import load, parts_of
from lmd_core.solvers.methods import DEFAULT_METHOD, method_named
from lmd_core.solvers.task import Outcome, Task, needs_day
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
    watch: Callable[[Callable[[], Plan]], None] | None = None,
) -> Result:
    """Return a valid plan, or raise NoPlanError.

    The optimiser can begin from `start`, and then leaves its `locked` van routes as they are.
    The same seed and iteration count give the same plan. At each better plan `watch` gets a function that gives it,
    at times still without its trucks.
    """
    entry, parameters = method_named(method), parameters or Parameters()
    require_whole("The seed", seed, 0, 2**32 - 1)
    if start is not None and not entry.restarts:
        raise InputError(f"The method {method} cannot start from a plan. Use the optimiser.")
    kept = locks.locked_vans(problem, start or Plan(), locked)
    if not problem.total_boxes:
        return Result(problem, Plan(), method, seed, parameters)
    is_day = problem.has_day or problem.settings.allow_left_out
    rest, layout = (locks.without(problem, kept) if kept and not is_day else problem), None
    if start is not None:
        layout = to_layout(rest, start)
        rest, layout = locks.pinned(problem, layout, kept) if kept and is_day else (rest, layout)
    kept, limits = [] if is_day else kept, settle(rest)
    limits = replace(limits, may_leave=True) if locked and is_day and not problem.has_day else limits
    if limits.left_out:
        rest = rest.without(limits.left_out)
        layout = layout and _without(layout, limits.left_out)
    if not rest.total_boxes or not limits.reach.usable.any():
        musts = tuple(cdp.id for cdp in rest.cdps if cdp.role == "must")
        return Result(problem, with_left_out(problem, Plan(musts)), method, seed, parameters)
    run = _runner(method, needs_day(rest, limits), progress)

    monitor = Monitor(entry.budget(stop or StopRule(), problem), progress, locks.cost(problem, kept))

    def with_locked(found: Layout) -> Plan:
        return to_plan(problem, found._replace(vans=kept + found.vans))

    if watch:
        monitor.watch = lambda best: watch(lambda: with_locked(best()))
    monitor.phase("Preparing")
    outcome = run(Task(rest, limits, parameters, seed, monitor, layout))
    plan = with_locked(outcome.layout)
    plan = plan if problem.has_day else earliest_finish(problem, plan)
    plan = salvaged(problem, plan) if problem.settings.allow_left_out else plan
    result = Result(
        problem, plan, method, seed, parameters, monitor.iteration, monitor.seconds,
        stopped=monitor.rule.cancel.is_set(),
        remarks=(*limits.notes, *outcome.notes, *_cut_short(monitor)), clusters=outcome.clusters,
    )  # fmt: skip
    # Methods polish the trucks after their last report, so the curve ends on the evaluator's figure.
    monitor.report(*[result.evaluation.cost - monitor.fixed_cost] * 2)
    result = result.noted(curve=tuple(monitor.curve))
    if (
        problem.has_day
        and {fault.kind for fault in result.evaluation.violations} == {"unserved"}
        and unserved(problem, plan)
    ):
        raise refusal(problem, plan, limits)
    if not result.evaluation.valid:
        faults = listing((fault.message.rstrip(".") for fault in result.evaluation.violations), 3)
        remedy = "Let the search run to its end" if result.stopped else "Loosen that limit, allow more L-CDPs or time"
        remedy += ", or try the optimiser." if method != DEFAULT_METHOD else "."
        hints = shortages(problem, result.evaluation) if problem.has_day and not result.stopped else []
        raise NoPlanError(sentences(f"In the nearest attempt: {faults}.", remedy, *hints, *limits.notes), proven=False)
    return result


def _runner(method: str, day: bool, progress: Callable[[Progress], None] | None) -> Callable[[Task], Outcome]:
    run, *_ = [load(method_named(name), progress, form) for name, form in parts_of(method, day)]
    if not day or method == DEFAULT_METHOD:
        return run
    from lmd_core.solvers.crewing import run_for_day  # Numba is slow to import, and `lmd check` needs none of it

    return partial(run_for_day, run)


def _without(layout: Layout, rows: Collection[int]) -> Layout:
    vans = [(hub, like(stops, (row for row in stops if row not in rows))) for hub, stops in layout.vans]
    return layout._replace(vans=vans)


def _cut_short(monitor: Monitor) -> list[str]:
    rule = monitor.rule
    if not (rule.iterations and rule.seconds) or monitor.iteration >= rule.iterations or rule.cancel.is_set():
        return []
    return [
        f"The time limit of {rule.seconds:g} s ended the search after {monitor.iteration:,} of {rule.iterations:,} "
        "iterations. To run them all, give the iterations and no time limit."
    ]
