"""PyVRP, as the yardstick for routing."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from lmd_core import Problem
from lmd_core.model.distances import Matrix
from lmd_core.model.tours import Tour


def route(
    km: Matrix, boxes: Sequence[int], capacity: int, seconds: float, seed: int = 0, scale: int = 1
) -> list[list[int]]:
    """Routes from row 0 to the other rows, which need `boxes`. PyVRP takes whole distances, hence `scale`."""
    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in range(len(km))]
    model.add_depot(places[0])
    for place, need in zip(places[1:], boxes, strict=True):
        model.add_client(place, delivery=need)
    model.add_vehicle_type(len(boxes), capacity=capacity)
    whole = np.rint(km * scale).astype(np.int64)
    data = model.data().replace(distance_matrices=[whole], duration_matrices=[np.zeros_like(whole)])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    return [[visit.idx + 1 for visit in found if visit.is_client()] for found in best.routes()]


def route_day(problem: Problem, seconds: float, seed: int) -> list[tuple[int, list[int]]]:
    """The vans from row 0, for one window a shop. Minutes are rounded up to a thousandth, and prices to a hundredth."""
    settings, model, scale = problem.settings, pyvrp.Model(), 1000
    places = [model.add_location(0, 0) for _ in problem.cdps]
    timed = settings.day_end is not None
    day = {"tw_early": settings.departure_minutes * scale, "tw_late": int(min(settings.day_end_minutes, 1e9) * scale)}
    depot = model.add_depot(places[0])
    # A depot's own service time would also be spent before the first trip, so reloads have a depot of their own.
    reloads = [model.add_depot(places[0], service_duration=int(settings.reload_minutes * scale))]
    for row, place in enumerate(places[1:], 1):
        opens, closes = problem.windows[row][0]
        hours = {"tw_early": int(opens * scale), "tw_late": int(min(closes, 1e9) * scale)}
        service = int(problem.service_minutes(row, problem.boxes[row]) * scale)
        model.add_client(place, delivery=problem.boxes[row], **(hours | {"service_duration": service} if timed else {}))
    types = settings.types("van")
    unit = 1 if all(kind.cost_per_km == 1 for kind in types) else 100
    for kind in types:
        model.add_vehicle_type(
            min(kind.count or len(places), len(places)), kind.boxes, depot, depot,
            round(kind.cost_per_day * unit * scale),
            unit_distance_cost=round(kind.cost_per_km * unit), **(day if timed else {}),
            **({"reload_depots": reloads, "max_reloads": kind.max_trips - 1} if kind.max_trips > 1 else {}),
        )  # fmt: skip
    whole = np.ceil(problem.distances.km[:-1, :-1] * scale - 1e-6).astype(np.int64)
    data = model.data().replace(distance_matrices=[whole], duration_matrices=[whole * timed])
    # Its penalties are bounded, and must be able to outweigh these costs.
    penalties = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=1e5 * unit * (1 if timed else 10)))
    vans: list[tuple[int, list[int]]] = []
    for number, found in enumerate(pyvrp.solve(data, MaxRuntime(seconds), seed, False, params=penalties).best.routes()):
        for is_trip, visits in groupby(found, lambda visit: visit.is_client()):
            vans += [(0, Tour([visit.idx + 1 for visit in visits], found.vehicle_type(), number))] if is_trip else []
    return vans
