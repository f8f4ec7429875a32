"""A map of the gulf, with its cached km, that release 3e9152e built. The fixture is never regenerated."""

import tarfile
from pathlib import Path

import pytest

from lmd_core import read_plans
from lmd_core.roads import own_map
from lmd_core.roads.osrm import Osrm
from tests.helpers import ROOT
from tests.road_server import require_osrm
from tests.roads import gulf

pytestmark = pytest.mark.slow
PLAN = "plan shops.csv --roads --iterations 5 --out p.json"


@pytest.fixture(autouse=True)
def earlier_map(data_dir, tmp_path):
    require_osrm()
    with tarfile.open(ROOT / "tests/fixtures/own_map_first_profile.tar.xz") as archive:
        archive.extractall(data_dir, filter="data")
    gulf.write_sheet(tmp_path, "HUB WEST SOUTH")


def test_it_opens_and_serves():
    assert own_map.current().extract == "gulf.osm"
    with own_map.serving() as servers:
        table = Osrm.of(servers)(gulf.places("HUB NE"))  # NE is not in its cache
    assert [table.km[2, 0], table.trucks.km[2, 0], table.trucks.km[0, 1]] == pytest.approx([8.4, 24.0, 38.0], abs=0.1)


def test_the_planner_is_told_to_build_again_and_then_gets_none_of_the_old_km(lmd):
    for line in ("roads status", PLAN):
        code, said = lmd(line)
        assert code == 0 and "built by an earlier release" in said
    assert read_plans("p.json")[0].evaluation.truck_km == pytest.approx(48, abs=0.1)

    Path("gulf.osm").write_text(gulf.TEXT.replace('"maxheight" v="3"', '"maxheight" v="5"'))
    for line in ("roads build gulf.osm", PLAN):
        code, said = lmd(line)
        assert code == 0 and "earlier release" not in said
    assert read_plans("p.json")[0].evaluation.truck_km == pytest.approx(16.9, abs=0.1)
