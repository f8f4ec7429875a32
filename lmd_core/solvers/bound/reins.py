"""Keeps each shop's dual in a range that follows it and widens. Without that, the first hundred rounds learn little."""

import numpy as np

from lmd_core.solvers.bound.master import Master
from lmd_core.solvers.bound.pricing import Prices
from lmd_core.solvers.bound.terms import Column, Terms, column
from lmd_core.solvers.kernel import Array

FIRST_WIDTH = 0.15
WIDENING = 1.03
FOLLOWING = 0.5


class Reins:
    """The LP may serve a shop less or more than once, at the prices that are the ends of its range."""

    def __init__(self, terms: Terms, guesses: Array, penalty: float) -> None:
        self._places, self._penalty = terms.missing, penalty
        self._middle, self._width = guesses, FIRST_WIDTH * guesses.mean()
        self.columns: list[Column] = [
            column([(place, sign)], penalty, lasting=True) for sign in (1.0, -1.0) for place in terms.missing
        ]
        self.held = self._width > 0

    def pull(self, master: Master) -> None:
        if self.held:
            master.set_costs(self.columns, np.concatenate([self._middle, -self._middle]) + self._width)

    def follow(self, master: Master, prices: Prices) -> None:
        if self.held:
            self._middle = self._middle + FOLLOWING * (prices.paid[self._places] - self._middle)
            self._width = min(self._width * WIDENING, self._penalty)
            self.pull(master)

    def let_go(self, master: Master) -> None:
        master.set_costs(self.columns, np.full(len(self.columns), self._penalty))
        self.held = False
