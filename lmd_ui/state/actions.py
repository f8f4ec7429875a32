"""The runs that pages start. Each reads the controls now, and leaves its result on the workspace when it ends."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from lmd_core.errors import InputError
from lmd_core.messages import _, joined, shipment_label, speaking, translate
from lmd_core.messages.catalogue import current_language
from lmd_core.model.problem import Problem
from lmd_core.model.settings import Settings
from lmd_core.planning import keeping
from lmd_core.planning.batch import Attempt, Job, Runner
from lmd_core.planning.compare import method_jobs, sweep_hubs
from lmd_core.planning.repair import repair
from lmd_core.planning.van_counts import sweep_vans
from lmd_core.planning.week import plan_week
from lmd_core.planning.week_results import Week
from lmd_core.result import Result
from lmd_core.roads.osrm import Osrm
from lmd_core.sheets import Upload
from lmd_core.sheets.examples import EXAMPLES, Example
from lmd_core.sheets.sample import is_untouched_sample
from lmd_core.solvers.methods import method_label
from lmd_core.store import Store
from lmd_ui.state import carry_over, keep_close
from lmd_ui.state.data import Data
from lmd_ui.state.edits import OVERTAKEN, step_to, with_roads
from lmd_ui.state.fleet import is_fleet, rows_of
from lmd_ui.state.runs import QUEUE, TRADE_OFF, Run
from lmd_ui.state.workspace import ESTIMATE, Output, Workspace, default_form

# Ten runs of the full length would be too long to wait for.
SWEEP_SHARE = 0.4
SAME_DRIVERS = _("Keep each shop with one driver")
SWEEPS = {"hub_count": (_("Numbers of L-CDPs"), sweep_hubs), "van_count": (_("Numbers of vans"), sweep_vans)}


class _Request:
    """The controls as they were when Run was pressed."""

    def __init__(self, workspace: Workspace, whole_week: bool = False) -> None:
        self.inputs, self.snapshot = workspace.inputs(), workspace.snapshot(whole_week)
        self.form, self.parameters = dict(workspace.form), workspace.parameters()
        sheet = workspace.data.sheet
        self.inherited = [each for each in carry_over.inheritances(sheet, self.snapshot.shipment) if each.is_added]
        names = [self.snapshot.shipment] if self.snapshot.shipment else list(self.inputs.sheet.shipments)
        self.earlier = {name: keep_close.taken(workspace, name) for name in names}
        for each in self.inherited:
            self.inputs = replace(self.inputs, sheet=carry_over.with_inherited(self.inputs.sheet, each))

    def problems(self, run: Run) -> list[Problem]:
        if isinstance(self.inputs.distances, Osrm):
            self.inputs.distances.progress = run.tell
        problems = self.inputs.problems(None if self.snapshot.shipment is None else [self.snapshot.shipment])
        return [carry_over.noted(each, self.inherited) for each in problems]

    def close_job(self, problem: Problem, label: str = "") -> Job:
        """By the chosen method, and close to the shipment's dispatched plan if it has one."""
        job, earlier = self.job(problem, self.form["method"], label), self.earlier[problem.shipment]
        return keeping.kept_close(job, Store().open(earlier.id), self.form["closeness"]) if earlier else job

    def job(self, problem: Problem, method: str, label: str = "") -> Job:
        iterations, seconds = (None, self.form["seconds"]) if method == "optimiser" else (self.form["iterations"], None)
        return Job(
            label or method_label(method), problem, method, self.form["seed"], iterations, seconds, self.parameters
        )


def start(workspace: Workspace, page: str, work: Callable[[Run], None], overlay: bool = False) -> None:
    language = current_language.get()  # for the names of the plans that it saves

    def work_and_keep(run: Run) -> None:
        with speaking(language):
            work(run)
        workspace.persist()

    if not workspace.busy:
        workspace.run = Run(page, work_and_keep, overlay)
        QUEUE.add(workspace.run)


def _finished(
    workspace: Workspace,
    run: Run,
    attempts: Sequence[Attempt],
    name: str = "",
    about: Callable[[Attempt], str] = lambda _attempt: "",
) -> list[Attempt]:
    """With their roads, and saved as a group of that name. `about` tells them apart.

    Of an abandoned run, only the plans that were complete are saved.
    """
    run.text = _("Saving")
    done = (
        list(attempts)
        if run.abandoned
        else [each._replace(result=each.result and with_roads(each.result)) for each in attempts]
    )
    plans = [
        (result, translate(joined(", ", [shipment_label(result.problem.shipment), result.label, about(each)])))
        for each in done
        if (result := each.result) and result.problem.has_work and not (run.abandoned and result.stopped)
    ]
    if plans:
        workspace.save_named(plans, translate(name))
    if run.abandoned:
        raise InputError(_("The run was ended, as its page had been closed."))
    return done


