"""The dispatch board, worked with the mouse. Each gesture must give the plan that the core's own edit gives."""

import io
from itertools import combinations

from openpyxl import load_workbook
from playwright.sync_api import expect

from benchmarks.board import Board
from lmd_core.export.csv_file import table_bytes
from lmd_core.planning.edit import change_hub, move_stop, move_stops
from lmd_core.planning.places import best_places
from tests.browser.steps import make_plan, plan_shown, ready_board, van_of
from tests.helpers import pdf_pages

VIEW = "(map) => [map.getZoom(), map.getCenter().lat.toFixed(2), map.getCenter().lng.toFixed(2)]"


def apart(board, result):
    """Each van's stops that no other mark hides, for the vans that have three."""
    near = board.on_map("""(map) => {
        const marks = map.scene.markers.map((mark) => [mark.id, map.latLngToContainerPoint(mark.at)]);
        return marks.filter(([id, at]) => marks.some(([other, to]) => id !== other && at.distanceTo(to) < 6)).map(([id]) => id);
    }""")  # noqa: E501
    vans = [[cdp for cdp in van.cdps if cdp not in near] for van in result.plan.van_routes]
    return [stops for stops in vans if len(stops) > 2]


def test_drags_best_places_a_lasso_undo_and_redo(planner):
    board, result = ready_board(planner)
    first, second, third, *_, last = apart(board, result)
    steps = [result]

    def gives(expected):
        assert expected.plan != steps[-1].plan and plan_shown(planner) == expected.plan
        steps.append(expected)
        return expected

    board.drag(first[0], second[1])
    result = gives(move_stop(result, first[0], van_of(result, second[1])))
    change = result.evaluation.cost - steps[0].evaluation.cost
    planner.sees(f"Last change: {change:+,.1f} km, cost {change:+,.1f}")
    expect(board.part(".faults button")).to_have_text([fault.message for fault in result.evaluation.violations])
    expect(planner.map().locator("path.van-route")).to_have_count(len(result.plan.van_routes))

    board.drag(third[0], third[2])  # onto a stop of its own van
    result = gives(move_stop(result, third[0], own := van_of(result, third[0]), own.cdps.index(third[2]) + 1))

    board.drag(last[0], hub := van_of(result, third[0]).hub)
    result = gives(move_stop(result, last[0], best_places(result, [last[0]], hub=hub)[0].to))

    board.pixel(last[1])
    row = board.part(".row").first.bounding_box()
    board.drag(last[1], (row["x"] + 150, row["y"] + 10))
    result = gives(move_stop(result, last[1], result.plan.van_routes[0]))

    board.click(second[0])
    options = best_places(result, [second[0]])
    expect(board.part(".place")).to_have_text(
        [f"{each.label}{each.km:+,.1f} km{''.join(each.faults[:1])}" for each in options]
    )
    board.press(options[1].label, ".place")
    result = gives(move_stop(result, second[0], options[1].to))

    board.lasso(third[1:3])
    caught = planner.page.evaluate("lmdBoard.selection.cdps")
    assert set(third[1:3]) <= set(caught) and len(caught) < 9 and last[2] not in caught
    board.drag(third[1], last[2])
    gives(move_stops(result, caught, van_of(result, last[2])))

    planner.press("Undo")
    planner.page.keyboard.press("Control+z")
    board.rest()
    assert plan_shown(planner) == steps[-3].plan
    planner.press("Redo")
    assert plan_shown(planner) == steps[-2].plan
    planner.page.keyboard.press("Control+y")
    board.rest()
    assert plan_shown(planner) == steps[-1].plan
    expect(planner.button("Redo")).to_be_disabled()


