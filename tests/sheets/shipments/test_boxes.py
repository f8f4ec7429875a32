"""`Problem.build` with a sheet's boxes keeps what else the sheet says."""

import pickle

from lmd_core import Problem, Settings, read_sheet
from lmd_core.model.days import Day
from lmd_core.sheets.inputs import with_depot
from tests.helpers import upload

SHEET = """cdp,lat,lon,role,date,boxes,kg,hours
D,39.9,32.6,depot,2026-03-02,,,
P,40.0,32.8,,2026-03-02,5,50,9-10
P,40.0,32.8,,2026-03-03,6,60,Tue 11-14
Q,40.1,32.9,,2026-03-03,7,70,
"""


def test_the_day_hours_and_kg_are_kept():
    sheet = read_sheet(upload(SHEET))
    boxes = pickle.loads(pickle.dumps(sheet.boxes(2)))
    problem = Problem.build(sheet.network, boxes, Settings(max_route_km=300), shipment="Second")
    assert (problem.shipment, problem.day, problem.boxes) == ("Second", sheet.days["2026-03-03"], (6, 7))
    assert (problem.kg, problem.windows[0][0], problem.settings.max_route_km) == ((60, 70), (660, 840), 300)


def test_what_the_caller_changed_is_kept_too():
    sheet = read_sheet(upload(SHEET))
    boxes = sheet.boxes(2)
    del boxes["Q"]
    boxes["P"] = 9
    problem = Problem.build(with_depot(sheet.network, 39.5, 32.5), boxes, day=Day(1))
    assert (problem.boxes, problem.kg, problem.depot.lat, problem.day) == ((9,), (60,), 39.5, Day(1))
    assert sheet.boxes(2) == {"P": 6, "Q": 7}
