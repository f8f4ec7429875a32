"""Land, borders and countries as Shapely shapes, whose points are (lon, lat)."""

from collections.abc import Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

FILE = Path(__file__).parent / "world.npz"
PER_DEGREE = 1000


class Window(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lats: Any, lons: Any, lat_margin: float, lon_margin: float) -> "Window":
        """In whole degrees, so that places near each other share one. It may reach over the date line."""
        lon_margin = min(lon_margin, (360 - max(lons) + min(lons)) / 2)
        low = np.floor([min(lons) - lon_margin, max(-90, min(lats) - lat_margin)])
        high = np.ceil([max(lons) + lon_margin, min(90, max(lats) + lat_margin)])
        return cls(*low.tolist(), *high.tolist())

    @property
    def turns(self) -> list[int]:
        """What to add to a longitude, for each copy of the world that it shows."""
        return [turn for turn in (-360, 0, 360) if self.west < turn + 180 and turn - 180 < self.east]


def side_by_side(lons: Sequence[float]) -> Sequence[float]:
    """Longitudes from 0 to 360, if that brings them together across the date line."""
    if max(lons) - min(lons) <= 180:
        return lons
    turned = [lon % 360 for lon in lons]
    return turned if max(turned) - min(turned) < max(lons) - min(lons) - 1e-6 else lons


@cache
def shapes(name: Literal["land", "borders", "countries"]) -> Any:
    with np.load(FILE) as file:
        offsets = tuple(file[key] for key in sorted(file) if key.startswith(f"{name}_"))
        points = np.ascontiguousarray(file[name].cumsum(axis=1).T / PER_DEGREE)
    geometry = shapely.GeometryType.LINESTRING if name == "borders" else shapely.GeometryType.POLYGON
    return shapely.from_ragged_array(geometry, points, offsets)


@cache
def country_codes() -> list[str]:
    """One for each polygon of the countries."""
    with np.load(FILE) as file:
        return file["codes"].tolist()


def within(whole: Any, window: Window) -> Any:
    """The pieces of an array of shapes that lie in the window."""
    west, south, east, north = window
    pieces = []
    for turn in window.turns:
        clipped = shapely.get_parts(shapely.clip_by_rect(whole, west - turn, south, east - turn, north))
        pieces.append(shapely.transform(clipped, partial(np.add, (turn, 0))))
    return np.concatenate(pieces)


@lru_cache(16)
def land(window: Window) -> Any:
    return within(shapes("land"), window)


def borders(window: Window) -> Any:
    return within(shapes("borders"), window)
