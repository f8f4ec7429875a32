"""The bound against the optimum of tiny problems, found by enumeration."""

import math
from dataclasses import replace
from itertools import combinations, permutations, product
from statistics import fmean

import numpy as np
import pytest

from lmd_core import Distances, evaluate
from lmd_core.model.crew import Tour
from lmd_core.model.plan import Layout, LeftOut, hub_loads, to_plan
from lmd_core.solvers.bound import cuts, lower_bound, master, proof
from lmd_core.solvers.bound.formulation import Formulation
from lmd_core.solvers.bound.relaxation import relax
from lmd_core.solvers.bound.terms import stacked
from tests.helpers import on_matrix, random_problem
from tests.solvers.days import random_day
from tests.solvers.exact import least_cost

AMPLE_SECONDS = 600
MOST_CHECKS = 1500


class StopAfter:
    """A cancel that comes after so much work, however busy the machine is."""

    def __init__(self, checks):
        self.left = checks

    def is_set(self):
        self.left -= 1
        return self.left < 0


@pytest.fixture
def bounds_of(monkeypatch):
    """Every bound that a run would give if it were stopped, in order."""
    monkeypatch.setattr(proof, "SECONDS_BETWEEN_REPORTS", 0)

    def run(problem, plan=None, checks=MOST_CHECKS):
        found = []
        found.append(lower_bound(problem, AMPLE_SECONDS, plan, found.append, StopAfter(checks)))
        return [bound.cost for bound in found]

    return run


def assert_true(bounds, optimum, seed):
    assert bounds == sorted(bounds) and 0 <= bounds[0] <= bounds[-1] <= optimum * (1 + 1e-12), seed


def plain_problems(seeds, **kind):
    for seed in seeds:
        problem = random_problem(seed, 4 + seed % 3, **kind)
        if 0 < (optimum := least_cost(problem)) < math.inf:
            yield seed, problem, optimum


@pytest.mark.parametrize(
    ("kind", "share"), [({}, 0.97), ({"holes": 0.15}, 0.95), ({"holes": 0.05, "route_limits": True}, 0.93)]
)
def test_it_never_exceeds_the_optimum_and_comes_close(bounds_of, kind, share):
    shares = []
    for seed, problem, optimum in plain_problems(range(40), **kind):
        assert_true(bounds := bounds_of(problem), optimum, seed)
        shares.append(bounds[-1] / optimum)
    assert len(shares) > 20 and fmean(shares) > share


def test_it_is_true_whatever_duals_the_lp_gives(bounds_of, monkeypatch):
    rng, solve = np.random.default_rng(0), master.Master.solve

    def sloppy(self):
        if (found := solve(self)) is None:
            return None
        noise = rng.normal(0, rng.choice([0.01, 0.3, 5]), (2, len(found.duals)))
        return found._replace(duals=found.duals * (1 + noise[0] / 20) + noise[1])

    monkeypatch.setattr(master.Master, "solve", sloppy)
    shares = []
    for seed, problem, optimum in plain_problems(range(40, 56), holes=0.05):
        assert_true(bounds := bounds_of(problem, checks=600), optimum, seed)
        shares.append(bounds[-1] / optimum)
    assert fmean(shares) > 0.7
    for seed in range(6):
        problem = random_problem(seed, 3)
        problem = replace(problem, settings=replace(problem.settings, allow_left_out=True))
        for cost, plan in best_plans(problem):
            assert_true(bounds_of(problem, plan, checks=300), cost, seed)


def packed(rows, sizes, capacity):
    groups = []
    for row in rows:
        fits = (group for group in groups if sum(sizes[each] for each in [*group, row]) <= capacity)
        if (group := next(fits, None)) is None:
            groups.append(group := [])
        group.append(row)
    return groups


def amounts_of_a_random_plan(problem, model, rng):
    """Its L-CDPs, vans and trucks are all but full, so that it only just obeys the cuts."""
    settings, terms, boxes = problem.settings, model.terms, problem.boxes
    groups = packed(rng.permutation(len(boxes)).tolist(), boxes, settings.hub_capacity)
    vans = [(hub, stops) for hub, *shops in groups for stops in packed(shops, boxes, settings.van_capacity)]
    layout = Layout([group[0] for group in groups], vans, [])
    loads = hub_loads(problem, layout)
    layout.trucks.extend(packed(rng.permutation(layout.hubs).tolist(), loads, settings.truck_capacity))
    amounts = stacked(model.columns_of(layout), terms.size).sum(axis=0)
    for hub, load in loads.items():
        amounts[[terms.open[hub], terms.served[hub, hub], terms.load[hub]]] = 1, 1, load / model.load_unit
    return amounts


