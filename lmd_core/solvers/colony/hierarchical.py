"""The hierarchical method: clusters and their medians first (Algorithm 2), then ants in each (Algorithm 3)."""

import math

from lmd_core.clustering.phase import cluster
from lmd_core.messages import _
from lmd_core.solvers.colony.colony import Colony
from lmd_core.solvers.task import Outcome, Task


def run(task: Task) -> Outcome:
    task.monitor.phase(_("Clustering"))
    siting, report, notes = cluster(task.problem, task.limits, task.parameters.k, task.seed, task.monitor)
    colony = Colony(task)
    colony.through_clusters(siting, across_hubs=False)
    supply_cost, over = colony.supply()  # the same for every ant, as the clusters are fixed
    layout = colony.search(
        lambda: colony.through_clusters(siting, across_hubs=False), math.inf if over else supply_cost
    )
    return Outcome(layout, notes, report)
