"""Questions about files, answered on the pages."""

import json

import pytest
from streamlit.testing.v1 import AppTest

from lmd_core.sheets import Upload
from lmd_ui import frame
from lmd_ui.state.desk import Desk
from lmd_ui.state.kept_data import get_data, put_data
from lmd_ui.state.shelf import Shelf
from tests.helpers import ROOT, upload

INPUTS = ROOT / "tests/fixtures/inputs"


@pytest.fixture
def desk(monkeypatch):
    desk = Desk()
    monkeypatch.setattr(frame, "_desk", lambda: desk)
    return desk


def give(desk, kind, file):
    desk.load(desk.data.new_reading(kind, file))


def page(path="app.py"):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    return checked(app.switch_page(path).run())


def checked(app):
    assert not app.exception
    return app


def press(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


def answer(app, desk, number):
    app.radio[0].set_value(desk.data.pending.error.answers[number]).run()
    return press(app, "Use this answer")


def test_a_window_is_read_or_asked_about(desk):
    text = (INPUTS / "window-columns/sheet.csv").read_text()
    give(desk, "sheet", upload(text))
    assert desk.inputs().problems()[0].cdps[1].hours == "11:00-14:00"
    give(
        desk,
        "sheet",
        file := upload(text.replace("time_window_start,time_window_end", "von,bis").replace("14:", "15:")),
    )
    answer(page(), desk, 0)
    assert desk.inputs().problems()[0].cdps[1].hours == "11:00-15:00"
    assert Desk().data.upload("sheet", file)


def test_a_fleet_goes_through_the_mapper_and_its_questions(desk):
    give(desk, "fleet", file := upload("Wagen,level,boxes,max_stops,is_available\nA,van,50,9,0\nB,van,60,9,1\n"))
    app = page("pages/day.py")
    next(box for box in app.selectbox if box.label == "Type").set_value(0)
    app = answer(press(app, "Read the file"), desk, -1)
    assert [(each.vehicle, each.count) for each in desk.settings().fleet] == [("A", 0), ("B", None)]
    assert any("ignored as asked" in caption.value for caption in app.caption)
    give(later := Desk(), "fleet", file)
    assert later.settings().fleet == desk.settings().fleet


def test_a_bad_row_of_the_network_waits_until_it_is_needed(desk):
    give(desk, "network", upload("cdp,lat,lon,role\nD,39.9,32.6,depot\nP,40,32.8,\nX,,32.7,\n", "network.csv"))
    give(desk, "sheet", upload("cdp,Mon,Tue\nP,4,5\nX,0,7\n"))
    assert desk.data.pending is None and desk.inputs().problems(["Mon"])[0].boxes == (4,)
    app = page()
    assert "Row 4" in app.error[0].value
    app = press(app, "Correct the network's rows")
    app.text_input[0].set_value("40.1")
    press(app, "Apply the corrections")
    assert desk.inputs().problems(["Tue"])[0].boxes == (5, 7)


def test_the_swap_question_follows_the_depot(desk):
    give(desk, "sheet", Upload("sheet.csv", (INPUTS / "mostly-swapped/sheet.csv").read_bytes()))
    assert len(desk.data.pending.error.findings) == 19
    give(desk, "sheet", upload("cdp,lat,lon,boxes\nA,40.7,37.3,1\nB,40.71,37.31,1\nC,37.32,40.72,1\n"))
    desk.data.set_depot(37.3, 40.7)
    assert [finding.row for finding in desk.data.pending.error.findings] == [2, 3]
    press(page(), "Swap latitude and longitude")
    assert {round(place.lat) for place in desk.data.sheet.places} == {37} and desk.data.network.depot


def test_a_depot_that_is_set_later_shows_that_all_were_swapped(desk):
    give(desk, "sheet", upload("cdp,lat,lon,boxes\nA,30.38,40.74,1\nB,30.39,40.75,1\nC,30.4,40.76,1\n"))
    assert desk.data.pending is None
    desk.data.set_depot(40.75, 30.35)
    press(page(), "Swap latitude and longitude")
    assert [round(place.lat) for place in desk.data.sheet.places] == [41] * 4


def test_kept_work_opens_whole_though_its_file_now_raises_a_question(desk):
    give(desk, "sheet", upload("cdp,boxes,skills\nCDP1,4,cold\n"))
    reading, question = desk.data.pending
    desk.load(reading._replace(options=reading.options.answered(question.answers[0].options), signature=""))
    desk.data.sheet_reading = reading  # as a release that did not ask would have kept it
    back = get_data(shelf := Shelf("browser"), json.loads(json.dumps(put_data(shelf, desk.data))))
    assert back.sheet.boxes() == {"CDP1": 4} and back.pending.error.option == "rules"