def _finished_one(workspace: Workspace, run: Run, result: Result) -> Result:
    return _finished(workspace, run, [Attempt("", result)])[0].result or result


def plan(workspace: Workspace) -> None:
    request = _Request(workspace)

    def work(run: Run) -> None:
        result = run.runner.run(request.close_job(request.problems(run)[0]))
        workspace.take(_finished_one(workspace, run, result), request.snapshot)

    start(workspace, "Plan", work)


def cluster(workspace: Workspace) -> None:
    request = _Request(workspace)

    def work(run: Run) -> None:
        result = run.runner.run(request.job(request.problems(run)[0], "hierarchical"))
        if result.clusters is None:
            empty = _("There is nothing to ship in {shipment}. Choose another shipment.")
            raise InputError(empty.format(shipment=result.problem.shipment))
        workspace.clustered = Output(_finished_one(workspace, run, result), request.snapshot)

    start(workspace, "Clusters", work)


def is_sample(workspace: Workspace) -> bool:
    """Whether the paper's figures apply to what is loaded."""
    sheet = workspace.data.sheet
    if sheet is None or not sheet.network.caveat or workspace.form["source"] != ESTIMATE or sheet.network.depot is None:
        return False
    return is_untouched_sample(workspace.inputs().problems([workspace.shipment])[0])


def compare(workspace: Workspace) -> None:
    request, as_in_paper = _Request(workspace), workspace.form["as_in_paper"] and is_sample(workspace)
    if not request.form["methods"]:
        raise InputError(_("No method is chosen. Choose the methods to compare."))

    def work(run: Run) -> None:
        problem = request.problems(run)[0]
        problem = replace(problem, settings=Settings()) if as_in_paper else problem
        jobs = method_jobs(
            [request.job(problem, method) for method in request.form["methods"]], request.form["seeds"], as_in_paper
        )
        name = joined(", ", [_("Methods"), problem.shipment, _("paper's set-up") if as_in_paper else ""])
        done = _finished(
            workspace,
            run,
            run.runner.run_all(jobs),
            name,
            lambda each: translate(each.label).partition(", ")[2] or _("compared"),
        )
        workspace.compared = Output(done, request.snapshot)

    start(workspace, "Compare", work, overlay=True)


def sweep(workspace: Workspace, name: str) -> None:
    """`name` is one of SWEEPS."""
    request, (title, vary) = _Request(workspace), SWEEPS[name]

    def work(run: Run) -> None:
        job = request.job(request.problems(run)[0], "optimiser").briefly(SWEEP_SHARE)
        done = _finished(
            workspace, run, vary(job, run.runner), joined(", ", [title, job.problem.shipment]), lambda each: each.label
        )
        workspace.sweeps[name] = Output(done, request.snapshot)

    start(workspace, "Compare", work)


def week(workspace: Workspace) -> None:
    request = _Request(workspace, whole_week=True)

    def work(run: Run) -> None:
        jobs = [request.close_job(problem, shipment_label(problem.shipment)) for problem in request.problems(run)]
        plans = plan_week(jobs, run.runner, ready=run.ready.append, keep_drivers=request.form["keep_drivers"])
        changing = Week(tuple(_finished(workspace, run, plans.changing.attempts, _("Week"), lambda _each: _("week"))))
        name, about = _("Week with one set of L-CDPs"), _("week with one set")
        if plans.keeps_drivers:
            name, about = _("Week with the same drivers"), _("week with the same drivers")
        kept = plans.kept and Week(tuple(_finished(workspace, run, plans.kept.attempts, name, lambda _each: about)))
        workspace.week = Output(replace(plans, changing=changing, kept=kept), request.snapshot)
        if plans.keeps_drivers:  # it was asked for, so it is the one on show
            workspace.form["week"] = SAME_DRIVERS

    start(workspace, "Week", work)


