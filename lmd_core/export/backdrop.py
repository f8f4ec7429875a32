"""Land, borders and towns around western Turkey, for maps that need no network."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lmd_core.export.scene import Bounds
from lmd_core.model.distances import Matrix

CREDIT = "Natural Earth, GeoNames (CC BY 4.0)"
SEA, LAND, BORDER, TOWN, UNMAPPED = "#D6E6F0", "#F7F6F1", "#CFCBC0", "#7B8794", "#ECEEF1"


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


@cache
def backdrop() -> Backdrop:
    folder = Path(__file__).parent / "basemap"
    land, lines = (
        json.loads((folder / f"{name}.geojson").read_bytes())["features"][0]["geometry"]["coordinates"]
        for name in ("land", "borders")
    )
    shores = [np.array(ring)[:, ::-1] for polygon in land for ring in polygon]
    with (folder / "towns.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: -int(row["population"]))
    (south, west), (north, east) = np.concatenate(shores).min(axis=0), np.concatenate(shores).max(axis=0)
    return Backdrop(
        ((float(south), float(west)), (float(north), float(east))), shores, [np.array(line)[:, ::-1] for line in lines],
        [Town(row["name"], float(row["lat"]), float(row["lon"])) for row in rows],
    )  # fmt: skip
