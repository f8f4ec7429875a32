"""Rules in columns, bad rows of the network and swapped positions, through the command line."""

import shutil
from pathlib import Path

import pytest

from lmd_core import read_plans
from tests.cli.test_reading import answers
from tests.helpers import ROOT, plan_file

QUICK = "--method hierarchical --out p.json"
NETWORK = "cdp,lat,lon,role\nD,39.9,32.6,depot\nP,40.0,32.8,\nQ,40.1,32.9,\nR,40.1,32.8,\n"


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/inputs", tmp_path, dirs_exist_ok=True)


def write(**files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")


def test_window_columns(lmd):
    code, said = lmd("plan window-columns/sheet.csv --iterations 20 --out p.json")
    starts = [stop["start"] for route in plan_file()["van_routes"] for stop in route["stops"]]
    assert code == 0 and "not used" not in said and len(starts) == 3 and all(660 <= each <= 840 for each in starts)


def test_a_van_that_is_not_available_does_not_drive(lmd):
    code, said = lmd("plan fleet-limits/sheet.csv --fleet fleet-limits/fleet.csv --iterations 20 --out p.json")
    assert code == 0 and "Not in use, so their count is 0: In workshop." in said
    assert all(route["type"] == "On the road" for route in plan_file()["van_routes"])


def test_a_fleets_questions_are_answered_by_flags_and_remembered(lmd):
    write(fleet="Filo\n\nWagen,Art,Kisten,max_duration,break_start,break_end\nA,van,99,480,12:00,13:00\n")
    line = "plan fleet-limits/sheet.csv --fleet fleet.csv --iterations 5 --out p.json --reading r.json"
    code, said = lmd(line)
    assert code == 2 and "--fleet-columns" in said
    flags = "--fleet-columns vehicle=Wagen,level=Art,boxes=3"
    for expected in ("Most hours, from minutes: 8 for A", "Ignore break_start and break_end"):
        code, said = lmd(f"{line} {flags}")
        assert code == 2
        flags += " " + answers(said)[expected]
    assert lmd(f"{line} {flags}")[0] == 0
    code, said = lmd(line)
    assert code == 0 and "Columns ignored as asked: break_start, break_end." in said
    assert read_plans("p.json")[0].problem.settings.fleet[0].max_hours == 8


def test_mostly_swapped(lmd):
    line = f"plan mostly-swapped/sheet.csv --depot 40.75,30.35 {QUICK}"
    code, said = lmd(f"{line} --problems bad.csv")
    assert code == 2 and "has 19 problems" in said and "S8 " not in Path("bad.csv").read_text(encoding="utf-8")
    assert lmd(f"{line} --far swap")[0] == 0
    assert {round(cdp["lat"]) for cdp in plan_file()["input"]["cdps"]} == {41}


@pytest.mark.parametrize(
    ("rows", "sheet", "flags", "code"),
    [
        ("X,,32.7,", "", "", 0),
        ("X,,32.7,", "X,0,0", "", 0),
        ("X,,32.7,", "X,0,3", "", 0),
        ("X,,32.7,", "X,0,3", "--shipment 2", 2),
        ("X,,32.7,", "X,3,0", "", 2),
        ("X,,32.7,", "X,3,0", "--skip-bad-rows", 0),
        ("X,,32.7,must", "", "", 0),
        ("X,,32.7,must", "X,0,0", "", 2),
        ("X,40,32.7,muts", "X,0,0", "", 2),
        ("X,40,32,7,,9", "", "", 0),
        ("X,40,32,7,,9", "X,1,0", "", 2),
        (",40,32.7,", "", "", 0),
        ("X,32.7,40,", "", "", 0),
        ("R,40.2,32.8,", "", "", 0),
        ("R,40.2,32.8,", "R,1,0", "", 2),
        ("E,40.2,32.8,depot", "", "", 2),
        ("D,40.2,32.8,", "", "", 2),
    ],
)
def test_a_bad_row_of_the_network_stops_only_the_shipment_that_needs_it(lmd, rows, sheet, flags, code):
    write(network=NETWORK + rows, sheet=f"cdp,Shipment 1,Shipment 2\nP,4,5\nQ,6,7\n{sheet}")
    got, said = lmd(f"plan sheet.csv --network network.csv {flags} {QUICK}")
    assert got == code and "Row 6" in said, said
    assert "--network-skip-rows" in said if code else [cdp["id"] for cdp in plan_file()["input"]["cdps"]] == ["P", "Q"]


def test_what_another_source_gives_is_not_needed_of_the_network(lmd):
    write(network=NETWORK.replace("39.9", "") + "X,,32.7,must", sheet="cdp,lat,lon,boxes\nP,40,32.8,4\nX,40,32.7,3")
    line = f"plan sheet.csv --network network.csv {QUICK}"
    assert lmd(line)[0] == 2 and lmd(f"{line} --depot 39.9,32.6")[0] == 0
    assert "X" in plan_file()["hubs"]


def test_boxes_for_a_shop_that_is_not_in_use(lmd):
    write(network="cdp,lat,lon,active\nP,40,32.8,1\nQ,40.1,32.9,0\n", sheet="cdp,Mon,Tue\nP,4,5\nQ,0,7\n")
    line = f"plan sheet.csv --network network.csv --depot 39.9,32.6 {QUICK}"
    line += " " + answers(lmd(line)[1])["1: 1 row"]
    assert lmd(line)[0] == 0
    code, said = lmd(f"{line} --shipment Tue")
    assert code == 2 and "Row 3: Q is not in use." in said
