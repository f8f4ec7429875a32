"""How much a plan depends on its seed, and on a long run."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from benchmarks.generated import KINDS, generated
from benchmarks.public import Rows
from lmd_core import Problem, Settings, StopRule, sample_sheet, solve
from lmd_core.model.fleet import VehicleType
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.sheets.inputs import Inputs

BEST_KNOWN = (2900.0, 2980.2, 3243.4, 3484.0)
FLEET_BEST = (4767.6, 4988.0, 5610.0, 6160.4)
SEEDS, LARGE_SEEDS, LARGE_CDPS, LONGER = 10, 2, 810, 12
# The example's types, in numbers that leave 810 CDPs short of large vans.
LARGE_FLEET = (
    VehicleType("Large van", "van", 175, 50, cost_per_day=100, max_trips=3),
    VehicleType("Small van", "van", 100, 50, cost_per_km=0.8, cost_per_day=70, max_trips=3),
    VehicleType("Truck", "truck", 1400, 26, cost_per_km=2.0, cost_per_day=200),
)


def _costs(problem: Problem, seconds: float, seeds: int) -> list[float]:
    return [solve(problem, stop=StopRule(seconds=seconds), seed=seed).evaluation.cost for seed in range(seeds)]


def _against_the_best(inputs: Inputs, best: Sequence[float], seconds: float) -> Rows:
    for problem, known in zip(inputs.problems(), best, strict=True):
        costs = _costs(problem, seconds, SEEDS)
        yield {
            "shipment": problem.shipment, "seconds": seconds, "mean": fmean(costs), "least": min(costs),
            "worst": max(costs), "at the best known": sum(cost < known + 0.1 for cost in costs),
            "gap %": 100 * (fmean(costs) / known - 1),
        }  # fmt: skip


def sample_seeds(seconds: float) -> Rows:
    """The sample week with the default prices."""
    return _against_the_best(Inputs(sample_sheet(), Settings()), BEST_KNOWN, seconds)


def fleet_seeds(seconds: float) -> Rows:
    return _against_the_best(EXAMPLES["fleet"].inputs(), FLEET_BEST, seconds)


def large_seeds(seconds: float, fleet: tuple[VehicleType, ...] = ()) -> Rows:
    """Against one run of twelve times as long. The optimiser was tuned on other sets of these kinds."""
    for problem in (generated(kind, LARGE_CDPS, 3) for kind in KINDS):
        problem = replace(problem, settings=replace(problem.settings, fleet=fleet))
        costs, (long_run,) = _costs(problem, seconds, LARGE_SEEDS), _costs(problem, LONGER * seconds, 1)
        gap = 100 * (fmean(costs) / long_run - 1)
        yield {"problem": problem.shipment, "mean": fmean(costs), "worst": max(costs), "long": long_run, "gap %": gap}
