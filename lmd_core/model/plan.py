"""A plan: which CDPs are L-CDPs, and who drives where with how many boxes. It holds no km."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lmd_core.model.problem import Problem


@dataclass(frozen=True)
class Stop:
    cdp: str
    boxes: int


@dataclass(frozen=True)
class Route:
    """A round trip from the L-CDP `hub`, or from the depot where `hub` is None."""

    hub: str | None
    stops: tuple[Stop, ...]

    @property
    def boxes(self) -> int:
        return sum(stop.boxes for stop in self.stops)

    @property
    def cdps(self) -> tuple[str, ...]:
        return tuple(stop.cdp for stop in self.stops)


@dataclass(frozen=True)
class Plan:
    hubs: tuple[str, ...] = ()
    van_routes: tuple[Route, ...] = ()
    truck_routes: tuple[Route, ...] = ()


class Layout(NamedTuple):
    """A plan as solvers and edits see it: row numbers, each stop once, and no full direct trips."""

    hubs: list[int]
    vans: list[tuple[int, list[int]]]
    trucks: list[list[int]]


def full_trips(boxes: int, capacity: int) -> int:
    """The direct trips a stop needs, which leave 1 to `capacity` boxes for its ordinary route."""
    return max(boxes - 1, 0) // capacity


def ordinary_boxes(boxes: int, capacity: int) -> int:
    return boxes - full_trips(boxes, capacity) * capacity


def hub_loads(problem: Problem, layout: Layout) -> dict[int, int]:
    """The boxes that each L-CDP handles, its own included."""
    loads = Counter({hub: problem.boxes[hub] for hub in layout.hubs})
    for hub, stops in layout.vans:
        loads[hub] += sum(problem.boxes[stop] for stop in stops)
    return loads


def to_plan(problem: Problem, layout: Layout) -> Plan:
    """Fill in ids, boxes and full direct trips. L-CDPs are ordered as the trucks reach them."""
    loads = hub_loads(problem, layout)
    needed = [hub for hub in layout.hubs if loads[hub] or problem.cdps[hub].role == "must"]
    supplied = [hub for truck in layout.trucks for hub in truck if loads[hub]]
    rank = {hub: place for place, hub in enumerate(dict.fromkeys([*supplied, *needed]))}
    vans: list[Route] = []
    for hub, stops in sorted(layout.vans, key=lambda van: rank.get(van[0], 0)):
        needs = [(problem.cdps[stop].id, problem.boxes[stop]) for stop in stops]
        vans += _routes(problem.cdps[hub].id, needs, problem.settings.van_capacity)
    trucks: list[Route] = []
    for hubs in layout.trucks:
        trucks += _routes(None, [(problem.cdps[hub].id, loads[hub]) for hub in hubs], problem.settings.truck_capacity)
    return Plan(tuple(problem.cdps[hub].id for hub in rank), tuple(vans), tuple(trucks))


def _routes(hub: str | None, needs: Iterable[tuple[str, int]], capacity: int) -> list[Route]:
    """One ordinary route, then the full direct trips of its stops."""
    stops, direct = [], []
    for cdp, boxes in needs:
        direct += [Route(hub, (Stop(cdp, capacity),))] * full_trips(boxes, capacity)
        if boxes:
            stops.append(Stop(cdp, ordinary_boxes(boxes, capacity)))
    return [Route(hub, tuple(stops)), *direct] if stops else []


def to_layout(problem: Problem, plan: Plan) -> Layout:
    """The part of a plan that applies to `problem`: unknown CDPs, repeat visits and empty stops drop out."""
    index = problem.index
    hubs = list(dict.fromkeys(index[hub] for hub in plan.hubs if hub in index))
    served = {row for row, boxes in enumerate(problem.boxes) if boxes} - set(hubs)
    vans = [route for route in plan.van_routes if route.hub in plan.hubs and route.hub in index]
    return Layout(
        hubs,
        [(index[str(route.hub)], rows) for route, rows in _ordinary(problem, vans, served)],
        [rows for _, rows in _ordinary(problem, plan.truck_routes, set(hubs))],
    )


def _ordinary(problem: Problem, routes: Sequence[Route], wanted: set[int]) -> list[tuple[Route, list[int]]]:
    """Each wanted stop on one route: a shared one before a direct trip."""
    left, kept = set(wanted), {}
    for number in sorted(range(len(routes)), key=lambda n: (len(routes[n].stops) == 1, n)):
        rows = [row for cdp in dict.fromkeys(routes[number].cdps) if (row := problem.index.get(cdp, -1)) in left]
        left.difference_update(rows)
        if rows:
            kept[number] = rows
    return [(routes[number], kept[number]) for number in sorted(kept)]