def test_no_cut_removes_a_plan(bounds_of, monkeypatch):
    found, separate = [], cuts.Separator.cuts
    monkeypatch.setattr(cuts.Separator, "cuts", lambda *given: found.extend(rows := separate(*given)) or rows)
    for seed in range(8):
        rng = np.random.default_rng(seed)
        xy = rng.uniform(0, 100, (15, 2))
        km = np.hypot(*(xy[:, None] - xy).T) * rng.uniform(1, 1 + seed % 2 / 5, (15, 15))
        capacities = {"van_capacity": 40, "hub_capacity": (70, 110)[seed % 4 // 2], "truck_capacity": 160 + 10 * seed}
        problem = on_matrix(km, rng.integers(10, 41, 14).tolist(), max_hubs=None, hub_cost=20, **capacities)
        model = Formulation(relax(problem, 0))
        proof.load()
        found[:] = model.rows()
        bounds_of(problem)
        plans = np.array([amounts_of_a_random_plan(problem, model, rng) for _ in range(300)])
        spare = stacked(found, model.terms.size) @ plans.T - [[row.least] for row in found]
        assert len(found) > 150 and spare.min() > -1e-9, seed


def arrangements(stops):
    """Every way to put the stops on routes, in order."""
    if not stops:
        yield []
    for count in range(len(stops)):
        for others in combinations(stops[1:], count):
            for rest in arrangements([stop for stop in stops[1:] if stop not in others]):
                yield from ([list(order), *rest] for order in permutations([stops[0], *others]))


def crewed(problem, level, stops):
    """With a fleet, each route on each type: in a vehicle of its own, or in as few as can be."""
    types = problem.settings.types(level)
    for routes in arrangements(stops):
        if not problem.settings.has_fleet(level):
            yield routes
            continue
        for kinds in product([n for n, kind in enumerate(types) if kind.count != 0], repeat=len(routes)):
            yield [Tour(route, kind) for route, kind in zip(routes, kinds, strict=True)]
            if any(kinds.count(kind) > 1 and types[kind].max_trips > 1 for kind in kinds):
                yield [Tour(route, kind, f"shared {kind}") for route, kind in zip(routes, kinds, strict=True)]


def layouts(problem):
    sites = [row for row, cdp in enumerate(problem.cdps) if cdp.role != "never"]
    for hubs in (hubs for count in range(len(sites)) for hubs in combinations(sites, count + 1)):
        shops = [row for row, boxes in enumerate(problem.boxes) if boxes and row not in hubs]
        for homes in product([*hubs, *[None] * problem.settings.allow_left_out], repeat=len(shops)):
            own = {hub: [shop for shop, home in zip(shops, homes, strict=True) if home == hub] for hub in hubs}
            supplied = [hub for hub in hubs if own[hub] or problem.boxes[hub]]
            for *vans, trucks in product(
                *(crewed(problem, "van", own[hub]) for hub in hubs), crewed(problem, "truck", supplied)
            ):
                yield Layout(list(hubs), [(h, r) for h, some in zip(hubs, vans, strict=True) for r in some], trucks)


def best_plans(problem):
    """As the evaluator judges them: for each number of boxes left out, the cheapest plan that leaves out no more."""
    best = {}
    for layout in layouts(problem):
        served = {*layout.hubs, *(row for _, rows in layout.vans for row in rows)}
        left = [
            LeftOut(cdp.id, problem.boxes[row], "")
            for row, cdp in enumerate(problem.cdps)
            if row not in served and (problem.boxes[row] or cdp.role == "must")
        ]
        plan = replace(to_plan(problem, layout), left_out=tuple(left))
        if (figures := evaluate(problem, plan)).valid:
            boxes = sum(each.boxes for each in left)
            best[boxes] = min(best.get(boxes, (math.inf,)), (figures.cost, plan), key=lambda each: each[0])
    return [best[boxes] for boxes in sorted(best) if all(best[boxes][0] < best[b][0] for b in best if b < boxes)]


def with_own_truck_km(problem, seed):
    rng, km = np.random.default_rng(seed), problem.distances.km
    trucks = np.where(rng.random(km.shape) < 0.1, np.inf, km * rng.uniform(0.4, 2, km.shape))
    return replace(problem, distances=replace(problem.distances, trucks=Distances(trucks)))


KINDS = {
    "truck km": lambda seed: with_own_truck_km(random_problem(seed, 4), seed),
    "hours": lambda seed: random_day(seed, 4),
    "fleet": lambda seed: random_day(seed, 3 + (seed % 4 == 0), fleet=True),
}


@pytest.mark.parametrize(("kind", "share"), [("truck km", 0.95), ("hours", 0.9), ("fleet", 0.75)])
def test_no_plan_that_the_evaluator_accepts_is_below_it(bounds_of, kind, share):
    shares = []
    for seed in range(24):
        problem = KINDS[kind](seed)
        for cost, plan in best_plans(problem)[:3]:
            assert_true(bounds := bounds_of(problem, plan), cost, seed)
            shares += [bounds[-1] / cost] if cost else []
    assert len(shares) > 8 and fmean(shares) > share
