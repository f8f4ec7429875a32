"""Servers that we did not build."""

import json
from pathlib import Path

import numpy as np
import pytest

from lmd_core import read_plans
from lmd_core.errors import RoadError
from lmd_core.export import render
from lmd_core.roads.osrm import Osrm
from tests.helpers import ROOT, pdf_pages
from tests.road_server import RoadServer, osm_text
from tests.roads import gulf
from tests.roads.test_roads import broken_server as broken_server

slow = pytest.mark.slow
PLAN = "plan shops.csv --iterations 5 --out p.json"


def profile(folder, changes):
    (path := folder / "changed.lua").write_text(
        'api_version = 4 local car = require("car")\n'
        f"return {{ setup = function() local profile = car.setup() {changes} return profile end,\n"
        "  process_way = car.process_way, process_node = car.process_node, process_turn = car.process_turn }"
    )
    return path


@slow
def test_a_server_that_cannot_leave_ferries_out_says_so_and_their_legs_are_named(lmd, tmp_path):
    gulf.write_sheet(tmp_path, "HUB SOUTH")
    with RoadServer(tmp_path / "map", gulf.TEXT, profile(tmp_path, "profile.excludable = Sequence {}")) as server:
        for _ in ("fetched", "remembered"):
            code, said = lmd(f"{PLAN} --osrm {server.url}")
            assert code == 0 and "cannot leave ferries out" in said and "timetable: HUB → SOUTH; SOUTH → HUB" in said


@slow
def test_a_snap_across_water_is_named_and_ferries_are_left_out(tmp_path):
    text = osm_text(gulf.NODES, [way for way in gulf.WAYS if "PORT" not in way[0]])
    with RoadServer(tmp_path / "map", text, small=5) as server:
        table = Osrm(server.url)(gulf.places("HUB SOUTH ISLE ROCK"))
    assert np.isfinite(table.km).all() and table.km[0, 1] > 90
    assert table.notes == (
        "The server measures these from a road across water or a gap, so their km are too low: ISLE, ROCK.",
    )


@slow
def test_trucks_may_have_a_server_of_their_own(lmd, tmp_path, monkeypatch):
    gulf.write_sheet(tmp_path, "HUB WEST")
    tall = profile(tmp_path, "profile.vehicle_height = 4")
    with RoadServer(tmp_path / "vans", gulf.TEXT) as vans, RoadServer(tmp_path / "trucks", gulf.TEXT, tall) as trucks:

        def km(flags):
            assert lmd(f"{PLAN} {flags}")[0] == 0
            figures = read_plans("p.json")[0].evaluation
            return round(figures.van_km), round(figures.truck_km)

        assert km(f"--osrm {vans.url}") == (10, 17)
        assert km(f"--osrm {vans.url} --osrm-trucks {trucks.url}") == (10, 48)
        monkeypatch.setenv("LMD_OSRM_URL", vans.url)
        monkeypatch.setenv("LMD_OSRM_TRUCKS_URL", trucks.url)
        assert (km(""), km("--osrm-trucks none")) == ((10, 48), (10, 17))


@slow
def test_a_new_map_at_the_same_address_gives_new_km(tmp_path):
    places = gulf.places("WEST HUB")
    with RoadServer(tmp_path / "old", gulf.TEXT) as server:
        assert Osrm(server.url)(places).km[0, 1] == pytest.approx(5.1, abs=0.1)
    assert Osrm(server.url)(places).km[0, 1] == pytest.approx(5.1, abs=0.1)  # remembered, with the server down
    no_bridge = osm_text(gulf.NODES, [way for way in gulf.WAYS if way[0] != "J HUB"])
    with RoadServer(tmp_path / "new", no_bridge, port=server.port):
        assert Osrm(server.url)(places).km[0, 1] == pytest.approx(20.6, abs=0.1)


@pytest.mark.parametrize(
    ("code", "remedy"),
    [
        ("InvalidUrl", "Give only its root"),
        ("InvalidService", "address of an osrm-routed"),
        ("InvalidVersion", "Upgrade it"),
        ("InvalidQuery", "Upgrade it"),
        ("InvalidOptions", "Upgrade it"),
        ("InvalidValue", "Check the shops' positions"),
        ("NoSegment", "its map covers them"),
        ("NoTable", "its map covers them"),
        ("NotImplemented", "Upgrade it"),
        ("DisabledDataset", "--disable-feature-dataset"),
        ("TooBig", "--max-table-size"),
        ("Novel", "Look at its log"),
    ],
)
def test_each_refusal_has_its_remedy_and_the_servers_own_words(broken_server, code, remedy):
    broken_server.answer = (400, json.dumps({"code": code, "message": "Its own\nwords"}).encode())
    with pytest.raises(RoadError) as error:
        Osrm(broken_server.url)(gulf.places("HUB"))
    said = str(error.value)
    assert f"({code}: Its own words)" in said and remedy in said and "is running" not in said and "secret" not in said


@pytest.mark.parametrize(("status", "remedy"), [(401, "password"), (429, "later"), (404, "an OSRM server's")])
def test_what_a_proxy_answers(broken_server, status, remedy):
    broken_server.answer = (status, b"<html>")
    with pytest.raises(RoadError, match=f"HTTP {status}.*{remedy}"):
        Osrm(broken_server.url)(gulf.places("HUB"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plan --roads --osrm http://127.0.0.1:1", "Give one of them"),
        ("plan --roads --distances km.csv", "--distances and --roads"),
        ("plan --ferries", "Give --roads or --osrm URL too"),
        ("plan --ferries --distances km.csv", "Give --roads or --osrm URL too"),
        ("app --osrm-trucks http://127.0.0.1:1", "the vans' server too"),
        ("app --osrm http://127.0.0.1:1 --osrm-trucks lorries", "not a web address"),
        ("experiment --roads", "their own places"),
    ],
)
def test_flags_that_do_not_go_together(lmd, line, words):
    code, said = lmd(line)
    assert code == 2 and words in said


def test_a_plan_that_release_0_1_made_with_a_server_opens_unchanged():
    path = Path(ROOT, "tests/fixtures/plan_osrm_0.1.json")
    old, (result,) = json.loads(path.read_bytes()), read_plans(path)
    new = json.loads(render([result], ".json"))
    assert result.evaluation.valid and result.problem.distances.trucks is None and old["roads"]
    for key in ("format", "hubs", "notes", "roads"):
        assert new[key] == old[key]
    assert new["totals"].items() >= old["totals"].items()
    assert new["input"]["distances"].items() >= old["input"]["distances"].items()
    for was, now in zip(old["van_routes"] + old["truck_routes"], new["van_routes"] + new["truck_routes"], strict=True):
        assert now["km"] == was["km"] and [stop["cdp"] for stop in now["stops"]] == [s["cdp"] for s in was["stops"]]
    assert "OpenStreetMap" in pdf_pages(render([result], ".pdf"))[0]
