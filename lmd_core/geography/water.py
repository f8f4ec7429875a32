"""Finds the legs whose straight line crosses open water. A road is much longer there than any estimate."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from lmd_core.errors import counted
from lmd_core.geography.world import Window, land
from lmd_core.model.distances import great_circle_km
from lmd_core.model.network import Line, Place

# The coast is right to about a km, and straits narrower than these two allow are often bridged.
LEAST_KM, OFFSHORE_DEGREES = 3.0, 0.011
STEP_KM, MOST_STEPS, MOST_NAMED = 0.5, 200, 3


class Crossing(NamedTuple):
    """`km` of the leg's straight line are over water, between the two points of `line`."""

    origin: Place
    target: Place
    km: float
    line: Line


def crossings(legs: Collection[tuple[Place, Place]]) -> tuple[Crossing, ...]:
    """The longest first."""
    pairs = [(origin, target) for origin, target in legs if abs(origin.lon - target.lon) < 180]
    if not pairs:
        return ()
    ends = np.array([[(place.lon, place.lat) for place in pair] for pair in pairs], float)
    shore = shapely.MultiPolygon(list(land(Window.around(ends[..., 1].ravel(), ends[..., 0].ravel(), 0.1, 0.1))))
    shapely.prepare(shore)
    found = []
    for number in np.flatnonzero(~shapely.intersects_xy(shore, _along(ends, 16)).all(axis=1) | _may_hide_water(ends)):
        origin, target = pairs[number]
        km = float(great_circle_km([origin], [target])[0, 0])
        points = _along(ends[number], int(min(MOST_STEPS, km / STEP_KM + 1)))
        wet = points[~shapely.intersects_xy(shore, points)]
        share = len(wet) / len(points)
        if km * share >= LEAST_KM and not shapely.dwithin(shore, shapely.points(wet), OFFSHORE_DEGREES).all():
            line = tuple((lat, lon) for lon, lat in wet[[0, -1]].tolist())
            found.append(Crossing(origin, target, km * share, line))
    return tuple(sorted(found, key=lambda each: (-round(each.km, 6), each.origin.id, each.target.id)))


def share_over_water(origin: Place, target: Place) -> float:
    shores = land(Window.around([origin.lat, target.lat], [origin.lon, target.lon], 0.1, 0.1))
    points = _along(np.array([(place.lon, place.lat) for place in (origin, target)]), 20)
    return 1 - float(shapely.intersects_xy(shapely.MultiPolygon(list(shores)), points).mean())


def _along(ends: np.ndarray, steps: int) -> np.ndarray:
    shares = (np.arange(steps)[:, None] + 0.5) / steps
    return ends[..., :1, :] + shares * (ends[..., 1:, :] - ends[..., :1, :])


def _may_hide_water(ends: np.ndarray) -> np.ndarray:
    """So long that a first look at a few points could pass over a strait."""
    return np.abs(ends[:, 0] - ends[:, 1]).max(axis=1) > 16 * OFFSHORE_DEGREES


def water_note(found: Sequence[Crossing]) -> str:
    if not found:
        return ""
    worst = {frozenset((each.origin.id, each.target.id)): each for each in reversed(found[: 2 * MOST_NAMED])}
    named = sorted(worst.values(), key=found.index)[:MOST_NAMED]
    legs = "; ".join(f"{each.origin.id} → {each.target.id}, {each.km:,.0f} km" for each in named)
    return (
        f"The km are too low on {counted(len(found), 'leg')} whose straight line crosses open water. "
        f"The most water: {legs}. For real km, build the roads with `lmd roads build`, or give a distance matrix."
    )
