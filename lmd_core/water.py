"""Finds the legs whose straight line crosses open water. A road is much longer there than any estimate."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from lmd_core.geography.world import Window, land, side_by_side
from lmd_core.messages import _, joined, ngettext, sentences
from lmd_core.model.distances import great_circle_km
from lmd_core.model.network import Line, Place

# The coast is right to about a km, and straits narrower than these two allow are often bridged.
LEAST_KM, OFFSHORE_DEGREES = 3.0, 0.011
# A road goes round a lake on a long leg well within the detour factor.
LEAST_SHARE = 0.02
FIRST_STEPS, STEP_KM, MOST_STEPS, MOST_NAMED = 16, 0.5, 200, 3


class Crossing(NamedTuple):
    """`km` of the leg's straight line are over water, in the `stretches`."""

    origin: Place
    target: Place
    km: float
    stretches: tuple[Line, ...]


def crossings(legs: Collection[tuple[Place, Place]]) -> tuple[Crossing, ...]:
    """The longest first."""
    if not (pairs := list(legs)):
        return ()
    ends = _ends(pairs)
    shore = _shore(ends)
    looks_dry = shapely.intersects_xy(shore, *_along(ends, FIRST_STEPS).T).all(axis=0)
    found = []
    for number in np.flatnonzero(~looks_dry | _may_hide_water(ends)):
        origin, target = pairs[number]
        km = float(great_circle_km([origin], [target])[0, 0])
        points = _along(ends[number], int(min(MOST_STEPS, km / STEP_KM + 1)))
        wet = ~shapely.intersects_xy(shore, points)
        is_wide = (over := km * float(wet.mean())) >= max(LEAST_KM, LEAST_SHARE * km)
        if is_wide and not shapely.dwithin(shore, shapely.points(points[wet]), OFFSHORE_DEGREES).all():
            found.append(Crossing(origin, target, over, _stretches(ends[number], wet)))
    return tuple(sorted(found, key=lambda each: (-round(each.km, 6), each.origin.id, each.target.id)))


def share_over_water(origin: Place, target: Place) -> float:
    ends = _ends([(origin, target)])
    return 1 - float(shapely.intersects_xy(_shore(ends), _along(ends[0], 20)).mean())


def _ends(pairs: Sequence[tuple[Place, Place]]) -> np.ndarray:
    """By leg and end: lon and lat."""
    places = [place for pair in pairs for place in pair]
    lons = side_by_side([place.lon for place in places])
    return np.column_stack([lons, [place.lat for place in places]]).astype(float).reshape(-1, 2, 2)


def _shore(ends: np.ndarray) -> shapely.MultiPolygon:
    """Made afresh for each use, as a prepared shape is not safe to share between threads."""
    shore = shapely.MultiPolygon(list(land(Window.around(ends[..., 1].ravel(), ends[..., 0].ravel(), 0.1, 0.1))))
    shapely.prepare(shore)
    return shore


def _along(ends: np.ndarray, steps: int) -> np.ndarray:
    shares = (np.arange(steps)[:, None] + 0.5) / steps
    return ends[..., :1, :] + shares * (ends[..., 1:, :] - ends[..., :1, :])


def _stretches(ends: np.ndarray, wet: np.ndarray) -> tuple[Line, ...]:
    shares = np.flatnonzero(np.diff(wet, prepend=False, append=False)).reshape(-1, 2, 1) / len(wet)
    lines = (ends[0] + shares * (ends[1] - ends[0])).round(4).tolist()
    return tuple(tuple((lat, lon) for lon, lat in line) for line in lines)


def _may_hide_water(ends: np.ndarray) -> np.ndarray:
    """So long that a first look at a few points could pass over a strait."""
    return np.abs(ends[:, 0] - ends[:, 1]).max(axis=1) > FIRST_STEPS * OFFSHORE_DEGREES


def water_note(found: Sequence[Crossing]) -> str:
    if not found:
        return ""
    worst = {frozenset((each.origin.id, each.target.id)): each for each in reversed(found[: 2 * MOST_NAMED])}
    named = sorted(worst.values(), key=found.index)[:MOST_NAMED]
    leg = _("{origin} → {target}, {km:,.0f} km")
    legs = (leg.format(origin=each.origin.id, target=each.target.id, km=each.km) for each in named)
    return sentences(
        ngettext(
            "The km are too low on {n:,} leg whose straight line crosses open water.",
            "The km are too low on {n:,} legs whose straight line crosses open water.",
            len(found),
        ),
        _("The most water: {legs}.", legs=joined("; ", legs)),
        _("For real km, build the roads with 'lmd roads build', or give a distance matrix."),
    )
