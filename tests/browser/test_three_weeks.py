"""Three weeks as a planner does them, with returns, and with a van off on one morning."""

import datetime as dt

from playwright.sync_api import expect

from benchmarks.browser import Server
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.store import Store
from tests.browser.steps import assert_fits, assert_plan_in_view, set_budget
from tests.helpers import csv_rows

FIRST_MONDAY, SHOPS = dt.date(2026, 3, 2), range(1, 31)


def boxes(week, day, shop):
    return 20 + shop % 17 + (week * shop + day) % 5


def sheet(week):
    rows = (
        f"CDP{shop},{FIRST_MONDAY + dt.timedelta(7 * week + day)},{boxes(week, day, shop)},{shop % 3}\n"
        for day in (0, 1)
        for shop in SHOPS
    )
    return ("cdp,date,boxes,returns\n" + "".join(rows)).encode()


def plan_the_week(planner, week):
    planner.go("Shipments")
    planner.upload("Shipment sheet", f"week{week}.csv", sheet(week))
    planner.go("Week")
    if week:
        planner.sees("Keep close to: 2 plans")
        planner.press(f"Add them to {FIRST_MONDAY + dt.timedelta(7 * week)}")
    planner.run("Plan the week", until="Which shop is an L-CDP when")
    planner.press("Mark as dispatched")
    expect(planner.button("Mark as dispatched")).to_have_count(0)


def dispatched(folder):
    return [Store(folder).open(each.id) for each in Store(folder).dispatches().plans]


def send_a_van_off(planner, plate):
    planner.go("Fleet and hours")
    planner.edit_cell([each.plate for each in EXAMPLES["vehicles"].inputs().settings.fleet].index(plate), 2, True)


def test_three_weeks(visit, tmp_path):
    with Server(tmp_path) as server:
        planner = visit(server.url)
        planner.press(EXAMPLES["vehicles"].label)
        planner.go("Week")
        set_budget(planner, 0.2)
        plan_the_week(planner, 0)
        plan_the_week(planner, 1)

        off = dispatched(tmp_path)[-1].plan.van_routes[0].vehicle
        send_a_van_off(planner, off)
        planner.go("Plan")
        planner.choose("Shipment", "2026-03-10")
        planner.sees("2026-03-10")
        planner.run("Run", until="Valid plan")
        assert_plan_in_view(planner)
        planner.click(planner.page.get_by_role("button", name="other options"))
        expect(
            planner.page.get_by_text("Click a point").or_(planner.page.get_by_text("No plan was found"))
        ).to_be_visible()
        planner.click(planner.page.get_by_role("dialog").get_by_label("Close"))
        planner.press("Mark as dispatched")
        assert off not in {route.vehicle for route in dispatched(tmp_path)[-1].plan.van_routes}
        assert_fits(planner)

        send_a_van_off(planner, off)  # it is back
        plan_the_week(planner, 2)
        planner.go("Saved plans")
        planner.unfold("History")
        history = csv_rows(planner.download("CSV"))

    assert [int(row["Boxes"]) for row in history] == [
        sum(boxes(week, day, shop) for day in (0, 1) for shop in SHOPS) for week in range(3)
    ]
    plans = dispatched(tmp_path)
    assert [bool(each.earlier) for each in plans] == [False] * 2 + [True] * 4
    at_depot = sum(truck.returns for each in plans for truck in each.plan.truck_routes)
    waiting = sum(each.returns.boxes for each in plans[-1].carry_over.values())
    assert at_depot + waiting == 6 * sum(shop % 3 for shop in SHOPS)
