"""Shares a counted fleet among districts, so that together they never use more vehicles than there are."""

import numpy as np

from lmd_core.solvers.arrays import Array, Tours
from lmd_core.solvers.optimiser.state import State
from lmd_core.solvers.routes.instance import Instance
from lmd_core.solvers.routes.rule_tables import LEVELS


class SharedFleet:
    def __init__(self, state: State) -> None:
        """For a whole plan. `used` has, for each level, the vehicles of each type that work for each L-CDP."""
        self.counts = [tours.types["count"] for tours in _levels(state)]
        self.used = [*map(_used_by_hub, _levels(state))]

    def lend(self, district: Instance, rows: list[int], turn: int, turns: int) -> None:
        """Leave it its own vehicles and its share of the idle ones, by marking all others as in use."""
        for level, counts, used in zip(LEVELS, self.counts, self.used, strict=False):
            assert district.tables
            share = (counts - used.sum(axis=0) + turn) // turns
            district.tables.levels[level][1]["used"] = counts - used[rows].sum(axis=0) - share

    def take_back(self, district: State, rows: list[int]) -> None:
        for used, tours in zip(self.used, _levels(district), strict=True):
            used[rows] = _used_by_hub(tours)[:-1]


def _levels(state: State) -> list[Tours]:
    """None for a plain plan, which has no fleet."""
    return [] if state.vans.rules is None else [state.vans, state.trucks]


def _used_by_hub(tours: Tours) -> Array:
    """A truck counts for its first L-CDP."""
    numbers = np.flatnonzero(tours.routes["calls"][: tours.sums["slots"]])
    routes, used = tours.routes[numbers], np.zeros((len(tours.km), len(tours.types)), np.int64)
    hubs = tours.stops[numbers, 0] if tours.fleet["by_truck"] else routes["home"]
    np.add.at(used, (hubs, routes["vehicle_type"]), 1)
    np.add.at(used, (hubs, routes["direct_type"]), routes["directs"])
    return used
