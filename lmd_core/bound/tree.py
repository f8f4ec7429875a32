"""Branch, cut and price, always at the node with the lowest bound. That bound holds for every plan."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from lmd_core.bound.branching import Brancher
from lmd_core.bound.cuts import Separator
from lmd_core.bound.formulation import Formulation
from lmd_core.bound.master import Master, Snapshot, Solution
from lmd_core.bound.pricing import Pricer, Prices
from lmd_core.bound.site_sets import SiteSets
from lmd_core.bound.stabilisation import BoxStep, Smoother
from lmd_core.bound.variables import Column, Row
from lmd_core.solvers.arrays import Array

PROVEN = 1e-7
# Costs are divided so that the LP's value is about half of this, whatever the currency.
LP_SCALE = 2000
SOLVES_BETWEEN_CUTS = 2
# As shares of the gap that is left: how near to the LP's value the bound must be to branch, and how far a node gets
# ahead of the next before that has its turn.
SETTLED, LEAD = 0.02, 0.02
CUT_ROUNDS = 4


class Tolerances(NamedTuple):
    """The gap counts as at most `widest_gap` of the LP's value, and the others are shares of it.

    To cut, the bound must be so `near` to that value, and the last rounds of cuts must have had such a gain.
    """

    widest_gap: float
    near: float
    cuts_gain: float


# The vans' days leave a wider gap and a slower LP, where the last small gains are not worth their time.
USUAL, WITH_DAYS = Tolerances(0.03, 5, 0.01), Tolerances(0.09, 2, 0.02)


@dataclass(order=True)
class Node:
    """`added` is a row that its `start` still lacks. `before_cuts` has the guess at its bound at each round of cuts."""

    bound: float
    start: Snapshot = field(compare=False)
    added: tuple[Row, ...] = field(compare=False, default=())
    before_cuts: tuple[float, ...] = field(compare=False, default=())


class Tree:
    """Its costs leave out the relaxation's fixed cost."""

    def __init__(
        self,
        model: Formulation,
        known: list[Column],
        prizes: Array,
        upper_bound: float,
        penalty: float,
        check: Callable[[], None],
    ) -> None:
        """`upper_bound` is the cost of a valid plan or infinite, and `penalty` is well above what a good plan costs."""
        self._size, self._target, self._check = model.variables.size, upper_bound * (1 - PROVEN), check
        self._cost_unit = penalty / LP_SCALE
        self._pricer, sets = Pricer(model, PROVEN * self._cost_unit, check), SiteSets(model)
        self._separator, self._brancher = Separator(model, sets), Brancher(model, sets)
        self._box_step = BoxStep(model.variables, prizes, penalty)
        start = Snapshot(model.rows(), model.columns(penalty) + self._box_step.columns + known)
        self._node = Node(0.0, start)
        self._tolerances = WITH_DAYS if model.relaxation.has_days else USUAL
        # The cuts by type of van wait until the root is solved without them.
        self._by_type = not (model.relaxation.has_days and len(model.relaxation.vans) > 1)
        self._waiting: list[Node] = []

    @property
    def bound(self) -> float:
        return min(self._node.bound, self._next_bound)

    @property
    def _next_bound(self) -> float:
        return self._waiting[0].bound if self._waiting else math.inf

    def solve(self) -> None:
        """Until the known plan is proven optimal, the lowest node cannot be split, or `check` raises."""
        while self._node.bound < self._target and (successors := self._work_on(self._node)):
            for node in successors:
                heapq.heappush(self._waiting, node)
            self._node = heapq.heappop(self._waiting)

    def _work_on(self, node: Node) -> list[Node]:
        """Gives its two halves, or the node itself once another is lower."""
        master, solves = Master(node.start, self._size, self._cost_unit, self._check), 0
        master.add_rows(node.added)
        self._box_step.apply(master)
        smoother = Smoother(self._pricer, node.bound, None if node.start.basis else Prices(np.zeros(self._size), 0.0))
        while solution := self._solve(master):
            gap, prices, solves = self._gap(solution), Prices(*master.prices(solution.duals)), solves + 1
            settled, ahead = solution.value - SETTLED * gap, min(self._target, self._next_bound + LEAD * gap)
            columns = smoother.columns(prices, min(settled, ahead))
            node.bound = smoother.bound
            if node.bound >= ahead:
                return [replace(node, start=master.snapshot(), added=())]
            master.drop_idle_columns()
            self._box_step.follow(master, prices)
            priced = not columns or node.bound >= settled
            close = smoother.guess > solution.value - self._tolerances.near * gap
            near = not columns or (solves >= SOLVES_BETWEEN_CUTS and close)
            if near and self._cuts_pay(node, smoother.guess, gap) and self._cut(master, solution):
                node.before_cuts, solves = (*node.before_cuts, smoother.guess), 0
            elif priced and not self._by_type:
                self._by_type, node.before_cuts = True, ()
            elif priced and self._box_step.active:
                self._box_step.release(master)
            elif priced and (sides := self._brancher.split(master, solution)):
                return [Node(node.bound, master.snapshot(), (side,)) for side in sides]
            elif columns:
                master.add_columns(columns)
            elif not self._cut(master, solution):
                break
        return []

    def _solve(self, master: Master) -> Solution | None:
        """Ranges for the duals that are far off can make the LP unbounded."""
        if (solution := master.solve()) or not self._box_step.active:
            return solution
        self._box_step.release(master)
        return master.solve()

    def _gap(self, solution: Solution) -> float:
        return min(abs(self._target - solution.value), self._tolerances.widest_gap * abs(solution.value))

    def _cut(self, master: Master, solution: Solution) -> bool:
        if rows := self._separator.cuts(solution.amounts, self._by_type):
            master.drop_idle_rows()
            master.add_rows(rows)
        return bool(rows)

    def _cuts_pay(self, node: Node, guess: float, gap: float) -> bool:
        least = self._tolerances.cuts_gain * gap
        return len(node.before_cuts) < CUT_ROUNDS or guess - node.before_cuts[-CUT_ROUNDS] > least
