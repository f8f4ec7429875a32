"""The runs that pages start. Each reads the controls now, and leaves its result on the desk when it ends."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from lmd_core.errors import InputError
from lmd_core.model.problem import Problem
from lmd_core.model.settings import Settings
from lmd_core.planning.batch import Attempt, Job
from lmd_core.planning.compare import method_jobs, sweep_hubs
from lmd_core.planning.repair import repair
from lmd_core.planning.van_counts import sweep_vans
from lmd_core.planning.week import Week, plan_week
from lmd_core.result import Result
from lmd_core.roads.osrm import Osrm
from lmd_core.sheets import Upload
from lmd_core.sheets.examples import EXAMPLES, Example
from lmd_core.sheets.sample import is_untouched_sample
from lmd_core.solvers.methods import method_label
from lmd_ui.state.data import Data
from lmd_ui.state.desk import ESTIMATE, Desk, Held
from lmd_ui.state.edits import drawn, step_to
from lmd_ui.state.fleet import rows_of
from lmd_ui.state.runs import QUEUE, Run

# Ten runs of the full length would be too long to wait for.
SWEEP_SHARE = 0.4
SWEEPS = {"hub_count": ("Numbers of L-CDPs", sweep_hubs), "van_count": ("Numbers of vans", sweep_vans)}


class _Order:
    """The controls as they were when Run was pressed."""

    def __init__(self, desk: Desk, whole_week: bool = False) -> None:
        self.inputs, self.snapshot = desk.inputs(), desk.snapshot(whole_week)
        self.form, self.parameters = dict(desk.form), desk.parameters()

    def problems(self, run: Run) -> list[Problem]:
        if isinstance(self.inputs.distances, Osrm):
            self.inputs.distances.progress = run.tell
        return self.inputs.problems(None if self.snapshot.shipment is None else [self.snapshot.shipment])

    def job(self, problem: Problem, method: str, label: str = "") -> Job:
        iterations, seconds = (None, self.form["seconds"]) if method == "optimiser" else (self.form["iterations"], None)
        return Job(
            label or method_label(method), problem, method, self.form["seed"], iterations, seconds, self.parameters
        )


def start(desk: Desk, page: str, work: Callable[[Run], None], overlay: bool = False) -> None:
    def work_and_keep(run: Run) -> None:
        work(run)
        desk.keep()

    if not desk.busy:
        desk.run = Run(page, work_and_keep, overlay)
        QUEUE.add(desk.run)


def _finished(
    desk: Desk, run: Run, attempts: Sequence[Attempt], name: str = "", about: Callable[[Attempt], str] = lambda _: ""
) -> list[Attempt]:
    """With their roads, and saved as a group of that name. `about` tells them apart.

    Of an abandoned run, only the plans that were complete are saved.
    """
    run.text = "Saving"
    done = (
        list(attempts)
        if run.abandoned
        else [each._replace(result=each.result and drawn(each.result)) for each in attempts]
    )
    plans = [
        (result, ", ".join(filter(None, [result.problem.shipment, result.label, about(each)])))
        for each in done
        if (result := each.result) and result.problem.total_boxes and not (run.abandoned and result.stopped)
    ]
    if plans:
        desk.save_named(plans, name)
    if run.abandoned:
        raise InputError("The run was ended, as its page had been closed.")
    return done


def _finished_one(desk: Desk, run: Run, result: Result) -> Result:
    return _finished(desk, run, [Attempt("", result)])[0].result or result


def plan(desk: Desk) -> None:
    order = _Order(desk)

    def work(run: Run) -> None:
        result = run.runner.run(order.job(order.problems(run)[0], order.form["method"]))
        desk.take(_finished_one(desk, run, result), order.snapshot)

    start(desk, "Plan", work)


def cluster(desk: Desk) -> None:
    order = _Order(desk)

    def work(run: Run) -> None:
        result = run.runner.run(order.job(order.problems(run)[0], "hierarchical"))
        if result.clusters is None:
            raise InputError(f"There is nothing to ship in {result.problem.shipment}. Choose another shipment.")
        desk.clustered = Held(_finished_one(desk, run, result), order.snapshot)

    start(desk, "Clusters", work)


def is_sample(desk: Desk) -> bool:
    """Whether the paper's figures apply to what is loaded."""
    sheet = desk.data.sheet
    if sheet is None or not sheet.network.caveat or desk.form["source"] != ESTIMATE or sheet.network.depot is None:
        return False
    return is_untouched_sample(desk.inputs().problems([desk.shipment])[0])


