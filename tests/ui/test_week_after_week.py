"""What the dashboard does with dispatched plans: the carry-over, keeping close, and the history."""

import pytest

from lmd_core import Plan, Result, Route, Stop
from lmd_core.model.plan import LeftOut
from lmd_core.planning.history import history
from lmd_core.store import Store
from lmd_ui.state import actions, keep_close, storage
from lmd_ui.state.compiler import COMPILER
from tests.helpers import upload
from tests.ui.test_pages import drawn, finish

ADD = "Add them"


@pytest.fixture(autouse=True)
def no_compiler(monkeypatch):
    monkeypatch.setattr(COMPILER, "start", lambda: None)


def browser(name="first", day="2026-03-02", boxes=(10, 20, 30), shops="ABC"):
    """With a sheet that brings its own shops. A day that is no date is the title of the boxes."""
    workspace = storage.restore(name)
    rows = [f"{cdp},40.{ord(cdp)},29.{ord(cdp) % 3},,{count}" for cdp, count in zip(shops, boxes, strict=True)]
    text = "\n".join([f"cdp,lat,lon,role,{day}", "DEPOT,41,29,depot,", *rows])
    assert workspace.data.upload("sheet", upload(text)), workspace.data.pending
    workspace.form |= {"seconds": 0.1}
    return workspace


def to_plan(workspace, whole_week=False):
    """What a run would get."""
    return actions._Request(workspace, whole_week).problems(None)


def dispatch(workspace, left_out="C"):
    """A plan by hand, with A as its L-CDP."""
    workspace.form["allow_left_out"] = True
    (problem,) = to_plan(workspace)
    boxes = problem.boxes_by_id
    stops = tuple(Stop(cdp, count) for cdp, count in boxes.items() if cdp not in ("A", *left_out))
    truck = Route(None, (Stop("A", boxes["A"] + sum(stop.boxes for stop in stops)),))
    left = tuple(LeftOut(cdp, boxes[cdp], "Closed.") for cdp in left_out)
    workspace.take(Result(problem, Plan(("A",), (Route("A", stops),), (truck,), left), "aco"), workspace.snapshot())
    press(workspace, "Mark as dispatched")


def dispatched_week():
    """Monday leaves 5 returns for Tuesday."""
    workspace = browser()
    text = "cdp,lat,lon,role,Mon,Tue,returns Mon\nDEPOT,41,29,depot,,,\nA,40,29,must,1,2,0\nB,40.1,29,never,3,4,5"
    assert workspace.data.upload("sheet", upload(text))
    finish(workspace, actions.week)
    press(workspace, "Mark as dispatched", "Week")
    return workspace


def buttons(workspace, page="Plan"):
    return [each.label.partition(" to ")[0] for each in drawn(workspace, page).button]


def press(workspace, label, page="Plan"):
    app = next(each for each in drawn(workspace, page).button if each.label.startswith(label)).click().run()
    assert not app.exception and not app.error
    return app


def text_of(app):
    return " ".join(each.value for each in (*app.markdown, *app.warning, *app.caption)).replace("\\", "")


@pytest.mark.parametrize(
    ("first", "second", "third"), [("2026-03-02", "2026-03-03", "2026-03-04"), ("Mon", "Tue", "Wed")]
)
def test_what_a_plan_left_is_added_once(first, second, third):
    dispatch(monday := browser(day=first))
    assert ADD not in buttons(monday) and "Mark as dispatched" not in buttons(monday)

    tuesday = browser(day=second, boxes=(1, 2, 3))
    assert to_plan(tuesday)[0].boxes == (1, 2, 3)
    assert "30 boxes that plan No. 1" in text_of(press(tuesday, ADD, "Shipments"))
    tuesday.persist()
    for each in (tuesday, storage.restore("first"), browser("second", second, (1, 2, 3))):
        assert to_plan(each)[0].boxes == to_plan(each, whole_week=True)[0].boxes == (1, 2, 33)
        assert ADD not in buttons(each)
    wednesday = browser("third", third)
    assert ADD not in buttons(wednesday) and to_plan(wednesday)[0].boxes == (10, 20, 30)

    dispatch(tuesday, left_out="B")
    assert to_plan(tuesday)[0].boxes == (1, 2, 33) and ADD not in buttons(tuesday)
    assert "Out of date" not in text_of(drawn(tuesday, "Plan"))
    press(wednesday, ADD)
    assert to_plan(wednesday)[0].boxes == (10, 22, 30)


