"""Opening hours: when a call can start, and how late it is."""

from collections.abc import Sequence

import numpy as np

from lmd_core.model.hours import Windows
from lmd_core.solvers.arrays import NEVER, SLACK, Array, Table, Tours, depot_of
from lmd_core.solvers.jit.kernel import inline


def write_hours(nodes: Table, windows: Sequence[Windows]) -> Array:
    """Give the nodes the hours of their places. Returns when each pause in those begins and ends, by place."""
    spans = np.array([(each[0][0], min(each[-1][1], NEVER), len(each) - 1) if each else (0, -1, 0) for each in windows])
    nodes["opens"], nodes["closes"], nodes["pauses"] = spans[nodes["place"]].T
    pauses = np.zeros((len(windows), 2 * max(1, *map(len, windows))))
    for place, each in enumerate(windows):
        pauses[place, : max(0, 2 * len(each) - 2)] = np.ravel(each)[1:-1]
    return pauses


@inline
def service_of(tours: Tours, stop: int) -> float:
    return tours.rules.turnaround if tours.fleet.by_truck or stop == depot_of(tours) else tours.nodes[stop].service


@inline
def _lead(tours: Tours, service: float) -> float:
    """How long before closing a call must start."""
    return service if tours.rules.finishes_in_hours else 0.0


@inline
def closing(tours: Tours, place: int, service: float) -> float:
    """The last start. A truck must also have handed over by when the vans are due to leave."""
    closes = tours.nodes[place].closes - _lead(tours, service)
    return min(closes, tours.hubs[place].due - service) if tours.fleet.by_truck else closes


@inline
def first_start(tours: Tours, place: int, arrival: float, service: float) -> float:
    """After any waiting. It may be past closing."""
    start = max(arrival, tours.nodes[place].opens)
    for pause in range(tours.nodes[place].pauses):
        begins, ends = tours.pauses[place, 2 * pause] - _lead(tours, service), tours.pauses[place, 2 * pause + 1]
        if begins + SLACK < start < ends:
            start = ends
    return start


@inline
def last_start(tours: Tours, place: int, by: float, service: float) -> float:
    """No later than `by`, unless that is before opening."""
    start = min(by, closing(tours, place, service))
    for pause in range(tours.nodes[place].pauses - 1, -1, -1):
        begins, ends = tours.pauses[place, 2 * pause] - _lead(tours, service), tours.pauses[place, 2 * pause + 1]
        if begins < start < ends - SLACK:
            start = begins
    return max(start, tours.nodes[place].opens)


@inline
def call_at(tours: Tours, place: int, arrival: float, service: float) -> tuple[float, float]:
    """The start, and the minutes late. A late call counts as made at closing (time warp), to be penalised only once."""
    start, closes = first_start(tours, place, arrival, service), closing(tours, place, service)
    return (closes, start - closes) if start > closes + SLACK else (start, 0.0)
