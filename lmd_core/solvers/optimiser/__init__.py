"""Chooses L-CDPs, van routes and truck routes together, against the true cost."""

import os
from concurrent.futures import ThreadPoolExecutor

from lmd_core.errors import InputError
from lmd_core.model.crew import as_tour
from lmd_core.model.progress import StopRule
from lmd_core.processes import THREADS_VARIABLE, cores
from lmd_core.solvers.instances import instance_for
from lmd_core.solvers.kernel import new_rng
from lmd_core.solvers.optimiser import exact
from lmd_core.solvers.optimiser.lane import Lane, near_sites
from lmd_core.solvers.optimiser.pace import Pace
from lmd_core.solvers.optimiser.race import Race
from lmd_core.solvers.optimiser.start import starting_layout
from lmd_core.solvers.task import Outcome, Task

LANES, MOST_LANES = 2, 8
MIXED_STARTS = 12


def run(task: Task) -> Outcome:
    instance = instance_for(task.problem, task.limits, any_site=True)
    min_hubs = min(
        max(task.limits.min_hubs, task.parameters.min_hubs or 1), instance.max_hubs, int(task.limits.reach.usable.sum())
    )
    if exact.fits(instance) and (layout := exact.best_layout(instance, min_hubs)):
        task.monitor.iteration = task.monitor.rule.iterations or 1  # no count of them would find more
        return Outcome(layout)
    sites, count = near_sites(instance), lane_count(task.monitor.rule)
    lanes = [Lane(instance, sites, min_hubs, new_rng(task.seed, lane)) for lane in range(count)]
    # Each greedy plan leans to one type of van, and the search is slow to change that.
    tries = MIXED_STARTS if len(task.problem.settings.types("van")) > 1 and task.start is None else 1
    builds = (lanes[0].build(starting_layout(instance, task.start, min_hubs)) for _ in range(tries))
    first = min(builds, key=lambda candidate: candidate.cost)
    # A given plan that breaks a limit may be beyond mending, so the other lane begins afresh.
    has_locks = task.start is not None and any(as_tour(stops).locked for _, stops in task.start.vans)
    doubtful = (
        first.cost >= instance.left_price and not has_locks and (task.start is not None or instance.problem.has_day)
    )
    second = lanes[1].build(starting_layout(instance, None, min_hubs, task.start is None)) if doubtful else first
    task.monitor.phase("Searching")
    with ThreadPoolExecutor(count, "optimiser") as threads:
        best = Race(lanes, Pace(task.monitor, threads)).run([(first, second)[lane % 2] for lane in range(count)])
    return Outcome(instance.with_best_trucks(best, new_rng(task.seed, count)))


def lane_count(rule: StopRule) -> int:
    """Counted iterations have a fixed number, so that a seed gives the same plan on every machine."""
    if rule.iterations:
        return LANES
    if not (stated := os.environ.get(THREADS_VARIABLE, "").strip()):
        return max(LANES, min(cores(), MOST_LANES))
    if not (stated.isdecimal() and LANES <= int(stated) <= 64):
        raise InputError(f"{THREADS_VARIABLE} is {stated!r}. Give a whole number from {LANES} to 64, or unset it.")
    return int(stated)
