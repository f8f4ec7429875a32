"""Districts are for large plans. Here the sizes are lowered, so that small awkward problems get them too."""

from dataclasses import replace

import numpy as np
import pytest

from lmd_core import Parameters, Settings, StopRule, solve
from lmd_core.experiments.instances import generate
from lmd_core.model.fleet import VehicleType
from lmd_core.solvers.optimiser import coolings, districts, multistart
from tests.helpers import assert_sound, for_seeds, quick, random_problem
from tests.solvers.days import assert_replays, random_day


@pytest.fixture(autouse=True)
def refined(monkeypatch):
    """The cost of each plan that was handed to the districts."""
    costs, refine = [], districts.refine
    monkeypatch.setattr(districts, "LEAST_CDPS", 10)
    monkeypatch.setattr(districts, "DISTRICT_CDPS", 25)
    monkeypatch.setattr(districts, "refine", lambda plan, *rest: costs.append(plan.cost) or refine(plan, *rest))
    return costs


@pytest.mark.slow
@pytest.mark.parametrize(("holes", "route_limits"), [(0, False), (0.15, True)])
def test_the_pieces_join_into_a_valid_plan_and_the_best_never_worsens(refined, holes, route_limits):
    for seed in range(12):
        problem = random_problem(seed, 60, holes, route_limits)
        settings = replace(problem.settings, max_hubs="auto", hub_capacity=250, truck_capacity=300)
        cdps = tuple(replace(cdp, role="may") if holes and cdp.role == "must" else cdp for cdp in problem.cdps)
        result = quick(replace(problem, cdps=cdps, settings=settings), "optimiser", seed)
        assert_sound(result.problem, result.plan)
        bests = [point.best for point in result.curve if point.best]
        assert np.diff(bests).max() < 1e-2
    assert len(refined) >= 4


def test_districts_improve_a_plan_and_repeat_themselves(refined):
    first, again = (solve(generate("Large", 300, 1), stop=StopRule(200)) for _ in range(2))
    assert first.plan == again.plan and first.iterations == 200
    assert first.evaluation.cost < 0.995 * refined[0]


@pytest.mark.parametrize(("settings", "fewest"), [(Settings(truck_km_cost=0), None), (Settings(hub_cost=500), 25)])
def test_districts_together_keep_the_number_of_hubs(refined, settings, fewest):
    problem = generate("Large", 300, 2, replace(settings, max_hubs=25))
    result = solve(problem, stop=StopRule(200), parameters=Parameters(min_hubs=fewest))
    assert refined and len(result.plan.hubs) == 25


@pytest.mark.slow
@pytest.mark.parametrize(("iterations", "rounds"), [(200, 0), (1200, 1), (4000, 3)])
def test_there_are_only_as_many_surveys_as_the_budget_can_finish(monkeypatch, iterations, rounds):
    ends, cool = [], multistart.Multistart._round

    def note(self, starts, cooling, until):
        if cooling is coolings.GLOBAL_ROUND:
            ends.append(until)
        return cool(self, starts, cooling, until)

    monkeypatch.setattr(multistart.Multistart, "_round", note)
    monkeypatch.setattr(districts, "MANY_HUBS", 5)
    monkeypatch.setattr(districts, "refine", lambda plan, *_: plan.layout())
    solve(generate("Large", 300, 1), stop=StopRule(iterations))
    assert ends == pytest.approx([coolings.GLOBAL_END * (done + 1) / rounds for done in range(rounds)])


@pytest.mark.parametrize("seed", range(3))
def test_districts_together_keep_the_numbers_of_vehicles(refined, seed):
    """Each district would like all the cheap ones."""
    fleet = (
        VehicleType("Cheap van", "van", 175, 9, max_trips=2), VehicleType("Van", "van", 120, cost_per_km=3),
        VehicleType("Cheap truck", "truck", 500, 3), VehicleType("Truck", "truck", 500, 14, cost_per_km=4),
    )  # fmt: skip
    result = solve(generate("Large", 200, seed, Settings(fleet=fleet)), stop=StopRule(150))
    assert_replays(result)
    assert result.evaluation.cost < refined[0]


@for_seeds(4, 16)
def test_districts_keep_every_rule(refined, monkeypatch, seeds):
    monkeypatch.setattr(districts, "worthwhile", lambda _plan, cdps: cdps > 25)  # not the warm-up's toy problem
    gains = []
    for seed in seeds:
        problem = random_day(seed, 40, metric=True, vehicles=True, returns=seed % 2)
        rows = tuple(replace(row, count=row.count and 5 * row.count) for row in problem.settings.fleet)
        problem = replace(problem, settings=replace(problem.settings, fleet=rows, allow_left_out=True, max_hubs=None))
        refined.clear()
        assert_replays(result := solve(problem, stop=StopRule(60), seed=seed))
        gains += [cost - result.evaluation.cost for cost in refined]
    assert min(gains) > -0.01 and max(gains) > 0


def test_stop_in_a_district_keeps_a_whole_plan(refined):
    problem, rule = generate("Large", 300, 3), StopRule(500)
    result = solve(problem, stop=rule, progress=lambda _: refined and rule.cancel.set())
    assert result.stopped and result.iterations < 500
    assert_sound(problem, result.plan)


def test_locked_routes_stay(refined):
    start = quick(generate("Large", 300, 4), "optimiser")
    locked = start.plan.van_routes[::4]
    result = quick(start.problem, "optimiser", start=start.plan, locked=locked)
    assert len(refined) == 2 and set(locked) <= set(result.plan.van_routes)
    assert result.evaluation.cost <= start.evaluation.cost + 1e-6
