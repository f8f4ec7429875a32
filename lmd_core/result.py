"""A plan together with all that is needed to show, check and reopen it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lmd_core.clustering.report import ClusterReport
from lmd_core.errors import counted, listing
from lmd_core.evaluate import Evaluation, evaluate
from lmd_core.model.network import Line
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Plan
from lmd_core.model.problem import Problem
from lmd_core.model.progress import Point
from lmd_core.solvers.methods import method_label


@dataclass(frozen=True, eq=False)
class Result:
    """`roads` holds the (lat, lon) line of each leg, by the ids of its ends, where a road server gave one."""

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

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.problem, self.plan)

    def noted(self, **changes: Any) -> "Result":
        """With other fields than the problem and the plan changed, which needs no new evaluation."""
        other = replace(self, **changes)
        vars(other)["evaluation"] = self.evaluation
        return other

    @property
    def label(self) -> str:
        return method_label(self.method) + (", adjusted" if self.edited else "")

    @property
    def notes(self) -> tuple[str, ...]:
        """What a planner should know: the method's remarks, and what the plan itself shows."""
        notes = [*self.problem.distances.notes, *self.remarks]
        if not self.problem.total_boxes:
            notes.append(f"There is nothing to ship: every CDP has 0 boxes in {self.problem.shipment}.")
        settings = self.problem.settings
        for vehicle, routes, capacity in (
            ("van", self.plan.van_routes, settings.van_capacity),
            ("truck", self.plan.truck_routes, settings.truck_capacity),
        ):
            boxes: Counter[str] = Counter()
            for stop in (stop for route in routes for stop in route.stops):
                boxes[stop.cdp] += stop.boxes
            split = [_split_note(cdp, total, capacity) for cdp, total in boxes.items() if total > capacity]
            if split:
                notes.append(f"More boxes than a {vehicle} holds ({capacity:,}): {listing(split)}.")
        return tuple(notes)


def _split_note(cdp: str, boxes: int, capacity: int) -> str:
    trips, rest = divmod(boxes, capacity)
    return f"{cdp} gets {counted(trips, 'full direct trip')}" + (
        f" and {counted(rest, 'box')} on a route" if rest else ""
    )
