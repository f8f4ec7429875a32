"""A plan together with all that is needed to show, check and reopen it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from lmd_core.clustering.report import ClusterReport
from lmd_core.errors import counted, listing
from lmd_core.evaluate import Evaluation, evaluate
from lmd_core.geography.water import Crossing, crossings, water_note
from lmd_core.model.fleet import Load, full_load
from lmd_core.model.network import Line, Place
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Plan, Route
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Point
from lmd_core.sheets.examples import made_up
from lmd_core.solvers.methods import method_label


@dataclass(frozen=True, eq=False)
class Result:
    """`roads` holds the (lat, lon) line of each leg, by the ids of its ends, where a road server gave one.

    `ferries` holds the ends of the legs that take one.
    """

    problem: Problem
    plan: Plan
    method: str
    seed: int = 0
    parameters: Parameters = field(default_factory=Parameters)
    iterations: int = 0
    seconds: float = 0.0
    stopped: bool = False
    edited: bool = False
    curve: tuple[Point, ...] = ()
    remarks: tuple[str, ...] = ()
    clusters: ClusterReport | None = None
    roads: Mapping[tuple[str, str], Line] = field(default_factory=dict)
    ferries: frozenset[tuple[str, str]] = frozenset()

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.problem, self.plan)

    def noted(self, **changes: Any) -> "Result":
        """With other fields than the problem and the plan changed, which needs no new evaluation."""
        other = replace(self, **changes)
        vars(other)["evaluation"] = self.evaluation
        return other

    @property
    def boxes_left_out(self) -> int:
        return sum(each.boxes for each in self.plan.left_out)

    @property
    def rank(self) -> tuple[int, float]:
        """Of two plans the better leaves out fewer boxes, and then costs less."""
        return self.boxes_left_out, self.evaluation.cost

    @property
    def label(self) -> str:
        return method_label(self.method) + (", adjusted" if self.edited else "")

    def legs(self, routes: Iterable[Route] | None = None) -> set[tuple[Place, Place]]:
        """Of these routes, or else of all."""
        problem = self.problem
        return {
            (problem.place(origin), problem.place(target))
            for route in ((*self.plan.truck_routes, *self.plan.van_routes) if routes is None else routes)
            for origin, target in pairwise([route.hub, *route.cdps, route.hub])
            if all(end is None or end in problem.index for end in (origin, target))
        }

    @cached_property
    def crossings(self) -> dict[tuple[str, str], Crossing]:
        """The legs whose estimated km take no account of open water, by their ends; the worst first."""
        found = crossings(self.legs()) if self.problem.distances.detour else ()
        return {(each.origin.id, each.target.id): each for each in found}

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a planner should know: the method's remarks, and what the plan itself shows."""
        notes = [*self.problem.distances.notes, *self.remarks]
        notes += filter(None, [water_note(list(self.crossings.values())), _ferry_note(self), *_day_notes(self)])
        if not self.problem.total_boxes:
            notes.append(f"There is nothing to ship: every CDP has 0 boxes in {self.problem.shipment}.")
        for level, routes in (("van", self.plan.van_routes), ("truck", self.plan.truck_routes)):
            calls: dict[str, list[int]] = {}
            for stop in (stop for route in routes for stop in route.stops):
                calls.setdefault(stop.cdp, []).append(stop.boxes)
            settings = self.problem.settings
            capacity = full_load(settings.types(level), Load(1))  # type: ignore[arg-type]
            by_weight = any(kind.kg or kind.desi for kind in settings.fleet)
            split = [
                _split_note(cdp, sum(boxes), min(capacity, max(boxes)) if by_weight else capacity)
                for cdp, boxes in calls.items()
                if sum(boxes) > capacity or (by_weight and len(boxes) > 1 and max(boxes))
            ]
            if split:
                notes.append(
                    f"More {'' if by_weight else 'boxes '}than a {level} holds "
                    f"({capacity:,}{' boxes' * by_weight}): {listing(split)}."
                )
        return tuple(notes)


def _ferry_note(result: Result) -> str:
    legs = "; ".join(f"{origin} → {target}" for origin, target in sorted(result.ferries))
    return legs and f"These legs take a ferry, and their times allow for no timetable: {legs}."


def _day_notes(result: Result) -> list[str]:
    problem, notes = result.problem, []
    if problem.caveat:
        notes.append(made_up({cdp.id: cdp.hours for cdp in problem.cdps}, problem.settings))
    for unit in ("kg", "desi"):
        if any(getattr(kind, unit) for kind in problem.settings.fleet) and not getattr(problem, unit):
            notes.append(
                f"The fleet limits {unit}, but the sheet has no column {unit}, so that limit holds nothing back."
            )
    used = Counter(vehicle.kind for vehicle in result.evaluation.vehicles)
    spare = {kind.vehicle: (kind.count or 0) - used[kind] for kind in problem.settings.fleet}
    if idle := [f"{count:,} × {name}" for name, count in spare.items() if count > 0]:
        notes.append(f"Idle: {listing(idle, 20)}.")
    return list(filter(None, notes))


def _split_note(cdp: str, boxes: int, capacity: int) -> str:
    trips, rest = divmod(boxes, capacity)
    return f"{cdp} gets {counted(trips, 'full direct trip')}" + (
        f" and {counted(rest, 'box')} on a route" if rest else ""
    )
