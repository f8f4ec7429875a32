"""The sample week."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from benchmarks import peer
from benchmarks.public import Rows
from lmd_core import Plan, Problem, Settings, StopRule, evaluate, sample_sheet, solve
from lmd_core.feasibility.limits import hub_limit
from lmd_core.feasibility.median import solve_median_model
from lmd_core.model.plan import Layout, hub_loads, to_plan
from lmd_core.sheets.inputs import Inputs
from lmd_core.solvers.methods import METHODS

VAN_KM_ONLY = Settings(truck_km_cost=0)
SEEDS = 10
PEER_SECONDS = 0.5


def _week(settings: Settings) -> list[Problem]:
    return Inputs(sample_sheet(), settings).problems()


def _over_seeds(name: str, settings: Settings, method: str, seconds: float | None, seeds: int) -> dict[str, object]:
    results = [[solve(p, method, StopRule(seconds=seconds), seed) for p in _week(settings)] for seed in range(seeds)]
    km = np.array([[result.evaluation.van_km for result in week] for week in results])
    return {
        "run": name,
        "seeds": seeds,
        **{f"mean {n + 1}": float(mean) for n, mean in enumerate(km.mean(axis=0))},
        "worst each": " ".join(f"{worst:.0f}" for worst in km.max(axis=0)),
        "seed 0": " ".join(f"{one:.0f}" for one in km[0]),
        "mean week": fmean(km.sum(axis=1)),
        "best week": float(km.sum(axis=1).min()),
        "worst week": float(km.sum(axis=1).max()),
        "longest seconds": max(result.seconds for week in results for result in week),
    }


def van_km(budgets: Sequence[float]) -> Rows:
    for seconds in budgets:
        yield _over_seeds(f"optimiser, {seconds:g} s", VAN_KM_ONLY, "optimiser", seconds, SEEDS)


def paper_methods() -> Rows:
    yield _over_seeds("aco", VAN_KM_ONLY, "aco", None, 5)
    yield _over_seeds("hierarchical, no capacity", replace(VAN_KM_ONLY, hub_capacity=None), "hierarchical", None, 5)


def against_an_analyst() -> Rows:
    """Total km of both levels."""
    for problem in _week(Settings()):
        assembled = evaluate(problem, _analysts_plan(problem))
        assert assembled.valid, assembled.violations
        costs = {method: solve(problem, method).evaluation.cost for method in METHODS}
        yield {"shipment": problem.shipment, **costs, "p-median and PyVRP": assembled.cost}


def _analysts_plan(problem: Problem) -> Plan:
    """A capacitated p-median, then PyVRP for each L-CDP and for the trucks."""
    km, boxes, settings, p = problem.distances.km, np.array(problem.boxes), problem.settings, hub_limit(problem) or 1
    siting, _ = solve_median_model(km[:-1, :-1] * boxes, boxes, (p, p), problem.hub_capacities)
    assert siting is not None

    def routes(home: int, needs: dict[int, int], capacity: int) -> list[list[int]]:
        rows = [home, *needs]
        found = (
            peer.route(km[np.ix_(rows, rows)], list(needs.values()), capacity, PEER_SECONDS, scale=1000)
            if needs
            else []
        )
        return [[rows[stop] for stop in stops] for stops in found]

    layout = Layout(siting.hubs.tolist(), [], [])
    for hub in layout.hubs:
        needs = {row: problem.boxes[row] for row in np.flatnonzero(siting.hub_of == hub).tolist() if row != hub}
        layout.vans.extend((hub, stops) for stops in routes(hub, needs, settings.van_capacity))
    layout.trucks.extend(routes(problem.depot_index, hub_loads(problem, layout), settings.truck_capacity))
    return to_plan(problem, layout)
