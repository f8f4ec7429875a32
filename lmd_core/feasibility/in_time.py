"""Which shops a truck of their own, and a van that goes only there, can serve within the clock and the fleet's limits.

What passes works in a plan with vehicles enough. What fails when `hopeful` fails in every plan.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lmd_core.model.distances import Matrix
from lmd_core.model.fleet import KG_TOLERANCE, Level, may_split_freely
from lmd_core.model.problem import Problem
from lmd_core.rules.breaks import Driver
from lmd_core.rules.schedule import last_start, start_within
from lmd_core.rules.traffic import Traffic
from lmd_core.rules.violation import TOLERANCE

Mask = NDArray[np.bool_]

SLACK = 1e-9
BLOCK = 128
FAR = 1e9


class TruckTimes(NamedTuple):
    """For each CDP. `ready` is infinite where the truck is late."""

    arrival: Matrix
    ready: Matrix
    can: Mask


def slack(hopeful: bool) -> float:
    """A proof must allow whatever the evaluator's tolerance does."""
    return 2 * TOLERANCE if hopeful else SLACK


def day_limit(problem: Problem, level: Level, name: str) -> float:
    """The loosest `max_km` or `max_hours` among the types in service; below 0 where there is none."""
    return max(
        (getattr(each, name) or math.inf for each in problem.settings.types(level) if each.count != 0), default=-1
    )


def _type_limits(problem: Problem, level: Level, per_box: Matrix, margin: float) -> Iterator[tuple[float, float, Mask]]:
    """The km and hours that types in service allow, and the CDPs of which such a type holds a box."""
    holds: dict[tuple[float, float], Mask] = {}
    for each in problem.settings.types(level):
        if each.count != 0:
            fits = (per_box <= np.array([each.kg or np.inf, each.desi or np.inf]) + KG_TOLERANCE).all(axis=1)
            limits = each.max_km or np.inf, each.max_hours or np.inf
            holds[limits] = fits | holds.get(limits, False)
    return ((km + margin, hours + margin, fits) for (km, hours), fits in holds.items())


def _per_box(problem: Problem) -> Matrix:
    """The kg and desi of one box of each CDP."""
    loads = np.array(problem.loads, float)
    return loads[:, 1:] / np.maximum(loads[:, :1], 1)


def _pace(problem: Problem, km: Matrix, minutes: Matrix | None) -> tuple[Matrix, float]:
    return (km, 60 / problem.settings.speed_kmh) if minutes is None else (minutes, 1.0)


def truck_times(problem: Problem, km: Matrix, minutes: Matrix | None, hopeful: bool) -> TruckTimes:
    settings, (table, pace), margin = problem.settings, _pace(problem, km, minutes), slack(hopeful)
    traffic, first, handover = Traffic(settings.traffic), problem.first_departure, settings.handover_minutes
    # In traffic, another way or time may save a break, or be quicker.
    unsure = settings.traffic is not None and settings.truck_break is not None
    breaks, fastest = () if hopeful and unsure else settings.break_minutes, max(settings.traffic or [100]) / 100
    round_km = km[-1, :-1] + km[:-1, -1]
    arrival, ready, back, out = np.full((4, len(problem.cdps)), np.inf)
    for row in np.flatnonzero(np.isfinite(round_km)).tolist():
        there, home, driver = pace * float(table[-1, row]), pace * float(table[row, -1]), Driver(traffic, *breaks)
        arrival[row] = driver.drive(first, there)
        start, spare = start_within(problem.windows[row], arrival[row])
        leaves = traffic.departure(start - driver.rest * len(driver.breaks), there)
        ready[row] = start + handover if spare >= 0 else np.inf
        if hopeful:
            # A slower way there could spend the wait on a break, and so save one on the way home.
            back[row] = Driver(traffic, *breaks).drive(start + handover, home)
            out[row] = Driver(Traffic(None), *settings.break_minutes).drive(0, (there + home) / fastest) + handover
            back[row] = max(back[row], first + out[row])
        else:
            back[row] = driver.drive(start + handover, home)
            out[row] = back[row] - (first if unsure else last_start(problem.depot_windows, leaves, first))
    per_box, can = _per_box(problem), np.zeros(len(ready), bool)
    if hopeful:  # on a truck an L-CDP's boxes all count as its mean one, which lighter shops bring down
        per_box[:] = per_box[np.array(problem.boxes) > 0].min(axis=0, initial=np.inf)
    for most_km, most_hours, fits in _type_limits(problem, "truck", per_box, margin):
        can |= fits & (round_km <= most_km) & (out / 60 <= most_hours)
    can &= (out / 60 <= (settings.max_truck_hours or np.inf) + margin) & (back <= problem.trucks_back_by + margin)
    return TruckTimes(arrival, ready, can & np.isfinite(ready))


def _after(percents: tuple[float, ...] | None, time: Matrix, minutes: Matrix) -> Matrix:
    """`Traffic.arrival`, for arrays."""
    if percents is None:
        return time + minutes
    hours, covered = np.arange(25) * 60.0, np.cumsum([0, *percents]) * 0.6
    days, rest = np.divmod(np.minimum(time, FAR), 1440)
    days_too, rest = np.divmod(np.interp(rest, hours, covered) + minutes, covered[-1])
    later: Matrix = 1440 * (days + days_too) + np.interp(rest, covered, hours)
    return later


def _service_minutes(problem: Problem, hopeful: bool) -> Matrix:
    """Of the longest visit to each CDP. A load that may be split freely could come one box at a time."""
    types, boxes = problem.settings.types("van"), np.minimum(problem.boxes, problem.full_loads)
    if hopeful and problem.settings.box_minutes:
        boxes[[may_split_freely(types, load) for load in problem.loads]] = 1
    return np.array([problem.service_minutes(row, each) for row, each in enumerate(boxes.tolist())])


def vans_in_time(problem: Problem, km: Matrix, minutes: Matrix | None, ready: Matrix, hopeful: bool) -> Mask:
    """By L-CDP and CDP. In blocks, to keep the copies small."""
    settings, size, margin = problem.settings, len(problem.cdps), slack(hopeful)
    (table, pace), traffic, service = _pace(problem, km, minutes), settings.traffic, _service_minutes(problem, hopeful)
    most = max(1, *map(len, problem.windows))
    windows = np.array([[*each, *[(-1, -1)] * (most - len(each))] for each in problem.windows], float)
    limits, can = list(_type_limits(problem, "van", _per_box(problem), margin)), np.zeros((size, size), bool)
    for first in range(0, size, BLOCK):
        hubs = slice(first, min(first + BLOCK, size))
        there, home = (np.minimum(pace * legs, FAR) for legs in (table[hubs, :-1], table[:-1, hubs].T))
        arrival = _after(traffic, np.minimum(ready[hubs, None], FAR), there)
        start = np.full(arrival.shape, FAR)
        for opens, closes in windows.transpose(1, 2, 0)[::-1]:
            start = np.where(arrival <= closes + margin, np.maximum(arrival, opens), start)
        back = _after(traffic, start + service, home)
        if traffic is None or hopeful:
            hours = ((there + home) * 100 / max(traffic or [100]) + service) / 60
        else:
            hours = (back - _after(traffic, start, -there)) / 60
        for most_km, most_hours, fits in limits:
            can[hubs] |= fits & (km[hubs, :-1] + km[:-1, hubs].T <= most_km) & (hours <= most_hours)
        can[hubs] &= (back < FAR) & (back <= settings.day_end_minutes + margin)
        can[hubs] &= hours <= (settings.max_route_hours or np.inf) + margin
    return can
