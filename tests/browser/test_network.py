from playwright.sync_api import expect

from benchmarks.browser import LAST_DRAWN
from lmd_core.sheets import Upload, read_network
from lmd_core.sheets.sample import sample_sheet


def pixel(planner, lat, lon):
    frame = planner.page.locator("iframe").element_handle()
    frame.content_frame().wait_for_function("window.lmdMap?.network")
    at = frame.content_frame().evaluate("(at) => lmdMap.latLngToContainerPoint(at)", [lat, lon])
    return frame.bounding_box()["x"] + at["x"], frame.bounding_box()["y"] + at["y"]


def click_map(planner, lat, lon):
    drawn = planner.page.evaluate(LAST_DRAWN)
    planner.page.mouse.click(*pixel(planner, lat, lon))
    planner.settled(drawn)


def downloaded(planner):
    return read_network(Upload("network.csv", planner.download("Download")))[0]


def test_shops_are_placed_dragged_and_closed_on_the_map_and_in_the_table(planner):
    page, shop = planner.page, sample_sheet().network.by_id["CDP1"]
    planner.upload("Shipment sheet", "week.csv", b"cdp,Monday\nCDP1,4\nCDP2,5\n<b>New</b>,6\nOther,7\n")
    planner.press("Place 2 shops on the map")
    click_map(planner, 40.2, 29.6)
    planner.press("Put it here")
    planner.sees("Shops still to place: 1")
    planner.fill("Position", "https://yandex.com.tr/harita/?ll=29.1%2C40.1&pt=29.06,40.19")
    planner.sees("40.19, 29.06")
    planner.press("Put it here")
    planner.sees("Loaded: week.csv")
    assert planner.figure("Boxes") == 22

    planner.go("Network")
    click_map(planner, shop.lat, shop.lon)
    expect(page.get_by_label("Name", exact=True)).to_have_value(shop.name)
    planner.map().locator(".pin").hover()
    page.mouse.down()
    page.mouse.move(*pixel(planner, 40.1, 28.5), steps=4)
    page.mouse.up()
    expect(page.get_by_role("textbox", name="Position")).not_to_have_attribute("placeholder", f"{shop.lat}, {shop.lon}")
    planner.press("Close the shop")
    planner.sees("It has boxes for closed shops: CDP1 (4 boxes)")
    planner.reload()
    network = downloaded(planner)
    (closed,), new, other = network.closed, network.by_id["<b>New</b>"], network.by_id["Other"]
    assert [(round(each.lat, 1), round(each.lon, 1)) for each in (closed, new)] == [(40.1, 28.5), (40.2, 29.6)]
    assert (other.lat, other.lon) == (40.19, 29.06)

    planner.press("Undo")
    planner.press("Undo")
    planner.pick("Table")
    planner.edit_cell(2, 5, "9-17")
    network = downloaded(planner)
    assert (network.by_id["CDP1"], network.by_id["CDP2"].hours) == (shop, "09:00-17:00")
