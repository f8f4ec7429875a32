"""Which shops a truck of their own, and a van that goes only there, can serve within the clock and the fleet's limits.

What passes works in a plan with vehicles enough. What fails when `hopeful` fails in every plan.
"""

import math
from collections.abc import Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lmd_core.feasibility.one_stop_days import FAR, OneStopDays, Trips
from lmd_core.model.distances import Matrix
from lmd_core.model.fleet import KG_TOLERANCE, Level, Load, full_load, may_split_freely
from lmd_core.model.periods import Period
from lmd_core.model.problem import Problem
from lmd_core.processes import cores
from lmd_core.rules.breaks import Driver
from lmd_core.rules.schedule import last_start, start_windows, start_within
from lmd_core.rules.traffic import Traffic
from lmd_core.rules.violation import TOLERANCE

Mask = NDArray[np.bool_]

SLACK = 1e-9
PAIRS_IN_A_BLOCK, MOST_THREADS = 40_000, 4


class TruckTimes(NamedTuple):
    """For each CDP. `ready` is infinite where the truck is late."""

    arrival: Matrix
    ready: Matrix
    can: Mask


class Work(NamedTuple):
    """What decides a vehicle's times, so that types which differ otherwise are followed once."""

    shift: Period = (0.0, math.inf)
    station: str | None = None
    open_route: bool = False


# By a day's most km and hours, the CDPs where a type with those limits may call and can hold a box.
Ranges = dict[tuple[float, float], Mask]


def slack(hopeful: bool) -> float:
    """A proof must allow whatever the evaluator's tolerance does."""
    return 2 * TOLERANCE if hopeful else SLACK


def day_limit(problem: Problem, level: Level, name: str) -> float:
    """The loosest `max_km` or `max_hours` among the types in service; below 0 where there is none."""
    return max(
        (getattr(each, name) or math.inf for each in problem.settings.types(level) if each.count != 0), default=-1
    )


def may_call(problem: Problem, level: Level) -> Mask:
    """By type and CDP."""
    types = problem.settings.types(level)
    allowed, by_names = np.ones((len(types), len(problem.cdps)), bool), dict[Hashable, list[int]]()
    for row, cdp in enumerate(problem.cdps):
        by_names.setdefault((cdp.vehicles, problem.return_counts[row] > 0), []).append(row)
    for rows in by_names.values():
        own = set(problem.allowed_at(level, rows[0]))
        allowed[:, rows] = [[each in own] for each in types]
    return allowed


def full_returns(problem: Problem) -> NDArray[np.int64]:
    """The returns of a full direct trip by van from each CDP."""
    loads = enumerate(problem.return_loads)
    return np.array([full_load(problem.types_at("van", row), load) if load.boxes else 1 for row, load in loads])


def _in_service(problem: Problem, level: Level, per_box: Matrix, hopeful: bool) -> dict[Work, Ranges]:
    settings, found, margin = problem.settings, dict[Work, Ranges](), slack(hopeful)
    types, may = settings.types(level), may_call(problem, level)
    limits_of = np.array([[[each.kg or np.inf, each.desi or np.inf]] for each in types]) + KG_TOLERANCE
    holds_return = (_per_box(problem.return_loads) <= limits_of).all(axis=2)
    if hopeful:  # another vehicle could collect
        holds_return[:] = (holds_return & may)[[each.count != 0 for each in types]].any(axis=0)
    for each, allowed, fits in zip(types, may, (per_box <= limits_of).all(axis=2) & holds_return, strict=True):
        if each.count != 0 and (each.hub is None or each.hub in problem.index):
            ranges = found.setdefault(Work(settings.period(each.shift), each.hub, each.open_route), {})
            limits = (each.max_km or np.inf) + margin, (each.max_hours or np.inf) + margin
            ranges[limits] = fits & allowed | ranges.get(limits, False)
    return found


def _per_box(loads: Sequence[Load]) -> Matrix:
    """The kg and desi of one box of each."""
    table = np.array(loads, float)
    return table[:, 1:] / np.maximum(table[:, :1], 1)


def _pace(problem: Problem, km: Matrix, minutes: Matrix | None) -> tuple[Matrix, float]:
    return (km, 60 / problem.settings.speed_kmh) if minutes is None else (minutes, 1.0)


def truck_times(problem: Problem, km: Matrix, minutes: Matrix | None, hopeful: bool) -> TruckTimes:
    """Of the shift that is there first, among those that can serve the CDP if any can."""
    per_box, has_boxes = _per_box(problem.loads), np.array(problem.boxes) > 0
    if hopeful:  # on a truck an L-CDP's boxes all count as its mean one, which lighter shops bring down
        per_box[has_boxes | (problem.return_counts == 0)] = per_box[has_boxes].min(axis=0, initial=np.inf)
    trucks = _in_service(problem, "truck", per_box, hopeful) or {Work(): {}}
    times = (_shift_times(problem, km, minutes, hopeful, work.shift, ranges) for work, ranges in trucks.items())
    arrival, ready, can = map(np.array, zip(*times, strict=True))
    ready[~can & can.any(axis=0)] = np.inf
    return TruckTimes(arrival.min(axis=0), ready.min(axis=0), can.max(axis=0))


