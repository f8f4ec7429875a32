"""The bound against the optimum of tiny problems. For a longer hunt, set LMD_SEEDS to a number of seeds."""

import math
import os
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

from lmd_core import evaluate
from lmd_core.bound import cuts, lower_bound, master, proof
from lmd_core.bound.formulation import Formulation
from lmd_core.bound.pricing import Pricer, Prices
from lmd_core.bound.relaxation import relax
from lmd_core.bound.variables import stacked
from lmd_core.model.fleet import VehicleType
from lmd_core.model.hours import time_text
from lmd_core.model.plan import Layout
from tests.bound.enumeration import tiny_problem, valid_plans
from tests.helpers import on_matrix

SEEDS = int(os.environ.get("LMD_SEEDS", "60"))
AMPLE_SECONDS = 600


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

    def run(problem, plan=None, checks=1500):
        found = []
        found.append(lower_bound(problem, AMPLE_SECONDS, plan, found.append, StopAfter(checks)))
        assert not any(bound.failed for bound in found)
        return [bound.cost for bound in found]

    return run


def shares_of_the_optimum(bounds_of, seeds, checks, returns=False):
    """The proof starts from no plan, from the best, or from any other, as a search with locked routes would give."""
    for seed in seeds:
        problem = tiny_problem(seed, returns)
        if not (plans := list(valid_plans(problem))):
            continue
        may_leave, _, other = plans[seed % len(plans)]
        _, optimum, best = min((each for each in plans if each[0] <= may_leave), key=lambda each: each[1])
        figures = evaluate(problem, best)
        assert figures.valid and figures.cost == pytest.approx(optimum), (seed, figures.violations)
        start = other if problem.settings.allow_left_out else (None, best, other)[seed % 3]
        bounds = bounds_of(problem, start, checks)
        assert bounds == sorted(bounds) and 0 <= bounds[0] <= bounds[-1] <= optimum * (1 + 1e-12), seed
        yield bounds[-1] / optimum if optimum else 1


@pytest.mark.slow
def test_it_never_exceeds_the_optimum_and_comes_close(bounds_of):
    shares = list(shares_of_the_optimum(bounds_of, range(SEEDS), 400))
    assert len(shares) > SEEDS / 2 and fmean(shares) > 0.7


