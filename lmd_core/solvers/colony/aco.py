"""The ACO hybrid (Algorithm 1): each ant chooses L-CDPs by boxes per km, and local search improves its routes."""

from lmd_core.messages import _
from lmd_core.solvers.arrays import Table
from lmd_core.solvers.colony.ant import choose_hubs, serve_the_rest
from lmd_core.solvers.colony.colony import Colony
from lmd_core.solvers.task import Outcome, Task

# An ant's work grows with trials × CDPs². Up to 170 CDPs this lets it try every one as L-CDP; above, a sample.
WORK_PER_ANT = 5_000_000
FEWEST_TRIALS = 3


def run(task: Task) -> Outcome:
    colony, siting = Colony(task), task.limits.siting
    most_trials = max(FEWEST_TRIALS, WORK_PER_ANT // len(colony.instance.customers) ** 2)
    sent = guided = 0

    def send_ant() -> Table:
        nonlocal sent, guided
        ant = colony.new_ant()
        choose_hubs(ant, colony.instance.max_hubs, most_trials)
        serve_the_rest(ant)
        tour = _as_one_tour(colony, colony.improved_tour(across_hubs=True))
        sent += 1
        if tour["over"].any() and siting is not None:
            guided += 1
            return _as_one_tour(colony, colony.through_clusters(siting, across_hubs=True))
        return tour

    layout = colony.search(send_ant)
    note = _(
        "The limits are tight: {guided:,} of {sent:,} ants found no valid L-CDPs by boxes per km, "
        "and routed from a set that is known to fit.",
        guided=guided,
        sent=sent,
    )
    return Outcome(layout, (note,) if 2 * guided > sent else ())


def _as_one_tour(colony: Colony, tour: Table) -> Table:
    """An ant is judged by its whole plan, trucks and L-CDPs included."""
    cost, over = colony.supply()
    tour["cost"][0] += cost
    tour["over"][0] += over
    tour["length"] = max(tour["cost"].sum() + tour["over"].sum() * colony.ant.penalty, 1e-9)
    return tour
