"""Refines a large plan one district at a time: a few neighbouring trucks, with their L-CDPs and vans.

A district is a small problem of its own. Its steps are quicker, and the workers do not repeat each other's work.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lmd_core.feasibility.reach import Reach
from lmd_core.model.plan import Layout
from lmd_core.model.tours import like
from lmd_core.solvers.optimiser.budget import Budget
from lmd_core.solvers.optimiser.parts import Part, chains, joined
from lmd_core.solvers.optimiser.shared_fleet import SharedFleet
from lmd_core.solvers.optimiser.worker import Candidate, Cooling, Worker, near_sites
from lmd_core.solvers.routes.instance import Instance

DISTRICT_CDPS = 170
# How often each CDP is in a district, on average.
SWEEPS = 8
# With fewer steps than this for each worker a cooling would end above its start, so the sweeps are fewer and colder.
FULL_STEPS_PER_CDP, LEAST_SCALE = 60, 0.2
FIRST_HOT, LAST_HOT, COLD, HUB_EFFORT, AIM = 0.4, 0.15, 0.02, 0.7, 0.7
# Below both of these, districts measured no better than further rounds on the whole plan.
LEAST_CDPS, MANY_HUBS = 1200, 24


def is_wide(plan: Candidate) -> bool:
    """Whether it has many L-CDPs, and no clock."""
    return len(plan.hubs) >= MANY_HUBS and not plan.has_clock


def worthwhile(plan: Candidate, cdps: int) -> bool:
    """For a valid plan that is large, and that can be cut up."""
    if math.isinf(plan.cost) or not (cdps >= LEAST_CDPS or len(plan.hubs) >= MANY_HUBS):
        return False
    return max(len(chain.rows) for chain in chains(plan.layout())) <= cdps / 4


def separable(plan: Candidate, worker: Worker) -> bool:
    """Districts cannot share trucks that are set aside, or stops that are left out."""
    tables = worker.instance.tables
    return plan.is_whole and not (tables and tables.set_aside)


def refine(plan: Candidate, workers: Sequence[Worker], budget: Budget, steps_per_cdp: float = math.inf) -> Layout:
    """Spend the rest of the budget on districts. None is ever made dearer."""
    region, began = Region(plan, workers), budget.used
    scale = min(1.0, max(LEAST_SCALE, steps_per_cdp / FULL_STEPS_PER_CDP))
    share = (1 - began) * len(workers) * region.district_cdps / (scale * SWEEPS * len(region.whole.instance.customers))
    while budget.used < 1 and not budget.monitor.interrupted:
        districts = region.take_districts()
        hot = scale * FIRST_HOT * (LAST_HOT / FIRST_HOT) ** ((budget.used - began) / (1 - began))
        results = budget.cool(
            [district.worker for district in districts],
            [district.start for district in districts],
            Cooling(hot, COLD, HUB_EFFORT, aim=AIM * is_wide(plan)),
            min(1.0, budget.used + share),
            region.costs,
        )
        region.put_back(results)
        budget.monitor.show(region.cost, partial(joined, list(region.chains)))
        budget.report(*region.costs())
    return joined(region.chains)


class District:
    def __init__(self, region: "Region", layout: Layout, rows: list[int], hubs: tuple[int, int], turn: int) -> None:
        """`hubs` is the fewest and the most L-CDPs that it may end with. `turn` is its worker's number."""
        whole = region.whole
        problem, limits, self.rows = whole.instance.problem, whole.instance.limits, rows
        reach = Reach(limits.reach.serves[rows][:, rows], limits.reach.usable[rows])
        layout = _renumbered(layout, {row: place for place, row in enumerate(rows)})
        limits = replace(limits, max_hubs=hubs[1], reach=reach, siting=None)
        instance = Instance(problem.subset(rows), limits, any_site=True, start=layout, like=whole.instance.like)
        region.fleet.lend(instance, rows, turn, len(region.workers))
        self.worker = Worker(instance, near_sites(instance), hubs[0], region.workers[turn].search.rng)
        self.worker.control["route_trucks"] = whole.control["route_trucks"]
        self.start = self.worker.build(layout)


