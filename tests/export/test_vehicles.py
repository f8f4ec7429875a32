"""What each export says of plates, drivers, shifts, breaks, hourly pay and open routes."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from lmd_core import InputError, Plan, Result
from lmd_core.cli.console import say_result
from lmd_core.export import FORMATS, render
from lmd_core.export.scene import plan_scene
from lmd_core.export.tables import ROUTE_COLUMNS, STOP_COLUMNS, VEHICLE_COLUMNS, route_rows, stop_rows, vehicle_rows
from lmd_core.export.wording import cost_text
from lmd_core.model.fleet import ANY_BOXES, VehicleType
from lmd_core.result import Workload
from tests.export.test_formats import text_of
from tests.helpers import ODD_NAMES, csv_rows, on_line, pdf_pages, route, with_hours


def van(plate, driver, **more):
    return VehicleType("Small", "van", 50, plate=plate, driver=driver, **more)


FLEET = (
    van("34 AB 1", "Ayşe Işık", phone="05321234567", shift="11:00-18:00", cost_per_hour=6),
    van("34 AB 2", "Can", open_route=True, max_trips=2),
    van("34 AB 3", "Deniz"),
    van("34 AB 4", "Ece", available=False),
    VehicleType("Lorry", "truck", 500, plate="41 T 9", driver="Fuat", phone="+90 555"),
)


def planned(fleet=FLEET, van_break="30/12:00-12:30"):
    """The first van reaches B at 11:40 and C at 13:20, with its break between. The second ends at E."""
    problem = on_line([10, 50, 110, 20, 30], [1, 20, 20, 40, 40], fleet=fleet, van_break=van_break)

    def by(row, hub, **stops):
        return replace(route(hub, **stops), type=fleet[row].vehicle, vehicle=fleet[row].plate or f"{row}")

    vans = (by(0, "A", B=20, C=20), by(1, "A", D=40), by(1, "A", E=40))
    return Result(problem, Plan(("A",), vans, (by(-1, None, A=121),)), "optimiser")


def sheet(result, only):
    return " ".join(pdf_pages(render([result], ".pdf", only=only)))


def test_a_drivers_sheet_has_the_shift_and_the_break_at_its_place():
    result = planned()
    page = sheet(result, "34 AB 1")
    assert result.evaluation.valid and "Ayşe Işık · Tel. 05321234567 · Shift 11:00-18:00" in page
    assert page.index("11:40") < page.index("Break 12:00-12:30") < page.index("13:20")
    assert "Driver: Ayşe Işık · Vehicle: 34 AB 1" in page


def test_a_break_in_a_wait_stands_before_the_stop_that_is_waited_for():
    result = planned()
    result = replace(result, problem=with_hours(result.problem, B="11:00-11:40", C="15-18"))
    assert [row["Break"] for row in stop_rows(result) if row["Plate"] == "34 AB 1"] == ["", "12:00-12:30"]


def test_a_hubs_sheet_names_each_driver_with_the_phone():
    page = sheet(planned(), "A")
    assert "41 T 9 (Lorry) · Fuat · Tel. +90 555" in page and "Ayşe Işık · Tel. 05321234567" in page


def test_an_open_route_has_no_leg_home_anywhere():
    result = planned()
    problem, last = result.problem, result.evaluation.vans[-1]
    legs = {(origin.id, target.id) for origin, target in result.legs()}
    assert {("D", "A"), ("A", "E")} <= legs and ("E", "A") not in legs
    assert [row["Route"] for row in route_rows(result, result.evaluation.vans[1:])] == ["A → D → A", "A → E"]
    assert [row["Return km"] for row in stop_rows(result)[-2:]] == [10, None]
    end = problem.cdp("E")
    assert plan_scene(result).tracks[-1].points[1:] == ((end.lat, end.lon),)
    line = json.loads(render([result], ".geojson"))["features"][-1]
    assert line["geometry"]["coordinates"][1:] == [[end.lon, end.lat]] and line["properties"]["open_route"]
    data = render([result], ".pdf", only=last.vehicle)
    (page,), links = pdf_pages(data), PdfReader(io.BytesIO(data)).pages[0]["/Annots"]
    assert f"destination={end.lat:.5f}%2C{end.lon:.5f}" in links[-1].get_object()["/A"]["/URI"]
    assert page.count("Back A") == 1 and "Trip 1: stop 1, back" in page and "Trip 2: stop 1, back" not in page
    assert "The day ends here" in page and " ".join(pdf_pages(render([result], ".pdf"), 2)).count("back A") == 2


def test_the_vehicles_are_listed_with_their_pay_and_those_idle_or_off():
    result = planned()
    rows = {row["Vehicle"]: row for row in vehicle_rows(result)}
    assert [rows[f"34 AB {n}"]["Status"] for n in (1, 2, 3, 4)] == ["", "", "idle", "off today"]
    first = rows["34 AB 1"]
    assert (first["Type"], first["Shift"], first["Break"]) == ("Small", "11:00-18:00", "12:00-12:30")
    assert first["Cost by hour"] == 25.0 and cost_text(result) == "Cost: 260.0 by km, 0.0 by day, 25.0 by hour."


def test_phones_stay_text_and_a_weeks_pay_adds_up():
    result = planned()
    week = [result, replace(result, problem=replace(result.problem, shipment="Next"))]
    book = openpyxl.load_workbook(io.BytesIO(render(week, ".xlsx")))
    for name in ("Routes", "Stops", "Vehicles"):
        assert {"05321234567", "+90 555", "Ayşe Işık"} <= {cell for row in book[name].values for cell in row}
    titles, *_plans, total = book["Summary"].values
    assert total[titles.index("Cost by hour")] == 50
    assert csv_rows(render([result], ".csv"))[0]["Driver's phone"] == "'+90 555"


def test_a_fleet_of_types_gets_no_new_column():
    types = (VehicleType("Small", "van", 50), VehicleType("Twice", "van", 50, max_trips=2))
    result = planned((*types, VehicleType("Lorry", "truck", 500)), None)
    assert tuple(vehicle_rows(result)[0]) == VEHICLE_COLUMNS and tuple(stop_rows(result)[0]) == (*STOP_COLUMNS, "Type")
    assert tuple(route_rows(result, result.evaluation.trips)[0]) == ROUTE_COLUMNS
    assert not any(word in text_of([result], ".pdf") for word in ("shift", "by hour", "Break"))


@pytest.mark.parametrize("extension", [each for each in FORMATS if each != ".html"])
def test_plates_and_drivers_stay_text(extension):
    odd = [replace(row, plate=ODD_NAMES[n], driver=ODD_NAMES[n + 2]) for n, row in enumerate(FLEET)]
    shown = text_of([planned(tuple(odd))], extension)
    assert all(name in shown for name in (*ODD_NAMES[:5], ODD_NAMES[6]))


@pytest.mark.parametrize("extension", [".pdf", ".xlsx", ".geojson", ".json"])
def test_what_evening_out_bought_is_said_once(extension):
    shown = text_of([replace(planned(), balanced=Workload(280, 5, 1))], extension)
    assert "from 5.00 to 4.17 hours" in shown and (extension == ".json" or shown.count("from 280.0 to 285.0") == 1)


def test_a_capacity_in_kg_alone_is_never_shown_as_boxes():
    result = planned(tuple(replace(row, boxes=ANY_BOXES, kg=500) for row in FLEET))
    result = replace(result, problem=replace(result.problem, kg=(1, 100, 100, 50, 50)))
    assert route_rows(result, result.evaluation.vans)[0]["Fill %"] == 40 and result.evaluation.van_fill == 120 / 900
    assert all(f"{ANY_BOXES:,}" not in text_of([result], extension) for extension in (".pdf", ".html"))


@pytest.mark.parametrize("only", ["34ab1", " 34  Ab 1", "AYŞE IŞIK", "ayşeışık"])
def test_only_takes_a_plate_or_a_driver(only):
    (page,) = pdf_pages(render([planned()], ".pdf", only=only))
    assert "34 AB 1 (Small)" in page


@pytest.mark.parametrize(("only", "cause"), [("Zeki", "no sheet 'Zeki'"), (" ", "no sheet"), ("ece", "has no work")])
def test_only_says_what_there_is(only, cause):
    with pytest.raises(InputError, match=rf"{cause}.*L-CDP A, 41 T 9 \(Fuat\), 34 AB 1 \(Ayşe Işık\)"):
        render([planned()], ".pdf", only=only)


def test_the_summary_on_the_command_line_has_plates_and_drivers(capsys):
    say_result(planned())
    assert "34 AB 1 Ayşe Işık Small 40 200.0 11:00 15:10 12:00-12:30" in " ".join(capsys.readouterr().out.split())
