"""A plan together with all that is needed to show, check and reopen it."""

import math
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
from lmd_core.model.bound import Bound
from lmd_core.model.fleet import Load, full_load
from lmd_core.model.network import Line, Place
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Plan, Route
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Point
from lmd_core.sheets.examples import made_up
from lmd_core.solvers.methods import DEFAULT_METHOD, method_label

# A plan this close to its bound is optimal: the rest is rounding.
PROVEN = 1e-6
# A search was still improving if the last quarter of its time gained more than this share.
LATE_GAIN = 0.002


@dataclass(frozen=True, eq=False)
class Result:
    """`roads` holds the (lat, lon) line of each leg, by the ids of its ends, where a road server gave one.

    `ferries` holds the ends of the legs that take one. `proof` is a lower bound, with the problem that it is for.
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
    proof: tuple[Problem, Bound] | None = None

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.problem, self.plan)

    def noted(self, **changes: Any) -> "Result":
        """With other fields than the problem and the plan changed, which needs no new evaluation."""
        other = replace(self, **changes)
        vars(other)["evaluation"] = self.evaluation
        return other

    @property
    def bound(self) -> Bound | None:
        """It outlasts any edit of the plan, and no change of the problem."""
        return self.proof[1] if self.proof and self.proof[0] is self.problem else None

    def with_bound(self, bound: Bound) -> "Result":
        """A stronger bound that is known already stays."""
        return self if self.bound and self.bound.cost > bound.cost else self.noted(proof=(self.problem, bound))

    @property
    def most_above_best(self) -> float | None:
        """In percent, rounded up. None where the bound says nothing about this plan."""
        bound, cost = self.bound, self.evaluation.cost
        if bound is None or not self.evaluation.valid or cost < bound.cost * (1 - PROVEN):
            return None
        if cost <= bound.cost * (1 + PROVEN):
            return 0.0
        return math.ceil(1000 * (cost / bound.cost - 1)) / 10 if bound.cost > 0 else None

    @property
    def verdict(self) -> tuple[str, ...]:
        """What the bound proves, in sentences."""
        if not (bound := self.bound):
            return ()
        least, gap = f"{math.floor(10 * bound.cost) / 10:,.1f}", self.most_above_best
        if gap is None:
            finding = f"No plan that keeps every limit can cost less than {least}."
        elif gap:
            finding = f"No plan can cost less than {least}, so this one is at most {gap:,.1f}% above the best possible."
        else:
            finding = f"This plan is proven optimal: no plan can cost less than {self.evaluation.cost:,.1f}."
        qualified = bound.ignored and (gap != 0 or self.plan.left_out)
        return (finding, f"The bound ignores {listing(bound.ignored, 20)}.") if qualified else (finding,)

    @property
    def still_improving(self) -> bool:
        """Whether the optimiser's time ran out while it was gaining."""
        if self.method != DEFAULT_METHOD or self.edited or not self.curve or not (last := self.curve[-1]).best:
            return False
        earlier = [point.best for point in self.curve if point.iteration <= 0.75 * last.iteration]
        return bool(earlier) and (earlier[-1] or math.inf) > last.best * (1 + LATE_GAIN)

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
