"""Finds the places whose latitude and longitude seem to be swapped, by the depot and the land."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from lmd_core.geography.world import Window, land
from lmd_core.model.distances import great_circle_km
from lmd_core.model.network import Cdp, Place
from lmd_core.sheets.network.region import MOST_JUDGED, NEAR_KM, SWAP_GAIN, km_from_towns, turned

# A place is far from the rest beyond both of these.
FAR_KM = 300
FAR_TIMES_USUAL = 6
OFFSHORE_DEGREES = 0.3


class Verdict(NamedTuple):
    """Entries of the places. The `swapped` would lie around the `middle` if turned; the `far` would not."""

    swapped: list[int]
    far: list[int]
    middle: Place
    limit_km: float


def find_swapped(places: Sequence[Place], depot: Place | None = None) -> Verdict:
    """`depot` is one that the planner gave apart from these places."""
    mirrored = list(map(turned, places))
    # With every place on one side of the diagonal, the median does not fall between a network and its mirror image.
    above = 2 * sum(place.lat > place.lon for place in places) >= len(places)
    folded = [a if (a.lat > a.lon) == above else b for a, b in zip(places, mirrored, strict=True)]
    middle, km = _middle(folded)
    if np.median(km) > np.median(_middle(places)[1]) / 2:
        middle, km = _middle(places)
    limit = max(FAR_KM, FAR_TIMES_USUAL * float(np.median(km)))

    def near(centre: Place, among: Sequence[Place]) -> np.ndarray:
        return great_circle_km([centre], among)[0] <= limit

    here, there = near(middle, places), near(middle, mirrored)
    if _mirror_is_right(places, here & ~there, there & ~here, depot, middle, limit):
        middle, here, there = turned(middle), there, here
    return Verdict(np.flatnonzero(there & ~here).tolist(), np.flatnonzero(~there & ~here).tolist(), middle, limit)


def _middle(places: Sequence[Place]) -> tuple[Place, np.ndarray]:
    middle = Place("middle", *np.median([[place.lat, place.lon] for place in places], axis=0).tolist())
    return middle, great_circle_km([middle], places)[0]


def _mirror_is_right(
    places: Sequence[Place], here: np.ndarray, there: np.ndarray, depot: Place | None, middle: Place, limit: float
) -> bool:
    """`here` marks the places around the middle, and `there` those around its mirror image."""
    by_given = 0
    if depot is not None:
        km = great_circle_km([depot], [middle, turned(middle)])[0]
        by_given = int(km[1] <= limit) - int(km[0] <= limit)
    if not there.any() and by_given <= 0:
        return False
    sample = [place for place, is_here in zip(places, here, strict=True) if is_here] or [middle]
    by_land = _land_favours_mirror(sample[:: len(sample) // MOST_JUDGED + 1])
    if not there.any():  # either all the places are swapped, or the depot is
        return by_land >= 0
    by_own = sum(
        int(there[entry]) - int(here[entry]) for entry, place in enumerate(places) if not isinstance(place, Cdp)
    )
    is_wet = depot is not None and _is_at_sea(depot.lat, depot.lon)
    return (by_given * (not is_wet) or by_land or by_own or there.sum() - here.sum()) > 0


def _land_favours_mirror(places: Sequence[Place]) -> int:
    """1 if only the mirror image lies by towns, or only it on land; -1 if only the places do; else 0."""
    sides = (places, list(map(turned, places)))
    km = [km_from_towns(side) for side in sides]
    if min(km) <= NEAR_KM < max(km) and max(km) > SWAP_GAIN * min(km):
        return 1 if km[1] < km[0] else -1
    wet = [_is_at_sea(*np.median([[place.lat, place.lon] for place in side], axis=0)) for side in sides]
    return wet[0] - wet[1]


def _is_at_sea(lat: float, lon: float) -> bool:
    shore = land(Window.around([lat], [lon], OFFSHORE_DEGREES, OFFSHORE_DEGREES))
    return not shapely.dwithin(shore, shapely.Point(lon, lat), OFFSHORE_DEGREES).any()
