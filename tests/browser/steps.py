import json

from playwright.sync_api import expect

from benchmarks.board import Board
from lmd_core.plan_file.read import read_plans
from lmd_core.sheets import Upload
from tests.helpers import ROOT

READY = ROOT / "sample_data/plan.json"


def sheet_of(count, boxes=30, title="Monday"):
    return (f"Nokta Kodu;{title}\n" + "".join(f"CDP{n};{boxes}\n" for n in range(1, count + 1))).encode()


def set_budget(planner, seconds, iterations=None):
    planner.unfold("Advanced")
    planner.fill("Optimiser time (s)", seconds)
    if iterations:
        planner.fill("Iterations", iterations)


def set_rule(planner, view, label, value):
    """On the Fleet and hours page, and then back to the page that was open."""
    page = planner.page.get_by_role("heading", level=1).inner_text()
    planner.go("Fleet and hours")
    if not planner.page.get_by_role("radio", name=view, exact=True).is_checked():
        planner.pick(view)
    planner.fill(label, value)
    planner.go(page)


def make_plan(planner):
    planner.go("Plan")
    set_budget(planner, 0.2)
    planner.run("Run", until="Valid plan")


def assert_fits(planner):
    assert planner.page.get_by_test_id("stException").count() == 0
    assert planner.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def ready_board(planner):
    """The board with the plan that ships, and that plan as the core reads it."""
    planner.press("See a ready plan")
    planner.sees("Valid plan")
    planner.go("Adjust")
    return Board(planner), read_plans(READY)[0]


def plan_shown(planner):
    return read_plans(Upload("plan.json", planner.download("Plan file")))[0].plan


def van_of(result, cdp):
    return next(van for van in result.plan.van_routes if cdp in van.cdps)


def plan_file(planner):
    return json.loads(planner.download("Plan file"))


def assert_plan_in_view(planner):
    """The figures, the map, each route's km and the curve, with no scrolling of the page or the list."""
    page = planner.page
    for part in ("[data-testid=stMetric]", ".st-key-map-plan iframe", ".route-km li", ".curve"):
        expect(page.locator(part).first).to_be_visible()
        for each in page.locator(part).all():
            expect(each).to_be_in_viewport(ratio=0.99)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
