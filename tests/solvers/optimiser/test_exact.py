import math
from dataclasses import replace

import numpy as np
import pytest

from lmd_core import Distances, NoPlanError, Parameters, StopRule, solve
from lmd_core.solvers.optimiser import exact
from tests.helpers import assert_sound, on_matrix, random_problem
from tests.solvers.exact import least_cost


def cost_of(problem, iterations=1):
    try:
        result = solve(problem, stop=StopRule(iterations))
    except NoPlanError:
        return math.inf
    assert_sound(problem, result.plan)
    return result.evaluation.cost


@pytest.mark.parametrize(("holes", "route_limits"), [(0, False), (0, True), (0.15, False), (0.15, True)])
def test_a_tiny_problem_is_solved_exactly_in_one_iteration(holes, route_limits):
    for seed in range(100, 140):
        problem = random_problem(seed, 3 + seed % 4, holes, route_limits)
        assert cost_of(problem) == pytest.approx(least_cost(problem), abs=1e-2), seed


@pytest.mark.slow
def test_annealing_never_beats_it_at_the_largest_size(monkeypatch):
    problems = [random_problem(seed, exact.MOST_CDPS, 0.05, True) for seed in range(6)]
    least = [cost_of(problem) for problem in problems]
    monkeypatch.setattr(exact, "MOST_CDPS", 0)
    for problem, cost in zip(problems, least, strict=True):
        assert cost <= cost_of(problem, 200) + 1e-2


def test_a_longer_way_is_taken_where_only_that_is_quick_enough():
    km, minutes = np.full((5, 5), 10.0), np.full((5, 5), 10.0)
    km[0, 1] = km[1, 2] = km[2, 3] = km[3, 0] = 1
    minutes[1, 2] = 500
    km[0, 2] = km[2, 1] = km[1, 3] = 2
    problem = on_matrix(km, [1] * 4, ["must", *["never"] * 3], max_route_hours=2)
    np.fill_diagonal(minutes, 0)
    problem = replace(problem, distances=Distances(problem.distances.km, "a test", minutes=minutes))
    (van,) = solve(problem).plan.van_routes
    assert [problem.index[cdp] for cdp in van.cdps] == [2, 1, 3]


def test_a_number_of_hubs_can_be_forced():
    problem = on_matrix(np.ones((7, 7)), [10] * 6, ["may"] * 6, max_hubs=6, hub_cost=100)
    assert [len(solve(problem, parameters=Parameters(min_hubs=count)).plan.hubs) for count in (None, 4)] == [1, 4]
