"""Plans on a map that `lmd roads build` made."""

import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

from lmd_core import read_plans
from lmd_core.cli import dashboard
from lmd_core.roads import own_map
from lmd_core.roads.osrm import Osrm
from tests.helpers import ROOT, csv_rows, wait_until
from tests.road_server import require_osrm
from tests.roads import gulf

pytestmark = pytest.mark.slow
PLAN = "plan shops.csv --roads --iterations 5 --out p.json"


def servers_below(pid=None):
    return [each for each in psutil.Process(pid).children(recursive=True) if each.name() == "osrm-routed"]


def passes(line, node):
    return any(point == pytest.approx(gulf.NODES[node], abs=1e-4) for point in line)


def test_one_build_and_one_plan(lmd, tmp_path):
    require_osrm()
    Path("gulf.osm").write_text(gulf.TEXT)
    gulf.write_sheet(tmp_path)
    assert "No map has been built" in lmd("roads status")[1]
    code, said = lmd(PLAN)
    assert code == 2 and "geofabrik" in said and "lmd roads build FILE.osm.pbf" in said

    code, said = lmd("roads build gulf.osm")
    assert code == 0 and "Reading the roads for trucks" in said and "4 m high, 26 t, up to 80 km/h" in said
    code, said = lmd(f"{PLAN} --allow-left-out --out p.csv")
    assert code == 0 and "as on an island: ISLE." in said and "take a ferry" not in said and not servers_below()

    (result,) = read_plans("p.json")
    figures = result.evaluation
    assert [each.cdp for each in result.plan.left_out] == ["ISLE"] and not result.ferries
    # 8.4 km under the bridge, and twice 7.8 more round it. West of the bridge is 5.1 km away, and round the bay 94.9.
    assert figures.truck_km == pytest.approx(2 * 24.0, abs=0.1)
    assert figures.van_km == pytest.approx(2 * (5.06 + 94.9), abs=0.2)
    assert passes(result.roads["DEPOT", "HUB"], "B1") and passes(result.roads["HUB", "DEPOT"], "B1")
    by_van = [line for ends, line in result.roads.items() if "DEPOT" not in ends]
    assert not any(passes(line, "B1") or passes(line, "QUAY") for line in by_van)
    assert any(passes(line, "SE") for line in by_van)
    assert "OpenStreetMap" in csv_rows(Path("p.csv").read_bytes())[0]["Km from"]

    code, said = lmd(PLAN)
    assert code == 1 and all(words in said for words in ("to ISLE and back", "allow ferries", "--allow-left-out"))
    assert "add --roads" in lmd("plan shops.csv --iterations 1")[1]


@pytest.mark.parametrize("command", ["plan", "week --quick", "compare --methods optimiser --runs 1"])
def test_each_leg_by_ferry_is_named_once_ferries_are_allowed(lmd, built, tmp_path, command):
    gulf.write_sheet(tmp_path, "HUB SOUTH")
    line = f"{command} shops.csv --roads --iterations 5 --out p.json"
    assert "take a ferry" not in lmd(line)[1] and read_plans("p.json")[0].evaluation.van_km > 180
    assert "no timetable: HUB → SOUTH; SOUTH → HUB." in lmd(f"{line} --ferries")[1]
    (result,) = read_plans("p.json")
    assert result.ferries == {("HUB", "SOUTH"), ("SOUTH", "HUB")} and result.evaluation.van_km < 40


