"""The optimiser's outer loop: short rounds find good sets of L-CDPs, and longer rounds refine the best."""

import math
from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from lmd_core.model.fleet import has_counts
from lmd_core.model.plan import Layout
from lmd_core.model.problem import Problem
from lmd_core.solvers.optimiser import districts
from lmd_core.solvers.optimiser.budget import Budget
from lmd_core.solvers.optimiser.crossover import crossed
from lmd_core.solvers.optimiser.population import Population
from lmd_core.solvers.optimiser.start import starting_layout
from lmd_core.solvers.optimiser.worker import Candidate, Cooling, Worker

WARM_UP = Cooling(hot=0.05, cold=0.02, hub_effort=0.5)
EXPLORATION = Cooling(hot=0.6, cold=0.06, hub_effort=0.8)
REFINEMENT = Cooling(hot=0.6, cold=0.04, hub_effort=0.7)
FINAL = Cooling(hot=0.35, cold=0.01, hub_effort=0.6)
# Opening hours leave fewer small moves, so the only round of a search with one L-CDP starts hotter.
ONLY_ROUND_WITH_HOURS = FINAL._replace(hot=1.0, cold=0.03)
# With a counted fleet as well, few stops can move without others making room.
ONLY_ROUND_WITH_COUNTS = FINAL._replace(hot=2.5, cold=0.12)
# Returns tie a route's order to its load, and long routes then settle too early.
ONLY_ROUND_WITH_RETURNS = FINAL._replace(hot=1.4, cold=0.04)
POLISH = Cooling(hot=0.05, cold=0.002, hub_effort=0.0)
# Shares of the whole budget.
WARM_UP_SHARE, EXPLORATION_END, REFINEMENT_END, FINAL_END = 0.03, 0.4, 0.65, 0.92
EXPLORATION_STEPS_PER_CDP, MOST_EXPLORATIONS, MOST_SHAKES = 400, 8, 8
POOL_SIZE = 32

GLOBAL_ROUND = Cooling(hot=0.6, cold=0.2, hub_effort=0.8, wide=True, aim=districts.AIM)
GLOBAL_STEPS_PER_CDP, MOST_GLOBAL_ROUNDS, GLOBAL_END = 50, 3, 0.3

# A large plan that keeps close to an earlier one is not shaken: that costs more changes than a round can win back.
MENDING, MENDING_END = Cooling(hot=0.3, cold=0.05, hub_effort=0.3), 0.2

SHORT_EXPLORATION = Cooling(hot=0.55, cold=0.1, hub_effort=0.65, aim=districts.AIM)
# A reheat is hot enough to rebuild all the vans' routes, and holds the L-CDPs until it has cooled.
REHEAT = Cooling(hot=1.0, cold=0.05, hub_effort=0.7, hubs_below=0.12)
SWAPS = Cooling(hot=0.08, cold=0.03, hub_effort=0.85)
REHEATS_BEGIN, REHEATS_END, SWAPS_END = 0.42, 0.9, 0.985
REHEAT_STEPS_PER_CDP, FEWEST_REHEATS, MOST_ROUNDS = 180, 8, 100
# How many plans are reheated, at first and at last.
FIRST_ELITE, LAST_ELITE = 5, 2
# With more CDPs a quick cooling ends too far behind a slow one.
MOST_CDPS_FOR_REHEATS = 130

PARENT = Cooling(hot=0.5, cold=0.03, hub_effort=0.6, overloads=True)
CHILD = Cooling(hot=0.25, cold=0.015, hub_effort=0.3, overloads=True)
PARENTS_END, CHILDREN_END, CHILD_STEPS_PER_CDP = 0.3, 0.98, 60
# A population grows with the square root of the number of children. A small one ends behind a single slow cooling.
PLANS_PER_ROOT, FEWEST_PLANS, MOST_PLANS = 0.65, 6, 40


