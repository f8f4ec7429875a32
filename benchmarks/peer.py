"""PyVRP, as the yardstick for routing."""

from collections.abc import Sequence

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from lmd_core.model.distances import Matrix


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
