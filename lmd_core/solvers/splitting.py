"""Splits loads over a mixed fleet, where full trips of its largest type left a plan incomplete.

The search itself never changes how a load is split. So the sizes are chosen here, by first fit decreasing, and the plan
is then repaired with them. A load that one vehicle holds is thus split only as a last resort.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lmd_core.evaluate import evaluate
from lmd_core.left_out import unserved
from lmd_core.model.fleet import Level, Load, VehicleType, may_split_freely, total_load
from lmd_core.model.plan import Layout, chosen_directs, hub_needs, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.tours import Tour, as_tour, without
from lmd_core.solvers.constraints.priority import box_weights
from lmd_core.solvers.optimiser.repair import repaired
from lmd_core.solvers.routes.vehicle_tables import working_period
from lmd_core.solvers.task import Outcome, Task
from lmd_core.solvers.trial_days import valid_day


class Delivery(NamedTuple):
    home: int
    load: Load


def with_split_loads(task: Task, outcome: Outcome, improve: bool) -> Outcome:
    """First over all the vans afresh. Where arithmetic sees no need for that but the clock does, over the idle ones."""
    problem, best = task.problem, outcome.layout
    if not any(sum(each.count != 0 for each in problem.settings.types(level)) > 1 for level in ("van", "truck")):
        return outcome
    for afresh in (True, False):
        shortfall = _shortfall(problem, best)
        if not any(shortfall) or task.monitor.rule.cancel.is_set():
            break
        if _sizes(trial := _split(task, best, afresh)) != _sizes(best):
            trial = repaired(task, trial, improve)[0]
            best = trial if _shortfall(problem, trial) < shortfall else best
    return outcome._replace(layout=best)


def _shortfall(problem: Problem, layout: Layout) -> tuple[bool, int]:
    """Whether it breaks a limit, and the weight of the boxes that it does not deliver."""
    plan, weights = to_plan(problem, layout), box_weights(problem)
    is_broken = any(fault.kind != "unserved" for fault in evaluate(problem, plan).violations)
    return is_broken, sum(problem.to_move[row] * weights[row] for row in unserved(problem, plan))


def _sizes(layout: Layout) -> list[dict[int, list[int]]]:
    levels = chosen_directs(stops for _, stops in layout.vans), chosen_directs(layout.trucks)
    return [{row: sorted(sizes) for row, sizes in level.items()} for level in levels]


def _split(task: Task, layout: Layout, afresh: bool) -> Layout:
    """The layout with direct trips for the loads that need them. Those stops are taken off their routes."""
    problem = task.problem
    served = {row: hub for hub, stops in layout.vans for row in stops}
    locked = {row for _, stops in layout.vans if as_tour(stops).locked for row in stops}
    homes, needs = _homes_for_the_rest(task, layout, served)
    homes |= {row: hub for row, hub in served.items() if afresh and row not in locked}
    busy = [tour for _, stops in layout.vans if (tour := as_tour(stops)).locked or not afresh]
    shops = {row: Delivery(hub, problem.loads[row]) for row, hub in homes.items()}
    ready = evaluate(problem, to_plan(problem, layout)).ready
    by_van = _Packing(problem, "van", busy, ready, afresh).direct_trips(shops)
    hubs = {hub: Delivery(problem.depot_index, load) for hub, load in needs.items()}
    by_truck = _Packing(problem, "truck", [], ready, afresh).direct_trips(hubs)
    split = {tour[0] for tour in by_van}
    vans = [(hub, without(stops, split)) for hub, stops in layout.vans]
    vans = [*(van for van in vans if van[1]), *((homes[tour[0]], tour) for tour in by_van)]
    return Layout(layout.hubs, vans, [*by_truck] or layout.trucks)


def _homes_for_the_rest(
    task: Task, layout: Layout, served: Mapping[int, int]
) -> tuple[dict[int, int], dict[int, Load]]:
    """For each shop with no van, the nearest L-CDP that can take it. Then the loads of the L-CDPs with those."""
    problem, needs, homes = task.problem, hub_needs(task.problem, layout), {}
    for row in np.flatnonzero(problem.boxes).tolist():
        if row not in served and row not in needs:
            in_reach = (hub for hub in needs if task.limits.reach.serves[hub, row])
            if able := [
                hub for hub in in_reach if needs[hub].boxes + problem.boxes[row] <= problem.hub_capacities[hub]
            ]:
                homes[row] = hub = min(able, key=problem.distances.km[:, row].__getitem__)
                needs[hub] = total_load([needs[hub], problem.loads[row]])
    return homes, needs


class _Packing:
    """Deals loads out to the trips that a level's vehicles can still make. Each trip is timed by itself.

    When `tight`, a load shares a trip where it can, and nothing is split unless all loads find a place.
    """

    def __init__(
        self, problem: Problem, level: Level, busy: list[Tour], ready: Mapping[str, float], tight: bool
    ) -> None:
        self.problem, self.ready, self.types, self.tight = problem, ready, problem.settings.types(level), tight
        self.free = [math.inf if each.count is None else float(each.count) for each in self.types]  # vehicles' days
        for number in (tour.type_index for tour in busy if tour.type_index is not None):
            self.free[number] -= 1 / self.types[number].max_trips
        self.shared: list[tuple[int, Delivery]] = []

    def direct_trips(self, deliveries: Mapping[int, Delivery]) -> list[Tour]:
        tours: list[Tour] = []
        for row, delivery in sorted(deliveries.items(), key=lambda entry: -entry[1].load.boxes):
            before = list(self.free)
            if (directs := self._place(row, delivery)) is None and self.tight:
                return []
            self.free = before if directs is None else self.free
            tours += directs or []
        return tours

    def _place(self, row: int, delivery: Delivery) -> list[Tour] | None:
        """Its direct trips, each on the largest type that is free; None if there are too few."""
        (home, whole), directs = delivery, list[Tour]()
        rest, shares = whole, [self._share_of_day(each, home, row, whole) for each in self.types]
        while rest.boxes:
            free = [number for number, share in enumerate(shares) if share <= min(1, self.free[number] + 1e-9)]
            holding = [number for number in free if self.types[number].holds(rest)]
            if (self.tight or not holding) and self._join(Delivery(home, rest), shares):
                break
            if holding:
                number = min(holding, key=lambda number: self.types[number].boxes * (-1 if self.tight else 1))
                self.free[number] -= shares[number]
                self.shared.append((number, Delivery(home, rest)))
                break
            size, number = max(((self.types[number].most_of(whole), number) for number in free), default=(0, 0))
            if not size or not may_split_freely(self.types, whole):
                return None
            self.free[number] -= shares[number]
            directs.append(Tour([row], number, direct=True, boxes=size))
            rest = whole.part(rest.boxes - size)
        return directs

    def _join(self, delivery: Delivery, shares: list[float]) -> bool:
        for place, (number, aboard) in enumerate(self.shared):
            load = total_load([aboard.load, delivery.load])
            if aboard.home == delivery.home and shares[number] <= 1 and self.types[number].holds(load):
                self.shared[place] = number, Delivery(aboard.home, load)
                return True
        return False

    def _share_of_day(self, vehicle_type: VehicleType, home: int, row: int, load: Load) -> float:
        """What one trip there takes of a vehicle's trips, stops, km and hours. Infinite if it cannot go there."""
        problem, size = self.problem, min(load.boxes, vehicle_type.most_of(load))
        ready = self.ready.get(problem.places[home].id, problem.first_departure)
        if not (size and (day := valid_day(problem, vehicle_type, home, [{row: load.part(size)}], ready))):
            return math.inf
        start, end = working_period(problem, vehicle_type)
        most_hours = min(vehicle_type.max_hours or math.inf, (end - max(start, ready)) / 60)
        by_day = max(day.km / (vehicle_type.max_km or math.inf), day.hours / max(most_hours, 1e-9), 1e-9)
        return 1 / max(1, min(vehicle_type.max_trips, vehicle_type.max_stops or math.inf, math.floor(1 / by_day)))
