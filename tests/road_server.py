"""A real osrm-routed on a hand-written map.

NW ==== NE        The north side is one-way, from west to east.
|  bay  |         A bay lies between W and E, which are 1.7 km apart.
W       E
|       |             I1 -- I2   an island
SW ---- SE
"""

import os
import subprocess
import sys
from pathlib import Path

from benchmarks.browser import free_port, wait_for_port
from lmd_core import Cdp, Network, Place
from tests.helpers import missing

OSRM = Path(sys.prefix) / "osrm" / "osrm"
TABLE_LIMIT = 3
NODES = {
    "SW": (40.00, 29.00), "W": (40.05, 29.00), "NW": (40.10, 29.00), "NE": (40.10, 29.02), "E": (40.05, 29.02),
    "SE": (40.00, 29.02), "I1": (40.02, 29.10), "I2": (40.02, 29.12),
}  # fmt: skip
WAYS = [("NW W SW", "no"), ("SW SE", "no"), ("SE E NE", "no"), ("NW NE", "yes"), ("I1 I2", "no")]
MAINLAND = Network(tuple(Cdp(name, *NODES[name]) for name in ("W", "NW", "NE", "E", "SE")), Place("SW", *NODES["SW"]))


def require_osrm():
    if not OSRM.is_dir():
        missing("OSRM")


def osm_text(nodes, ways, node_tags=None, turns=()):
    """Each way is the names of its nodes, and its tags. It is a main road unless it is a ferry or they say another.

    Each turn is the number of a way, counted from 1, the name of a node, the number of another way, and its tags.
    """

    def tagged(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    numbers = {name: number for number, name in enumerate(nodes, 1)}
    parts = [
        f'<node id="{numbers[name]}" lat="{lat}" lon="{lon}">{tagged((node_tags or {}).get(name, {}))}</node>'
        for name, (lat, lon) in nodes.items()
    ]
    for number, (names, tags) in enumerate(ways, 1):
        parts += [f'<way id="{number}">', *(f'<nd ref="{numbers[name]}"/>' for name in names.split())]
        parts += [tagged(tags if "route" in tags else {"highway": "primary"} | tags), "</way>"]
    for number, (origin, via, target, tags) in enumerate(turns, 1):
        members = (("way", origin, "from"), ("node", numbers[via], "via"), ("way", target, "to"))
        parts += [f'<relation id="{number}">', *('<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in members)]
        parts += [tagged(tags), "</relation>"]
    return f'<osm version="0.6">{"".join(parts)}</osm>'


class RoadServer:
    """A server such as a user starts. OSRM moves a place off a network of fewer than `small` roads."""

    def __init__(self, folder, text=None, profile=OSRM / "share/profiles/car.lua", small=1, port=None):
        require_osrm()
        folder.mkdir(exist_ok=True)
        (folder / "tiny.osm").write_text(text or osm_text(NODES, [(way, {"oneway": one}) for way, one in WAYS]))
        extract = ["osrm-extract", "-p", profile, "--small-component-size", str(small), "tiny.osm"]
        environment = os.environ | {"LUA_PATH": f"{OSRM}/share/profiles/?.lua;;"}
        for program, *arguments in (extract, ["osrm-contract", "tiny.osrm"]):
            command = [OSRM / "bin" / program, *arguments]
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        self.folder, self.port = folder, port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        flags = ["-i", "127.0.0.1", "-p", str(self.port), "--max-table-size", str(TABLE_LIMIT), "-t", "1"]
        self.process = subprocess.Popen(
            [OSRM / "bin/osrm-routed", *flags, "tiny.osrm"], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        wait_for_port(self.port, self.process)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
