import math
from dataclasses import replace

import numpy as np
import pytest

from lmd_core import InputError, NoPlanError, Parameters, Plan, StopRule, solve
from lmd_core.experiments.instances import generate
from lmd_core.feasibility.limits import settle
from lmd_core.solvers import optimiser
from lmd_core.solvers.methods import METHODS
from lmd_core.solvers.optimiser import exact, multistart
from lmd_core.solvers.optimiser.start import starting_layout
from lmd_core.solvers.optimiser.worker import Cooling, Worker, near_sites
from lmd_core.solvers.rng import new_rng
from lmd_core.solvers.routes.instance import Instance
from tests.helpers import assert_sound, marmara, quick, random_problem
from tests.solvers.exact import least_cost


@pytest.mark.slow
@pytest.mark.parametrize(("holes", "route_limits"), [(0, False), (0, True), (0.15, False)])
def test_the_annealing_finds_the_optimum_of_small_two_level_problems(holes, route_limits, monkeypatch):
    """A heuristic may miss now and then: at most one in twenty here, and then not by much."""
    monkeypatch.setattr(exact, "MOST_CDPS", 0)
    misses = []
    for seed in range(20):
        problem = random_problem(seed, 6 + seed % 3 // 2, holes, route_limits)
        try:
            cost = solve(problem, stop=StopRule(300)).evaluation.cost
        except NoPlanError:
            cost = math.inf
        if cost != pytest.approx(least := least_cost(problem), abs=1e-3):
            misses.append(cost / least)
    assert len(misses) <= 1 and all(1 < ratio < 1.06 for ratio in misses)


@pytest.mark.slow
def test_the_sample_week_is_within_half_a_percent_of_8823_van_km():
    week = sum(solve(marmara(n, truck_km_cost=0), stop=StopRule(5000)).evaluation.van_km for n in (1, 2, 3, 4))
    assert week < 8823 * 1.005


def test_it_never_returns_worse_than_its_start(planned):
    again = solve(planned.problem, stop=StopRule(1), seed=9, start=planned.plan)
    assert again.evaluation.cost <= planned.evaluation.cost + 1e-6


def test_it_starts_from_a_plan_for_other_boxes(planned):
    assert_sound(marmara(4), quick(marmara(4), "optimiser", start=planned.plan).plan)


def test_locked_routes_stay_and_the_rest_improves():
    poor = quick(marmara(2), "aco")
    locked = poor.plan.van_routes[::5]
    result = solve(poor.problem, stop=StopRule(300), start=poor.plan, locked=locked)
    assert set(locked) <= set(result.plan.van_routes)
    assert result.evaluation.cost < poor.evaluation.cost
    assert result.curve[-2].best == pytest.approx(result.evaluation.cost, rel=0.02)
    assert_sound(poor.problem, result.plan)


def test_everything_can_be_locked(planned):
    result = quick(planned.problem, "optimiser", start=planned.plan, locked=planned.plan.van_routes)
    assert set(result.plan.van_routes) == set(planned.plan.van_routes)


def test_a_lock_must_be_on_a_route_of_the_start(planned):
    with pytest.raises(InputError, match="Unlock"):
        quick(planned.problem, "optimiser", start=Plan(), locked=planned.plan.van_routes[:1])


def test_a_number_of_hubs_can_be_forced():
    result = quick(marmara(1, max_hubs=20, hub_cost=500), "optimiser", parameters=Parameters(min_hubs=12))
    assert len(result.plan.hubs) == 12


def test_many_routes_and_hubs_use_the_neighbour_lists():
    problem = generate("Large", 600, 1)
    result = quick(problem, "optimiser")
    assert len(result.plan.van_routes) > 48 and len(result.plan.hubs) > 16
    assert_sound(problem, result.plan)


@pytest.mark.parametrize(("size", "seconds"), [(10, 1), (81, 5), (810, 20)])
def test_the_default_time_follows_the_size(size, seconds):
    problem = generate("Large", size, 1)
    assert METHODS["optimiser"].budget(StopRule(), problem).seconds == seconds
    assert METHODS["optimiser"].budget(StopRule(seconds=3), problem).seconds == 3
    assert METHODS["aco"].budget(StopRule(), problem).seconds == 20


@pytest.mark.parametrize(("cores", "stated", "workers"), [(1, "", 2), (6, "", 6), (64, "", 8), (2, "12", 12)])
def test_a_timed_run_uses_the_cores_and_a_counted_one_does_not(cores, stated, workers, monkeypatch):
    monkeypatch.setattr(optimiser, "cores", lambda: cores)
    monkeypatch.setenv("LMD_THREADS", stated)
    assert optimiser.worker_count(StopRule(seconds=1)) == workers
    assert optimiser.worker_count(StopRule(10)) == 2


@pytest.mark.parametrize("size", [40, 600])
def test_many_threads_give_a_sound_plan(size, monkeypatch):
    monkeypatch.setenv("LMD_THREADS", "5")
    problem = generate("Large", size, 1)
    assert_sound(problem, solve(problem, stop=StopRule(seconds=1)).plan)


def test_a_wrong_number_of_threads_is_refused(monkeypatch):
    monkeypatch.setenv("LMD_THREADS", "all")
    with pytest.raises(InputError, match="LMD_THREADS is 'all'"):
        solve(marmara(1), stop=StopRule(seconds=1))


@pytest.mark.slow
def test_trials_keep_every_limit_and_repeat_themselves(monkeypatch):
    held, reheats = [], multistart.Multistart._reheat
    monkeypatch.setattr(multistart.Multistart, "_reheat", lambda *arguments: held.append(1) or reheats(*arguments))
    for seed in range(4):
        problem = random_problem(seed, 14, 0.05 * (seed % 2))
        problem = replace(problem, settings=replace(problem.settings, truck_km_cost=1))
        first, again = (solve(problem, stop=StopRule(900), seed=seed) for _ in range(2))
        assert_sound(problem, first.plan)
        assert first.plan == again.plan and first.iterations == 900
    assert len(held) == 8


def searching(problem):
    limits = settle(problem)
    instance = Instance(problem, limits)
    worker = Worker(instance, near_sites(instance), limits.min_hubs, new_rng(0))
    return worker, worker.build(starting_layout(instance, None, limits.min_hubs))


@pytest.mark.parametrize(("hubs_below", "held"), [(0.01, True), (0.5, False)])
def test_a_cooling_holds_the_hubs_while_it_is_hot(hubs_below, held):
    worker, start = searching(marmara(1))
    end = worker.cool(start, Cooling(1.0, 0.1, 0.7, hubs_below=hubs_below), 100, lambda steps: steps / 10_000)
    assert end.cost < start.cost and (end.hubs == start.hubs) == held


@pytest.mark.parametrize("wide", [False, True])
def test_only_a_wide_cooling_gives_each_hub_its_own_fine(wide):
    worker, start = searching(generate("Large", 300, 1))
    worker.cool(start, Cooling(0.6, 0.2, 0.7, wide=wide, aim=0.7), 100, lambda steps: steps / 5000)
    penalties, state = worker.search.hub_penalties, worker.state
    assert (penalties.max() > 2 * penalties.min()) == wide
    over = np.maximum(0, state.trucks.boxes[:-1] - worker.instance.sites["capacity"])
    assert state.totals["penalties"] == pytest.approx(over @ penalties, abs=1e-6)
