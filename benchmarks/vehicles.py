"""The firm's own vehicles: shifts, breaks and hourly pay beside VROOM, and many plates beside their types."""

import math
import time
from dataclasses import replace

import numpy as np

from benchmarks import peer
from benchmarks.days import ONE_LEVEL, from_depot
from benchmarks.public import Rows
from lmd_core import Problem, Settings, StopRule, evaluate, solve
from lmd_core.experiments.instances import generate
from lmd_core.model.fleet import VehicleType
from lmd_core.model.plan import Layout, to_plan
from lmd_core.solvers.optimiser import WORKERS


def with_shifts(size: int, seed: int) -> Problem:
    """Shops within about 45 minutes of one depot, each open for two to nine hours, and vans on three shifts."""
    rng = np.random.default_rng([size, seed])
    opens = rng.integers(16, 31, size) * 30
    closes = np.minimum(opens + rng.choice([120, 240, 540], size), 1080)
    shops = np.column_stack([rng.uniform(-35, 35, (size, 2)), rng.integers(5, 26, size), opens, closes, [10] * size])
    fleet = tuple(
        VehicleType(shift, "van", boxes, size // 10, cost_per_day=day, shift=shift, cost_per_hour=pay)
        for shift, boxes, day, pay in (
            ("07:00-15:00", 150, 30, 15),
            ("09:00-18:00", 220, 50, 18),
            ("12:00-19:00", 150, 30, 20),
        )
    )
    settings = replace(ONE_LEVEL, fleet=fleet, van_break="30/12:00-14:00")
    return from_depot(f"{size} shops, seed {seed}", [[0, 0, 0], *shops.tolist()], settings, cut=False)


def beside_vroom(seconds: float) -> Rows:
    """Our evaluator costs both. VROOM may end before its time, so the optimiser also gets just as long as it took."""
    for problem in (with_shifts(size, seed) for size in (50, 100, 200) for seed in range(2)):
        began = time.perf_counter()
        vans = peer.route_with_vroom(problem, seconds, WORKERS)
        taken, judged = time.perf_counter() - began, evaluate(problem, to_plan(problem, Layout([0], vans, [[0]])))
        theirs = judged.cost if judged.valid else math.nan
        ours = solve(problem, stop=StopRule(seconds=taken)).evaluation.cost
        yield {
            "instance": problem.shipment,
            "seconds": taken,
            "cost": ours,
            "VROOM": theirs,
            "gap %": 100 * (ours / theirs - 1),
        }


def plates(iterations: int) -> Rows:
    """200 plates of three types, and those types with their counts, on 400 CDPs."""
    types = (
        VehicleType("Large", "van", 175, 90, cost_per_day=40, max_trips=2),
        VehicleType("Small", "van", 100, 90, cost_per_km=0.8, cost_per_day=20, max_trips=2),
        VehicleType("Truck", "truck", 1400, 20, cost_per_km=2, cost_per_day=100),
    )
    rows = [replace(each, count=None, plate=f"{each.vehicle} {n}") for each in types for n in range(each.count or 0)]
    solve(generate("Large", 20, 1, Settings(fleet=types)), stop=StopRule(50))
    for name, fleet in (("types", types), ("plates", tuple(rows))) * 2:
        problem, began = generate("Large", 400, 1, Settings(fleet=fleet)), time.process_time()
        cost = solve(problem, stop=StopRule(iterations)).evaluation.cost
        yield {"fleet": name, "cost": cost, "CPU seconds": time.process_time() - began}