def compare(desk: Desk) -> None:
    order, as_in_paper = _Order(desk), desk.form["as_in_paper"] and is_sample(desk)
    if not order.form["methods"]:
        raise InputError("No method is chosen. Choose the methods to compare.")

    def work(run: Run) -> None:
        problem = order.problems(run)[0]
        problem = replace(problem, settings=Settings()) if as_in_paper else problem
        jobs = method_jobs(
            [order.job(problem, method) for method in order.form["methods"]], order.form["seeds"], as_in_paper
        )
        name = f"Methods, {problem.shipment}" + ", paper's set-up" * as_in_paper
        done = _finished(
            desk, run, run.runner.run_all(jobs), name, lambda each: each.label.partition(", ")[2] or "compared"
        )
        desk.compared = Held(done, order.snapshot)

    start(desk, "Compare", work, overlay=True)


def sweep(desk: Desk, name: str) -> None:
    """`name` is one of SWEEPS."""
    order, (title, vary) = _Order(desk), SWEEPS[name]

    def work(run: Run) -> None:
        job = order.job(order.problems(run)[0], "optimiser").briefly(SWEEP_SHARE)
        done = _finished(desk, run, vary(job, run.runner), f"{title}, {job.problem.shipment}", lambda each: each.label)
        desk.sweeps[name] = Held(done, order.snapshot)

    start(desk, "Compare", work)


def week(desk: Desk) -> None:
    order = _Order(desk, whole_week=True)

    def work(run: Run) -> None:
        jobs = [order.job(problem, order.form["method"], problem.shipment) for problem in order.problems(run)]
        plans = plan_week(jobs, run.runner, ready=run.ready.append)
        changing = Week(tuple(_finished(desk, run, plans.changing.attempts, "Week", lambda _: "week")))
        name = "Week with one set of L-CDPs"
        kept = plans.kept and Week(
            tuple(_finished(desk, run, plans.kept.attempts, name, lambda _: "week with one set"))
        )
        desk.week = Held(replace(plans, changing=changing, kept=kept), order.snapshot)

    start(desk, "Week", work)


def reoptimise(desk: Desk, page: str = "Adjust") -> None:
    desk.save_edits()
    held, locked, seed, seconds = desk.plan, desk.locked, desk.form["seed"], desk.form["seconds"]

    def work(run: Run) -> None:
        if held is not None:
            job = Job(
                "Optimiser", held.value.problem, "optimiser", seed, None, seconds, start=held.value.plan, locked=locked
            )
            result = run.runner.run(job).noted(edited=held.value.edited or page == "Adjust", proof=held.value.proof)
            step_to(desk, Held(_finished_one(desk, run, result), held.inputs), False)

    start(desk, page, work)


def repair_plan(desk: Desk) -> None:
    order, held, locked = _Order(desk), desk.plan, desk.locked
    desk.save_edits()

    def work(run: Run) -> None:
        if held is not None:
            result = repair(held.value, order.problems(run)[0], locked, run.runner)
            step_to(desk, Held(_finished_one(desk, run, result), order.snapshot), False)

    start(desk, "Adjust", work)


def plan_the_rest(desk: Desk, page: str) -> None:
    """Repeat a page's run, and let it leave shops out."""
    desk.form["allow_left_out"] = True
    {"Week": week, "Compare": compare, "Adjust": repair_plan, "Clusters": cluster}.get(page, plan)(desk)


def try_example(desk: Desk, example: Example) -> None:
    desk.data = Data.sample()
    if example.network:
        desk.data.use_network(example.shops(), f"the example with {example.label.lower()}")
        desk.form |= {**example.settings, "fleet": rows_of(example.inputs().settings.fleet)}
    if example.sheet:
        desk.data.upload("sheet", Upload(example.sheet.name, example.sheet.read_bytes()))
    desk.say("info", example.caveat)


def use_sample(desk: Desk) -> None:
    """An example's own settings go with it."""
    for example in EXAMPLES.values():
        if example.network and desk.data.network == example.shops():
            desk.form |= {name: None for name, value in example.settings.items() if desk.form[name] == value}
            desk.form |= (
                {"fleet": []}
                if example.fleet and desk.form["fleet"] == rows_of(example.inputs().settings.fleet)
                else {}
            )
    desk.data = Data.sample()