class Region:
    """The whole plan: the districts that are out being refined, and the chains that are not."""

    def __init__(self, plan: Candidate, workers: Sequence[Worker]) -> None:
        self.workers, self.whole = workers, workers[0]
        self.cost, self.chains, self.out = plan.cost, chains(plan.layout()), list[District]()
        self.district_cdps = min(DISTRICT_CDPS, len(self.whole.instance.customers) // len(workers))
        self.fleet = SharedFleet(plan.state)
        self.visits = np.zeros(self.whole.instance.size)
        self.draw = np.random.default_rng(self.whole.search.rng["state"])

    def take_districts(self) -> list[District]:
        """A district for each worker. They share the L-CDPs that the limits still allow to be opened or closed."""
        instance, hubs = self.whole.instance, joined(self.chains).hubs
        to_open, to_close = instance.max_hubs - len(hubs), max(0, len(hubs) - int(self.whole.control["min_hubs"]))
        idle = np.setdiff1d(np.flatnonzero(instance.sites["usable"] & (instance.to_move == 0)), hubs)
        nearest_hub = np.array(hubs)[instance.km[np.array(hubs)[:, None], idle].argmin(axis=0)]
        for turn in range(len(self.workers)):
            if taken := self._take_neighbours():
                layout = joined(taken)
                rows = np.concatenate([*(chain.rows for chain in taken), idle[np.isin(nearest_hub, layout.hubs)]])
                opened, closed = ((spare + turn) // len(self.workers) for spare in (to_open, to_close))
                allowed = max(1, len(layout.hubs) - closed), len(layout.hubs) + opened
                self.out.append(District(self, layout, rows.tolist(), allowed, turn))
        return self.out

    def _take_neighbours(self) -> list[Part]:
        """The chain with boxes that has waited longest, and those roughly nearest to it."""
        instance, draw = self.whole.instance, self.draw
        loaded = [chain for chain in self.chains if instance.to_move[chain.rows].any()]
        if not loaded:
            return []
        first = min(loaded, key=lambda chain: self.visits[chain.rows].mean() + draw.random() / 2)
        km = instance.km[draw.choice(first.rows)]
        self.chains.sort(key=lambda chain: (chain is first, -km[chain.rows].min() * (1 + draw.random() / 2)))
        taken = [self.chains.pop()]
        room = self.district_cdps - len(first.rows)
        while self.chains and len(self.chains[-1].rows) / 2 < room:
            taken.append(self.chains.pop())
            room -= len(taken[-1].rows)
        self.visits[np.concatenate([chain.rows for chain in taken])] += 1
        return taken

    def put_back(self, results: Sequence[Candidate]) -> None:
        for district, result in zip(self.out, results, strict=True):
            best = min(result, district.start, key=lambda plan: plan.rank)
            self.fleet.take_back(best.state, district.rows)
            self.cost += best.cost - district.start.cost
            self.chains += chains(_renumbered(best.layout(), district.rows))
        self.out = []

    def costs(self) -> tuple[float, float]:
        """The current and the best cost of the whole plan."""
        rest = self.cost - sum(district.start.cost for district in self.out)
        current = sum(district.worker.current_cost or district.start.cost for district in self.out)
        return rest + current, rest + sum(min(district.worker.best_cost, district.start.cost) for district in self.out)


def _renumbered(layout: Layout, new: Mapping[int, int] | Sequence[int]) -> Layout:
    return Layout(
        [new[hub] for hub in layout.hubs],
        [(new[hub], _moved(stops, new)) for hub, stops in layout.vans],
        [_moved(stops, new) for stops in layout.trucks],
    )


def _moved(stops: list[int], new: Mapping[int, int] | Sequence[int]) -> list[int]:
    return like(stops, (new[stop] for stop in stops))
