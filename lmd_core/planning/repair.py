"""Fits a plan to a corrected sheet with few changes."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from lmd_core.evaluate import evaluate, van_days
from lmd_core.feasibility.limits import hub_limit, settle
from lmd_core.model.crew import as_tour
from lmd_core.model.plan import Layout, Plan, Route, hub_loads, to_layout, to_plan
from lmd_core.model.problem import Problem
from lmd_core.planning.batch import Job, Runner
from lmd_core.planning.edit import cheapest_place, overload, places_by_km, supplied_plan, with_hub_changed
from lmd_core.result import Result
from lmd_core.rules.faults import count_faults, vehicle_faults
from lmd_core.solvers.locks import carried_over

REPLAN_ITERATIONS = 4000


def repair(result: Result, problem: Problem, locked: Collection[Route] = (), runner: Runner | None = None) -> Result:
    """Move only the stops that no longer fit. Where that is not enough, the optimiser starts from the mended plan."""
    if not problem.total_boxes:
        return Result(problem, Plan(), result.method, result.seed, result.parameters, edited=True)
    layout, notes, limit = _surviving(result, problem), settle(problem).notes, hub_limit(problem)
    if problem.settings.max_hubs == "auto" and limit is not None and limit < len(layout.hubs):
        problem = replace(problem, auto_hub_limit=len(layout.hubs))
        notes = (f"The automatic limit rose from {limit} to {len(layout.hubs)} L-CDPs, so that none has to close.",)
    plan = _Mender(problem, layout, {cdp for route in locked for cdp in route.cdps}).mended()
    mended = replace(result, problem=problem, plan=plan, edited=True, remarks=notes, curve=(), clusters=None)
    was_left = {each.cdp for each in result.plan.left_out}
    if mended.evaluation.valid and all(each.cdp in was_left for each in plan.left_out):
        return mended
    job = Job("Repairing", problem, "optimiser", result.seed, REPLAN_ITERATIONS, start=plan)
    replanned = (runner or Runner()).run(job._replace(locked=carried_over(locked, plan)))
    remark = "Moving a few stops was not enough, so the optimiser planned afresh from the old plan."
    return replace(replanned, edited=True, remarks=(*replanned.remarks, remark))


def _surviving(result: Result, problem: Problem) -> Layout:
    """The old routes. Where an L-CDP is gone, or may no longer be one, its nearest stop takes its place."""
    old = result.problem
    layout = to_layout(old, result.plan)
    for hub in list(layout.hubs):
        cdp = old.cdps[hub].id
        if not _may_be_hub(problem, cdp):
            stops = [stop for home, stops in layout.vans if home == hub for stop in stops]
            heirs = [stop for stop in stops if _may_be_hub(problem, old.cdps[stop].id)]
            if heirs:
                layout = with_hub_changed(old, layout, hub, min(heirs, key=lambda stop: old.distances.km[hub, stop]))
    plan = to_plan(old, layout)  # with its types by name, as the fleet may have changed too
    layout = to_layout(problem, replace(plan, hubs=tuple(hub for hub in plan.hubs if _may_be_hub(problem, hub))))
    for row, shop in enumerate(problem.cdps):
        if shop.role == "must" and row not in layout.hubs:
            layout = with_hub_changed(problem, layout, None, row)
    return layout


def _may_be_hub(problem: Problem, cdp: str) -> bool:
    row = problem.index.get(cdp)
    if row is not None and not problem.windows[row] and problem.cdps[row].role != "must":
        return False
    return row is not None and problem.cdps[row].role != "never" and problem.boxes[row] <= problem.hub_capacities[row]


class _Offer(NamedTuple):
    km: float
    hub: int
    stops: list[int]
    position: int


class _Mender:
    def __init__(self, problem: Problem, layout: Layout, locked: set[str]) -> None:
        self.problem, self.layout = problem, layout
        self.locked = {problem.index[cdp] for cdp in locked if cdp in problem.index}
        self.ready = evaluate(problem, supplied_plan(problem, layout)).ready if problem.has_day else {}
        placed = {*layout.hubs, *(stop for _, stops in layout.vans for stop in stops)}
        self.loose = [row for row, boxes in enumerate(problem.boxes) if boxes and row not in placed]

    def mended(self) -> Plan:
        problem, layout = self.problem, self.layout
        for hub in layout.hubs:
            vans = [stops for home, stops in layout.vans if home == hub and not as_tour(stops).full]
            while (over := hub_loads(problem, layout)[hub] - int(problem.hub_capacities[hub])) > 0 and any(vans):
                self._eject(hub, vans, over, hub_is_full=True)
            for stops in vans:
                while stops and not self._drivable(hub, stops):
                    self._eject(hub, [stops], overload(problem, stops))
        self.loose.sort(key=problem.boxes.__getitem__)
        while self.loose:
            row = self.loose.pop()
            if not (self._place(row) or self._open(row) or problem.settings.allow_left_out):
                break  # the evaluator will find it unserved
        return supplied_plan(problem, layout)

    def _eject(self, hub: int, vans: list[list[int]], over: int, hub_is_full: bool = False) -> None:
        """Loosen one stop: an unlocked one, that clears the overload by itself, and is cheap to serve elsewhere."""

        def regret(option: tuple[list[int], int]) -> tuple[bool, int, float]:
            stops, row = option
            saved = cheapest_place(self.problem, hub, [stop for stop in stops if stop != row], row)[0]
            # An overloaded van is relieved by any other; an overloaded L-CDP only by another's.
            offers = (o for o in self._offers(row) if o.stops not in vans and not (hub_is_full and o.hub == hub))
            added = min((offer.km for offer in offers), default=math.inf)
            return row in self.locked, max(0, over - self.problem.boxes[row]), added - saved

        stops, row = min(((stops, row) for stops in vans for row in stops), key=regret)
        stops.remove(row)
        self.loose.append(row)

    def _offers(self, row: int) -> Iterator[_Offer]:
        """From each unlocked van with room for `row`, new vans included."""
        problem, settings, loads = self.problem, self.problem.settings, hub_loads(self.problem, self.layout)
        own = next((hub for hub, stops in self.layout.vans if row in stops), None)
        new_van_km = min(kind.cost_per_day / (kind.cost_per_km or 1) for kind in settings.types("van"))
        for hub, stops in [*self.layout.vans, *((hub, []) for hub in self.layout.hubs)]:
            hub_room = hub == own or loads[hub] + problem.boxes[row] <= problem.hub_capacities[hub]
            if hub_room and not overload(problem, stops, row) and self.locked.isdisjoint(stops):
                km, position = cheapest_place(problem, hub, stops, row)
                yield _Offer(km + (0 if stops else new_van_km), hub, stops, position)

    def _place(self, row: int) -> bool:
        for _, hub, stops, cheapest in sorted(self._offers(row)):
            is_new = not any(stops is other for _, other in self.layout.vans)
            self.layout.vans.extend([(hub, stops)] * is_new)
            for position in places_by_km(self.problem, hub, stops, row) if self.problem.has_day else [cheapest]:
                stops.insert(position, row)
                if self._drivable(hub, stops):
                    return True
                stops.remove(row)
            if is_new:
                self.layout.vans.pop()
        return False

    def _open(self, row: int) -> bool:
        limit = hub_limit(self.problem)
        allowed = _may_be_hub(self.problem, self.problem.cdps[row].id) and (
            limit is None or len(self.layout.hubs) < limit
        )
        if allowed:
            self.layout.hubs.append(row)
        return allowed

    def _drivable(self, hub: int, stops: list[int]) -> bool:
        """Whether the van that has these stops keeps its limits. A new one must be free."""
        problem, cdps, tour = self.problem, self.problem.cdps, as_tour(stops)
        if not problem.settings.has_fleet("van"):
            vans = [(hub, stops)]
        elif tour.vehicle is None:
            vans = self.layout.vans
        else:
            vans = [van for van in self.layout.vans if as_tour(van[1]).vehicle == tour.vehicle]
        ready = self.ready.get(cdps[hub].id, problem.settings.departure_minutes)
        days = van_days(problem, to_plan(problem, Layout([], vans, [])).van_routes, defaultdict(lambda: ready))[0]
        own = [van for van in days if {cdps[row].id for row in stops} & set(van.cdps)]
        too_many = tour.vehicle is None and any(count_faults(days))
        return not too_many and not any(any(vehicle_faults(problem, van)) for van in own)
