"""Land and borders as Shapely shapes, whose points are (lon, lat)."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

PER_DEGREE = 1000


class Window(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lats: Any, lons: Any, lat_margin: float, lon_margin: float) -> "Window":
        """In whole degrees, so that places near each other share one."""
        low = np.floor([min(lons) - lon_margin, min(lats) - lat_margin]).clip([-180, -90])
        high = np.ceil([max(lons) + lon_margin, max(lats) + lat_margin]).clip(max=[180, 90])
        return cls(*low.tolist(), *high.tolist())


@cache
def _shapes(name: Literal["land", "borders"]) -> Any:
    with np.load(Path(__file__).parent / "world.npz") as file:
        offsets = tuple(file[key] for key in sorted(file) if key.startswith(f"{name}_"))
        points = np.ascontiguousarray(file[name].cumsum(axis=1).T / PER_DEGREE)
    kind = shapely.GeometryType.POLYGON if name == "land" else shapely.GeometryType.LINESTRING
    return shapely.from_ragged_array(kind, points, offsets)


def within(shapes: Any, window: Window) -> Any:
    """The pieces of an array of shapes that lie in the window."""
    return shapely.get_parts(shapely.clip_by_rect(shapes, *window))


@lru_cache(16)
def land(window: Window) -> Any:
    return within(_shapes("land"), window)


def borders(window: Window) -> Any:
    return within(_shapes("borders"), window)