def test_sixty_quick_edits_arrive_once_each(planner):
    """An undo that came twice, or never, would leave another plan."""
    board, result = ready_board(planner)
    vans = apart(board, result)
    anchors, movers = [stops[0] for stops in vans[:2]], [cdp for stops in vans[2:] for cdp in stops][:40]
    pixels = {cdp: board.pixel(cdp) for cdp in (*anchors, *movers)}
    assert len(movers) == 40
    for turn, cdp in enumerate(movers):
        anchor = anchors[turn // 2 % 2]
        board.trace([pixels[cdp], pixels[anchor]])
        if turn % 2:
            planner.page.keyboard.press("Control+z")
        else:
            result = move_stop(result, cdp, van_of(result, anchor))
    board.rest()
    assert planner.page.evaluate("lmdBoard.sent") == 60 and plan_shown(planner) == result.plan


def test_hubs_and_locks_from_the_map(planner):
    board, result = ready_board(planner)
    first, second, *_, last = apart(board, result)
    board.click(first[0])
    board.press("Make it an L-CDP")
    board.click(closed := van_of(result, last[0]).hub)
    board.press("Close this L-CDP")
    board.click(second[0])
    board.press("In place of")
    result = change_hub(change_hub(result, None, first[0]), closed, None)
    result = change_hub(result, van_of(result, second[0]).hub, second[0])
    assert plan_shown(planner) == result.plan

    name = next(van.name for van in result.evaluation.vans if last[0] in van.route.cdps)
    board.part(f'.row[data-trip="{name}"] b').click()
    board.press("Lock")
    expect(planner.map().locator("path.locked-route")).to_have_count(1)
    top = board.pixel(last[0])
    board.drag(last[0], first[1])
    planner.sees(f"That would change {name}, which is locked")
    assert board.pixel(last[0]) == top and plan_shown(planner) == result.plan
    board.press("Unlock")
    board.drag(last[0], first[1])
    assert plan_shown(planner) == move_stop(result, last[0], van_of(result, first[1])).plan


def test_one_selection_and_the_view_stays_where_it_was_left(planner):
    board, result = ready_board(planner)
    assert (box := board.part("").bounding_box())["y"] + box["height"] <= 768
    planner.page.get_by_placeholder("Find a shop").fill("omerkoy")
    expect(board.part(".found button")).to_have_text(["CDP23 (Ömerköy)"])
    van = result.evaluation.vans[0]
    planner.page.get_by_placeholder("Find a shop").fill(cdp := van.route.cdps[1])
    planner.page.keyboard.press("Enter")
    expect(planner.map().locator("path.chosen-stop")).to_have_count(1)
    expect(board.part(".row.chosen")).to_have_attribute("data-trip", van.name)
    expect(board.part(".call.chosen")).to_have_attribute("data-cdp", cdp)
    expect(planner.page.get_by_role("combobox").first).to_have_value(
        f"{result.problem.cdp(cdp).label}: {result.problem.boxes_of(cdp)} boxes"
    )
    planner.choose("CDP", f"{(other := van.route.cdps[0])} (")
    expect(board.part(".call.chosen")).to_have_attribute("data-cdp", other)

    planner.unfold("Timeline")
    expect(planner.page.locator(".shapelayer path")).to_have_count(1)
    bar = planner.page.locator(".barlayer .trace").first.locator(".point").last
    for _ in range(20):  # the chart is drawn before it listens for clicks
        if board.part(".row.chosen").get_attribute("data-trip") != van.name:
            break
        bar.click(force=True, delay=50)
        planner.page.wait_for_timeout(1000)
    expect(board.part(".row.chosen")).to_have_attribute("data-trip", result.evaluation.vehicles[-1].name)
    expect(planner.map().locator("path.chosen-route")).to_have_count(1)

    before = board.on_map(VIEW)
    planner.map().locator(".leaflet-control-zoom-in").click()
    planner.page.wait_for_timeout(600)
    view = board.on_map(VIEW)
    board.part(f'.call[data-cdp="{cdp}"]').evaluate("call => lmdBoard.select([call.dataset.cdp])")
    board.press("", ".place")
    planner.sees("Last change")
    for leave in (lambda: None, lambda: (planner.go("Saved plans"), planner.go("Adjust")), planner.reload):
        leave()
        assert Board(planner).on_map(VIEW) == view != before
        expect(planner.page.get_by_role("tab", selected=True)).to_have_text("Timeline")
        expect(board.part(".call.chosen")).to_have_attribute("data-cdp", cdp)


def test_names_and_contacts_stay_text_and_one_sheet_prints_in_turkish(planner):
    trap = "<img src=x onerror=top.hit=1>"
    hubs, stops = [f"{trap}H", "**b** :red[x]"], [f'{trap}"]', "${top.hit=1}", "{{ a"]
    rows = [("D", 41, 29, "depot", 0, "", ""), *((hub, 40, 29 + n, "must", 5, "", "") for n, hub in enumerate(hubs))]
    rows += [(cdp, 40.2, 28.9 + n / 2, "never", 90, f"{trap} Sok. 3", "0532 111") for n, cdp in enumerate(stops)]
    planner.upload(
        "Shipment sheet", "a.csv", table_bytes([("cdp", "lat", "lon", "role", "boxes", "address", "phone"), *rows])
    )
    make_plan(planner)
    planner.go("Adjust")
    board = Board(planner)
    planner.page.get_by_placeholder("Find a shop").fill("<img")
    assert set(board.part(".found button").all_inner_texts()) == {hubs[0], stops[0]}
    board.click(stops[0])
    expect(planner.map().locator(".leaflet-tooltip")).to_contain_text(f"{trap} Sok. 3Tel. 0532 111")
    expect(board.part(".card")).to_contain_text(f"{trap} Sok. 3")
    expect(board.part(".place", f"from {hubs[1]}").first).to_be_visible()
    board.mouse.move(*board.pixel(stops[2]))
    board.mouse.down()
    board.mouse.move(*board.pixel(hubs[0]))
    expect(planner.map().get_by_text(f"To the best van of {hubs[0]}")).to_be_visible()
    board.mouse.up()
    board.rest()
    planner.unfold("What changed")
    planner.sees(f"Leaves from {hubs[0]}, not {hubs[1]}.")
    assert planner.page.evaluate("window.hit") is None
    assert planner.page.locator("img[src=x]").count() + planner.map().locator("img[src=x]").count() == 0

    planner.other_files()
    planner.choose("Language of the files", "Türkçe")
    assert "Özet" in load_workbook(io.BytesIO(planner.download("Workbook"))).sheetnames
    planner.choose("A driver's or an L-CDP's sheet", "Van 2")
    (page,) = pdf_pages(planner.download("Its PDF"))
    assert "koli" in page and "0532 111" in page


def test_stops_at_one_spot_can_each_be_read_clicked_and_dragged(planner):
    rows = ["cdp,lat,lon,role,boxes", "D,39.9,32.6,depot,", "H,39.95,32.8,must,10", "Q,40.02,32.92,never,5"]
    rows += [f"P{n},40.02,32.8,never,5" for n in range(4)] + ["DOOR,39.95,32.8,never,5"]
    planner.upload("Shipment sheet", "stacked.csv", "\n".join(rows).encode())
    make_plan(planner)
    planner.go("Adjust")
    board, before = Board(planner), plan_shown(planner).van_routes[0].cdps
    boxes = [mark.bounding_box() for mark in planner.map().locator(".leaflet-marker-icon .mark").all()]
    assert len(boxes) == 8
    assert all(max(abs(a["x"] - b["x"]), abs(a["y"] - b["y"])) >= 16 for a, b in combinations(boxes, 2))
    for cdp in ("P0", "P1", "P2", "P3", "DOOR", "H"):
        board.click(cdp)
        assert planner.page.evaluate("lmdBoard.selection.cdps") == [cdp]
    first, *_, last = (cdp for cdp in before if cdp.startswith("P"))
    board.drag(first, last)
    after = plan_shown(planner).van_routes[0].cdps
    assert after != before and after.index(first) == after.index(last) + 1
