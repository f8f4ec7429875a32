"""A hand-written map of the Gulf of İzmit.

                  B1 ------ B2     MALL (a car park that no road joins)
                  |          |
DEPOT -- WEST --- J ==low== HUB ---------- NE -- heavy -- FARM
  |                          |             |
 OLD (no lorries)           QUAY           |
                           :  :   ROCK     |        ROCK has no road.
      ISLE     PORT . . . .   : ferry      |        ISLE has a road, and no ferry.
                            PIER           |
                            SOUTH -------- SE
"""

from lmd_core import Cdp, Place
from tests.road_server import osm_text

NODES = {
    "DEPOT": (40.85, 29.40), "WEST": (40.85, 29.44), "J": (40.85, 29.45), "HUB": (40.85, 29.50),
    "B1": (40.92, 29.45), "B2": (40.92, 29.50), "NE": (40.85, 29.95), "FARM": (40.85, 29.99), "SE": (40.68, 29.95),
    "SOUTH": (40.68, 29.50), "PIER": (40.69, 29.50), "QUAY": (40.78, 29.50), "OLD": (40.82, 29.40),
    "ISLE": (40.75, 29.44), "ISLE2": (40.75, 29.435), "PORT": (40.74, 29.47), "PORT2": (40.74, 29.475),
    "MALL": (40.9213, 29.48),
}  # fmt: skip
AISLES = {f"M{n}": (40.9213 + n / 1e5, 29.48 + n % 2 / 1e4) for n in range(1, 120)}
NODES |= AISLES
FERRY = {"route": "ferry", "motor_vehicle": "yes", "duration": "00:15"}
WAYS = [
    ("DEPOT WEST J", {}), ("J HUB", {"maxheight": "3"}), ("J B1 B2 HUB", {}),
    ("HUB NE", {"highway": "motorway", "oneway": "no"}),
    ("NE SE SOUTH PIER", {}), ("NE FARM", {"maxweight": "7.5"}), ("HUB QUAY", {}), ("DEPOT OLD", {"hgv": "no"}),
    ("QUAY PIER", FERRY), ("QUAY PORT2", FERRY), ("PORT2 PORT", {}), ("ISLE ISLE2", {}),
    (" ".join(["MALL", *AISLES]), {"highway": "service"}),
]  # fmt: skip
TEXT = osm_text(NODES, WAYS)
AT = NODES | {"ROCK": (40.745, 29.56)}


def places(names):
    """And the depot, last."""
    return [*(Cdp(name, *AT[name]) for name in names.split()), Place("DEPOT", *AT["DEPOT"])]


def write_sheet(folder, names="HUB WEST SOUTH ISLE"):
    """Only HUB may be an L-CDP."""
    rows = [f"{name},{AT[name][0]},{AT[name][1]},{'must' if name == 'HUB' else 'never'},10" for name in names.split()]
    depot = "DEPOT,{},{},depot,".format(*AT["DEPOT"])
    (folder / "shops.csv").write_text("\n".join(["cdp,lat,lon,role,boxes", *rows, depot]))
