"""Trucks have km and times of their own, in every method, the evaluator, the refusals and the plan file."""

import json
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from lmd_core import Distances, NoPlanError, evaluate, read_plans
from lmd_core.export import render
from lmd_core.model.plan import to_plan
from lmd_core.sheets import Upload
from tests.helpers import METHODS, on_line, quick, random_problem
from tests.solvers.days import random_day
from tests.solvers.test_day import every_layout

KINDS = {
    "plain": lambda seed, size: random_problem(seed, size, route_limits=seed % 4 == 0),
    "clock": random_day,
    "fleet": lambda seed, size: random_day(seed, size, fleet=True),
}


def with_trucks(problem, seed, holes=0.05):
    """A table unlike the vans', shorter here and longer there. Either may have minutes."""
    rng, vans = np.random.default_rng([seed, 2]), problem.distances
    km = (np.where(np.isfinite(vans.km), vans.km, 50) + 1) * rng.uniform(0.4, 2, vans.km.shape)
    km[rng.random(km.shape) < holes * (seed % 3 == 0)] = np.inf
    trucks = Distances(km, minutes=km * rng.uniform(0.6, 1.5, km.shape) if seed % 4 < 2 else None)
    minutes = vans.km * rng.uniform(0.6, 1.2, km.shape) if seed % 2 else None
    return replace(problem, distances=replace(vans, minutes=minutes, trucks=trucks))


def driven(problem, table, routes):
    ends = ([route.hub, *route.cdps, route.hub] for route in routes)
    return sum(table[problem.index.get(a, -1), problem.index.get(b, -1)] for each in ends for a, b in pairwise(each))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.usefixtures("brief_fitting")
def test_plans_are_valid_cost_what_the_method_thinks_and_survive_the_plan_file(method, kind):
    outcomes = Counter()
    for seed in range(24):
        problem = with_trucks(KINDS[kind](seed, (4 if kind != "plain" else 11) + seed % 9), seed)
        try:
            result = quick(problem, method, seed)
        except NoPlanError as error:
            assert error.proven or method != "optimiser" or kind != "plain", (seed, error)
            continue
        figures, plan, table = result.evaluation, result.plan, problem.distances
        assert figures.valid
        assert figures.truck_km == pytest.approx(driven(problem, table.trucks.km, plan.truck_routes))
        assert figures.van_km == pytest.approx(driven(problem, table.km, plan.van_routes))
        if kind == "fleet" and method != "optimiser":  # the ants' vans get their types after the last report
            outcomes[True] += 1
        elif not plan.left_out and len(result.curve) > 1 and (own := result.curve[-2].best) is not None:
            assert figures.cost <= own + 1e-6, seed  # the trucks may be polished after it too
            outcomes[figures.cost == pytest.approx(own, abs=0.1 if kind == "fleet" else 0.01)] += 1
        (again,) = read_plans(Upload("p.json", data := render([result], ".json")))
        assert again.plan == plan and again.evaluation.cost == figures.cost and json.loads(data)["format"] == 2
        assert np.array_equal(again.problem.distances.trucks.km, table.trucks.km)
        assert [trip.back for trip in again.evaluation.trips] == [trip.back for trip in figures.trips]
    assert outcomes[True] >= 10 and outcomes[False] <= 4


def test_tiny_problems_get_the_best_of_all_plans():
    solved = 0
    for seed in range(30):
        problem = with_trucks(random_problem(2 * seed, 3), seed)
        problem = replace(problem, settings=replace(problem.settings, max_hubs=None))
        judged = (evaluate(problem, to_plan(problem, layout)) for layout in every_layout(problem))
        if costs := [figures.cost for figures in judged if figures.valid]:
            assert quick(problem, "optimiser").evaluation.cost <= min(costs) + 1e-6, seed
            solved += 1
    assert solved >= 20


@pytest.mark.slow
def test_no_plan_exists_is_said_only_where_that_is_so():
    refused = 0
    for seed in range(0, 120, 3):
        problem = with_trucks(random_day(seed, 3, metric=True), seed, holes=0.4)
        problem = replace(problem, settings=replace(problem.settings, max_hubs=None, day_end="13:30", traffic=None))
        try:
            quick(problem, "optimiser")
        except NoPlanError as error:
            refused += error.proven
            plans = (to_plan(problem, layout) for layout in every_layout(problem))
            assert not (error.proven and any(evaluate(problem, plan).valid for plan in plans)), seed
    assert refused >= 5


@pytest.mark.parametrize("method", METHODS)
def test_a_truck_keeps_its_own_time_and_a_shop_that_it_cannot_reach_is_no_hub(method):
    problem = on_line([10, 20], [50, 5], max_hubs=1)
    km = 2 * problem.distances.km
    km[0, 1:] = km[1:, 0] = np.inf
    problem = replace(problem, distances=replace(problem.distances, trucks=Distances(km, minutes=3 * km)))
    result = quick(problem, method)
    assert result.plan.hubs == ("B",) and (result.evaluation.truck_km, result.evaluation.van_km) == (80, 20)
    assert result.evaluation.trucks[0].arrivals[0] == 6 * 60 + 120
    with pytest.raises(NoPlanError, match="No road for trucks leads from the depot to A and back"):
        quick(replace(problem, cdps=(replace(problem.cdps[0], role="must"), problem.cdps[1])), method)
