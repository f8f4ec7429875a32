"""Says where a network lies. With every position swapped no row looks wrong, but the country does."""

import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from lmd_core.model.distances import great_circle_km
from lmd_core.model.network import Network, Place

MOST_JUDGED = 200
NEAR_KM = 50
SWAP_GAIN = 3


@cache
def towns() -> list[Place]:
    """Each has its country for a name."""
    with (Path(__file__).parent / "gazetteer/towns.csv").open(encoding="utf-8", newline="") as file:
        return [Place(name, float(lat), float(lon), country) for name, country, lat, lon in list(csv.reader(file))[1:]]


@cache
def _town_positions() -> np.ndarray:
    return np.array([(town.lat, town.lon) for town in towns()]).T


def country_of(place: Place) -> str:
    """That of the nearest town, so it can be wrong near a border."""
    lats, lons = _town_positions()
    return towns()[np.hypot(lats - place.lat, (lons - place.lon) * np.cos(np.radians(place.lat))).argmin()].name


def whereabouts(network: Network) -> str:
    """One sentence, and a second if the positions would make more sense swapped."""
    cdps = network.cdps
    edges = [pick(cdps, key=key) for pick in (min, max) for key in (lambda cdp: cdp.lat, lambda cdp: cdp.lon)]
    judged = cdps[:: len(cdps) // MOST_JUDGED + 1]
    span, (where, km) = great_circle_km([*judged, *edges], [*judged, *edges]).max(), _where(judged)
    text = f"The network lies {where}" + (f", and spans {span:,.0f} km." if span >= 1 else ", within 1 km.")
    if km > NEAR_KM and all(abs(cdp.lon) <= 90 for cdp in judged):
        other, other_km = _where([replace(cdp, lat=cdp.lon, lon=cdp.lat) for cdp in judged])
        if other_km < min(NEAR_KM, km / SWAP_GAIN):
            text += f" With latitude and longitude swapped it would lie {other}: check those two columns."
    return text


def km_from_towns(places: Sequence[Place]) -> float:
    """From a usual place to its nearest town."""
    return float(np.median(great_circle_km(places, towns()).min(axis=1)))


def _where(places: Sequence[Place]) -> tuple[str, float]:
    """In words, and the usual km from a place to its nearest town."""
    km = great_circle_km(places, towns())
    usual = float(np.median(km.min(axis=1)))
    rows = km.argmin(axis=1).tolist()
    largest = sorted(set(rows))[:3] if usual <= NEAR_KM else [Counter(rows).most_common(1)[0][0]]
    nearest = [towns()[row] for row in largest]
    names = ", ".join(town.id for town in nearest[:-1]) + " and " * (len(nearest) > 1) + nearest[-1].id
    countries = ", ".join(dict.fromkeys(town.name for town in nearest))
    return (f"{usual:,.0f} km from" if usual > NEAR_KM else "around") + f" {names} ({countries})", usual
