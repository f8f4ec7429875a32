"""`lmd roads build`: cutting, its checks, and what is left when it does not end well."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from filelock import FileLock

from lmd_core import InputError, Network
from lmd_core.roads import own_map, programs
from lmd_core.roads.build import build
from lmd_core.roads.osrm import Osrm
from lmd_core.store import Store
from tests.helpers import ROOT
from tests.road_server import osm_text
from tests.roads import gulf

slow = pytest.mark.slow


def km_to(name):
    with own_map.serving() as servers:
        return Osrm.of(servers)(gulf.places(name)).km[1, 0]


def assert_whole(own):
    assert own_map.current() == own and km_to("HUB") == pytest.approx(8.4, abs=0.1)
    assert [path for path in own.folder.parent.iterdir() if path.is_dir()] == [own.folder]
    assert not [each for each in psutil.Process().children(recursive=True) if each.name().startswith("osrm")]


@slow
@pytest.mark.parametrize(
    ("name", "text", "flags", "words"),
    [
        ("half.osm", gulf.TEXT[:900], "", "osrm-extract failed"),
        ("page.osm.pbf", "<html>Not found</html>", "", "osrm-extract failed"),
        ("page.osm.pbf", "<html>Not found</html>", "--cut", "cannot be cut"),
        ("paths.osm", osm_text(gulf.NODES, [("J HUB", {"highway": "footway"})]), "", "has roads"),
        ("far.osm", osm_text({"A": (60, 25), "B": (60, 25.1)}, [("A B", {})]), "--cut", "no road near the network"),
        ("shops.zip", "", "", "not an OpenStreetMap extract"),
        ("gulf.osm", gulf.TEXT, "--truck-height 400", "The truck's height"),
        ("gulf.osm", gulf.TEXT, "--margin -1", "The margin"),
    ],
    ids=range(8),
)
def test_a_failed_build_leaves_the_earlier_map_whole(lmd, built, name, text, flags, words):
    Path(name).write_text(text)
    code, said = lmd(f"roads build {name} {flags}")
    assert code == 2 and words in said and "\x1b" not in said and "[error]" not in said
    assert_whole(built)


@slow
@pytest.mark.parametrize("step", ["Reading the roads for vans", "Measuring them for trucks", "Trying the map"])
def test_an_interrupted_build_leaves_the_earlier_map_whole(built, tmp_path, step):
    def tell(words, _fraction):
        if words == step:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(tmp_path / "gulf.osm", own_map.Truck(), None, tell)
    assert_whole(built)


@slow
def test_what_a_killed_build_left_goes_with_the_next(lmd, built, tmp_path):
    script = (
        "import os, sys, pathlib; from lmd_core.roads.build import Truck, build; pid = os.getpid()\n"
        "build(pathlib.Path(sys.argv[1]), Truck(), None, lambda words, _: 'trucks' in words and os.kill(pid, 9))"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "gulf.osm"], cwd=ROOT).returncode == -9
    assert own_map.current() == built and km_to("HUB") == pytest.approx(8.4, abs=0.1)
    assert lmd("roads build gulf.osm")[0] == 0
    assert_whole(own_map.current())


@slow
def test_a_cut_keeps_the_roads_and_turn_restrictions_around_the_network(lmd, built):
    no_straight_on = (
        '<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="3" role="via"/>'
        '<member type="way" ref="2" role="to"/><tag k="type" v="restriction"/>'
        '<tag k="restriction" v="no_straight_on"/></relation></osm>'
    )
    Path("gulf.osm").write_text(gulf.TEXT.replace("</osm>", no_straight_on))
    gulf.write_sheet(Path(), "HUB WEST")
    code, said = lmd("roads build gulf.osm --network shops.csv --margin 9")
    assert code == 0 and "latitudes 40.769 to 40.931 and longitudes 29.293 to 29.607" in said
    assert km_to("HUB") > 20 and km_to("B2") > 16
    with pytest.raises(InputError, match="Far from any road.*SE"):
        km_to("SE")
    assert not list(own_map.current().folder.glob("*.pbf"))

    *cdps, depot = gulf.places("HUB")
    Store().keep_network(Network(tuple(cdps), depot))
    assert "around the dashboard's network" in lmd("roads build gulf.osm --depot 40.68,29.95 --margin 9")[1]
    assert km_to("SE") > 60


@slow
@pytest.mark.parametrize(
    ("module", "function", "words"),
    [(psutil, "virtual_memory", "MB of memory, and 5 MB are free"), (shutil, "disk_usage", "LMD_DATA_DIR")],
)
def test_memory_and_disk_are_checked_first(lmd, built, monkeypatch, module, function, words):
    monkeypatch.setattr(module, function, lambda *_: SimpleNamespace(available=5 * 2**20, free=5 * 2**20))
    code, said = lmd("roads build gulf.osm")
    assert code == 2 and words in said and "--cut" in said and "Reading" not in said and own_map.current() == built
    assert lmd("roads build gulf.osm --force")[0] == 0 and own_map.current() != built


def test_the_room_needed_follows_the_size_of_the_extract(lmd, monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=2**30))
    with Path("big.osm.pbf").open("wb") as file:
        file.truncate(600 * 2**20)
    code, said = lmd("roads build big.osm.pbf")
    assert code == 2 and "and 1,024 MB are free" in said


def test_one_build_at_a_time(lmd):
    Path("gulf.osm").write_text(gulf.TEXT)
    own_map.maps_folder().mkdir(parents=True)
    with FileLock(own_map.maps_folder() / "building.lock"):
        assert "Another map is being built" in lmd("roads build gulf.osm")[1]


@pytest.mark.parametrize("line", ["roads build", "roads build turkey.osm.pbf"])
def test_without_an_extract_it_says_where_to_get_one(lmd, line):
    code, said = lmd(line)
    assert code == 2 and "https://download.geofabrik.de" in said


@pytest.mark.parametrize(
    ("system", "pip_says", "words"),
    [
        ("Windows", "", "no OSRM programs for this system (Windows"),
        ("Linux", "ERROR: No matching distribution found for osrm-bindings", "no OSRM programs for this system"),
        ("Linux", "WARNING: Retrying\nERROR: No matching distribution found", "Check the network"),
        ("Darwin", "python: No module named pip", "-m ensurepip"),
    ],
)
def test_where_the_programs_cannot_be_had_it_points_to_docker(lmd, monkeypatch, system, pip_says, words):
    Path("gulf.osm").write_text(gulf.TEXT)
    monkeypatch.setattr(sys, "prefix", str(Path.cwd()))
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(programs.subprocess, "run", lambda *_, **__: SimpleNamespace(returncode=1, stderr=pip_says))
    code, said = lmd("roads build gulf.osm")
    assert code == 2 and words in said and "Docker" in said and programs.found() is None
