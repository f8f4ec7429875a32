"""Which dispatched plan a shipment follows, and their history."""

import datetime as dt
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from lmd_core import Plan, Result
from lmd_core.model.days import Day
from lmd_core.model.dispatches import ShipmentId
from lmd_core.planning.history import history
from lmd_core.store import Store
from tests.helpers import ROOT, on_line, route

MONDAY = dt.date(2026, 3, 2)


def shipment(name="Boxes", days=None, boxes=(10, 20, 30, 40), hubs="AC", weekday=None):
    """Shops on a line at 10, 15, 60 and 90 km. With A and C as L-CDPs it costs 190, and with A alone 180."""
    day = Day.on(MONDAY + dt.timedelta(days)) if days is not None else None if weekday is None else Day(weekday)
    problem = replace(on_line([10, 15, 60, 90], boxes, max_hubs=2), shipment=name, day=day)
    a, b, c, d = boxes
    if hubs == "AC":
        plan = Plan(("A", "C"), (route("A", B=b), route("C", D=d)), (route(None, A=a + b, C=c + d),))
    else:
        plan = Plan(("A",), (route("A", B=b, C=c, D=d),), (route(None, A=sum(boxes)),))
    return Result(problem, plan, "optimiser")


def dispatch(result):
    plan_id = Store().save(result)
    Store().mark_dispatched(plan_id, True)
    return plan_id


def last_for(name, day=None):
    found = Store().dispatches().last_for(ShipmentId(name, day, 0, dt.datetime.now(dt.UTC)))
    return found and found.id


def test_the_figures_of_two_weeks_worked_on_paper():
    for result in (shipment(days=7, hubs="A"), shipment(days=0), shipment(days=1, boxes=(10, 20, 30, 90))):
        dispatch(result)
    Store().save(shipment(days=2))
    first, second = history(Store())
    assert first == {
        "Week of": MONDAY, "Plans": 2, "Boxes": 250, "Van km": 140, "Truck km": 240, "Km": 380, "Cost": 380,
        "Cost per box": 1.52, "Van fill %": pytest.approx(100 * 170 / 700, abs=0.05), "Shops changed": 0,
    }  # fmt: skip
    assert (second["Cost per box"], second["Shops changed"]) == (1.8, 2)
    assert [(row["No."], row["Shops changed"]) for row in history(Store(), False)] == [(2, None), (3, 0), (1, 2)]


def test_a_shipment_that_is_dispatched_again_counts_once_by_the_plan_marked_last():
    first, second = dispatch(shipment(days=0)), dispatch(shipment(days=0, boxes=(1, 2, 3, 4)))
    assert [row["Boxes"] for row in history(Store())] == [10] and Store().dispatches().replaced == 1
    Store().mark_dispatched(first, True)
    assert [row["Boxes"] for row in history(Store())] == [100]
    Store().mark_dispatched(first, False)
    assert [row["Boxes"] for row in history(Store())] == [10]
    Store().delete(second)
    assert history(Store()) == []


@pytest.mark.parametrize(("weekday", "days_ago", "plans"), [(None, 0, 2), (None, 1, 3), (0, 5, 2), (0, 7, 3)])
def test_with_no_date_only_the_same_boxes_soon_after_are_the_same_shipment(weekday, days_ago, plans):
    dispatch(shipment(weekday=weekday))
    with closing(sqlite3.connect(Store().path)) as db, db:
        db.execute("UPDATE plans SET saved_at = ?", [(dt.datetime.now(dt.UTC) - dt.timedelta(days_ago)).isoformat()])
    dispatch(shipment(weekday=weekday, hubs="A"))
    dispatch(shipment(weekday=weekday, boxes=(20, 10, 30, 40)))
    assert len(history(Store(), False)) == plans


def test_the_plan_to_keep_close_to_is_the_last_for_the_weekday_or_else_for_the_name():
    assert last_for("Boxes") is None
    old_monday, monday, tuesday = (dispatch(shipment(days=days)) for days in (0, 7, 8))
    evening, extra = dispatch(shipment("Evening", days=7)), dispatch(shipment("Extra"))

    def on(days):
        return Day.on(MONDAY + dt.timedelta(days))

    assert [last_for("Boxes", on(days)) for days in (14, 15, 16, 7, 0)] == [monday, *[tuesday] * 2, monday, old_monday]
    assert (last_for("Evening", on(14)), last_for("Extra"), last_for("Salı", Day(1))) == (evening, extra, tuesday)
    assert last_for("Boxes", on(-7)) is last_for("Other") is last_for("Other", Day(4)) is None


@pytest.mark.parametrize("old", ["store_version_1.sqlite", "stored_format_2/data/plans.sqlite"])
def test_the_history_has_the_plans_that_older_releases_dispatched(data_dir, old):
    data_dir.mkdir()
    shutil.copy(ROOT / "tests/fixtures" / old, data_dir / "plans.sqlite")
    (entry,) = [each for each in Store().entries() if each.dispatched]
    result, (row,) = Store().open(entry.id), history(Store(), False)
    boxes = sum(truck.boxes for truck in result.plan.truck_routes)
    assert (row["No."], row["Boxes"], row["Cost per box"]) == (entry.id, boxes, round(entry.cost / boxes, 4))
    assert row["Van fill %"] == round(100 * result.evaluation.van_fill, 1)
    day = result.problem.day and Day.on(result.problem.day.date + dt.timedelta(7))
    more = replace(result.problem, day=day, boxes=(*result.problem.boxes[:-1], result.problem.boxes[-1] + 1))
    dispatch(replace(result, problem=more))
    assert [row["Shops changed"] for row in history(Store(), False)] == [None, 0]


def test_a_date_that_is_only_in_the_name_counts():
    dispatch(shipment("04.03.2026"))
    assert history(Store())[0]["Week of"] == MONDAY


def test_a_plan_is_opened_once_and_a_damaged_one_is_named(monkeypatch):
    sound, damaged = dispatch(shipment(days=0)), dispatch(shipment(days=1))
    with closing(sqlite3.connect(Store().path)) as db, db:
        db.execute("UPDATE plans SET plan_file = x'00' WHERE id = ?", [damaged])
    assert Store().dispatches().unread == [damaged]
    Store().delete(damaged)
    monkeypatch.setattr(Store, "open", None)
    assert [row["No."] for row in history(Store(), False)] == [sound]


def test_of_plans_dispatched_before_there_were_offers_only_the_last_is_offered(tmp_path):
    shutil.copy(ROOT / "tests/fixtures/store_version_1.sqlite", tmp_path / "plans.sqlite")
    with closing(sqlite3.connect(tmp_path / "plans.sqlite")) as db, db:
        others = ", ".join(column[1] for column in db.execute("PRAGMA table_info(plans)") if column[1] != "id")
        db.execute(f"INSERT INTO plans ({others}) SELECT {others} FROM plans")
        db.execute("UPDATE plans SET dispatched = 1")
    store = Store(tmp_path)
    store.dispatches()
    with closing(sqlite3.connect(store.path)) as db:
        *older, last = ("settled" in row[0] for row in db.execute("SELECT answers FROM dispatches ORDER BY plan"))
    assert older and all(older) and not last
