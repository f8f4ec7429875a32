"""The radial bound, weak but quick: every box pays its share of a full van and a full truck, there and back."""

from typing import NamedTuple

import numpy as np

from lmd_core.bound.relaxation import Relaxation, shortest
from lmd_core.solvers.arrays import Array

STEPS, SHRINKING = 150, 0.97
ROUNDING = 1e-9


class RadialBound(NamedTuple):
    """`prizes` are a rough guess at what each shop adds to the cost."""

    cost: float
    prizes: Array


def radial_bound(relaxation: Relaxation) -> RadialBound:
    """With those shares the sites form a p-median problem, whose Lagrangian bound is raised by subgradient steps."""
    shares = _shares(relaxation)
    prizes = np.nan_to_num(shares.min(axis=0), posinf=0.0)
    step, best = np.nan_to_num(shares, posinf=0.0).mean() / 10, 0.0
    for _ in range(STEPS):
        gains = np.maximum(prizes - shares, 0.0)
        ranked = np.argsort(-gains.sum(axis=1))
        counted = relaxation.counted[ranked]
        opened = gains[ranked[~counted | (np.cumsum(counted) <= relaxation.most_open)]]
        # Shops that are left out forfeit no more than the highest prize for a box, on each box that may be.
        left_out = relaxation.may_leave * (prizes / relaxation.boxes).max()
        best = max(best, float(prizes.sum() * (1 - ROUNDING) - opened.sum() - left_out))
        prizes = np.maximum(prizes + step * (1 - np.count_nonzero(opened, axis=0)), 0.0)
        step *= SHRINKING
    return RadialBound(best, prizes)


def _shares(relaxation: Relaxation) -> Array:
    """For each site and shop. A route is no shorter than the way to any one of its stops and back, and a vehicle's
    or a site's shares add up to at most 1, as it holds its load.
    """
    van_km, trucks = relaxation.van_ways, shortest(relaxation.truck_cost)
    pairs = np.ix_(relaxation.sites, relaxation.shops)
    visits = [van.cost_of(van_km[pairs], van_km.T[pairs]) * van.loads / van.boxes for van in relaxation.vans]
    vans = np.min(visits, axis=0) + relaxation.serving_cost
    vans[relaxation.sites[:, None] == relaxation.shops] = 0.0
    supply = (trucks[-1] + trucks[:, -1])[:-1] / relaxation.truck_boxes + relaxation.opening_cost / relaxation.capacity
    return vans + np.outer(supply, relaxation.boxes)
