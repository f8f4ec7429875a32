"""Hours in files: on the command line, and on the page."""

import datetime as dt
import json
import re
import shutil

import pytest
from streamlit.testing.v1 import AppTest

from lmd_core import read_network, read_plans, read_sheet
from lmd_core.model.hours import windows_text
from lmd_core.sheets import RowErrors, Upload
from tests.helpers import ROOT, plan_file, upload
from tests.sheets.formats.test_forms import xlsx

INPUTS = ROOT / "tests/fixtures/inputs"
UNKNOWN = "Mo-Fr 09:00-18:00; Th unknown"
# The flags, a shop, its boxes and windows, and a line of the receipt.
CASES = {
    "twelve-hour": ("--departure 12:00", "P", 20, "08:30-12:00, 13:00-17:00", "were read as 08:30-12:00, 13:00-17:00"),
    "late-closing": ("", "P", 20, "07:00-01:00", "They end on the next day"),
    "na-hours": ("", "P", 20, "00:00-24:00", '"NA - NA" were read as blank'),
    "order-windows": ("--depot 39.90,32.60", "P", 9, "10:00-12:00", "in their overlap"),
}


def windows(problem, cdp):
    return windows_text(problem.windows[problem.index[cdp]])


def page_with(file):
    page = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60).run()
    assert page.session_state["workspace"].data.upload("sheet", file)
    return page.run(), page.session_state["workspace"]


def shown(elements):
    return re.sub("[\\\\\u2060]", "", " ".join(element.value for element in elements))


@pytest.fixture(autouse=True)
def no_compiling(monkeypatch):
    monkeypatch.setattr("lmd_ui.state.compiler.COMPILER.start", lambda: None)


@pytest.mark.parametrize("name", CASES)
def test_files_on_the_command_line(lmd, name):
    flags, cdp, boxes, expected, line = CASES[name]
    code, said = lmd(f"plan {INPUTS / name / 'sheet.csv'} --iterations 5 {flags} --out p.json")
    assert code == 0 and line in said, said
    (result,) = read_plans("p.json")
    assert result.evaluation.valid and result.problem.boxes_of(cdp) == boxes
    assert windows(result.problem, cdp).endswith(expected.removeprefix("08:30-12:00, "))


@pytest.mark.parametrize("name", CASES)
def test_files_on_the_page(name):
    _, cdp, boxes, expected, line = CASES[name]
    page, workspace = page_with(Upload("sheet.csv", (INPUTS / name / "sheet.csv").read_bytes()))
    assert not page.exception and line in shown([*page.markdown, *page.caption, *page.info, *page.warning])
    workspace.data.set_depot(39.9, 32.6)
    (problem,) = workspace.inputs().problems()
    assert (problem.boxes_of(cdp), windows(problem, cdp)) == (boxes, expected)


def test_unknown_is_asked_once_and_only_on_its_day(lmd, tmp_path):
    text = (INPUTS / "hours-in-words/sheet.csv").read_text()
    shutil.copy(INPUTS / "hours-in-words/sheet.csv", "holiday.csv")
    (tmp_path / "thursday.csv").write_text(text.replace("10-29", "11-05"))
    (tmp_path / "friday.csv").write_text(text.replace("10-29", "10-30"))
    assert lmd("plan friday.csv --iterations 5")[0] == 0
    code, said = lmd("plan thursday.csv")
    answer = f'--hours "{UNKNOWN}=Mo-Fr 09:00-18:00"'
    assert code == 2 and answer in said and "C (thursday.csv, row 5, under hours)" in said
    assert lmd(f"plan thursday.csv --iterations 5 {answer} --reading r.json --out p.json")[0] == 0
    problem = read_plans("p.json")[0].problem
    assert [windows(problem, cdp) for cdp in "ABC"] == ["06:00-18:00", "11:00-14:00, 18:00-22:00", "09:00-18:00"]
    code, said = lmd("plan holiday.csv --reading r.json")
    assert code == 2 and "A is closed on Thursday 2026-10-29" in said and "national holidays of Türkiye" in said


def test_the_page_asks_and_remembers():
    file = Upload("sheet.csv", (INPUTS / "hours-in-words/sheet.csv").read_bytes())
    page, workspace = page_with(file)
    assert UNKNOWN in shown(page.warning) and "national holidays of Türkiye" in " ".join(workspace.data.sheet.lines())
    for typed in ("9-1", "10-12"):
        next(box for box in page.text_input if box.label == "Or other hours").set_value(typed).run()
        next(button for button in page.button if button.label == "Use these hours").click().run()
        assert ("Use am and pm" in shown(page.error)) == (typed == "9-1")
    for each, its_workspace in ((page, workspace), page_with(file)):
        (problem,) = its_workspace.inputs().problems()
        assert UNKNOWN not in shown(each.warning)
        assert [windows(problem, cdp) for cdp in "ABC"] == ["closed", "11:00-14:00, 18:00-22:00", "10:00-12:00"]
    workspace.data.reopen(workspace.data.sheet_reading)
    next(box for box in page.run().checkbox if box.label == "Keep the answers about hours").uncheck().run()
    next(button for button in page.button if button.proto.type == "primary").click().run()
    assert UNKNOWN in shown(page.warning)


