"""Hours, traffic and a fleet, set on the page."""

import re

from playwright.sync_api import expect

from benchmarks.browser import Server
from lmd_core.store import Store
from tests.browser.steps import plan_file, set_budget
from tests.helpers import csv_rows, pdf_pages


def test_the_fleet_example_a_van_off_and_too_few(visit, tmp_path):
    with Server(tmp_path) as server:
        planner = visit(server.url)
        planner.press("Hours and a fleet")
        planner.go("Fleet and hours")
        planner.sees("The example's fleet is made up")
        planner.edit_cell(0, 4, 1)
        planner.pick("Opening hours")
        planner.edit_cell(0, 2, "soon")
        planner.sees("soon")
        planner.edit_cell(0, 2, "10am-4pm")
        planner.pick("Fleet")
        planner.press("Remember")
        assert Store(tmp_path).kept_settings()[0].day_end == "18:30"
        planner.go("Plan")
        set_budget(planner, 1.5)
        planner.run("Run", until="Valid plan")
        plan = plan_file(planner)
        assert [kind["count"] for kind in plan["settings"]["fleet"]] == [7, 8, 4]
        assert plan["input"]["cdps"][0]["hours"] == "10:00-16:00"
        assert planner.figure("Vans") == len({van["vehicle"] for van in plan["van_routes"]}) < len(plan["van_routes"])
        planner.unfold("Timeline")
        planner.sees("Handover or reload")
        expect(planner.page.locator(".js-plotly-plot")).to_have_count(2)

        planner.go("Fleet and hours")
        planner.upload("Fleet file", "f.csv", b"vehicle,level,boxes,count\n**V**,van,many,9\n")
        planner.sees('Row 2: boxes of **V** is "many"')
        planner.upload("Fleet file", "f.csv", b"vehicle,level,boxes,count\n**V**,van,175,5\n")
        planner.sees("Read f.csv")
        planner.pick("Traffic")
        planner.press("Use İstanbul's")
        planner.go("Plan")
        planner.run("Run", until="short of vans")
        planner.run("Plan the rest", until="Valid plan, with shops left out")
        assert plan_file(planner)["settings"]["traffic"][8] == 64
        left = [row for row in csv_rows(planner.download("Their boxes")) if row["role"] != "depot"]
        expect(planner.map().locator("span.left")).to_have_count(len(left))
        assert {row["cdp"] for row in left} <= set(re.findall(r"CDP\d+", pdf_pages(planner.download("PDF"))[0]))