def test_a_day_of_a_dispatched_week_keeps_its_inheritance_when_it_is_planned_again():
    workspace = dispatched_week()
    workspace.form["shipment"] = "Tue"
    assert to_plan(workspace)[0].returns == (5, 0) and ADD not in buttons(workspace)
    assert not to_plan(workspace, whole_week=True)[1].total_returns  # the week passes them on by itself


def test_the_answer_can_be_changed_and_the_plan_is_then_out_of_date():
    dispatch(browser())
    tuesday, wednesday = browser("second", "2026-03-03"), browser("third", "2026-03-04")
    press(tuesday, "Do not add")
    assert ADD not in buttons(tuesday) and to_plan(tuesday)[0].boxes == (10, 20, 30)
    press(tuesday, ADD, "Shipments")
    made_for = tuesday.snapshot()
    press(wednesday, ADD, "Shipments")
    assert [to_plan(each)[0].boxes[2] for each in (tuesday, wednesday)] == [30, 60]
    assert made_for.changes(tuesday.snapshot()) == ["the boxes carried over"]
    press(wednesday, "Take them off", "Shipments")
    assert to_plan(wednesday)[0].boxes[2] == 30


def test_a_shop_that_the_next_sheet_lacks_joins_it():
    dispatch(browser())
    press(tuesday := browser("second", "2026-03-03", (1, 2), "AB"), ADD)
    assert to_plan(tuesday)[0].boxes_by_id == {"A": 1, "B": 2, "C": 30}


def test_with_no_dates_the_planner_says_whether_a_sheet_is_a_correction():
    dispatch(browser(day="boxes"))
    press(second := browser(day="boxes", boxes=(1, 2, 3)), ADD)
    dispatch(second, left_out="B")
    press(corrected := browser(day="boxes", boxes=(1, 2, 4)), "This sheet corrects that plan")
    assert to_plan(corrected)[0].boxes == (1, 2, 34) and ADD not in buttons(corrected)
    dispatch(corrected, left_out="")
    assert [each.boxes for each in Store().dispatches().plans] == [30, 37]


def test_a_run_keeps_close_to_the_last_plan_for_its_weekday_unless_told_otherwise():
    dispatch(browser(), left_out="")
    dispatch(browser(day="2026-03-03"), left_out="")
    workspace = browser(day="2026-03-09", boxes=(11, 19, 33))
    finish(workspace, actions.plan)
    assert workspace.plan.value.earlier.shipment == "2026-03-02" and not workspace.plan.value.changes
    keep_close.choose(workspace, workspace.shipment, 2)
    finish(workspace, actions.week)
    assert workspace.week.value.changing.results[0].earlier.shipment == "2026-03-03"
    assert keep_close.taken(browser(day="2026-03-16"), "2026-03-16").id == 1
    workspace.form["keep_close"] = False
    finish(workspace, actions.plan)
    assert workspace.plan.value.earlier is None


def test_other_options_run_from_no_change_to_the_cheapest_and_one_can_be_taken():
    dispatch(browser(boxes=[10] * 5, shops="ABCXY"), left_out="")
    workspace = browser(day="2026-03-09", boxes=[11] * 5, shops="ABCXY")
    workspace.form["closeness"] = "Change nothing"
    finish(workspace, actions.plan)
    finish(workspace, actions.trade_off)
    shown, *_, cheapest = actions.other_options(workspace)
    assert shown is workspace.plan.value and not shown.changes and cheapest.evaluation.cost < shown.evaluation.cost
    assert len(Store().entries()) == 2
    actions.take_option(workspace, cheapest)
    assert workspace.plan.value.changes and Store().entries()[0].cost == cheapest.evaluation.cost
    assert actions.other_options(workspace)[0] is shown