def test_the_networks_hours_are_asked_about_only_for_shops_that_are_needed(lmd, tmp_path):
    (tmp_path / "n.csv").write_text(
        "cdp,lat,lon,role,hours\nD,41,29,depot,\nA,41,29.1,,9-5\nB,41,29.2,,9-1\nC,41,29.3,,1-5"
    )
    (tmp_path / "a.csv").write_text("cdp,boxes\nA,3\n")
    (tmp_path / "b.csv").write_text("cdp,boxes\nB,3\nC,2\n")
    code, said = lmd("plan a.csv --network n.csv --iterations 5")
    assert code == 0 and 'Hours "9-5" were read as 09:00-17:00.' in said
    code, said = lmd("plan b.csv --network n.csv")
    assert code == 2 and "--hours 9-1=09:00-13:00" in said and "--hours 1-5=13:00-17:00" in said
    code, said = lmd("plan b.csv --network n.csv --iterations 5 --hours 9-1=09:00-13:00 --hours 1-5=none")
    assert code == 0 and 'Hours "1-5" were read as blank' in said


PAIRS = [
    (0.25, 0.5, "06:00-12:00"), (0.375, 1, "09:00-24:00"), (0.75, 1.0416666667, "18:00-01:00"),
    (dt.time(7), dt.time(1), "07:00-01:00"), (dt.time(18), dt.timedelta(hours=26), "18:00-02:00"),
    (9, 5, "09:00-17:00"), ("8:30", "5:30", "08:30-17:30"), (9.3, 0.3, "09:30-00:30"), ("09:00", "N/A", "09:00-24:00"),
    (None, "12:00", "00:00-12:00"), ("yok", "-", None), ("NULL", "?", None), ("24 saat", None, "00:00-24:00"),
]  # fmt: skip


def test_pairs_of_cells():
    rows = ([f"S{n}", 41, 29, opens, closes] for n, (opens, closes, _) in enumerate(PAIRS))
    network, _ = read_network(xlsx(S=[["cdp", "lat", "lon", "opens", "closes"], *rows]))
    assert [cdp.hours for cdp in network.cdps] == [hours for _, _, hours in PAIRS]


@pytest.mark.parametrize(
    ("title", "cell", "expected"),
    [("hours", "7-12", "07:00-12:00"), ("delivery window", "7-12", "09:00-12:00"),
     ("hours", "Pazar kapalı", "09:00-18:00"), ("delivery window", "19-21", "closed")],
)  # fmt: skip
def test_a_sheets_hours_replace_the_networks_and_its_windows_narrow_them(title, cell, expected):
    network, _ = read_network(upload("cdp,lat,lon,role,hours\nD,41,29,depot,\nA,41,29.1,,Mo-Fr 09:00-18:00\n"))
    sheet = read_sheet(upload(f"cdp,date,boxes,{title}\nA,2026-03-02,1,{cell}\n"), network)
    assert windows(sheet.problem(), "A") == expected


def test_orders_that_clash_are_named():
    text = (
        "Order No,cdp,lat,lon,boxes,hours\nS1,P,41,29,1,8-12\nS2,P,41,29,1,9-18\nS3,P,41,29,0,20-21\nS4,P,41,29,1,13-15"
    )
    with pytest.raises(RowErrors, match=r"for P: order S1 in row 2 \(08:00-12:00\), order S4 in row 5 \(13:00-15:00\)"):
        read_sheet(upload(text))
    assert read_sheet(upload(text.replace("13-15", "11-15"))).shops("boxes")[0].hours == "11:00-12:00"


def test_the_depots_row_gives_its_hours_and_moving_it_keeps_them(lmd, tmp_path):
    (tmp_path / "s.csv").write_text("cdp,lat,lon,role,boxes,hours\nD,41,29,depot,,8-5\nA,41,29.1,,3,\n")
    assert lmd("plan s.csv --iterations 5 --depot 41,28.9 --out p.json")[0] == 0
    assert read_plans("p.json")[0].problem.depot_windows == ((480, 1020),)
    sheet = read_sheet(upload("cdp,boxes,hours\nD,,10-16\nA,3,\n"), read_network("s.csv")[0])
    assert sheet.problem().depot_windows == ((600, 960),)


@pytest.mark.parametrize(("hours", "format"), [("Mon-Fri 9-5", 2), ("Pazar kapalı", 3), ("7:00-01:00", 3)])
def test_hours_that_the_last_release_misreads_need_format_3(lmd, tmp_path, hours, format):
    (tmp_path / "s.csv").write_text(f'cdp,lat,lon,boxes,hours\nA,41,29.1,3,"{hours}"\n', encoding="utf-8")
    assert lmd("plan s.csv --iterations 5 --depot 41,29 --day 2026-03-02 --out p.json")[0] == 0
    assert plan_file()["format"] == format


@pytest.mark.parametrize(
    "stored",
    ["Su off", "Su off; 09:00-18:00", "Mo-Su 9:00-5:00", "24/7; Th unknown", "10:00-10:00", "Mo-Su 08:00-sunset"],
)
def test_hours_in_a_plan_of_the_last_release_open_with_no_question(lmd, tmp_path, stored):
    (tmp_path / "s.csv").write_text("cdp,lat,lon,boxes,hours\nA,41,29.1,3,9-18\nB,41,29.2,0,\n")
    lmd("plan s.csv --iterations 5 --depot 41,29 --out p.json")
    document = plan_file()
    del document["input"]["one_day_hours"]
    document["input"]["cdps"][1]["hours"] = stored
    (tmp_path / "p.json").write_text(json.dumps(document))
    assert lmd("check p.json")[0] == 0
