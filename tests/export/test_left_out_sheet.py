"""The sheet of shops left out reads back as the sheet that they came from."""

from dataclasses import replace
from pathlib import Path

import pytest

from lmd_core import Plan, ReadOptions, Result, read_plans, read_sheet
from lmd_core.export.left_out_sheet import left_out_bytes
from lmd_core.model.plan import LeftOut
from lmd_core.sheets import Upload
from lmd_core.sheets.inputs import Inputs
from tests.helpers import ROOT, csv_rows, upload

SHEET = """cdp;name;lat;lon;role;date;boxes;kg;desi;capacity;opening_cost;hours;service_minutes;address;phone;note
D;Main;40.4;-3.703;depot;;;;;;;07:00-20:00;;;;
H;Hub;40.45;-3.6;must;{0};10;1;1;;;;;;;
007;=Şişli;40.512;-3.612;may;{0};5;1.2340;0;300;12.1250;Mo-Fr 9-12, 14-16;7.5;"@Gran Vía; 4";+34 600 1;-2, "a" b
Q;;40.52;-3.5;never;{0};1200;2500;30.5;;;;0;;;
Q;;40.52;-3.5;never;{1};8;3;4;;;22:00-24:00;;;;Second day
"""


def problems(file):
    return Inputs(read_sheet(file)).problems()


def leaving_out(problem, *cdps):
    left = tuple(LeftOut(cdp, problem.boxes_of(cdp), "No van is free.") for cdp in cdps)
    return Result(problem, Plan(("H",), (), (), left_out=left), "optimiser")


def facts(problem, cdp):
    shop = problem.cdp(cdp)
    return shop, shop.address, shop.phone, shop.note, problem.loads_by_id[cdp], problem.day, problem.depot


@pytest.mark.parametrize("days", [("2026-03-02", "2026-03-03"), ("Pzt", "Salı")])
def test_it_reads_back_the_same_for_one_day_and_for_a_week(days):
    first, second = problems(upload(SHEET.format(*days)))
    (alone,) = problems(Upload("rest.csv", data := left_out_bytes([leaving_out(first, "007", "Q")])))
    assert list(alone.index) == ["007", "Q"] and alone.kg == (1.234, 2500)
    assert [facts(alone, cdp) for cdp in alone.index] == [facts(first, cdp) for cdp in alone.index]
    texts = [cell for row in csv_rows(data) for name, cell in row.items() if name != "lon"]
    assert "'=Şişli" in texts and not [cell for cell in texts if cell.startswith(tuple("=+-@"))]

    one, other = problems(Upload("rest.csv", left_out_bytes([leaving_out(first, "007"), leaving_out(second, "Q")])))
    assert (facts(one, "007"), facts(other, "Q")) == (facts(first, "007"), facts(second, "Q"))
    assert (one.total_boxes, other.total_boxes) == (5, 8)


def test_shipments_without_days_stay_apart():
    week = [
        replace(each, day=None, shipment=name)
        for each, name in zip(problems(upload(SHEET.format("Mon", "Tue"))), "XY", strict=True)
    ]
    sheet = read_sheet(Upload("rest.csv", left_out_bytes([leaving_out(each, "Q") for each in week])))
    assert sheet.shipments == {"X": {"Q": 1200, "H": 0}, "Y": {"Q": 8, "H": 0}}


def test_the_planners_other_columns_follow_and_change_nothing():
    text = """cdp,lat,lon,role,Koli,Order no,Customer,Max height,Qty
    D,39.9,32.6,depot,,,,,
    H,39.95,32.8,must,1,A1,Ada,,1
    Q,40.02,32.92,may,2,A2,=Bora,3,20
    Q,40.02,32.92,may,3,A3,=Bora,3,20
    """
    sheet = read_sheet(upload(text), None, ReadOptions(columns={"boxes": ("Koli",), "ignore": ("Max height",)}))
    (problem,) = Inputs(sheet).problems()
    data = left_out_bytes([leaving_out(problem, "Q")], sheet)
    row = csv_rows(data)[1]
    assert (row["Order no"], row["Customer"], row["other"]) == ("A2; A3", "'=Bora", "Max height: 3 | Qty: 20")
    assert read_sheet(Upload("rest.csv", data)).boxes() == {"Q": 5}
    assert b"A2" not in left_out_bytes([leaving_out(replace(problem, boxes=(1, 6)), "Q")], sheet)


def test_with_nothing_left_out_it_is_only_a_header():
    first, _ = problems(upload(SHEET.format("Mon", "Tue")))
    assert left_out_bytes([leaving_out(first)]).decode("utf-8-sig").split() == ["cdp,boxes"]


@pytest.mark.parametrize("role", ["may", "never"])
def test_it_can_be_planned_alone(lmd, role):
    folder = ROOT / "tests/fixtures/inputs/left-out-sheet"
    header, *rows = (folder / "sheet.csv").read_text().replace("may", role).splitlines()
    Path("sheet.csv").write_text("\n".join([f"{header},Customer", *(f"{row},{row[0]} Ltd" for row in rows)]))
    flags = f"--fleet {folder}/fleet.csv --iterations 20"
    assert lmd(f"plan sheet.csv {flags} --allow-left-out --left-out rest.csv")[0] == 0
    assert csv_rows(Path("rest.csv").read_bytes())[1] == {
        "cdp": "Q", "lat": "40.02", "lon": "32.92", "role": role, "boxes": "5", "hours": "14:00-16:00",
        "note": "Use the side gate", "Customer": "Q Ltd",
    }  # fmt: skip
    assert lmd(f"plan rest.csv {flags} --out rest.json")[0] == 0
    (rest,) = read_plans("rest.json")
    assert rest.evaluation.valid and rest.problem.total_boxes == 5 and rest.problem.depot.id == "D"
