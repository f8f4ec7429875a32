"""The tables for a problem with a clock, a fleet or shops that may be left out."""

import math
from collections import Counter

import numpy as np

from lmd_core.feasibility.in_time import truck_times
from lmd_core.feasibility.limits import Limits
from lmd_core.feasibility.reach import direct_ways
from lmd_core.model.fleet import Level, Load, direct_boxes
from lmd_core.model.plan import Layout, chosen_directs
from lmd_core.model.problem import Problem
from lmd_core.model.tours import Tour, as_tour
from lmd_core.solvers.arrays import (
    ANY,
    GAP,
    NEVER,
    NODE,
    NOWHERE,
    ROUTE_WITH_RULES,
    RULES,
    VEHICLE_TYPE,
    Record,
    Table,
    Tours,
    record,
)  # fmt: skip
from lmd_core.solvers.constraints.hours import write_hours
from lmd_core.solvers.constraints.traffic import speed_table


class RuleTables:
    """`boxes` are those of each node, and `loads` the ones that ride a route. `set_aside` are trucks' direct trips."""

    def __init__(self, problem: Problem, limits: Limits, directs_are_stops: bool, start: Layout | None) -> None:
        self.problem, self.limits, self.directs_are_stops = problem, limits, directs_are_stops
        start = start or Layout([], [], [])
        self._set_nodes(chosen_directs(stops for _, stops in start.vans))
        self._set_aside([tour for stops in start.trucks if (tour := as_tour(stops)).direct])
        self.pauses = write_hours(self.nodes, [*problem.windows, problem.depot_windows])
        self.speeds = speed_table(problem.settings.traffic)
        times = truck_times(problem, *direct_ways(problem).by_truck, hopeful=False)
        soonest = np.where(np.isfinite(times.ready), times.ready, times.arrival + problem.settings.handover_minutes)
        self.nodes["soonest"][: len(soonest)] = np.where(np.isfinite(soonest), soonest, problem.first_departure)

    def _set_nodes(self, chosen: dict[int, list[int]]) -> None:
        problem, types, depot = self.problem, self.problem.settings.types("van"), self.problem.depot_index
        sizes = [direct_boxes(types, load, chosen.get(row, ())) for row, load in enumerate(problem.loads)]
        rest = [(row, boxes - sum(sizes[row])) for row, boxes in enumerate(problem.boxes)]
        # Where direct trips are no stops, one node for them tells how long their calls take.
        directs = [
            (row, size) for row, each in enumerate(sizes) for size in each[: None if self.directs_are_stops else 1]
        ]
        places, boxes = np.array([*rest, (depot, 0), *directs], np.int64).T.copy()
        self.nodes = nodes = np.zeros(len(places), NODE)
        nodes["place"], nodes["next_part"] = places, np.arange(len(places))
        limited = [unit for unit in ("kg", "desi") if any(getattr(each, unit) for each in problem.settings.fleet)]
        for number, (row, size) in (*enumerate(rest), *enumerate(directs, depot + 1)):
            node, whole = nodes[number], problem.loads[row]
            node["service"], node["all_boxes"] = problem.service_minutes(row, size), whole.boxes
            node["directs"] = len(sizes[row]) * self.directs_are_stops
            for unit in limited:  # rounded so that a direct trip always fits the type that it was sized for
                node[unit] = _thousandths(getattr(whole.part(size), unit), round_up=number < depot)
                node[f"all_{unit}"] = _thousandths(getattr(whole, unit), round_up=True)
            if number > depot:
                node["next_part"], nodes[row]["next_part"] = nodes[row]["next_part"], number
        self.boxes = boxes if self.directs_are_stops else np.array([*problem.boxes, 0, *[0] * len(directs)], np.int64)
        self.loads = boxes[self.boxes > 0]

    def _set_aside(self, tours: list[Tour]) -> None:
        """Those that the fleet has the trucks for. Each counts as part of its L-CDP's opening cost."""
        types, km = self.problem.settings.types("truck"), self.problem.distances.for_trucks.km
        self.set_aside, self.trucks_used = list[Tour](), Counter[int]()
        self.set_aside_costs = np.zeros(self.problem.depot_index)
        for tour in tours:
            if tour.type_index is None:
                continue
            hub, truck = tour[0], types[tour.type_index]
            is_free = truck.count is None or self.trucks_used[tour.type_index] < truck.count
            there_and_back = km[-1, hub] + km[hub, -1]
            if is_free and truck.holds(Load(tour.boxes)) and there_and_back <= (truck.max_km or NEVER):
                self.set_aside.append(tour)
                self.trucks_used[tour.type_index] += 1
                self.set_aside_costs[hub] += truck.cost_per_day + there_and_back * truck.cost_per_km
                self.nodes["direct_boxes"][hub] += tour.boxes

    def added_to(self, tours: Tours, level: Level, least_rate: float) -> Tours:
        slots, longest = tours.stops.shape
        tours.hubs["handed"] = tours.hubs["ready"] = self.nodes["soonest"][: len(tours.hubs)]
        tours.hubs["due"] = np.inf
        longest *= 1 if self.directs_are_stops else 2  # the ants try out routes that are up to twice as long
        return tours._replace(
            routes=np.zeros(slots, ROUTE_WITH_RULES),
            rules=self._rules(level),
            types=self._types(level, least_rate),
            nodes=self.nodes,
            gaps=np.zeros((slots + 1, longest + 1), GAP),
            pauses=self.pauses,
            speeds=self.speeds,
        )

    def _types(self, level: Level, least_rate: float) -> Table:
        used = self.trucks_used if level == "truck" else Counter()
        rows = [
            (
                each.boxes, _thousandths(each.kg), _thousandths(each.desi), ANY if each.count is None else each.count,
                used[number], each.max_trips, max(each.cost_per_km, least_rate), each.cost_per_day,
                each.max_km or np.inf, 60 * (each.max_hours or np.inf),
            )
            for number, each in enumerate(self.problem.settings.types(level))
        ]  # fmt: skip
        return np.array([*rows, (0, 0, 0, ANY, 0, 0, 0.0, 0.0, 0.0, 0.0)], VEHICLE_TYPE)

    def _rules(self, level: Level) -> Record:
        problem, settings, by_van = self.problem, self.problem.settings, level == "van"
        types, shops = settings.types(level), self.nodes[: problem.depot_index]
        in_service = [each for each in types if each.count != 0] or types
        counted = [each.count is not None for each in types]
        most_hours = settings.max_route_hours if by_van else settings.max_truck_hours
        break_minutes, break_after = (() if by_van else settings.break_minutes) or (0.0, np.inf)
        return record(
            RULES,
            has_traffic=settings.traffic is not None,
            has_hours=problem.has_hours,
            limits_duration=bool(most_hours) or any(each.max_hours for each in in_service),
            limits_weight=any(each.kg or each.desi for each in in_service),
            mixed=len(types) > 1,
            may_leave_out=by_van and (self.limits.may_leave or all(counted)),
            prices_vehicles=len(types) > 1 or types[0].cost_per_day > 0 or counted[0],
            departure=problem.first_departure,
            day_end=min(settings.day_end_minutes if by_van else problem.trucks_back_by, NEVER),
            turnaround=settings.reload_minutes if by_van else settings.handover_minutes,
            break_minutes=break_minutes,
            break_after=break_after,
            most_trips=max(each.max_trips for each in in_service),
            kg_per_box=max(1, shops["all_kg"].sum() // problem.total_boxes),
            desi_per_box=max(1, shops["all_desi"].sum() // problem.total_boxes),
            favoured_type=NOWHERE,
            upgrade_weight=1.0,
        )


def _thousandths(value: float | None, round_up: bool = False) -> int:
    if value is None:
        return ANY
    return math.ceil(1000 * value - 1e-6) if round_up else math.floor(1000 * value + 1e-6)
