"""A list of plates on the pages: today's changes, and swaps on the board."""

from dataclasses import replace

import pytest

from lmd_core.errors import InputError
from lmd_core.model.fleet import ANY_BOXES, Load, VehicleType
from lmd_core.model.plan import Plan, Route, Stop
from lmd_core.result import Result
from lmd_ui.state import board, storage
from lmd_ui.state.edits import Editor, Tab
from lmd_ui.state.fleet import fleet_today, rows_of, whole_fleet, with_today
from lmd_ui.state.workspace import Workspace
from lmd_ui.views.fleet import FOR_PLATES, FOR_TYPES, columns_for
from lmd_ui.widgets import timeline
from lmd_ui.widgets.settings_panel import remember
from tests.helpers import upload

VAN = VehicleType("Van", "van", 100, shift="08:00-20:00")
FLEET = (
    replace(VAN, plate="A", driver="<b>One</b>"),
    replace(VAN, plate="B"),
    replace(VAN, plate="Idle"),
    replace(VAN, plate="Small", vehicle="Car", boxes=10, cost_per_day=7),
    replace(VAN, plate="Away", available=False),
)


@pytest.fixture
def workspace():
    workspace = storage.restore("browser")
    workspace.data.upload("sheet", upload("cdp,Monday\nCDP1,60\nCDP2,60\nCDP3,60\n"))
    workspace.form |= {"fleet": rows_of(FLEET)}
    vans = [Route("CDP1", (Stop(cdp, 60),), "Van", plate) for cdp, plate in [("CDP2", "A"), ("CDP3", "B")]]
    plan = Plan(("CDP1",), tuple(vans), (Route(None, (Stop("CDP1", 180),)),))
    workspace.take(Result(workspace.inputs().problems()[0], plan, "optimiser"), workspace.snapshot())
    return workspace


def send(workspace, kind, **details):
    event = {"kind": kind, "number": workspace.last_events.get("board", 0) + 1, **details}
    board.receive(Editor(workspace, Tab()), {"board": "board", "events": [event]})


def swap(workspace, *names):
    send(workspace, "swap", pair=[{"name": name, "stops": []} for name in names])


def plates(workspace):
    return {route.cdps[0]: route.vehicle for route in workspace.plan.value.plan.van_routes}


def test_todays_changes_outlast_a_restart_and_are_not_remembered(workspace):
    rows = workspace.form["fleet"]
    rows[0], rows[1] = with_today(rows[0], True, rows[0]["shift"]), with_today(rows[1], False, "11-18")
    rows[4] = with_today(rows[4], False, "")
    remember(workspace)
    workspace.persist()
    today = [(each.in_service, each.shift) for each in storage.restore("browser").settings().fleet]
    assert (today[0], today[1], today[4]) == ((False, VAN.shift), (True, "11:00-18:00"), (True, None))
    assert Workspace.opened().settings().fleet == FLEET
    assert with_today(rows[1], False, "8-20")["today"] == {}
    with pytest.raises(InputError, match=r"shift of B .* as in 11:00-18:00"):
        with_today(rows[1], False, "late")


def test_a_row_that_was_typed_in_or_kept_by_an_earlier_release():
    row = {"vehicle": " Van ", "level": "van", "boxes": 100.0, "count": 3, "off": 1, "kg": None}
    assert fleet_today([row]) == (VehicleType("Van", "van", 100, 2),)
    with pytest.raises(InputError, match=r"Row 2 .* no name"):
        whole_fleet([row, {"boxes": 5}])


def test_a_capacity_only_in_kg_shows_no_boxes():
    lorry = VehicleType("Lorry", "truck", ANY_BOXES, kg=3500)
    assert (rows := rows_of([lorry]))[0]["boxes"] is None and whole_fleet(rows) == (lorry,)
    assert board.load_text(lorry, [Load(5, 1200.0)]) == "1,200 of 3,500 kg"


def test_columns_that_a_fleet_does_not_use_are_left_out():
    assert tuple(columns_for([])) == tuple(columns_for(rows_of([replace(VAN, shift=None)]))) == FOR_TYPES
    assert set(columns_for(rows_of(FLEET))) == {*FOR_PLATES, "available", "cost_per_day"}


def test_a_swap_of_like_plates_is_a_step_that_is_kept_and_undone(workspace):
    swap(workspace, "A", "B")
    workspace.persist()
    assert plates(workspace) == plates(storage.restore("browser")) == {"CDP2": "B", "CDP3": "A"}
    send(workspace, "undo")
    assert plates(workspace) == {"CDP2": "A", "CDP3": "B"}


def test_a_lock_keeps_its_plate(workspace):
    send(workspace, "lock", to={"hub": "CDP1", "stops": ["CDP2"]}, locked=True)
    swap(workspace, "A", "Idle")
    assert "locked" in workspace.messages[-1][1]
    swap(workspace, "B", "Idle")
    assert plates(workspace) == {"CDP2": "A", "CDP3": "Idle"} and len(workspace.locked) == 1


def test_a_swap_with_an_idle_plate_shows_its_cost_and_the_broken_rule(workspace):
    before = workspace.plan.value
    assert [each["name"] for each in board.idle(before)] == ["Idle", "Small"]
    swap(workspace, "A", "Small")
    assert board.change_text(before, workspace.plan.value) == "+0.0 km, cost +7.0, 1 limit broken (+1)"
    assert "Small" in board.faults(workspace.plan.value)[0]["text"]


def test_the_timeline_has_shifts_and_drivers_as_text(workspace):
    shifts = next(trace for trace in timeline.timeline(workspace.plan.value).data if trace.name == "Shift")
    assert shifts.y == ("A · &lt;b&gt;One&lt;/b&gt; · CDP1", "B · CDP1") and shifts.x == (12 * 3_600_000,) * 2
