"""Lists of vehicles, and their questions, through the command line."""

import shutil
from pathlib import Path

import pytest

from lmd_core import read_plans, read_sheet
from tests.cli.test_reading import answers
from tests.cli.test_rule_columns import write
from tests.helpers import ROOT, plan_file

PLAN = "plan plate-rows/sheet.csv --iterations 20 --out p.json"


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/inputs", tmp_path, dirs_exist_ok=True)


def fleet():
    return read_plans("p.json")[0].problem.settings.fleet


def test_fleet_list(lmd):
    assert lmd("plan fleet-list/sheet.csv --fleet fleet-list/fleet.csv --iterations 20 --out p.json")[0] == 0
    assert [(row.level, row.boxes) for row in fleet()] == [("van", 60), ("van", 60), ("truck", 600)]
    assert sorted(route["vehicle"] for route in plan_file()["van_routes"]) == ["35 YY 301", "35 YY 302"]


def test_each_plate_is_one_van(lmd):
    code, said = lmd(f"{PLAN} --fleet plate-rows/fleet.csv")
    assert code and "No valid plan" in said and not Path("p.json").exists()


def test_the_questions_are_asked_once(lmd):
    write(f="name,capacity_kg,shift\nUnit 1,500,Early\nUnit 2,500,Early\n")
    line = f"{PLAN} --fleet f.csv --reading r.json"
    flags = answers(lmd(line)[1])["One vehicle: 2 in all"]
    flags += " " + answers(lmd(f"{line} {flags}")[1])["They are vans"]
    assert "--hours Early=08:00-16:00" in lmd(f"{line} {flags}")[1]
    code, said = lmd(f"{line} {flags} --hours Early=6-14")
    assert code == 2 and "--per-box kg=12" in said
    assert lmd(f"{line} --per-box kg=10")[0] == 0
    code, said = lmd(line)
    assert code == 0 and "A box is taken to be 10 kg" in said and "000,000" not in said
    assert {(row.vehicle, row.shift) for row in fleet()} == {("Van (500 kg)", "06:00-14:00")}
    assert len(plan_file()["van_routes"]) == 2


def test_vehicles_and_priorities_reach_the_sheet_of_shops_left_out(lmd):
    write(
        s="cdp,lat,lon,role,boxes,vehicles,priority\nD,39.9,32.6,depot,,,\nH,39.95,32.8,must,1,,\n"
        "P,40,32.8,never,20,Van|Tuk-tuk,2\nQ,40,32.9,never,20,,1\n",
        f="vehicle,level,boxes,count\nVan,van,25,1\n",
    )
    said = lmd("plan s.csv --fleet f.csv --iterations 20 --allow-left-out --left-out l.csv")[1]
    assert "Vehicles: vehicles. Priority: priority." in said and "Tuk-tuk, but the fleet has no such type" in said
    left = {cdp.id: (cdp.vehicles, cdp.priority) for cdp in read_sheet("l.csv").problem().cdps}
    assert left == {"P": (("Van", "Tuk-tuk"), 2), "H": ((), None)}