def test_the_history_has_the_boxes_that_were_delivered():
    dispatch(workspace := browser())
    workspace.form["saved_tab"] = "History"
    assert drawn(workspace, "Saved plans").dataframe[0].value["Boxes"].tolist() == [30]


def left_over():
    return [row["Left over"] for row in history(Store(), by_week=False)]


@pytest.mark.parametrize(
    "days", [("2026-03-02", "2026-03-03", "2026-03-04", "2026-03-05"), ("Mon", "Tue", "Wed", "Thu")]
)
def test_an_offer_with_no_answer_stays_until_a_dispatched_plan_takes_the_boxes(days):
    dispatch(browser(day=days[0]))
    dispatch(browser(day=days[1]), left_out="B")
    assert left_over() == ["30 boxes: still waiting", "20 boxes: still waiting"]
    third = browser(day=days[2], boxes=(1, 2, 3))
    assert buttons(third).count(ADD) == 2
    press(third, ADD), press(third, ADD)
    dispatch(third, left_out="")
    assert to_plan(third)[0].boxes == (1, 22, 33) and ADD not in buttons(third)
    assert left_over() == ["30 boxes: passed to plan No. 3", "20 boxes: passed to plan No. 3", ""]
    fourth = browser(day=days[3])
    assert ADD not in buttons(fourth) and to_plan(fourth)[0].boxes == (10, 20, 30)


def test_boxes_are_offered_again_if_their_shipment_went_out_without_them():
    dispatch(browser())
    dispatch(tuesday := browser(day="2026-03-03"), left_out="")
    press(tuesday, ADD)  # too late for the plan that went out
    wednesday = browser(day="2026-03-04")
    assert ADD in buttons(wednesday)
    press(wednesday, "Do not add")
    assert ADD not in buttons(wednesday) and left_over()[0] == "30 boxes: not added, as asked"


def test_what_a_dispatched_week_passed_on_is_not_offered_again():
    workspace = dispatched_week()
    assert ADD not in buttons(browser(day="Wed")) and left_over()[0].startswith("5 returns: passed to plan")
    workspace.form["shipment"] = "Tue"
    for label, returns in (("Take them off", 0), (ADD, 5)):
        press(workspace, label, "Shipments")
        assert to_plan(workspace)[0].total_returns == returns


@pytest.mark.parametrize("closed_first", [True, False])
def test_boxes_for_a_closed_shop_are_named_and_the_rest_are_added(closed_first):
    dispatch(browser(day="Mon", boxes=(10, 20, 30, 40), shops="ABCD"), left_out="CD")
    tuesday = browser(day="Tue", boxes=(1, 2, 3, 0), shops="ABCD")
    steps = [lambda: tuesday.data.edit({"d": {"closed": True}}), lambda: press(tuesday, ADD)]
    for step in steps if closed_first else steps[::-1]:
        step()
    assert "closed or not in the network: D (40 boxes)" in text_of(drawn(tuesday, "Shipments"))
    dispatch(tuesday, left_out="")
    assert to_plan(tuesday)[0].boxes == (1, 2, 33) and "D (40 boxes)" in " ".join(Store().open(2).notes)
    assert ADD not in buttons(browser(day="Wed"))


def test_other_returns_are_called_returns_when_the_plan_is_out_of_date():
    workspace, seen = browser(), []
    for returns in (1, 2):
        assert workspace.data.upload("sheet", upload(f"cdp,boxes,returns\nA,5,{returns}"))
        seen.append(workspace.snapshot())
    assert seen[0].changes(seen[1]) == ["the returns"]
