"""Land, borders and towns near a plan, for maps that need no network."""

import csv
import json
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from lmd_core.export.scene import Bounds
from lmd_core.geography import world
from lmd_core.geography.world import Window
from lmd_core.model.distances import Matrix
from lmd_core.sheets.network.region import towns as large_towns

CREDIT = "Natural Earth, GeoNames (CC BY 4.0)"
SEA, LAND, BORDER, TOWN, UNMAPPED = "#D6E6F0", "#F7F6F1", "#CFCBC0", "#7B8794", "#ECEEF1"
MARMARA = ((39.5, 26.0), (42.0, 31.0))
FOLDER = Path(__file__).parent / "basemap"
# Lines are kept right to this share of the backdrop's width.
DETAIL, MOST_TOWNS = 1 / 5000, 150
WIDEST_WITH_PROVINCES = 30  # degrees


class Town(NamedTuple):
    name: str
    lat: float
    lon: float


class Backdrop(NamedTuple):
    """Lines are arrays of (lat, lon). `shores` bound the land by the even-odd rule. Towns go from large to small."""

    bounds: Bounds
    shores: list[Matrix]
    borders: list[Matrix]
    towns: list[Town]


def window_for(bounds: Bounds) -> Window:
    """Wide enough for a map of any shape that shows these bounds."""
    lats, lons = zip(*bounds, strict=True)
    height, width = lats[1] - lats[0], lons[1] - lons[0]
    return Window.around(lats, lons, max(1, height / 2, width / 3), max(1, width / 2, 3 * height))


def backdrop(bounds: Bounds = MARMARA) -> Backdrop:
    return backdrop_in(window_for(bounds))


@lru_cache(32)
def backdrop_in(window: Window) -> Backdrop:
    west, south, east, north = window

    def lines(shapes: Any, fewest: int) -> list[Matrix]:
        simple = shapely.simplify(shapes, DETAIL * (east - west), preserve_topology=False)
        return [points[:, ::-1].round(3) for line in simple if len(points := shapely.get_coordinates(line)) >= fewest]

    borders = lines(world.borders(window), 2)
    borders += lines(world.within(_provinces(), window), 2) if east - west <= WIDEST_WITH_PROVINCES else []
    shores = lines(shapely.get_rings(world.land(window)), 4)
    return Backdrop(((south, west), (north, east)), shores, borders, _towns_in(window))


@cache
def _provinces() -> Any:
    geometry = json.loads((FOLDER / "borders.geojson").read_bytes())["features"][0]["geometry"]
    return shapely.get_parts(shapely.MultiLineString(geometry["coordinates"]))


def _towns_in(window: Window) -> list[Town]:
    """The largest, and then the lesser ones of western Turkey."""

    def inside(towns: list[Town]) -> list[Town]:
        turned = (Town(name, lat, lon + turn) for name, lat, lon in towns for turn in window.turns)
        return [
            town for town in turned if window.south < town.lat < window.north and window.west < town.lon < window.east
        ]

    local = {(round(town.lat, 2), round(town.lon, 2)): town for town in inside(_local_towns())}
    largest = inside([Town(town.id, town.lat, town.lon) for town in large_towns()])[:MOST_TOWNS]
    largest = [local.pop((town.lat, town.lon), town) for town in largest]
    return largest + (list(local.values()) if window.east - window.west <= WIDEST_WITH_PROVINCES else [])


@cache
def _local_towns() -> list[Town]:
    with (FOLDER / "towns.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: -int(row["population"]))
    return [Town(row["name"], float(row["lat"]), float(row["lon"])) for row in rows]
