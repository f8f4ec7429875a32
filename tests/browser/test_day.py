"""Hours, traffic and a fleet, set on the page."""

from playwright.sync_api import expect

from benchmarks.browser import Server
from tests.browser.steps import make_plan, plan_file
from tests.helpers import csv_rows, pdf_pages


def test_the_fleet_example_a_van_off_and_too_few(visit, tmp_path):
    with Server(tmp_path) as server:
        planner = visit(server.url)
        planner.press("Hours and a fleet")
        planner.go("Fleet and hours")
        planner.sees("The example's fleet is made up")
        planner.edit_cell(0, 4, 7)
        planner.pick("Opening hours")
        planner.edit_cell(0, 2, "18-9")
        planner.sees("before they begin")
        planner.edit_cell(0, 2, "10am-4pm")
        planner.pick("Traffic")
        planner.press("Use İstanbul's")
        planner.press("Remember the traffic")
        make_plan(planner)
        plan = plan_file(planner)
        assert [kind["count"] for kind in plan["settings"]["fleet"]] == [1, 8, 4] and plan["settings"]["traffic"][
            8
        ] == 64
        assert plan["input"]["cdps"][0]["hours"] == "10:00-16:00"
        assert planner.figure("Vans") == len({van["vehicle"] for van in plan["van_routes"]}) < len(plan["van_routes"])
        planner.unfold("Timeline")
        planner.sees("Handover or reload")
        expect(planner.page.locator(".js-plotly-plot")).to_have_count(2)

        planner.go("Fleet and hours")
        planner.pick("Fleet")
        planner.upload("Fleet file", "f.csv", b"vehicle,level,boxes,count\n**V**,van,many,9\n")
        planner.sees('Row 2: boxes of **V** is "many"')
        planner.upload("Fleet file", "f.csv", b"vehicle,level,boxes,count\n**V**,van,175,9\n")
        planner.go("Plan")
        planner.run("Run", until="short of vans")
        planner.run("Plan the rest", until="Valid plan, with shops left out")
        left = csv_rows(planner.download("Their boxes"))
        expect(planner.map().locator("span.left")).to_have_count(len(left))
        assert all(f"{row['cdp']} " in pdf_pages(planner.download("PDF"))[0] for row in left[:1])

        other = visit(server.url)
        other.go("Compare")
        other.unfold("Advanced")
        other.fill("Optimiser time (s)", 0.3)
        other.pick("How many vans?")
        other.run("Try fewer vans", until="The fewest found to serve everyone")
        other.press("Open as the plan")
        assert plan_file(other)["settings"]["day_end"] == "18:30"