@pytest.mark.slow
def test_it_never_exceeds_the_optimum_with_returns(bounds_of):
    shares = list(shares_of_the_optimum(bounds_of, range(SEEDS // 2), 200, returns=True))
    assert len(shares) > SEEDS / 5 and fmean(shares) > 0.5


def with_settings(problem, **changes):
    return replace(problem, settings=replace(problem.settings, **changes))


def with_vans(problem, changes):
    fleet = [replace(van, **changes(van)) for van in problem.settings.types("van")]
    return with_settings(problem, fleet=(*fleet, *problem.settings.types("truck")))


def with_tight_days(problem, figures, limit):
    """The plan with these figures only just keeps the new limit."""

    def longest(van, measure):
        return max([1, *(measure(each) for each in figures.vehicles if each.kind.vehicle == van.vehicle)])

    def end(van):
        return time_text(math.ceil(max(400, longest(van, lambda each: each.trips[-1].back))) % 1440)

    if limit == "day_end":
        return with_settings(problem, day_end=time_text(math.ceil(max(trip.back for trip in figures.vans)) % 1440))
    if limit == "shift":
        return with_vans(problem, lambda van: {"shift": f"06:10-{end(van)}"})
    return with_vans(problem, lambda van: {"max_hours": longest(van, lambda each: each.hours)})


@pytest.mark.slow
def test_it_never_exceeds_a_plan_whose_vans_fill_their_days(bounds_of):
    shares = []
    for seed in range(SEEDS):
        days = {"max_trips": 2 + seed % 5 // 3, "cost_per_day": 150}
        problem = with_vans(tiny_problem(seed, returns=seed % 7 == 0), lambda _, days=days: days)
        problem = with_settings(problem, allow_left_out=False, truck_break=(None, "45/1")[seed % 11 < 3])
        best = min(valid_plans(problem), key=lambda each: each[1], default=None)
        if best and (figures := evaluate(problem, best[2])).vans:
            problem = with_tight_days(problem, figures, ("day_end", "shift", "day_end", "max_hours")[seed // 2 % 4])
            if (figures := evaluate(problem, best[2])).valid:
                shares.append(bounds_of(problem, checks=300)[-1] / figures.cost)
                assert shares[-1] <= 1 + 1e-12, seed
    assert len(shares) > SEEDS / 4 and fmean(shares) > 0.8


def test_it_is_true_whatever_duals_the_lp_gives(bounds_of, monkeypatch):
    rng, solve = np.random.default_rng(0), master.Master.solve

    def sloppy(self):
        if (found := solve(self)) is None:
            return None
        noise = rng.normal(0, rng.choice([0.01, 0.3, 5]), (2, len(found.duals)))
        return found._replace(duals=found.duals * (1 + noise[0] / 20) + noise[1])

    monkeypatch.setattr(master.Master, "solve", sloppy)
    assert fmean(shares_of_the_optimum(bounds_of, range(SEEDS, SEEDS + SEEDS // 4), 150)) > 0.4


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
    settings, variables, boxes, vans = problem.settings, model.variables, problem.boxes, model.relaxation.vans
    groups, routes = packed(rng.permutation(len(boxes)).tolist(), boxes, settings.hub_capacity), []
    for hub, *shops in groups:
        while shops:
            van_type = rng.integers(len(vans))
            stops = packed(shops, boxes, vans[van_type].boxes)[0]
            routes.append(model.route(hub, van_type, stops))
            shops = [shop for shop in shops if shop not in stops]
    loads = {group[0]: sum(boxes[shop] for shop in group) for group in groups}
    trucks = packed(rng.permutation(list(loads)).tolist(), loads, settings.truck_capacity)
    amounts = stacked(routes + model.columns_of(Layout(list(loads), [], trucks)), variables.size).sum(axis=0)
    for hub, load in loads.items():
        amounts[variables.has_vans[hub]] = load > boxes[hub]
        amounts[[variables.open[hub], variables.served[hub, hub], variables.load[hub]]] = 1, 1, load / model.load_unit
    if model.relaxation.has_days:
        amounts[variables.spare_trips] = -amounts[variables.trips] % [van.max_trips for van in vans]
    return amounts


TWO_SIZES = (
    VehicleType("Large", "van", 65, cost_per_day=60, max_trips=3),
    VehicleType("Small", "van", 40, cost_per_km=0.8, cost_per_day=30, max_trips=2),
)


@pytest.mark.parametrize(("seed", "fleet"), [(0, ()), (3, ()), (6, ()), (2, TWO_SIZES)])
def test_no_cut_removes_a_plan(bounds_of, monkeypatch, seed, fleet):
    found, separate = [], cuts.Separator.cuts
    monkeypatch.setattr(cuts.Separator, "cuts", lambda *given: found.extend(rows := separate(*given)) or rows)
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 100, (15, 2))
    km = np.hypot(*(xy[:, None] - xy).T) * rng.uniform(1, 1 + seed % 2 / 5, (15, 15))
    capacities = {"van_capacity": 40, "hub_capacity": (70, 110)[seed % 4 // 2], "truck_capacity": 160 + 10 * seed}
    problem = on_matrix(km, rng.integers(10, 41, 14).tolist(), max_hubs=None, hub_cost=20, fleet=fleet, **capacities)
    model = Formulation(relax(problem, 0))
    proof.load()
    found[:] = model.rows()
    bounds_of(problem, checks=3000 if fleet else 1500)
    plans = np.array([amounts_of_a_random_plan(problem, model, rng) for _ in range(300)])
    rows = stacked(found, model.variables.size)
    assert len(found) > 150 and (rows @ plans.T - [[row.least] for row in found]).min() > -1e-9
    assert bool(rows[:, model.variables.visits.ravel()].nnz) == bool(fleet)


def test_a_price_on_having_vans_does_not_fall_on_a_site_with_none():
    model = Formulation(relax(on_matrix(np.array([[0.0, 7], [7, 0]]), [10], fleet=TWO_SIZES), 0))
    paid = np.zeros(model.variables.size)
    paid[model.variables.served], paid[model.variables.has_vans] = 1000, -5000
    proof.load()
    assert 0 < Pricer(model, 0.0, lambda: None).price(Prices(paid, 1000), exact=True).bound <= 14
