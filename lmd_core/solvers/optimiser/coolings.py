"""The temperatures of each kind of round. An `_END` is the share of the whole budget at which one ends."""

from typing import NamedTuple

from lmd_core.model.fleet import has_counts
from lmd_core.model.problem import Problem
from lmd_core.solvers.optimiser.districts import AIM
from lmd_core.solvers.optimiser.worker import Cooling

WARM_UP, WARM_UP_SHARE = Cooling(hot=0.05, cold=0.02, hub_effort=0.5), 0.03
EXPLORATION, EXPLORATION_END = Cooling(hot=0.6, cold=0.06, hub_effort=0.8), 0.4
REFINEMENT, REFINEMENT_END = Cooling(hot=0.6, cold=0.04, hub_effort=0.7), 0.65
FINAL, FINAL_END = Cooling(hot=0.35, cold=0.01, hub_effort=0.6), 0.92
POLISH = Cooling(hot=0.05, cold=0.002, hub_effort=0.0)
EXPLORATION_STEPS_PER_CDP = 400

GLOBAL_ROUND, GLOBAL_END = Cooling(hot=0.6, cold=0.2, hub_effort=0.8, wide=True, aim=AIM), 0.3
# A large plan that keeps close to an earlier one is not shaken: that costs more changes than a round can win back.
MENDING, MENDING_END = Cooling(hot=0.3, cold=0.05, hub_effort=0.3), 0.2

SHORT_EXPLORATION, REHEATS_BEGIN = Cooling(hot=0.55, cold=0.1, hub_effort=0.65, aim=AIM), 0.42
# A reheat is hot enough to rebuild all the vans' routes, and holds the L-CDPs until it has cooled.
REHEAT, REHEATS_END = Cooling(hot=1.0, cold=0.05, hub_effort=0.7, hubs_below=0.12), 0.9
SWAPS, SWAPS_END = Cooling(hot=0.08, cold=0.03, hub_effort=0.85), 0.985

PARENT, PARENTS_END = Cooling(hot=0.5, cold=0.03, hub_effort=0.6, overloads=True), 0.3
CHILD, CHILDREN_END = Cooling(hot=0.25, cold=0.015, hub_effort=0.3, overloads=True), 0.98

# A cooling, and the share of the budget at which it ends.
Round = tuple[Cooling, float]


class Schedule(NamedTuple):
    """Explorations, then a round from the best two plans, and one from the best."""

    exploration_steps_per_cdp: int
    exploration: Round
    refinement: Round
    final: Round


USUAL = Schedule(
    EXPLORATION_STEPS_PER_CDP, (EXPLORATION, EXPLORATION_END), (REFINEMENT, REFINEMENT_END), (FINAL, FINAL_END)
)
# Vans' days take long to fill, so a short exploration says little of its L-CDPs, and a hot round undoes too much.
FLEET_WITH_CLOCK = Schedule(
    exploration_steps_per_cdp=1600,
    exploration=(EXPLORATION._replace(tolerance=0.7), 0.35),
    refinement=(REFINEMENT._replace(hot=0.3, hub_effort=0.8, tolerance=0.7), 0.7),
    final=(FINAL._replace(hot=0.2, tolerance=0.7), 0.98),
)


def only_round(problem: Problem) -> Cooling:
    """For a search with one possible L-CDP."""
    if not problem.has_hours:
        # Returns tie a route's order to its load, and long routes then settle too early.
        return FINAL._replace(hot=1.4, cold=0.04) if problem.returns else FINAL
    if has_counts(problem.settings.types("van")):  # few stops can then move without others making room
        return FINAL._replace(hot=2.5, cold=0.12)
    return FINAL._replace(hot=1.0, cold=0.03)  # opening hours leave fewer small moves
