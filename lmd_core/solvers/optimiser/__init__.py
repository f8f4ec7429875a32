"""Chooses L-CDPs, van routes and truck routes together, against the true cost."""

import os
from concurrent.futures import ThreadPoolExecutor

from lmd_core.errors import InputError
from lmd_core.messages import _
from lmd_core.model.progress import StopRule
from lmd_core.processes import THREADS_VARIABLE, cores
from lmd_core.solvers.optimiser import exact
from lmd_core.solvers.optimiser.budget import Budget
from lmd_core.solvers.optimiser.multistart import Multistart
from lmd_core.solvers.optimiser.repair import repaired, steps_for
from lmd_core.solvers.optimiser.start import fresh_layout, locked_vans_of, starting_layout
from lmd_core.solvers.optimiser.worker import Candidate, Worker, near_sites
from lmd_core.solvers.rng import new_rng
from lmd_core.solvers.routes.instance import Instance
from lmd_core.solvers.routes.layouts import with_best_trucks, with_set_aside_trucks
from lmd_core.solvers.task import Outcome, Task

WORKERS, MOST_WORKERS = 2, 8
MOST_STARTS, CDPS_IN_ALL_STARTS = 12, 5000


def run(task: Task) -> Outcome:
    instance = Instance(task.problem, task.limits, any_site=True, start=task.start, like=task.like)
    min_hubs = min(
        max(task.limits.min_hubs, task.parameters.min_hubs or 1), instance.max_hubs, int(task.limits.reach.usable.sum())
    )
    if exact.fits(instance) and not locked_vans_of(task.start) and (layout := exact.best_layout(instance, min_hubs)):
        task.monitor.iteration = task.monitor.rule.iterations or 1  # no count of them would find more
        return Outcome(layout)
    sites, count = near_sites(instance), worker_count(task.monitor.rule)
    workers = [Worker(instance, sites, min_hubs, new_rng(task.seed, number)) for number in range(count)]
    starts = _first_plans(task, workers, min_hubs)
    task.monitor.phase(_("Searching"))
    with ThreadPoolExecutor(count, "optimiser") as threads:
        search = Multistart(workers, Budget(task.monitor, threads))
        best = search.run(starts)
    if instance.tables and not search.has_plan and search.budget.most_steps < steps_for(instance):
        return Outcome(repaired(task, best)[0])  # too few iterations were asked for even to reach a valid plan
    if instance.tables:  # the trucks were part of the search
        return Outcome(with_set_aside_trucks(instance, best))
    return Outcome(with_best_trucks(instance, best, new_rng(task.seed, count)))


def _first_plans(task: Task, workers: list[Worker], min_hubs: int) -> list[Candidate]:
    """One for each worker."""
    instance = workers[0].instance
    layout = starting_layout(instance, task.start, min_hubs)
    # Each greedy plan leans to one type of van, and the search is slow to change that.
    is_mixed = len(task.problem.settings.types("van")) > 1 and task.start is None
    tries = min(MOST_STARTS, 1 + CDPS_IN_ALL_STARTS // (instance.size + 1)) if is_mixed else 1
    first = second = min((workers[0].build(layout) for _try in range(tries)), key=lambda candidate: candidate.rank)
    # A plan that breaks a limit may be beyond repair, so every other worker begins from another.
    if not first.is_whole and (task.start is not None or task.problem.has_day):
        other = fresh_layout(instance, locked_vans_of(task.start), safe=task.start is None)
        second = workers[1].build(starting_layout(instance, other, min_hubs))
    return [(first, second)[number % 2] for number in range(len(workers))]


def worker_count(rule: StopRule) -> int:
    """Counted iterations have a fixed number, so that a seed gives the same plan on every machine."""
    if rule.iterations:
        return WORKERS
    if not (stated := os.environ.get(THREADS_VARIABLE, "").strip()):
        return max(WORKERS, min(cores(), MOST_WORKERS))
    if not (stated.isdecimal() and WORKERS <= int(stated) <= 64):
        remedy = _("{name} is {value!r}. Give a whole number from {least} to 64, or unset it.")
        raise InputError(remedy.format(name=THREADS_VARIABLE, value=stated, least=WORKERS))
    return int(stated)
