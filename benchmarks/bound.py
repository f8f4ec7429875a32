"""How far plans are proven to be from the best possible."""

from dataclasses import replace
from pathlib import Path

from benchmarks.generated import KINDS, generated
from benchmarks.instances import best_known, instance_file, read_instance
from benchmarks.public import Rows
from benchmarks.steadiness import BEST_KNOWN, FLEET_BEST
from lmd_core import Problem, StopRule, sample_sheet, solve
from lmd_core.bound import lower_bound
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.sheets.inputs import Inputs

PLAN_SECONDS = 5.0
VAN_KM_BEST = 2144.7, 2157.0, 2237.7, 2283.7
ROUNDED = 0.05


def _row(problem: Problem, seconds: float, plan_seconds: float, known: float | None = None) -> dict[str, object]:
    """The bound starts from a plan, as it does for a planner. With no time for one, it has none."""
    result = solve(problem, stop=StopRule(seconds=plan_seconds)) if plan_seconds else None
    bound = lower_bound(problem, seconds, result.plan if result else None)
    best = known or (result.evaluation.cost if result else 0.0)
    assert bound.cost <= best + ROUNDED, f"The bound of {problem.shipment} is {bound.cost}, above a plan of {best}."
    gap = 100 * (best / bound.cost - 1)
    return {"instance": problem.shipment, "best": best, "bound": bound.cost, "gap %": gap, "seconds": bound.seconds}


def van_km(seconds: float) -> Rows:
    for problem, known in zip(Inputs(sample_sheet()).problems(), VAN_KM_BEST, strict=True):
        yield _row(replace(problem, settings=replace(problem.settings, truck_km_cost=0)), seconds, PLAN_SECONDS, known)


def total_km(seconds: float) -> Rows:
    for problem, known in zip(Inputs(sample_sheet()).problems(), BEST_KNOWN, strict=True):
        yield _row(problem, seconds, PLAN_SECONDS, known)


def fleet(seconds: float) -> Rows:
    for problem, known in zip(EXAMPLES["fleet"].inputs().problems(), FLEET_BEST, strict=True):
        yield _row(problem, seconds, PLAN_SECONDS, known)


def public(folder: Path, seconds: float) -> Rows:
    """With no plan, so that nothing ends the search before it could pass the best known value."""
    for name, known in best_known(folder).items():
        yield _row(read_instance(instance_file(folder, name)), seconds, 0, known)


def sizes(seconds: float) -> Rows:
    for kind, size in zip(KINDS, (40, 120, 200), strict=True):
        yield _row(generated(kind, size, 0), seconds, PLAN_SECONDS)
