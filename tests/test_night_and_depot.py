"""Night runs, the depot's hours and closed shops, from files to exports."""

import io
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook
from streamlit.testing.v1 import AppTest

from lmd_core import Plan, Result, evaluate, read_plans
from lmd_core.export import render
from lmd_core.model.days import Day
from lmd_core.model.network import Depot
from lmd_ui.frame import PAGES
from lmd_ui.widgets.timeline import timeline
from tests.helpers import METHODS, ROOT, csv_rows, on_line, pdf_pages, quick, route, upload, wait_until, with_hours
from tests.ui.test_pages import workspace  # noqa: F401

INPUTS = ROOT / "tests/fixtures/inputs"
CLOSED = "cdp,lat,lon,role,boxes,hours\nD,39.9,32.6,depot,,\nH,39.95,32.8,may,10,\nP,40,32.8,{role},20,closed\n"
ONE_VAN = Plan(("A",), (route("A", B=5),), (route(None, A=10),))


@pytest.mark.parametrize("method", METHODS)
def test_a_night_run_ends_on_the_next_day(lmd, method):
    line = f"plan {INPUTS / 'night-run/sheet.csv'} --departure 23:00 --day-end 05:00 --iterations 5 --method {method}"
    code, said = lmd(f"{line} --out p.json")
    assert code == 0 and "vans back by 05:00 +1d" in said, said
    (result,) = read_plans("p.json")
    assert result.evaluation.valid and all(1440 < van.back <= 1740 for van in result.evaluation.vans)


@pytest.mark.parametrize("method", METHODS)
def test_trucks_keep_to_the_depots_hours(lmd, method):
    assert lmd(f"plan {INPUTS / 'depot-hours/sheet.csv'} --iterations 5 --method {method} --out p.json")[0] == 0
    (result,) = read_plans("p.json")
    assert [truck.departure for truck in result.evaluation.trucks] == [480] and result.problem.trucks_back_by == 1020


@pytest.mark.parametrize("method", METHODS)
def test_two_trucks_go_where_one_would_be_back_after_the_depot_closes(method):
    problem = on_line([50, 55], [5, 5], ["must", "must"])
    early = replace(problem, depot=Depot("D", 41, 29, hours="08:00-10:30"))
    assert [len(quick(each, method).plan.truck_routes) for each in (problem, early)] == [1, 2]
    violations = evaluate(early, quick(problem, method).plan).violations
    assert [each.message for each in violations] == [
        "Truck 1 is back at 10:50, outside the depot's hours (08:00-10:30)."
    ]


def test_a_truck_that_would_wait_leaves_late_but_not_in_the_depots_pause():
    def departure(hours):
        problem = with_hours(on_line([30, 40], [5, 5]), A="13:00-18:00")
        return evaluate(replace(problem, depot=Depot("D", 41, 29, hours=hours)), ONE_VAN).trucks[0].departure

    assert (departure("08:00-18:00"), departure("08:00-12:00, 13:00-18:00")) == (750, 720)


@pytest.mark.parametrize("method", METHODS)
def test_a_stop_after_midnight_gets_the_next_weekdays_hours(method):
    problem = on_line([10, 20], [5, 5], ["must", "never"], departure="22:00", day_end="05:00")
    problem = replace(with_hours(problem, B="Su 09:00-18:00; Mo 01:00-04:00"), day=Day(6))
    assert quick(problem, method).evaluation.vans[0].starts == (1500,)


def test_a_daytime_plan_does_not_wait_overnight():
    problem = with_hours(on_line([10, 20], [5, 5], departure="17:30"), B="09:00-18:00")
    assert [each.kind for each in evaluate(problem, ONE_VAN).violations] == ["late"]


def test_every_export_marks_the_times_after_midnight():
    result = Result(on_line([30, 70], [5, 5], departure="23:00", day_end="05:00"), ONE_VAN, "optimiser")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(render([result], ".xlsx")))
    cells = [
        cell for name in workbook.sheet_names for row in workbook.get_sheet_by_name(name).to_python() for cell in row
    ]
    texts = [
        csv_rows(render([result], ".csv")),
        cells,
        pdf_pages(render([result], ".pdf")),
        render([result], ".geojson"),
    ]
    assert all("00:40 +1d" in str(text) for text in texts)
    assert {"23:00", "01:00 +1d"} <= set(timeline(result).layout.xaxis.ticktext)


def test_the_sidebar_takes_a_night_run(workspace):  # noqa: F811
    workspace.data.upload("sheet", upload((INPUTS / "night-run/sheet.csv").read_text()))
    workspace.form |= {"departure": "22:00", "day_end": "05:00"}
    assert max(van.back for van in _press(workspace, "Plan", "Run").plan.value.evaluation.vans) <= 1740
    assert workspace.plan.value.problem.settings.day_end_minutes == 1740


@pytest.mark.parametrize("role", ["may", "must", "never"])
@pytest.mark.parametrize("command", ["plan", "compare", "week"])
def test_a_closed_shop_is_left_out_by_a_flag(lmd, tmp_path, command, role):
    (tmp_path / "s.csv").write_text(CLOSED.format(role=role))
    code, said = lmd(line := f"{command} s.csv --iterations 5 --out p.json")
    assert code and "P is closed" in said and "--allow-left-out" in said
    assert lmd(f"{line} --allow-left-out")[0] == 0
    assert {(each.plan.hubs, each.plan.left_out[0].cdp) for each in read_plans("p.json")} == {(("H",), "P")}


def _press(workspace, page, label):  # noqa: F811
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state["workspace"] = workspace
    app.switch_page(PAGES[page][0]).run()
    next(each for each in app.button if each.label == label).click().run()
    wait_until(lambda: workspace.run.ended)
    return workspace


@pytest.mark.parametrize(("page", "label"), [("Plan", "Run"), ("Compare", "Compare"), ("Week", "Plan the week")])
def test_a_closed_shop_is_left_out_by_one_click(workspace, page, label):  # noqa: F811
    workspace.data.upload("sheet", upload(CLOSED.format(role="must")))
    _press(_press(workspace, page, label), page, "Plan the rest")
    held = {"Plan": workspace.plan, "Compare": workspace.compared, "Week": workspace.week}[page].value
    results = [held] if page == "Plan" else held.changing.results if page == "Week" else [each.result for each in held]
    assert results and all([each.cdp for each in result.plan.left_out] == ["P"] for result in results)
