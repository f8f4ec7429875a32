"""The optimiser's outer loop: short rounds find good sets of L-CDPs, and longer rounds refine the best."""

import math
from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from lmd_core.model.plan import Layout
from lmd_core.solvers.optimiser import coolings, districts
from lmd_core.solvers.optimiser.budget import Budget
from lmd_core.solvers.optimiser.crossover import crossed
from lmd_core.solvers.optimiser.population import Population
from lmd_core.solvers.optimiser.start import starting_layout
from lmd_core.solvers.optimiser.worker import Candidate, Cooling, Worker

POOL_SIZE = 32
MOST_EXPLORATIONS, MOST_SHAKES = 8, 8
# With fewer CDPs, each needs fewer steps of an exploration.
FEW_CDPS = 40
GLOBAL_STEPS_PER_CDP, MOST_GLOBAL_ROUNDS = 50, 3

REHEAT_STEPS_PER_CDP, FEWEST_REHEATS, MOST_ROUNDS = 180, 8, 100
# How many plans are reheated, at first and at last.
FIRST_ELITE, LAST_ELITE = 5, 2
# With more CDPs a quick cooling ends too far behind a slow one.
MOST_CDPS_FOR_REHEATS = 130

CHILD_STEPS_PER_CDP = 60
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
            cooling = coolings.only_round(worker.instance.problem)
            self._round(self._best(1), cooling._replace(overloads=packs_vans), coolings.FINAL_END)
        elif self._suits_reheats(steps, cdps):
            count = _exploration_count(steps * coolings.REHEATS_BEGIN, cdps, coolings.USUAL)
            self._explore(coolings.SHORT_EXPLORATION, coolings.REHEATS_BEGIN, count)
            self._reheat(steps, cdps)
        else:
            schedule = self._schedule()
            self._choose_hubs(schedule, steps, cdps)
            if districts.worthwhile(self.pool[0], cdps) and districts.separable(self.pool[0], worker):
                return districts.refine(self.pool[0], self.workers, self.budget, steps / cdps)
            self._round(self._best(2), *schedule.refinement)
            cooling, end = schedule.final
            self._round(self._best(1), cooling._replace(overloads=packs_vans), end)
        self._round(self._best(1), coolings.POLISH, until=1.0)
        return self.pool[0].layout()

    @property
    def has_plan(self) -> bool:
        """Whether the best keeps every limit, and leaves shops out only if it may."""
        best, may_leave = self.pool[0], self.workers[0].instance.problem.settings.allow_left_out
        return best.is_whole or (may_leave and math.isfinite(best.cost))

    def _warm_up(self, starts: list[Candidate]) -> float:
        """Improve the first plan at once. Returns the steps that each worker can expect to take in all."""
        budget, began = self.budget, self.budget.used
        self._round(starts, coolings.WARM_UP, until=began + coolings.WARM_UP_SHARE)
        return (budget.most_steps if budget.counted else budget.steps / max(budget.used - began, 1e-9)) / len(
            self.workers
        )

    def _schedule(self) -> coolings.Schedule:
        has_fleet = bool(self.workers[0].instance.problem.settings.fleet)
        return coolings.FLEET_WITH_CLOCK if has_fleet and self.pool[0].has_clock else coolings.USUAL

    def _choose_hubs(self, schedule: coolings.Schedule, steps: float, cdps: int) -> None:
        is_wide, (cooling, end) = districts.is_wide(self.pool[0]), schedule.exploration
        if self.workers[0].instance.like and cdps > MOST_CDPS_FOR_REHEATS:
            self._round(self._best(1), coolings.MENDING._replace(wide=is_wide), coolings.MENDING_END)
        elif is_wide and (count := _global_round_count(steps, cdps)):
            self._global_rounds(count)
        else:
            self._explore(cooling, end, min(MOST_EXPLORATIONS, _exploration_count(steps * end, cdps, schedule)))

    def _explore(self, cooling: Cooling, end: float, count: int) -> None:
        """Each from the same plan."""
        start = self._best(1)
        for number in range(count):
            self._round(start, cooling._replace(shakes=number % MOST_SHAKES), until=end * (number + 1) / count)

    def _global_rounds(self, count: int) -> None:
        """Settle which towns get how many L-CDPs and trucks, which no district can change."""
        for number in range(count):
            self._round(self._best(1), coolings.GLOBAL_ROUND, until=coolings.GLOBAL_END * (number + 1) / count)

    def _packs_vans(self) -> bool:
        """Whether a fleet's vans are limited by their size rather than the clock, and free to change their shops."""
        instance, best = self.workers[0].instance, self.pool[0]
        return bool(instance.problem.settings.fleet) and best.is_whole and not (best.has_clock or instance.like)

    def _evolve(self, size: int, child_share: float) -> None:
        """Cool several plans, and then crosses of them. The plans that are kept may grow ever more alike."""
        budget, start, parents = self.budget, self._best(1), list[Candidate]()
        rounds, began = math.ceil(size / len(self.workers)), budget.used
        middle, end = coolings.PARENTS_END, coolings.CHILDREN_END
        for number in range(rounds):
            cooling = coolings.PARENT._replace(shakes=number % MOST_SHAKES * bool(self.workers[0].choice))
            parents += self._round(start, cooling, until=began + (middle - began) * (number + 1) / rounds)
        population, draw = Population(parents), np.random.default_rng(self.workers[0].search.rng["state"])
        while budget.used < end and not budget.monitor.interrupted:
            starts = [_child(worker, population, draw) for worker in self.workers]
            children = self._round(starts, coolings.CHILD, until=min(end, budget.used + child_share))
            population.add(children, time_left=max(0.0, end - budget.used) / (end - middle))

    def _suits_reheats(self, steps: float, cdps: int) -> bool:
        """Full trucks are what ties the routes of one L-CDP to those of another."""
        tied = self.workers[0].control["route_trucks"] and self.pool[0].is_plain
        return bool(tied) and cdps <= MOST_CDPS_FOR_REHEATS and _reheat_count(steps, cdps) >= FEWEST_REHEATS

    def _reheat(self, steps: float, cdps: int) -> None:
        """A slow cooling settles on the routes that are easiest to find. Many quick ones also find the rare."""
        count, workers = _reheat_count(steps, cdps), len(self.workers)
        begin, end = coolings.REHEATS_BEGIN, coolings.REHEATS_END
        for number in range(count):
            elite = self._diverse()[: round(FIRST_ELITE * (LAST_ELITE / FIRST_ELITE) ** (number / count))]
            starts = list(islice(cycle(elite), number * workers, (number + 1) * workers))
            self._round(starts, coolings.REHEAT, until=begin + (end - begin) * (number + 1) / count)
        self._round(self._best(1), coolings.SWAPS, until=coolings.SWAPS_END)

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


def _exploration_count(steps: float, cdps: int, schedule: coolings.Schedule) -> int:
    """As many as the steps allow, and at least one."""
    each = schedule.exploration_steps_per_cdp * cdps * min(1, cdps / FEW_CDPS)
    return int(min(MOST_ROUNDS, max(1, steps / each)))


def _global_round_count(steps: float, cdps: int) -> int:
    """One that is too short ends above the plan it began with, so there may be none."""
    return int(min(MOST_GLOBAL_ROUNDS, steps * coolings.GLOBAL_END / (cdps * GLOBAL_STEPS_PER_CDP)))


def _population_size(all_steps: float, cdps: int) -> int:
    return min(MOST_PLANS, round(PLANS_PER_ROOT * math.sqrt(all_steps / (cdps * CHILD_STEPS_PER_CDP))))


def _reheat_count(steps: float, cdps: int) -> int:
    share = coolings.REHEATS_END - coolings.REHEATS_BEGIN
    return int(min(MOST_ROUNDS, steps * share / (cdps * REHEAT_STEPS_PER_CDP)))
