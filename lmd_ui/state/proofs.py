"""The run that finds out how good a plan is. It changes no plan, so the planner can go on working beside it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from lmd_core.planning.compare import best_of_each
from lmd_core.result import Result
from lmd_ui.state.actions import start
from lmd_ui.state.desk import Desk, Step
from lmd_ui.state.runs import PROOF, Run


def _start(desk: Desk, results: Sequence[Result], keep: Callable[[Callable[[Result], Result]], None]) -> None:
    """`keep` is called with a function that gives any plan the bound that was proved for its problem."""
    seconds = desk.form["proof_seconds"]

    def work(run: Run) -> None:
        from lmd_core.planning.proving import with_bounds  # its solver is slow to load

        proved = with_bounds(results, seconds, run.runner)

        def bounded(result: Result) -> Result:
            for each in proved:
                if each.proof and each.proof[0] is result.problem and each.boxes_left_out >= result.boxes_left_out:
                    result = result.with_bound(each.proof[1])
            return result

        with desk.lock:
            keep(bounded)

    start(desk, PROOF, work)


def prove_plan(desk: Desk) -> None:
    def keep(bounded: Callable[[Result], Result]) -> None:
        def steps(some: Sequence[Step]) -> list[Step]:
            return [step._replace(plan=replace(step.plan, value=bounded(step.plan.value))) for step in some]

        desk.plan = desk.plan and replace(desk.plan, value=bounded(desk.plan.value))
        desk.history, desk.future = steps(desk.history), steps(desk.future)

    if desk.plan:
        _start(desk, [desk.plan.value], keep)


def prove_compared(desk: Desk) -> None:
    def keep(bounded: Callable[[Result], Result]) -> None:
        if held := desk.compared:
            attempts = [each._replace(result=each.result and bounded(each.result)) for each in held.value]
            desk.compared = replace(held, value=attempts)

    if desk.compared:
        _start(desk, list(best_of_each(desk.compared.value).values()), keep)
