"""The map that `lmd roads build` keeps in the data folder, and the servers that answer from it."""

import json
import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from lmd_core.errors import InputError, RoadError
from lmd_core.folders import data_folder
from lmd_core.messages import _, sentences
from lmd_core.roads import programs

GRAPHS = ("van", "truck")
ADDRESS = "127.0.0.1"
MOST_NEAREST = 500
# Begins the names of the files that remember an own map's answers, which go when it is replaced.
OWN_CACHES = "own-"
EXTRACTS = "https://download.geofabrik.de"
HOW_TO_BUILD = _(
    "Download your country's .osm.pbf file from {site}, and run 'lmd roads build FILE.osm.pbf'. "
    "Add --network SHOPS.csv to take only the roads around your shops.",
    site=EXTRACTS,
)
REBUILD = _("Build the map again with 'lmd roads build', or do without it: --osrm none.")
# Ends the id of each map that is built with today's rules for trucks. The id also names the map's cached km.
PROFILE = "-p2"
OUTDATED = _(
    "This map was built by an earlier release. Its trucks ignore limits that are set for trucks alone, such as "
    "maxweight:hgv, and roads closed to cars. Build it again with 'lmd roads build': the trucks' km may change."
)
# The fields of `Servers`, in order.
VARIABLES = ("LMD_OSRM_URL", "LMD_OSRM_TRUCKS_URL", "LMD_OSRM_MAP")
FERRIES_VARIABLE = "LMD_FERRIES"


class Truck(NamedTuple):
    """`metres` is its height. The defaults are those of a three-axle lorry."""

    metres: float = 4.0
    tonnes: float = 26.0
    kmh: float = 80.0
    length: float = 10.0
    width: float = 2.55


class OwnMap(NamedTuple):
    """`cut` is west, south, east and north, where only that part of the extract was taken."""

    id: str
    extract: str
    built: str
    truck: Truck
    cut: tuple[float, ...] | None
    seconds: float

    @property
    def folder(self) -> Path:
        return maps_folder() / self.id

    @property
    def size(self) -> int:
        return sum(path.stat().st_size for path in self.folder.rglob("*") if path.is_file())


class Servers(NamedTuple):
    """`map` is the id of our own map, and blank for outside servers."""

    vans: str
    trucks: str = ""
    map: str = ""

    @classmethod
    def from_environment(cls) -> "Servers | None":
        servers = cls(*(os.environ.get(name, "") for name in VARIABLES))
        return servers if servers.vans else None


def is_outdated(map_id: str) -> bool:
    return bool(map_id) and not map_id.endswith(PROFILE)


def ferries_by_default() -> bool:
    return os.environ.get(FERRIES_VARIABLE, "").lower() in ("1", "yes", "true")


def roads_folder() -> Path:
    return data_folder() / "roads"


def maps_folder() -> Path:
    return roads_folder() / "maps"


def pointer() -> Path:
    """The file that names the map in use."""
    return maps_folder() / "current.json"


def is_built() -> bool:
    return pointer().exists()


def current() -> OwnMap | None:
    path = pointer()
    try:
        own = OwnMap(**json.loads(path.read_bytes()))
        return own._replace(truck=Truck(*own.truck))
    except FileNotFoundError:
        return None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise RoadError(sentences(_("{file} cannot be read ({why}).", file=path, why=error), REBUILD)) from None


@contextmanager
def serving(own: OwnMap | None = None) -> Iterator[Servers]:
    if (own := own or current()) is None:
        raise InputError(sentences(_("No map has been built."), HOW_TO_BUILD))
    with ExitStack() as stack:
        vans, trucks = (stack.enter_context(_server(own.folder / graph / "map.osrm")) for graph in GRAPHS)
        yield Servers(vans, trucks, own.id)


@contextmanager
def _server(graph: Path) -> Iterator[str]:
    with socket.socket() as probe:
        probe.bind((ADDRESS, 0))
        port = probe.getsockname()[1]
    program = (programs.found() or programs.install()) / "bin/osrm-routed"
    command = [program, "--algorithm", "mld", "--ip", ADDRESS, "--port", port, "--verbosity", "ERROR"]
    command += ["--max-nearest-size", MOST_NEAREST, graph]
    with TemporaryFile() as log, programs.running(command, stdout=log, stderr=subprocess.STDOUT) as process:
        while not _is_open(port):
            if process.poll() is not None:
                log.seek(0)
                why = programs.failure_cause(log.read())
                failure = _("The map in {folder} cannot be served ({why}).", folder=graph.parent, why=why)
                raise RoadError(sentences(failure, REBUILD))
            time.sleep(0.02)
        yield f"http://{ADDRESS}:{port}"


def _is_open(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((ADDRESS, port)) == 0
