"""The search for a fleet without a clock: overloaded vans, crossover and the population."""

from dataclasses import replace

import numpy as np
import pytest

from lmd_core import NoPlanError, Settings, StopRule, solve
from lmd_core.experiments.instances import generate
from lmd_core.model.fleet import VehicleType
from lmd_core.model.plan import Layout
from lmd_core.model.tours import Tour
from lmd_core.solvers.optimiser import coolings, multistart
from lmd_core.solvers.optimiser.crossover import crossed
from lmd_core.solvers.optimiser.population import Population
from lmd_core.solvers.optimiser.worker import Cooling
from tests.helpers import for_seeds, on_line
from tests.solvers.days import assert_replays, random_day
from tests.solvers.optimiser.test_optimiser import searching

FLEET = (
    VehicleType("Large", "van", 175, 4, cost_per_day=100),
    VehicleType("Small", "van", 100, 9, cost_per_day=70, max_trips=2),
    VehicleType("Truck", "truck", 400, 4),
)


@pytest.fixture
def children(monkeypatch):
    """With short coolings, so that a few iterations make a population."""
    made = []
    monkeypatch.setattr(multistart, "CHILD_STEPS_PER_CDP", 5)
    monkeypatch.setattr(multistart, "crossed", lambda *both: made.append(crossed(*both)) or made[-1])
    return made


def without_a_clock(problem):
    fleet = tuple(replace(row, max_hours=None, shift=None, cost_per_hour=0) for row in problem.settings.fleet)
    off = dict.fromkeys(["day_end", "max_truck_hours", "truck_break", "max_route_hours", "traffic", "shop_hours"])
    settings = replace(problem.settings, fleet=fleet, van_break=None, **off)
    return replace(problem, cdps=tuple(replace(cdp, hours=None) for cdp in problem.cdps), settings=settings)


@for_seeds(8, 30)
def test_children_keep_every_rule(children, seeds):
    evolved = 0
    for number in seeds:
        problem = without_a_clock(random_day(number, 14, metric=True, vehicles=True, returns=number % 3 == 0))
        children.clear()
        try:
            assert_replays(solve(problem, stop=StopRule(70), seed=number))
        except NoPlanError:
            assert not children
        evolved += bool(children)
    assert evolved >= 2


def test_a_population_repeats_itself_and_keeps_locked_routes(children):
    problem = generate("Small", 40, 1, Settings(fleet=FLEET))
    first, again = (solve(problem, stop=StopRule(200)) for _ in range(2))
    assert len(children) > 40 and first.plan == again.plan and first.iterations == 200
    children.clear()
    locked = first.plan.van_routes[::3]
    result = solve(problem, stop=StopRule(200), seed=1, start=first.plan, locked=locked)
    assert_replays(result)
    assert set(locked) <= set(result.plan.van_routes) and children
    assert all(sum(getattr(stops, "locked", False) for _, stops in child.vans) >= len(locked) for child in children)


def test_a_child_has_vans_of_both_parents_and_no_stop_twice():
    first = Layout([0], [(0, [1, 2]), (0, [3, 4]), (0, [5, 6, 7]), (0, [8, 9])], [[0]])
    second = Layout([0], [(0, [1, 3]), (0, [2, 4]), (0, [5, 6]), (0, [7, 8, 9])], [[0]])
    km = np.abs(np.subtract.outer(*[np.arange(11.0)] * 2))
    mixed = 0
    for seed in range(20):
        vans = crossed(first, second, km, np.random.default_rng(seed)).vans
        served = [stop for _, stops in vans for stop in stops]
        assert len(served) == len(set(served)) and any(van in second.vans for van in vans)
        mixed += any(van in first.vans for van in vans)
    assert mixed >= 15


def test_parents_with_other_hubs_exchange_whole_trucks():
    first = Layout([0, 3], [(0, [1, 2]), (3, [4, 5, 6])], [[0], [3]])
    second = Layout([1, 5], [(1, [0, 2, 3]), (5, [4, 6])], [[1], [5]])
    km = np.abs(np.subtract.outer(*[np.arange(8.0)] * 2))
    found = {str(crossed(first, second, km, np.random.default_rng(seed)).hubs) for seed in range(20)}
    assert found == {"[1]", "[0, 5]", "[5, 1]"}  # in the first, L-CDP 3 has become a stop


def test_a_locked_van_outlives_the_rest_of_its_trucks_work():
    locked = 0, Tour([1], locked=True)
    first = Layout([0, 6], [locked, (0, [2, 3]), (6, [4, 5])], [[0], [6]])
    second = Layout([0, 2, 5], [locked, (2, [3]), (5, [4, 6])], [[0], [2, 5]])
    km = np.abs(np.subtract.outer(*[np.arange(8.0)] * 2))
    assert all(locked in crossed(first, second, km, np.random.default_rng(seed)).vans for seed in range(20))


def test_a_population_keeps_a_dearer_plan_that_differs_only_while_there_is_time():
    worker, start = searching(generate("Small", 40, 1, Settings(fleet=FLEET)))
    good = worker.cool(start, coolings.FINAL, 100, lambda steps: steps / 5000)
    near = worker.cool(good, coolings.POLISH, 100, lambda steps: steps / 100)._replace(cost=good.cost + 1)
    stops = near.state.vans.stops[np.argmax(near.state.vans.routes["size"])]
    stops[:2] = stops[1], stops[0]
    for time_left, second in ((1.0, start), (0.0, near)):
        population = Population([start, good])
        population.add([near], time_left)
        assert [member.rank for member in population.members] == [good.rank, second.rank]


@pytest.mark.parametrize("overloads", [False, True])
def test_vans_are_overloaded_only_on_the_way_to_a_valid_plan(overloads):
    """One box too many would save a dear van."""
    fleet = (VehicleType("Van", "van", 100, cost_per_day=1000),)
    problem = on_line(range(1, 13), [1, *[10] * 10, 1], ["must", *["never"] * 11], fleet=fleet)
    worker, start = searching(problem)
    seen = []

    def done(steps):
        seen.append(int(worker.state.vans.sums["overload"]))
        return steps / 2000

    end = worker.cool(start, Cooling(0.3, 0.01, 0.0, overloads=overloads), 50, done)
    assert max(seen) == overloads
    assert end.is_whole and len(end.layout().vans) == 2
