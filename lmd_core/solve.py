"""The one way to get a plan."""

from collections.abc import Callable, Collection

from lmd_core.errors import InputError, NoPlanError
from lmd_core.feasibility.limits import Limits, settle
from lmd_core.left_out import refusal, salvaged, shortages, unserved
from lmd_core.messages import _, clause, listing, sentences
from lmd_core.model.checks import require_whole
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Layout, Plan, Route, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor, Progress, StopRule
from lmd_core.model.tours import like
from lmd_core.result import Result
from lmd_core.solvers import locks
from lmd_core.solvers.jit.warm_up import load_method
from lmd_core.solvers.methods import DEFAULT_METHOD, method_named
from lmd_core.solvers.task import Outcome, Task, needs_rules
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
    require_whole(_("The seed"), seed, 0, 2**32 - 1)
    if start is not None and not entry.restarts:
        raise InputError(_("The method {method} cannot start from a plan. Use the optimiser.", method=method))

    servable, limits, layout = _prepare(problem, start, locked)
    if limits is None:
        musts = tuple(cdp.id for cdp in servable.cdps if cdp.role == "must" and problem.total_boxes)
        return Result(problem, _finish(problem, Plan(musts)), method, int(seed), parameters)

    run = load_method(method, needs_rules(servable, limits), progress)  # before the clock starts
    monitor = Monitor(entry.budget(stop or StopRule(), problem), progress)
    if watch:
        monitor.watch = lambda best: watch(lambda: to_plan(problem, best()))
    outcome = _search(run, method, Task(servable, limits, parameters, int(seed), monitor, layout))

    result = Result(
        problem, _finish(problem, to_plan(problem, outcome.layout)), method, int(seed), parameters, monitor.iteration,
        monitor.seconds, stopped=monitor.rule.cancel.is_set(),
        remarks=(*limits.notes, *outcome.notes, *_cut_short(monitor)), clusters=outcome.clusters,
    )  # fmt: skip
    # Methods polish the trucks after their last report, so the curve ends on the evaluator's figure.
    monitor.report(result.evaluation.cost, result.evaluation.cost)

    _judge(result, limits)
    return result.noted(curve=tuple(monitor.curve))


def _prepare(
    problem: Problem, start: Plan | None, locked: Collection[Route]
) -> tuple[Problem, Limits | None, Layout | None]:
    """The problem without the shops that nothing can serve, its limits, and the start. No limits if nothing is left."""
    problem, layout = locks.with_locks(problem, start or Plan(), locked)
    if not problem.total_boxes:
        return problem, None, None
    limits = settle(problem)
    if limits.left_out:
        problem = problem.without(limits.left_out)
        vans = [(hub, like(stops, (row for row in stops if row not in limits.left_out))) for hub, stops in layout.vans]
        layout = layout._replace(vans=vans)
    can_serve = problem.total_boxes and limits.reach.usable.any()
    return problem, limits if can_serve else None, layout if start else None


def _search(run: Callable[[Task], Outcome], method: str, task: Task) -> Outcome:
    # Numba is slow to import, and `lmd check` needs none of it.
    from lmd_core.solvers.splitting import with_split_loads
    from lmd_core.solvers.vehicle_assignment import run_with_fleet

    task.monitor.phase(_("Preparing"))
    is_optimiser = method == DEFAULT_METHOD
    outcome = run(task) if is_optimiser else run_with_fleet(run, task)
    return with_split_loads(task, outcome, improve=is_optimiser)


def _finish(problem: Problem, plan: Plan) -> Plan:
    plan = earliest_finish(problem, plan)
    return salvaged(problem, plan) if problem.settings.allow_left_out else plan


def _judge(result: Result, limits: Limits) -> None:
    """Raises NoPlanError unless the evaluator finds the plan valid."""
    problem, violations = result.problem, result.evaluation.violations
    if not violations:
        return
    if problem.has_day and {each.kind for each in violations} == {"unserved"} and unserved(problem, result.plan):
        raise refusal(problem, result.plan, limits)
    remedy = _("Let the search run to its end.") if result.stopped else _("Loosen that limit, or allow more time.")
    other = _("Or try the optimiser.") if result.method != DEFAULT_METHOD else ""
    nearest = _("In the nearest attempt: {faults}.", faults=listing((clause(each.message) for each in violations), 3))
    hints = shortages(problem, result.evaluation) if problem.has_day and not result.stopped else []
    raise NoPlanError(sentences(nearest, remedy, other, *hints, *limits.notes), proven=False)


def _cut_short(monitor: Monitor) -> list[str]:
    rule = monitor.rule
    if not (rule.iterations and rule.seconds) or monitor.iteration >= rule.iterations or rule.cancel.is_set():
        return []
    note = _(
        "The time limit of {seconds:g} s ended the search after {done:,} of {iterations:,} iterations. To run them "
        "all, give the iterations and no time limit."
    )
    return [note.format(seconds=rule.seconds, done=monitor.iteration, iterations=rule.iterations)]
