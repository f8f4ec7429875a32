"""The LP over some of the rows and columns. It only suggests duals: no bound relies on its being right."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import vstack

from lmd_core.bound.variables import Column, Row, stacked
from lmd_core.solvers.arrays import Array

SLICE_SECONDS = 0.4
DUAL, PRIMAL = 1, 4
# Exact edge weights would take longer to set up than a trial runs.
DEVEX, USUAL = 1, -1
IDLE_SOLVES = 3
SPARE_COLUMNS = 500


class Snapshot(NamedTuple):
    rows: list[Row]
    columns: list[Column]
    basis: highspy.HighsBasis | None = None


class Solution(NamedTuple):
    """`amounts` has one for each variable, and `duals` one for each row."""

    value: float
    amounts: Array
    duals: Array


class Master:
    def __init__(self, start: Snapshot, size: int, cost_unit: float, check: Callable[[], None]) -> None:
        """`check` is called between slices of work, and raises to end it."""
        self._size, self._cost_unit, self._check = size, cost_unit, check
        self.rows: list[Row] = []
        self.columns: list[Column] = []
        self._row_matrix = self._column_matrix = stacked([], size)
        self._row_idle = self._column_idle = np.zeros(0, int)
        self._reduced = np.zeros(0)
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, presolve="off", simplex_scale_strategy=0)
        # Perturbing the LP costs more pivots to undo than it saves.
        self._set(primal_simplex_bound_perturbation_multiplier=0.0, dual_simplex_cost_perturbation_multiplier=0.0)
        self.add_rows(start.rows)
        self.add_columns(start.columns)
        if start.basis is not None:
            self._highs.setBasis(start.basis)
        self._strategy = DUAL

    def _set(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def snapshot(self) -> Snapshot:
        return Snapshot(list(self.rows), list(self.columns), self._highs.getBasis())

    def add_rows(self, rows: Sequence[Row]) -> None:
        if not rows:
            return
        variables = stacked(rows, self._size)
        self._pass_rows(rows, variables)
        self.rows.extend(rows)
        self._row_matrix = vstack([self._row_matrix, variables], format="csr")
        self._row_idle = np.append(self._row_idle, np.zeros(len(rows), int))
        self._strategy = DUAL

    def _pass_rows(self, rows: Sequence[Row], variables: Array) -> None:
        block = (variables @ self._column_matrix.T).tocsr()
        least = np.array([row.least for row in rows])
        most = np.where([row.exactly for row in rows], least, np.inf)
        self._highs.addRows(len(rows), least, most, block.nnz, block.indptr, block.indices, block.data)

    def add_columns(self, columns: Sequence[Column]) -> None:
        if not columns:
            return
        variables, count = stacked(columns, self._size), len(columns)
        block = (self._row_matrix @ variables.T).tocsc()
        costs = np.array([column.cost for column in columns]) / self._cost_unit
        limits = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, costs, *limits, block.nnz, block.indptr, block.indices, block.data)
        self.columns += columns
        self._column_matrix = vstack([self._column_matrix, variables], format="csr")
        self._column_idle = np.append(self._column_idle, np.zeros(count, int))

    def set_costs(self, columns: Sequence[Column], costs: Array) -> None:
        """For columns that stand in a run. A snapshot keeps their own costs."""
        first = self.columns.index(columns[0])
        self._highs.changeColsCost(len(costs), np.arange(first, first + len(costs)), costs / self._cost_unit)

    def solve(self) -> Solution | None:
        """None if HiGHS fails, even from scratch."""
        if not self._run():
            self._highs.clearSolver()
            if not self._run():
                return None
        self._strategy = PRIMAL
        found = self._highs.getSolution()
        weights, duals = np.array(found.col_value), np.array(found.row_dual) * self._cost_unit
        self._reduced = np.array(found.col_dual)
        self._column_idle = np.where(self._reduced > 1e-6, self._column_idle + 1, 0)
        slack = [status == highspy.HighsBasisStatus.kBasic for status in self._highs.getBasis().row_status]
        self._row_idle = np.where(slack, self._row_idle + 1, 0)
        return Solution(self._highs.getObjectiveValue() * self._cost_unit, weights @ self._column_matrix, duals)

    def _run(self) -> bool:
        while True:
            self._check()
            self._set(simplex_strategy=self._strategy, time_limit=self._highs.getRunTime() + SLICE_SECONDS)
            self._highs.run()
            if (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kTimeLimit:
                return status == highspy.HighsModelStatus.kOptimal

    def prices(self, duals: Array) -> tuple[Array, float]:
        """What the rows pay for each variable, and what they ask in all. Any duals will do: wrong signs are cut off."""
        duals = np.where([row.exactly for row in self.rows], duals, np.maximum(duals, 0.0))
        return duals @ self._row_matrix, float(duals @ [row.least for row in self.rows])

    def drop_idle_rows(self) -> None:
        gone = (self._row_idle >= IDLE_SOLVES) & ~np.array([row.permanent for row in self.rows])
        if gone.any():
            self._highs.deleteRows(int(gone.sum()), np.flatnonzero(gone))
            self.rows = list(compress(self.rows, ~gone))
            self._row_matrix, self._row_idle = self._row_matrix[~gone], self._row_idle[~gone]

    def drop_idle_columns(self) -> None:
        """Right after a solve, keep the spare ones with the least reduced cost."""
        idle = np.flatnonzero((self._column_idle > 1) & ~np.array([column.permanent for column in self.columns]))
        if len(idle) > 1.5 * SPARE_COLUMNS:
            gone = np.sort(idle[np.argsort(self._reduced[idle])[SPARE_COLUMNS:]])
            kept = ~np.isin(np.arange(len(self.columns)), gone)
            self._highs.deleteCols(len(gone), gone)
            self.columns = list(compress(self.columns, kept))
            self._column_matrix, self._column_idle = self._column_matrix[kept], self._column_idle[kept]

    def values_with(self, rows: Sequence[Row], most_pivots: int) -> list[float]:
        """Roughly what the LP would cost with each one of these rows."""
        basis, first, values = self._highs.getBasis(), len(self.rows), []
        self._set(simplex_iteration_limit=most_pivots, simplex_dual_edge_weight_strategy=DEVEX)
        self._strategy = DUAL
        for row in rows:
            self._pass_rows([row], stacked([row], self._size))
            self._run()
            values.append(self._highs.getObjectiveValue() * self._cost_unit)
            self._highs.deleteRows(1, np.array([first]))
            self._highs.setBasis(basis)
        self._set(simplex_iteration_limit=highspy.kHighsIInf, simplex_dual_edge_weight_strategy=USUAL)
        return values
