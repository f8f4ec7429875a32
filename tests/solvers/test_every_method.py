import numpy as np
import pytest

from lmd_core import NoPlanError, StopRule, solve
from lmd_core.solvers.methods import method_named
from tests.helpers import METHODS, assert_sound, marmara, on_matrix, quick, random_problem, slow
from tests.solvers.exact import least_cost

pytestmark = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize(("holes", "route_limits"), [slow(0, False), slow(0, True), slow(0.25, False), (0.15, True)])
def test_every_box_is_delivered_once_and_no_limit_is_broken(method, holes, route_limits):
    solved = 0
    for seed in range(30):
        problem = random_problem(seed, 2 + seed % 19, holes, route_limits)
        try:
            result = quick(problem, method, seed)
        except NoPlanError as error:
            # A method may miss a plan that exists only because a way round is shorter than the direct one.
            assert error.proven or holes or (route_limits and seed % 2), (seed, error)
            continue
        assert_sound(problem, result.plan)
        assert result.curve[-1].best == pytest.approx(result.evaluation.cost)
        solved += 1
    assert solved >= 20


@pytest.mark.slow
def test_no_plan_exists_is_said_only_where_that_is_so(method):
    refused = 0
    for seed in range(60):
        problem = random_problem(seed, 4, holes=0.35, route_limits=True)
        try:
            quick(problem, method)
        except NoPlanError as error:
            refused += error.proven
            assert (
                not error.proven
                or least_cost(problem, most_hubs=4 if problem.settings.max_hubs == "auto" else None) == np.inf
            )
    assert refused >= 5


@pytest.mark.parametrize("otherwise", [10, np.inf])
def test_the_clockwise_tour_of_4_is_found(method, otherwise):
    km = np.full((5, 5), float(otherwise))
    km[[0, 1, 2, 3], [1, 2, 3, 0]], km[4], km[:, 4] = 1, 1, 1
    result = quick(on_matrix(km, [5] * 4, max_hubs=1), method)
    assert result.evaluation.van_km == 4


def test_220_km_and_9_hubs_on_shipment_2(method):
    problem = marmara(2, max_route_km=220, max_hubs=9)
    assert_sound(problem, quick(problem, method).plan)


def test_a_seed_and_an_iteration_count_give_the_same_plan(method):
    first, again, other = (quick(marmara(3), method, seed).plan for seed in (5, 5, 6))
    assert first == again != other


def test_progress_rises_and_the_best_never_worsens(method):
    reports = []
    solve(marmara(4), method, StopRule(30), progress=reports.append)
    fractions, bests = [report.fraction for report in reports], [p.best for p in reports[-1].curve if p.best]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert np.diff(bests).max() < 1e-2 and bests[-1] < bests[0]


def test_stop_keeps_the_best_plan_so_far(method):
    rule, problem = StopRule(10**9), marmara(4)
    result = solve(problem, method, rule, progress=lambda report: len(report.curve) >= 3 and rule.cancel.set())
    assert result.stopped
    assert_sound(problem, result.plan)


def test_a_time_limit_ends_an_endless_count_and_still_gives_a_plan(method):
    problem = marmara(4)
    result = solve(problem, method, StopRule(10**9, 0.001))
    assert_sound(problem, result.plan)
    assert "The time limit of 0.001 s ended the search" in result.remarks[-1]


def test_a_default_run_is_limited_in_time_but_a_counted_one_is_not(method):
    assert method_named(method).budget(StopRule()).seconds <= 20
    assert method_named(method).budget(StopRule(100)).seconds is None
