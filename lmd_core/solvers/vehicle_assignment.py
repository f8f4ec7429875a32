"""Extends the paper's methods to a fleet: they plan for its largest types, and then their routes get real vehicles."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from lmd_core.evaluate import evaluate
from lmd_core.feasibility.in_time import day_limit
from lmd_core.messages import _
from lmd_core.model.fleet import Level, Load
from lmd_core.model.plan import Layout, ordinary_load, to_plan
from lmd_core.model.problem import Problem
from lmd_core.model.tours import Tour, largest
from lmd_core.solvers.optimiser.repair import repaired
from lmd_core.solvers.task import Outcome, Task, needs_rules
from lmd_core.solvers.trial_days import valid_day

STOPS_MOVED = _("Some stops or trucks were moved afterwards, to fit the day's limits.")
HUBS_MOVED = _("Stops and L-CDPs were changed afterwards, to fit the day's limits.")


def run_with_fleet(run: Callable[[Task], Outcome], task: Task) -> Outcome:
    problem = task.problem
    if not needs_rules(problem, task.limits):
        return run(task)
    simple = _with_largest_types(problem, task.limits.max_hubs)
    outcome = run(task._replace(problem=simple, limits=replace(task.limits, may_leave=False)))
    layout = _with_vans(problem, simple, outcome.layout) if problem.settings.has_fleet("van") else outcome.layout
    if evaluate(problem, to_plan(problem, layout)).valid:
        return outcome._replace(layout=layout)
    task.monitor.phase(_("Fitting the routes to the day"))
    layout, hubs_moved = repaired(task, layout)
    return outcome._replace(layout=layout, notes=(*outcome.notes, HUBS_MOVED if hubs_moved else STOPS_MOVED))


def _with_largest_types(problem: Problem, most_hubs: int | None) -> Problem:
    settings = problem.settings
    van, truck = (largest(settings.types(level), Load(1)) for level in ("van", "truck"))

    def tighter(limit: float | None, level: Level, name: str) -> float | None:
        least = min(limit or math.inf, day_limit(problem, level, name))
        return least if 0 < least < math.inf else None

    simple = replace(
        settings, fleet=(), allow_left_out=False, max_hubs=most_hubs, van_capacity=van.boxes,
        truck_capacity=truck.boxes,
        van_km_cost=van.cost_per_km, van_cost=van.cost_per_day / van.max_trips, truck_km_cost=truck.cost_per_km,
        truck_cost=truck.cost_per_day, max_route_km=tighter(settings.max_route_km, "van", "max_km"),
        max_route_hours=tighter(settings.max_route_hours, "van", "max_hours"),
        max_truck_hours=tighter(settings.max_truck_hours, "truck", "max_hours"),
    )  # fmt: skip
    return replace(problem, settings=simple)


def _with_vans(problem: Problem, simple: Problem, layout: Layout) -> Layout:
    """The fullest route first: as a further trip of a van that has the time, or else on the cheapest free van.

    A route that no van can take is dropped, and its stops are placed when the plan is repaired.
    """
    types, ready = problem.settings.types("van"), evaluate(simple, to_plan(simple, layout)).ready
    days: list[tuple[int, int, list[list[int]]]] = []

    def loads(stops: list[int]) -> dict[int, Load]:
        return {row: ordinary_load(problem.types_at("van", row), problem.loads[row]) for row in stops}

    def cost(hub: int, number: int, trips: list[list[int]]) -> float:
        van = valid_day(problem, types[number], hub, [*map(loads, trips)], ready[problem.cdps[hub].id])
        return van.cost if van else math.inf

    for hub, stops in sorted(layout.vans, key=lambda van: -sum(load.boxes for load in loads(van[1]).values())):
        turns = (
            (trips, place)
            for home, number, trips in days
            if home == hub and len(trips) < types[number].max_trips
            for place in range(len(trips), -1, -1)
            if cost(hub, number, [*trips[:place], stops, *trips[place:]]) < math.inf
        )
        if turn := next(turns, None):
            turn[0].insert(turn[1], stops)
            continue
        used = Counter(number for _hub, number, _trips in days)
        free = [number for number, each in enumerate(types) if each.has_more_than(used[number])]
        least, number = min(((cost(hub, number, [stops]), number) for number in free), default=(math.inf, 0))
        days += [(hub, number, [stops])] if least < math.inf else []
    vans = [(hub, Tour(stops, number, van)) for van, (hub, number, trips) in enumerate(days) for stops in trips]
    return layout._replace(vans=list(vans))