class Multistart:
    def __init__(self, workers: list[Worker], budget: Budget) -> None:
        self.workers, self.budget = workers, budget
        self.pool: list[Candidate] = []  # the best plan for each set of L-CDPs, the best first

    def run(self, starts: list[Candidate]) -> Layout:
        """`starts` has a plan for each worker."""
        self._add_to_pool(starts)
        worker = self.workers[0]
        steps, cdps = self._warm_up(starts), len(worker.instance.customers)
        packs_vans, size = self._packs_vans(), _population_size(steps * len(self.workers), cdps)
        if packs_vans and size >= FEWEST_PLANS and not districts.worthwhile(self.pool[0], cdps):
            self._evolve(size, child_share=CHILD_STEPS_PER_CDP * cdps / steps)
        elif not worker.choice:  # with one possible L-CDP there are only routes to find
            self._round(self._best(1), _only_round(worker.instance.problem)._replace(overloads=packs_vans), FINAL_END)
        elif self._suits_reheats(steps, cdps):
            self._explore(steps, cdps, SHORT_EXPLORATION, REHEATS_BEGIN, MOST_ROUNDS)
            self._reheat(steps, cdps)
        else:
            if worker.instance.like and cdps > MOST_CDPS_FOR_REHEATS:
                self._round(self._best(1), MENDING._replace(wide=districts.is_wide(self.pool[0])), until=MENDING_END)
            elif districts.is_wide(self.pool[0]) and (rounds := _global_round_count(steps, cdps)):
                self._global_rounds(rounds)
            else:
                self._explore(steps, cdps, EXPLORATION, EXPLORATION_END, MOST_EXPLORATIONS)
            if districts.worthwhile(self.pool[0], cdps) and districts.separable(self.pool[0], worker):
                return districts.refine(self.pool[0], self.workers, self.budget, steps / cdps)
            self._round(self._best(2), REFINEMENT, until=REFINEMENT_END)
            self._round(self._best(1), FINAL._replace(overloads=packs_vans), until=FINAL_END)
        self._round(self._best(1), POLISH, until=1.0)
        return self.pool[0].layout()

    @property
    def has_plan(self) -> bool:
        """Whether the best keeps every limit, and leaves shops out only if it may."""
        best, may_leave = self.pool[0], self.workers[0].instance.problem.settings.allow_left_out
        return best.is_whole or (may_leave and math.isfinite(best.cost))

    def _warm_up(self, starts: list[Candidate]) -> float:
        """Improve the first plan at once. Returns the steps that each worker can expect to take in all."""
        budget, began = self.budget, self.budget.used
        self._round(starts, WARM_UP, until=began + WARM_UP_SHARE)
        return (budget.most_steps if budget.counted else budget.steps / max(budget.used - began, 1e-9)) / len(
            self.workers
        )

    def _explore(self, steps: float, cdps: int, cooling: Cooling, end: float, most: int) -> None:
        """As many as the steps allow, each from the same plan."""
        start, round_steps = self._best(1), cdps * min(EXPLORATION_STEPS_PER_CDP, 10 * cdps)
        rounds = int(min(most, max(1, steps * end / round_steps)))
        for number in range(rounds):
            self._round(start, cooling._replace(shakes=number % MOST_SHAKES), until=end * (number + 1) / rounds)

    def _global_rounds(self, count: int) -> None:
        """Settle which towns get how many L-CDPs and trucks, which no district can change."""
        for number in range(count):
            self._round(self._best(1), GLOBAL_ROUND, until=GLOBAL_END * (number + 1) / count)

    def _packs_vans(self) -> bool:
        """Whether a fleet's vans are limited by their size rather than the clock, and free to change their shops."""
        instance, best = self.workers[0].instance, self.pool[0]
        return bool(instance.problem.settings.fleet) and best.is_whole and not (best.has_clock or instance.like)

    def _evolve(self, size: int, child_share: float) -> None:
        """Cool several plans, and then crosses of them. The plans that are kept may grow ever more alike."""
        budget, start, parents = self.budget, self._best(1), list[Candidate]()
        rounds, began = math.ceil(size / len(self.workers)), budget.used
        for number in range(rounds):
            cooling = PARENT._replace(shakes=number % MOST_SHAKES * bool(self.workers[0].choice))
            parents += self._round(start, cooling, until=began + (PARENTS_END - began) * (number + 1) / rounds)
        population, draw = Population(parents), np.random.default_rng(self.workers[0].search.rng["state"])
        while budget.used < CHILDREN_END and not budget.monitor.interrupted:
            starts = [_child(worker, population, draw) for worker in self.workers]
            children = self._round(starts, CHILD, until=min(CHILDREN_END, budget.used + child_share))
            population.add(children, time_left=max(0.0, CHILDREN_END - budget.used) / (CHILDREN_END - PARENTS_END))

    def _suits_reheats(self, steps: float, cdps: int) -> bool:
        """Full trucks are what ties the routes of one L-CDP to those of another."""
        tied = self.workers[0].control["route_trucks"] and self.pool[0].is_plain
        return bool(tied) and cdps <= MOST_CDPS_FOR_REHEATS and _reheat_count(steps, cdps) >= FEWEST_REHEATS

    def _reheat(self, steps: float, cdps: int) -> None:
        """A slow cooling settles on the routes that are easiest to find. Many quick ones also find the rare."""
        count, workers = _reheat_count(steps, cdps), len(self.workers)
        for number in range(count):
            elite = self._diverse()[: round(FIRST_ELITE * (LAST_ELITE / FIRST_ELITE) ** (number / count))]
            starts = list(islice(cycle(elite), number * workers, (number + 1) * workers))
            self._round(starts, REHEAT, until=REHEATS_BEGIN + (REHEATS_END - REHEATS_BEGIN) * (number + 1) / count)
        self._round(self._best(1), SWAPS, until=SWAPS_END)

    def _best(self, count: int) -> list[Candidate]:
        """A start for each worker, from the best `count` plans."""
        return list(islice(cycle(self.pool[:count]), len(self.workers)))

    def _diverse(self) -> list[Candidate]:
        """The pool without the plans that are one swap away from a better one, since reheats of that reach them."""
        elite: list[Candidate] = []
        for entry in self.pool:
            if all(len(entry.hubs ^ other.hubs) > 2 for other in elite):
                elite.append(entry)
        return elite

    def _round(self, starts: Sequence[Candidate], cooling: Cooling, until: float) -> list[Candidate]:
        self._add_to_pool(found := self.budget.cool(self.workers, starts, cooling, until, self._costs))
        return found

    def _add_to_pool(self, new: Sequence[Candidate]) -> None:
        best_of: dict[frozenset[int], Candidate] = {}
        for entry in sorted([*new, *self.pool], key=lambda entry: entry.rank):
            best_of.setdefault(entry.hubs, entry)
        self.pool = list(best_of.values())[:POOL_SIZE]
        self.budget.report(*self._costs())

    def _costs(self) -> tuple[float, float]:
        self.budget.show([self.pool[0], *(worker.snapshot for worker in self.workers)], self.workers)
        left_out, best = min(self.pool[0].rank, *(worker.best_rank for worker in self.workers))
        if left_out and not self.workers[0].instance.problem.settings.allow_left_out:
            best = math.inf
        return self.workers[0].current_cost or best, best


