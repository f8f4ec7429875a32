"""The search under a clock: steps that are given up, lateness that is tolerated, and the rounds for a fleet."""

import math

import pytest

from lmd_core import StopRule, evaluate, solve
from lmd_core.model.plan import to_plan
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.solvers.optimiser import coolings, multistart
from lmd_core.solvers.optimiser.entry_point import ANNEAL
from lmd_core.solvers.optimiser.worker import Cooling
from tests.solvers.optimiser.test_optimiser import searching


def example(name):
    return EXAMPLES[name].inputs().problems()[0]


@pytest.mark.parametrize("name", ["day", "fleet", "vehicles"])
def test_steps_that_are_given_up_lose_no_stop(name):
    """When it is this cold nearly every step is given up."""
    problem = example(name)
    worker, start = searching(problem)
    warm = worker.cool(start, coolings.FINAL, 100, lambda steps: steps / 6000)
    end = worker.cool(warm, Cooling(1e-6, 1e-6, 0.3), 100, lambda steps: steps / 2000)
    vans = worker.state.vans  # a stop that is left out has a route too
    listed = [stop for stops, size in zip(vans.stops, vans.routes["size"], strict=False) for stop in stops[:size]]
    shops = [row for row in worker.instance.customers if not worker.state.is_hub[row]]
    assert sorted(stop for stop in listed if stop < len(problem.cdps)) == shops
    assert evaluate(problem, to_plan(problem, end.layout())).cost == pytest.approx(end.cost)
    assert end.cost <= warm.cost < start.cost


@pytest.mark.parametrize(("tolerated_km", "rises"), [(0.0, True), (1e9, False)])
def test_lateness_that_is_tolerated_does_not_raise_its_penalty(tolerated_km, rises):
    worker, start = searching(example("fleet"))
    worker.cool(start, coolings.WARM_UP, 100, lambda steps: steps / 2000)
    worker.control["km_penalty"] = least = worker.control["least_penalty"]
    worker.control["tolerated_km"] = tolerated_km
    worker._run(ANNEAL, worker.state, worker._new_state(), 500)
    assert (worker.control["km_penalty"] > least) == rises


def test_no_lateness_is_tolerated_in_the_second_half_of_a_cooling():
    worker, start = searching(example("fleet"))
    tolerated = []

    def done(steps):
        tolerated.append(float(worker.control["tolerated_km"]))
        return steps / 2000

    end = worker.cool(start, Cooling(0.3, 0.02, 0.0, tolerance=1.0), 100, done)
    assert tolerated[1] > tolerated[5] > 0 and not any(tolerated[12:]) and math.isfinite(end.cost)


@pytest.mark.parametrize(("name", "ends"), [("fleet", [0.35, 0.7, 0.98, 1]), ("day", [0.4, 0.65, 0.92, 1])])
def test_a_fleet_under_a_clock_has_rounds_of_its_own(monkeypatch, name, ends):
    found, cool = [], multistart.Multistart._round

    def note(self, starts, cooling, until):
        if len(self.workers[0].instance.customers) > 50:  # not the tiny run that loads the method
            found.append(until)
        return cool(self, starts, cooling, until)

    monkeypatch.setattr(multistart.Multistart, "_round", note)
    solve(example(name), stop=StopRule(100))
    assert found[1:] == pytest.approx(ends)
