"""Chooses L-CDPs, van routes and truck routes together, against the true cost."""

from concurrent.futures import ThreadPoolExecutor

from lmd_core.model.crew import as_tour
from lmd_core.solvers.instances import instance_for
from lmd_core.solvers.kernel import new_rng
from lmd_core.solvers.optimiser.lane import Lane, near_sites
from lmd_core.solvers.optimiser.pace import Pace
from lmd_core.solvers.optimiser.race import Race
from lmd_core.solvers.optimiser.start import starting_layout
from lmd_core.solvers.task import Outcome, Task

# Fixed, not the machine's core count, so that a seed gives the same plan everywhere.
LANES = 2
MIXED_STARTS = 12


def run(task: Task) -> Outcome:
    instance = instance_for(task.problem, task.limits, any_site=True)
    sites = near_sites(instance)
    min_hubs = min(
        max(task.limits.min_hubs, task.parameters.min_hubs or 1), instance.max_hubs, int(task.limits.reach.usable.sum())
    )
    lanes = [Lane(instance, sites, min_hubs, new_rng(task.seed, lane)) for lane in range(LANES)]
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
    with ThreadPoolExecutor(LANES, "optimiser") as threads:
        best = Race(lanes, Pace(task.monitor, threads)).run([first, second])
    return Outcome(instance.with_best_trucks(best, new_rng(task.seed, LANES)))