def _child(worker: Worker, population: Population, draw: np.random.Generator) -> Candidate:
    layout = crossed(*population.parents(draw), worker.instance.km, draw)
    return worker.build(starting_layout(worker.instance, layout, int(worker.control["min_hubs"])))


def _only_round(problem: Problem) -> Cooling:
    if not problem.has_hours:
        return ONLY_ROUND_WITH_RETURNS if problem.returns else FINAL
    return ONLY_ROUND_WITH_COUNTS if has_counts(problem.settings.types("van")) else ONLY_ROUND_WITH_HOURS


def _global_round_count(steps: float, cdps: int) -> int:
    """One that is too short ends above the plan it began with, so there may be none."""
    return int(min(MOST_GLOBAL_ROUNDS, steps * GLOBAL_END / (cdps * GLOBAL_STEPS_PER_CDP)))


def _population_size(all_steps: float, cdps: int) -> int:
    return min(MOST_PLANS, round(PLANS_PER_ROOT * math.sqrt(all_steps / (cdps * CHILD_STEPS_PER_CDP))))


def _reheat_count(steps: float, cdps: int) -> int:
    return int(min(MOST_ROUNDS, steps * (REHEATS_END - REHEATS_BEGIN) / (cdps * REHEAT_STEPS_PER_CDP)))
