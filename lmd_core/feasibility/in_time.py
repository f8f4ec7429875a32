"""Which shops a truck of their own, and a van that goes only there, can serve within the clock and the fleet's limits.

What passes works in a plan with vehicles enough. What fails when `hopeful` fails in every plan.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lmd_core.model.distances import Matrix
from lmd_core.model.fleet import Level
from lmd_core.model.problem import Problem
from lmd_core.rules.breaks import Driver
from lmd_core.rules.schedule import start_within
from lmd_core.rules.traffic import Traffic

Mask = NDArray[np.bool_]

SLACK = 1e-8
BLOCK = 128
FAR = 1e9


class TruckTimes(NamedTuple):
    """For each CDP. `ready` is infinite where the truck is late."""

    arrival: Matrix
    ready: Matrix
    hours: Matrix
    can: Mask


class VanTimes(NamedTuple):
    """From some L-CDPs to each CDP. `back` is infinite where the van is late."""

    arrival: Matrix
    back: Matrix
    hours: Matrix


def day_limit(problem: Problem, level: Level, name: str) -> float:
    """The loosest `max_km` or `max_hours` among the types in service; below 0 where there is none."""
    return max(
        (getattr(kind, name) or math.inf for kind in problem.settings.types(level) if kind.count != 0), default=-1
    )


def _pace(problem: Problem, km: Matrix, minutes: Matrix | None) -> tuple[Matrix, float]:
    return (km, 60 / problem.settings.speed_kmh) if minutes is None else (minutes, 1.0)


def truck_times(problem: Problem, km: Matrix, minutes: Matrix | None, hopeful: bool) -> TruckTimes:
    settings, (table, pace) = problem.settings, _pace(problem, km, minutes)
    traffic, leaves, handover = Traffic(settings.traffic), problem.first_departure, settings.handover_minutes
    # In traffic, another way or time may save a break, or be quicker.
    unsure = settings.traffic is not None and settings.truck_break is not None
    breaks, fastest = () if hopeful and unsure else settings.break_minutes, max(settings.traffic or [100]) / 100
    times = np.full((3, len(problem.cdps)), np.inf)
    for row in np.flatnonzero(np.isfinite(km[-1, :-1] + km[:-1, -1])).tolist():
        there, home, wheel = pace * float(table[-1, row]), pace * float(table[row, -1]), Driver(traffic, *breaks)
        times[0, row] = wheel.drive(leaves, there)
        (start, spare), resting = start_within(problem.windows[row], times[0, row]), sum(b - a for a, b in wheel.breaks)
        times[1, row] = start + handover if spare >= 0 else np.inf
        if hopeful and settings.traffic:
            times[2, row] = Driver(Traffic(None), *settings.break_minutes).drive(0, (there + home) / fastest) + handover
        else:
            back = wheel.drive(start + handover, home)
            times[2, row] = back - (leaves if unsure else traffic.departure(start - resting, there))
    hours = times[2] / 60
    can = np.isfinite(times[1]) & (km[-1, :-1] + km[:-1, -1] <= day_limit(problem, "truck", "max_km") + SLACK)
    can &= hours <= min(settings.max_truck_hours or np.inf, day_limit(problem, "truck", "max_hours")) + SLACK
    return TruckTimes(times[0], times[1], hours, can & _one_box_fits(problem, "truck"))


def _one_box_fits(problem: Problem, level: Level) -> Mask:
    types = [kind for kind in problem.settings.types(level) if kind.count != 0]
    return np.array([any(kind.most_of(load) for kind in types) for load in problem.loads])


class _Roads:
    """`Traffic`, for arrays."""

    def __init__(self, percents: tuple[float, ...] | None) -> None:
        self.covered = None if percents is None else np.cumsum([0, *percents]) * 0.6
        self.hours = np.arange(25) * 60.0

    def after(self, time: Matrix, minutes: Matrix) -> Matrix:
        if self.covered is None:
            return time + minutes
        days, rest = np.divmod(np.minimum(time, FAR), 1440)
        days_too, rest = np.divmod(np.interp(rest, self.hours, self.covered) + minutes, self.covered[-1])
        return 1440 * (days + days_too) + np.interp(rest, self.covered, self.hours)


class Vans:
    def __init__(self, problem: Problem, km: Matrix, minutes: Matrix | None, ready: Matrix, hopeful: bool) -> None:
        self.problem, self.km, self.ready, self.hopeful = problem, km, np.minimum(ready, FAR), hopeful
        self.table, self.pace = _pace(problem, km, minutes)
        self.roads, most = _Roads(problem.settings.traffic), max(map(len, problem.windows))
        self.windows = np.array([[*each, *[(-1, -1)] * (most - len(each))] for each in problem.windows], float)
        fullest = np.minimum(problem.boxes, problem.full_loads).tolist()
        self.service = np.array([problem.service_minutes(row, boxes) for row, boxes in enumerate(fullest)])

    def times(self, hubs: slice) -> VanTimes:
        there, home = (np.minimum(self.pace * legs, FAR) for legs in (self.table[hubs, :-1], self.table[:-1, hubs].T))
        arrival = self.roads.after(self.ready[hubs, None], there)
        start = np.full(arrival.shape, FAR)
        for opens, closes in self.windows.transpose(1, 2, 0)[::-1] if self.windows.size else ():
            start = np.where(arrival <= closes + SLACK, np.maximum(arrival, opens), start)
        back = self.roads.after(start + self.service, home)
        if (traffic := self.problem.settings.traffic) is None or self.hopeful:
            minutes = (there + home) * 100 / max(traffic or [100]) + self.service
        else:
            minutes = back - self.roads.after(start, -there)
        return VanTimes(arrival, np.where(back < FAR, back, np.inf), minutes / 60)

    def in_time(self) -> Mask:
        """By L-CDP and CDP. In blocks, to keep the copies small."""
        problem, size = self.problem, len(self.problem.cdps)
        most_hours = min(problem.settings.max_route_hours or np.inf, day_limit(problem, "van", "max_hours"))
        can = np.empty((size, size), bool)
        for first in range(0, size, BLOCK):
            hubs = slice(first, min(first + BLOCK, size))
            _, back, hours = self.times(hubs)
            can[hubs] = (back <= min(FAR, problem.settings.day_end_minutes) + SLACK) & (hours <= most_hours + SLACK)
            can[hubs] &= self.km[hubs, :-1] + self.km[:-1, hubs].T <= day_limit(problem, "van", "max_km") + SLACK
        return can & _one_box_fits(problem, "van")
