"""The one way to get a plan."""

from collections.abc import Callable, Collection
from dataclasses import replace

from lmd_core.errors import InputError, NoPlanError
from lmd_core.even_out import even_out
from lmd_core.feasibility.limits import Limits
from lmd_core.left_out import refusal, salvaged, shortages, unserved, with_left_out
from lmd_core.messages import _, clause, listing, sentences
from lmd_core.model.checks import require_whole
from lmd_core.model.like import Like
from lmd_core.model.old_names import with_old_names
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Layout, Plan, Route, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Monitor, Progress, StopRule
from lmd_core.old_orders import with_old_orders
from lmd_core.result import Result
from lmd_core.solvers import locks
from lmd_core.solvers.jit.warm_up import load_method
from lmd_core.solvers.methods import DEFAULT_METHOD, method_named
from lmd_core.solvers.preparation import prepare, with_room_for_old_hubs
from lmd_core.solvers.task import Outcome, Task, needs_rules
from lmd_core.solvers.timetable import earliest_finish

UNPRICED = _("This method plans afresh: only the optimiser keeps close to an earlier plan. Vehicles keep their names.")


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
    like: Result | None = None,
    change_cost: float | None = None,
    hub_change_cost: float | None = None,
) -> Result:
    """Return a valid plan, or raise NoPlanError.

    The optimiser can begin from `start`, and then leaves its `locked` van routes as they are.
    It keeps close to `like` by adding to the cost a price for each shop that changes, and one for each new L-CDP.
    The same seed and iteration count give the same plan. At each better plan `watch` gets a function that gives it,
    at times still without its trucks.
    """
    entry, parameters = method_named(method), parameters or Parameters()
    require_whole(_("The seed"), seed, 0, 2**32 - 1)
    if start is not None and not entry.restarts:
        raise InputError(_("The method {method} cannot start from a plan. Use the optimiser.", method=method))

    earlier, prices, notes = like.as_earlier if like else None, None, list[str]()
    if like and entry.restarts:
        prices, start = Like.priced(like.plan, problem.settings, change_cost, hub_change_cost), start or like.plan
        problem, notes = with_room_for_old_hubs(problem, like.plan)
    elif like:
        notes = [UNPRICED]

    servable, limits, layout = prepare(problem, start, locked)
    if limits is None:
        musts = tuple(cdp.id for cdp in servable.cdps if cdp.role == "must" and problem.has_work)
        return Result(problem, _finish(problem, Plan(musts), start), method, int(seed), parameters, earlier=earlier)

    percent = problem.settings.balance
    searching = progress if percent is None else _half(progress, 0.0)
    run = load_method(method, needs_rules(servable, limits, prices), searching)  # before the clock starts
    monitor = Monitor(entry.budget(stop or StopRule(), problem), searching)
    if watch:
        monitor.watch = lambda best: watch(lambda: to_plan(problem, best()))
    outcome = _search(run, method, Task(servable, limits, parameters, int(seed), monitor, layout, prices))

    plan = _finish(problem, to_plan(problem, outcome.layout), like.plan if like else start)
    result = Result(
        problem, plan, method, int(seed), parameters, monitor.iteration,
        monitor.seconds, stopped=monitor.rule.cancel.is_set(),
        remarks=(*notes, *limits.notes, *outcome.notes, *_cut_short(monitor)), clusters=outcome.clusters,
        earlier=earlier,
    )  # fmt: skip
    if prices and layout:
        result = _closest(result, prices, layout, locked)
    # Methods polish the trucks after their last report, so the curve ends on the evaluator's figure.
    last = result.evaluation.cost + (prices.price_of(result.plan) if prices else 0.0)
    monitor.report(last, last)

    _judge(result, limits)
    result = result.noted(curve=tuple(monitor.curve))
    if percent is None:
        return result
    locked = locks.carried_over(locked, result.plan)
    return even_out(
        result, percent, method, stop, seed, _half(progress, 0.5), locked=locked, watch=watch, prices=prices
    )


def _half(progress: Callable[[Progress], None] | None, begin: float) -> Callable[[Progress], None] | None:
    return progress and (lambda now: progress(now._replace(fraction=begin + now.fraction / 2)))


def _search(run: Callable[[Task], Outcome], method: str, task: Task) -> Outcome:
    # Numba is slow to import, and `lmd check` needs none of it.
    from lmd_core.solvers.splitting import with_split_loads
    from lmd_core.solvers.vehicle_assignment import run_with_fleet

    task.monitor.phase(_("Preparing"))
    is_optimiser = method == DEFAULT_METHOD
    outcome = run(task) if is_optimiser else run_with_fleet(run, task)
    return with_split_loads(task, outcome, improve=is_optimiser)


def _finish(problem: Problem, plan: Plan, start: Plan | None) -> Plan:
    plan = earliest_finish(problem, plan)
    plan = salvaged(problem, plan) if problem.settings.allow_left_out else plan
    # The reasons for leaving a shop out name vans, so they come last.
    return plan if start is None else with_left_out(problem, with_old_names(problem, plan, start))


def _closest(found: Result, prices: Like, start: Layout, locked: Collection[Route]) -> Result:
    """The plan that was found, or its start where that is still valid and no worse. Stops keep their old order."""

    def rank(result: Result) -> tuple[float, ...]:
        return not result.evaluation.valid, *result.rank[:-1], result.evaluation.cost + prices.price_of(result.plan)

    problem = found.problem
    kept = replace(found, plan=_finish(problem, to_plan(problem, start), prices.plan))
    best = min(kept, found, key=rank) if kept.evaluation.valid else found
    plan = with_old_orders(problem, best.plan, prices.plan, locked, may_cost_more=False)
    return best if plan is best.plan else replace(best, plan=plan)  # a new result would be evaluated again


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