def _shift_times(
    problem: Problem, km: Matrix, minutes: Matrix | None, hopeful: bool, shift: Period, ranges: Ranges
) -> TruckTimes:
    settings, (table, pace), margin = problem.settings, _pace(problem, km, minutes), slack(hopeful)
    traffic, handover = Traffic(settings.traffic), settings.handover_minutes
    first = start_within(problem.depot_windows, max(problem.first_departure, shift[0]))[0]
    # In traffic, another way or time may save a break, or be quicker.
    unsure = settings.traffic is not None and settings.truck_break is not None
    breaks, fastest = () if hopeful and unsure else settings.break_minutes, max(settings.traffic or [100]) / 100
    round_km = km[-1, :-1] + km[:-1, -1]
    arrival, ready, back, out = np.full((4, len(problem.cdps)), np.inf)
    for row in np.flatnonzero(np.isfinite(round_km)).tolist():
        there, home, driver = pace * float(table[-1, row]), pace * float(table[row, -1]), Driver(traffic, *breaks)
        arrival[row] = driver.drive(first, there)
        start, spare = start_within(start_windows(problem, problem.cdps[row].id, handover), arrival[row])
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
    can = np.zeros(len(ready), bool)
    for (most_km, most_hours), fits in ranges.items():
        can |= fits & (round_km <= most_km) & (out / 60 <= most_hours)
    can &= out / 60 <= (settings.max_truck_hours or np.inf) + margin
    can &= back <= min(problem.trucks_back_by, shift[1]) + margin
    return TruckTimes(arrival, ready, can & np.isfinite(ready))


def vans_in_time(problem: Problem, km: Matrix, minutes: Matrix | None, ready: Matrix, hopeful: bool) -> Mask:
    """By L-CDP and CDP. In blocks of L-CDPs that fit the processor's cache, several at a time."""
    settings, size, margin = problem.settings, len(problem.cdps), slack(hopeful)
    (table, pace), can = _pace(problem, km, minutes), np.zeros((size, size), bool)
    days = OneStopDays(problem, _service_minutes(problem, hopeful), hopeful, margin)

    def mark(hubs: slice, work: Work, ranges: Ranges) -> None:
        there, home = (np.minimum(pace * legs, FAR) for legs in _legs(table, hubs, work.open_route))
        length, leaves = np.add(*_legs(km, hubs, work.open_route)), np.clip(ready[hubs], work.shift[0], FAR)
        is_undecided = ~can[hubs] & np.isfinite(length) & (length <= (settings.max_route_km or np.inf) + margin)
        for (most_km, most_hours), fits in ranges.items():
            rows, shops = np.nonzero(is_undecided & fits & (length <= most_km))
            trips = Trips(shops, leaves[rows], there[rows, shops], home[rows, shops])
            most_hours = min(most_hours, (settings.max_route_hours or np.inf) + margin)
            works = days.in_time(trips, min(settings.day_end_minutes, work.shift[1]) + margin, most_hours)
            can[hubs.start + rows[works], shops[works]] = True

    block = 1 + PAIRS_IN_A_BLOCK // size
    with ThreadPoolExecutor(min(cores(), MOST_THREADS), "reach") as threads:
        for work, ranges in _in_service(problem, "van", _per_box(problem.loads), hopeful).items():
            bases = range(size) if work.station is None else range(row := problem.index[work.station], row + 1)
            blocks = (slice(first, min(first + block, bases.stop)) for first in bases[::block])
            list(threads.map(partial(mark, work=work, ranges=ranges), blocks))
    return can


def _legs(table: Matrix, hubs: slice, open_route: bool) -> tuple[Matrix, Matrix]:
    there = table[hubs, :-1]
    return there, np.zeros_like(there) if open_route else table[:-1, hubs].T


def _service_minutes(problem: Problem, hopeful: bool) -> Matrix:
    """Of the longest visit to each CDP. A load that may be split freely could come one box at a time.

    So could that of a shop whose returns fill a van, as a trip that collects those may bring any of its boxes.
    """
    boxes = np.minimum(problem.boxes, problem.full_loads)
    if hopeful and problem.settings.box_minutes:
        in_parts = problem.return_counts >= full_returns(problem)
        for row, loads in enumerate(zip(problem.loads, problem.return_loads, strict=True)):
            in_parts[row] |= any(may_split_freely(problem.types_at("van", row), load) for load in loads)
        boxes[in_parts] = np.minimum(boxes[in_parts], 1)
    return np.array([problem.service_minutes(row, each) for row, each in enumerate(boxes.tolist())])
