"""Moves the stops that no longer fit. It looks only at the vans that break a limit, and at those near them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lmd_core.evaluate import evaluate
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.like import served
from lmd_core.model.plan import Layout, Plan, to_plan, types_for
from lmd_core.model.problem import Problem
from lmd_core.model.tours import Tour, as_tour, without
from lmd_core.planning.edit import cheapest_place, places_by_fit, supplied_plan
from lmd_core.planning.loads import RouteLoads
from lmd_core.rules import check_vehicle
from lmd_core.rules.van_days import van_days
from lmd_core.rules.vehicles import check_counts

# A stop is offered to the vans of so many L-CDPs: the nearest that have room for it.
NEAR_HUBS = 8
# Another L-CDP also changes the sheets of two L-CDPs and their trucks, so it must save this much.
OTHER_HUB_KM = 50
# A route of up to so many stops is driven without each of them, to find the one at fault.
MOST_STOPS_TRIED = 30


def may_be_hub(problem: Problem, cdp: str) -> bool:
    row = problem.index.get(cdp)
    if row is not None and not problem.windows[row] and problem.cdps[row].role != "must":
        return False
    return row is not None and problem.cdps[row].role != "never" and problem.boxes[row] <= problem.hub_capacities[row]


class _Insertion(NamedTuple):
    km: float
    hub: int
    stops: list[int]
    positions: list[int]  # those with room, the shortest first


class LocalRepair:
    def __init__(self, problem: Problem, layout: Layout, locked: set[str]) -> None:
        self.problem, self.layout = problem, layout
        self.locked = {problem.index[cdp] for cdp in locked if cdp in problem.index}
        figures = evaluate(problem, supplied_plan(problem, layout))
        self.ready = figures.ready if problem.has_day else {}
        self.at_fault = {problem.index.get(cdp) for fault in figures.violations for cdp in fault.cdps}
        self.loads = RouteLoads(problem, "van", layout)
        # By CDP, in boxes and in returns: what it takes of an L-CDP's room, and what room it would have as one.
        self.takes = np.column_stack([problem.boxes, problem.return_counts])
        self.room = problem.hub_capacities[:, None] - self.takes * [1, 0]
        self.vans_of: dict[int, list[list[int]]] = defaultdict(list)
        for hub, stops in layout.vans:
            self.vans_of[hub].append(stops)
            if not as_tour(stops).direct:
                self.room[hub] -= self.takes[stops].sum(axis=0)
        placed = {*layout.hubs, *(stop for _, stops in layout.vans for stop in stops)}
        self.unassigned = [row for row, boxes in enumerate(problem.to_move) if boxes and row not in placed]

    def repaired(self, olds: Sequence[Plan] = ()) -> Plan:
        """Vehicles keep the names that they have in the `olds`."""
        problem, layout = self.problem, self.layout
        before = served(olds[0]) if olds and self.unassigned else {}
        homes = {row: by.hub for row in self.unassigned if (by := before.get(problem.cdps[row].id))}
        for hub in layout.hubs:
            vans = [stops for stops in self.vans_of[hub] if not as_tour(stops).direct]
            while self.room[hub].min() < 0 and any(vans):
                self._eject(hub, vans, hub_is_full=True)
            for stops in (stops for stops in vans if not self.at_fault.isdisjoint([hub, *stops])):
                while stops and self._faults(hub, stops) and not self._reorder(hub, stops):
                    self._eject(hub, [stops])
        self.unassigned.sort(key=lambda row: (-(problem.cdps[row].priority or math.inf), problem.to_move[row]))
        while self.unassigned:
            row = self.unassigned.pop()
            is_placed = self._place(row, problem.index.get(homes.get(row, ""))) or self._open(row)
            if not (is_placed or problem.settings.allow_left_out):
                break  # the evaluator will find it unserved
        return supplied_plan(problem, layout, olds)

    def _reorder(self, hub: int, stops: list[int]) -> bool:
        """A van that is too full only between two stops may keep them all: the other way round, or with one moved."""
        if not (self.problem.returns and self.loads.overload(stops)):
            return False
        before, orders = stops[:], [stops[::-1]]
        for row in before if len(before) <= MOST_STOPS_TRIED else ():
            rest = without(stops, {row})
            place = places_by_fit(self.loads, hub, rest, row)[0][2]
            orders.append([*rest[:place], row, *rest[place:]])
        km = self.problem.distances.km
        for order in sorted(orders, key=lambda order: km[[hub, *order], [*order, hub]].sum()):
            stops[:] = order
            if not (self.loads.overload(stops) or self._faults(hub, stops)):
                return True
        stops[:] = before
        return False

    def _eject(self, hub: int, vans: list[list[int]], hub_is_full: bool = False) -> None:
        """Unassign one stop: an unlocked one, that clears the most by itself, and is cheap to serve elsewhere."""

        def urgency(option: tuple[list[int], int]) -> tuple[bool, int, int]:
            stops, row = option
            if hub_is_full:
                return row in self.locked, 0, np.maximum(-self.room[hub] - self.takes[row], 0).sum()
            is_tried = self.problem.has_day and len(stops) <= MOST_STOPS_TRIED
            del stops[place := stops.index(row)]
            faults, over = self._faults(hub, stops) if is_tried else 0, self.loads.overload(stops)
            stops.insert(place, row)
            return row in self.locked, faults, over

        def regret(option: tuple[list[int], int]) -> float:
            stops, row = option
            saved = cheapest_place(self.problem, hub, [stop for stop in stops if stop != row], row)[0]
            # An overloaded van is relieved by any other; an overloaded L-CDP only by another's.
            insertions = (
                o for o in self._insertions(row, hub) if o.stops not in vans and not (hub_is_full and o.hub == hub)
            )
            return min((insertion.km for insertion in insertions), default=math.inf) - saved

        options = [(stops, row) for stops in vans for row in stops]
        first = min(urgencies := list(map(urgency, options)))
        stops, row = min((option for option, own in zip(options, urgencies, strict=True) if own == first), key=regret)
        stops.remove(row)
        self.room[hub] += self.takes[row]
        self.unassigned.append(row)

    def _insertions(self, row: int, own: int | None = None) -> Iterator[_Insertion]:
        """From each unlocked van nearby with room for `row`, new vans included. `own` is the L-CDP that has it now."""
        problem, hubs = self.problem, np.array(self.layout.hubs, int)
        new_van_km = min(each.cost_per_day / (each.cost_per_km or 1) for each in problem.settings.types("van"))
        hubs = hubs[(self.room[hubs] >= self.takes[row]).all(axis=1) | (hubs == own)]
        for hub in hubs[np.argsort(problem.distances.km[hubs, row], kind="stable")[:NEAR_HUBS]].tolist():
            for stops in (*self.vans_of[hub], []):
                if self.locked.isdisjoint(stops) and not min(self.loads.overloads(stops, row)):
                    places = [each[1:] for each in places_by_fit(self.loads, hub, stops, row) if not each[0]]
                    yield _Insertion(places[0][0] + (0 if stops else new_van_km), hub, stops, [at for _, at in places])

    def _place(self, row: int, home: int | None) -> bool:
        """`home` is the L-CDP of a stop whose van is off."""
        ways = sorted(self._insertions(row), key=lambda way: (way.km + OTHER_HUB_KM * (way.hub != home), way))
        for _, hub, stops, positions in (each for way in ways for each in (way, *self._on_each_type(way, row))):
            if is_new := not any(stops is other for other in self.vans_of[hub]):
                self.layout.vans.append((hub, stops))
                self.vans_of[hub].append(stops)
            for position in positions if self.problem.has_day else positions[:1]:
                stops.insert(position, row)
                if not self._faults(hub, stops, was_idle=len(stops) == 1):
                    self.room[hub] -= self.takes[row]
                    return True
                stops.remove(row)
            if is_new:
                self.layout.vans.pop()
                self.vans_of[hub].pop()
        return False

    def _on_each_type(self, way: _Insertion, row: int) -> Iterator[_Insertion]:
        """A new van is at first the cheapest that is free, whose shift or limits may not suit."""
        types = self.problem.settings.types("van")
        if len(types) > 1 and not isinstance(way.stops, Tour) and not way.stops:
            able = (each for each in types_for(self.problem, way.hub, [row]) if each.count != 0)
            for each in sorted(able, key=lambda each: each.cost_per_day + way.km * each.cost_per_km):
                yield way._replace(stops=Tour([], types.index(each)))

    def _open(self, row: int) -> bool:
        problem, limit = self.problem, hub_limit(self.problem)
        allowed = may_be_hub(problem, problem.cdps[row].id) and (limit is None or len(self.layout.hubs) < limit)
        if allowed:
            self.layout.hubs.append(row)
        return allowed

    def _faults(self, hub: int, stops: list[int], was_idle: bool = False) -> int:
        """How many limits the van that has these stops breaks. A new one must be free."""
        problem, cdps, tour = self.problem, self.problem.cdps, as_tour(stops)
        is_new = tour.vehicle is None or was_idle
        if not problem.settings.has_fleet("van"):
            vans = [(hub, stops)]
        elif is_new:
            vans = self.layout.vans
        else:
            vans = [(hub, trip) for trip in self.vans_of[hub] if as_tour(trip).vehicle == tour.vehicle]
        ready = self.ready.get(cdps[hub].id, problem.first_departure)
        days = van_days(problem, to_plan(problem, Layout([], vans, [])).van_routes, defaultdict(lambda: ready))[0]
        own = [van for van in days if {cdps[row].id for row in stops} & set(van.cdps)]
        too_many = is_new and any(check_counts(days))
        return too_many + sum(len([*check_vehicle(problem, van)]) for van in own)
