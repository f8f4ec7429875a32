"""Branch, cut and price, always at the node with the lowest bound. That bound holds for every plan."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from lmd_core.solvers.bound.branching import Brancher
from lmd_core.solvers.bound.cuts import Separator
from lmd_core.solvers.bound.formulation import Formulation
from lmd_core.solvers.bound.master import Master, Snapshot, Solution
from lmd_core.solvers.bound.pricing import Pricer, Prices
from lmd_core.solvers.bound.smoothing import Smoother
from lmd_core.solvers.bound.terms import Column, Row

PROVEN = 1e-7
USUAL_GAP = 0.03
ROUNDS_BETWEEN_CUTS = 2
# As shares of the gap that is left.
PRICED_ENOUGH_TO_CUT = 5
PRICED_ENOUGH = 0.02
CUTS_GAIN = 0.02
LEAD = 0.02


@dataclass(order=True)
class Node:
    """`added` is the row that it has and its `start` lacks. `before_cuts` has the LP's value at each round of cuts."""

    bound: float
    start: Snapshot = field(compare=False)
    added: list[Row] = field(compare=False, default_factory=list)
    before_cuts: list[float] = field(compare=False, default_factory=list)


class Tree:
    """Its costs leave out the relaxation's fixed cost."""

    def __init__(
        self, model: Formulation, known: list[Column], ceiling: float, scale: float, check: Callable[[], None]
    ) -> None:
        """`ceiling` is the cost of a valid plan or infinite, and `scale` is well above what a good plan costs."""
        self._size, self._proof, self._scale, self._check = model.terms.size, ceiling * (1 - PROVEN), scale, check
        self._pricer = Pricer(model, PROVEN * scale / 1000, check)
        self._separator = Separator(model)
        self._brancher = Brancher(model, self._separator)
        self._node = Node(0.0, Snapshot(model.rows(), model.columns(scale) + known))
        self._waiting: list[Node] = []

    @property
    def bound(self) -> float:
        return min(self._node.bound, self._next_bound)

    @property
    def _next_bound(self) -> float:
        return self._waiting[0].bound if self._waiting else math.inf

    def grow(self) -> None:
        """Until the known plan is proven optimal, the lowest node cannot be split, or `check` raises."""
        while self._node.bound < self._proof and (successors := self._work_on(self._node)):
            for node in successors:
                heapq.heappush(self._waiting, node)
            self._node = heapq.heappop(self._waiting)

    def _work_on(self, node: Node) -> list[Node]:
        """Gives its two halves, or the node itself once another is lower."""
        master = Master(node.start, self._size, self._scale / 2000, self._check)
        master.add_rows(node.added)
        smoother = Smoother(self._pricer, node.bound, None if node.start.basis else Prices(np.zeros(self._size), 0.0))
        rounds = 0
        while solution := master.solve():
            gap, rounds = self._gap(solution), rounds + 1
            settled = solution.value - PRICED_ENOUGH * gap
            ahead = min(self._proof, self._next_bound + LEAD * gap)
            columns = smoother.columns(Prices(*master.prices(solution.duals)), min(settled, ahead))
            node.bound = smoother.bound
            if node.bound >= ahead:
                return [Node(node.bound, master.snapshot(), [], node.before_cuts)]
            master.drop_idle_columns()
            near = rounds >= ROUNDS_BETWEEN_CUTS and smoother.guess > solution.value - PRICED_ENOUGH_TO_CUT * gap
            if (near or not columns) and self._cuts_pay(node, solution) and self._cut(node, master, solution):
                rounds = 0
            elif (node.bound >= settled or not columns) and (sides := self._brancher.split(master, solution)):
                return [Node(node.bound, master.snapshot(), [side]) for side in sides]
            elif columns:
                master.add_columns(columns)
            elif not self._cut(node, master, solution):
                break
        return []

    def _gap(self, solution: Solution) -> float:
        return max(min(abs(self._proof - solution.value), USUAL_GAP * solution.value), PROVEN * self._scale / 10)

    def _cuts_pay(self, node: Node, solution: Solution) -> bool:
        values = node.before_cuts
        return len(values) < 2 or abs(solution.value - values[-2]) > CUTS_GAIN * self._gap(solution)

    def _cut(self, node: Node, master: Master, solution: Solution) -> bool:
        if rows := self._separator.cuts(solution.amounts):
            node.before_cuts.append(solution.value)
            master.drop_idle_rows()
            master.add_rows(rows)
        return bool(rows)
