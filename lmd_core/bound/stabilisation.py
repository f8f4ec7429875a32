"""Dual stabilisation. The LP's own duals swing wildly, and without this its first hundred rounds learn little."""

import math
import time

import numpy as np

from lmd_core.bound.master import Master
from lmd_core.bound.pricing import Pricer, Prices
from lmd_core.bound.variables import Column, Variables, column
from lmd_core.solvers.arrays import Array

FIRST_WIDTH, WIDENING, FOLLOWING = 0.15, 1.03, 0.5
FIRST_STEP, LEAST_STEP, MOST_STEP = 0.2, 0.02, 0.5
# The exact search gets about one part in this many of the time, unless it is needed.
PATIENCE = 10


class BoxStep:
    """Keeps each shop's dual in a range that follows it and widens.

    The LP may serve a shop less or more than once, at the prices that are the ends of that range.
    """

    def __init__(self, variables: Variables, guesses: Array, penalty: float) -> None:
        self._places, self._penalty = variables.slack, penalty
        self._middle, self._width = guesses, FIRST_WIDTH * guesses.mean()
        self.columns: list[Column] = [
            column([(place, sign)], penalty, permanent=True) for sign in (1.0, -1.0) for place in variables.slack
        ]
        self.active = self._width > 0

    def apply(self, master: Master) -> None:
        if self.active:
            master.set_costs(self.columns, np.concatenate([self._middle, -self._middle]) + self._width)

    def follow(self, master: Master, prices: Prices) -> None:
        if self.active:
            self._middle = self._middle + FOLLOWING * (prices.paid[self._places] - self._middle)
            self._width = min(self._width * WIDENING, self._penalty)
            self.apply(master)

    def release(self, master: Master) -> None:
        master.set_costs(self.columns, np.full(len(self.columns), self._penalty))
        self.active = False


class Smoother:
    """Prices one node near its best prices so far (Wentges, 1997), and mostly by the quick search.

    `bound` is proven, and `guess` is what those prices seem to prove.
    """

    def __init__(self, pricer: Pricer, bound: float, centre: Prices | None) -> None:
        """`centre` has the prices that prove `bound`, if they are known."""
        self._pricer, self._centre = pricer, centre
        self.bound, self.guess = bound, bound if centre else -math.inf
        self._due, self._step = 0.0, FIRST_STEP

    def columns(self, now: Prices, enough: float) -> list[Column]:
        """Those that improve the LP whose prices these are; none only if none exists. A guess of `enough` is proven."""
        found = self._step_from(self._centre, now) if self._centre else []
        found = found or self._try(now, now, exact=False)
        if not found:
            return self._try(now, now, exact=True)
        if self._centre and self.guess > self.bound and (self.guess >= enough or time.perf_counter() > self._due):
            began, self.guess = time.perf_counter(), -math.inf
            found += self._try(self._centre, now, exact=True)
            self._due = began + PATIENCE * (time.perf_counter() - began)
        return found

    def _step_from(self, centre: Prices, now: Prices) -> list[Column]:
        """A step that led to better prices is longer next time, and any other shorter."""
        found = self._try(centre.towards(now, self._step), now, exact=False)
        self._step = min(MOST_STEP, max(LEAST_STEP, self._step * (0.7 if self._centre is centre else 1.3)))
        return found

    def _try(self, prices: Prices, now: Prices, exact: bool) -> list[Column]:
        bound, columns = self._pricer.price(prices, exact)
        if bound > self.guess:
            self._centre, self.guess = prices, bound
        if exact:
            self.bound = max(self.bound, bound)
        return [column for column in columns if now.reduced_cost(column) < -self._pricer.tolerance]