def _go_on(workspace: Workspace, page: str, search: Callable[[Runner, Result, Job], Result], **settings: Any) -> None:
    """A search that starts from the plan as it stands, and keeps its locks. It may change some `settings`."""
    workspace.save_edits()
    if (output := workspace.plan) is None:
        return
    old, seed, seconds = output.value, workspace.form["seed"], workspace.form["seconds"]
    job = Job(_("Optimiser"), old.problem, "optimiser", seed, None, seconds, start=old.plan, locked=workspace.locked)
    inputs = output.inputs._replace(settings=replace(output.inputs.settings, **settings))
    if settings:
        changed = replace(old.problem.settings, **settings)
        job = job._replace(problem=replace(old.problem, settings=changed, auto_hub_limit=None))
    if old.earlier and workspace.shipment and keep_close.taken(workspace, workspace.shipment):
        job = keeping.kept_close(job, keeping.as_result(old.earlier, old), workspace.form["closeness"])

    def work(run: Run) -> None:
        result = search(run.runner, old, job).continuing(old)
        result = result.noted(edited=old.edited or page == "Adjust", proof=old.proof)
        step_to(workspace, Output(_finished_one(workspace, run, result), inputs), False)

    start(workspace, page, work)


def reoptimise(workspace: Workspace, page: str = "Adjust") -> None:
    _go_on(workspace, page, lambda runner, _old, job: runner.run(job))


def even_out(workspace: Workspace) -> None:
    percent = workspace.form["even_percent"]
    _go_on(workspace, "Plan", lambda runner, old, job: runner.even_out(old, percent, job))


def add_margin(workspace: Workspace, percent: float) -> None:
    workspace.form["margin"] = percent
    _go_on(workspace, "Plan", lambda runner, _old, job: runner.run(job), margin=percent)


def other_options(workspace: Workspace) -> list[Result]:
    """Those that `trade_off` found for the plan on show."""
    plan, found = workspace.plan and workspace.plan.value, workspace.sweeps.get(TRADE_OFF)
    results = [each.result for each in found.value if each.result] if found else []
    return results if plan and results and results[0].earlier is plan.earlier else []


def trade_off(workspace: Workspace) -> None:
    """Looks for plans with fewer changes and for cheaper ones, beside the plan on show. None is saved until taken."""
    if (output := workspace.plan) is None or other_options(workspace):
        return
    old, seed, seconds, locked = output.value, workspace.form["seed"], workspace.form["seconds"], workspace.locked
    job = Job("", old.problem, "optimiser", seed, None, seconds, start=old.plan if locked else None, locked=locked)

    def work(run: Run) -> None:
        found = keeping.trade_off(job.briefly(SWEEP_SHARE), old, run.runner)
        if not run.cancel.is_set():
            workspace.sweeps[TRADE_OFF] = Output([Attempt("", each) for each in found], output.inputs)

    start(workspace, TRADE_OFF, work)


def take_option(workspace: Workspace, option: Result) -> None:
    if workspace.plan is None or option not in other_options(workspace):
        raise InputError(OVERTAKEN)
    if option.plan is not workspace.plan.value.plan:
        result = with_roads(option)
        workspace.save([result])
        step_to(workspace, Output(result, workspace.plan.inputs), False)


def repair_plan(workspace: Workspace) -> None:
    request, output, locked = _Request(workspace), workspace.plan, workspace.locked
    workspace.save_edits()

    def work(run: Run) -> None:
        if output is not None:
            result = repair(output.value, request.problems(run)[0], locked, run.runner)
            step_to(workspace, Output(_finished_one(workspace, run, result), request.snapshot), False)

    start(workspace, "Adjust", work)


def plan_the_rest(workspace: Workspace, page: str) -> None:
    """Repeat a page's run, and let it leave shops out."""
    workspace.form["allow_left_out"] = True
    {"Week": week, "Compare": compare, "Adjust": repair_plan, "Clusters": cluster}.get(page, plan)(workspace)


def try_example(workspace: Workspace, example: Example) -> None:
    workspace.data = Data.sample()
    if example.network:
        workspace.data.use_network(example.shops(), _("the example: {name}", name=example.label))
        workspace.form |= {**example.settings, "fleet": rows_of(example.inputs().settings.fleet)}
    if example.sheet:
        workspace.data.upload("sheet", Upload(example.sheet.name, example.sheet.read_bytes()))
    workspace.say("info", example.caveat)


def use_sample(workspace: Workspace) -> None:
    """An example's own settings go with it."""
    for example in EXAMPLES.values():
        if example.network and workspace.data.network == example.shops():
            own = [name for name, value in example.settings.items() if workspace.form[name] == value]
            own += ["fleet"] * is_fleet(workspace.form["fleet"], example.inputs().settings.fleet)
            workspace.form |= {name: default_form()[name] for name in own}
    workspace.data = Data.sample()