def test_islands_scraps_of_road_and_what_bars_a_truck(built):
    names = "HUB NE ISLE PORT ROCK MALL OLD FARM"
    row = {name: number for number, name in enumerate(names.split())}
    with own_map.serving() as servers:
        table, ferried = (Osrm.of(servers, ferries)(gulf.places(names)) for ferries in (False, True))
        cached = Osrm.of(servers)(gulf.places(names))

    def unreachable(km):
        return {name for name in row if np.isinf(km[-1, row[name]])}

    assert unreachable(table.km) == {"ISLE", "PORT", "ROCK"} and unreachable(ferried.km) == {"ISLE", "ROCK"}
    assert unreachable(table.trucks.km) == {"ISLE", "PORT", "ROCK", "OLD", "FARM"}
    notes = " ".join(table.notes)
    assert (
        "island: ISLE, PORT, ROCK." in notes
        and "calls there: OLD, FARM." in notes
        and "others: MALL (0.1 km)." in notes
    )
    assert "For trucks" not in notes and "nearest one" not in notes
    speeds = [60 * each.km[0, 1] / each.minutes[0, 1] for each in (table, table.trucks)]
    assert speeds == pytest.approx([90, 80], abs=1)
    assert cached.notes == table.notes and np.array_equal(cached.trucks.km, table.trucks.km)


def test_a_new_map_gives_new_km(lmd, built, data_dir):
    assert lmd(PLAN)[0] == 0 and read_plans("p.json")[0].evaluation.truck_km > 40
    assert lmd("roads build gulf.osm --truck-height 2.9")[0] == 0
    assert not built.folder.exists() and not list(data_dir.glob("roads/*.sqlite"))
    assert lmd(PLAN)[0] == 0 and read_plans("p.json")[0].evaluation.truck_km == pytest.approx(16.9, abs=0.1)


def test_the_matrix_gives_the_same_plan_without_the_map(lmd, built):
    assert lmd(f"{PLAN} --matrix-out km.csv")[0] == 0
    code, said = lmd("plan shops.csv --distances km.csv --iterations 5 --out q.json")
    assert code == 0 and "with minutes, truck km, truck minutes" in said and "OpenStreetMap" in said
    one, other = (read_plans(name)[0].evaluation for name in ("p.json", "q.json"))
    assert other.cost == pytest.approx(one.cost)
    assert [trip.back for trip in other.trips] == pytest.approx([trip.back for trip in one.trips], abs=0.05)


def test_the_dashboard_gets_the_own_map_unless_told_otherwise(lmd, built, monkeypatch):
    seen = []

    def supervise(_command, **variables):
        with monkeypatch.context() as patch:
            for name, value in variables.items():
                patch.setenv(name, value)
            servers = own_map.Servers.from_environment()
            seen.append((servers and servers.map, own_map.ferries_by_default()))
            if servers and servers.map:
                assert Osrm.of(servers)(gulf.places("HUB")).trucks.km[0, 1] > 20
                assert {link.laddr.ip for each in servers_below() for link in each.net_connections()} == {"127.0.0.1"}
        return 0

    monkeypatch.setattr(dashboard, "supervise", supervise)
    for flags in ("", "--ferries", "--osrm none", "--osrm http://127.0.0.1:1"):
        assert lmd(f"app {flags}") == (0, "") and not servers_below()
    assert seen == [(built.id, False), (built.id, True), (None, False), ("", False)]


@pytest.mark.parametrize("sent", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_lmd_leaves_no_server(built, tmp_path, sent):
    command = [sys.executable, "-m", "lmd_core", "plan", tmp_path / "shops.csv", "--roads", "--method", "aco"]
    with subprocess.Popen([*command, "--iterations", "100000000", "--time-limit", "600"], cwd=ROOT) as process:
        try:
            wait_until(lambda: process.poll() is not None or len(servers_below(process.pid)) == 2)
            family = psutil.Process(process.pid).children(recursive=True)
        finally:
            process.send_signal(sent)

    def has_ended(each):
        try:
            return each.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert len(family) >= 4
    wait_until(lambda: all(map(has_ended, family)))


def test_a_damaged_map_says_what_to_do(lmd, built):
    (built.folder / "truck/map.osrm.mldgr").write_bytes(b"junk")
    for line in (PLAN, "app"):
        code, said = lmd(line)
        assert code == 2 and "cannot be served" in said and "lmd roads build" in said and not servers_below()
    own_map.pointer().write_text("[]")
    code, said = lmd("roads status")
    assert code == 2 and "current.json cannot be read" in said
    assert lmd("roads build gulf.osm")[0] == 0 and lmd(PLAN)[0] == 0
