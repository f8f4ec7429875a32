"""An order export becomes driver sheets, and next week's needs no answer."""

import csv
import io
from collections import Counter

from playwright.sync_api import expect

from benchmarks.browser import Server
from tests.browser.steps import make_plan
from tests.helpers import ROOT, pdf_pages

EXPORT = (ROOT / "sample_data/orders.csv").read_text(encoding="utf-8")
INPUTS = ROOT / "tests/fixtures/inputs"


def boxes_ready(text, day):
    boxes = Counter()
    for row in csv.DictReader(io.StringIO(text), delimiter=";"):
        if row["Durum"] == "Hazır" and row["Teslim Tarihi"].startswith(day):
            boxes[row["Şube Kodu"]] += int(row["Koli Adedi"])
    return boxes


def assert_pdf_has(planner, boxes, day):
    assert planner.figure("Boxes") == boxes.total()
    make_plan(planner)
    pages = pdf_pages(planner.download("PDF"))
    assert day in pages[0] and f"{boxes.total():,}" in pages[0]
    assert all(f"{cdp} " in " ".join(pages) for cdp in boxes)


def test_an_export_is_answered_once(visit, tmp_path):
    with Server(tmp_path) as server:
        planner = visit(server.url)
        planner.upload("Shipment sheet", "hafta10.csv", EXPORT.encode("cp1254"))
        planner.sees("Durum may mark rows that are not to be delivered")
        planner.press("Use this answer")
        planner.sees("Day: Teslim Tarihi. Phone: Telefon. Boxes: Koli Adedi. Desi: Desi. Ships: Durum is Hazır.")
        assert_pdf_has(planner, boxes_ready(EXPORT, "02.03.2026"), "02.03.2026")

        next_week = EXPORT.replace("02.03.", "11.03.").replace("04.03.", "09.03.")
        planner = visit(server.url)
        planner.upload("Shipment sheet", "hafta11.csv", next_week.encode())
        planner.sees("with the answers given for earlier files")
        assert planner.figure("Boxes") == boxes_ready(next_week, "09.03.2026").total()

        planner.upload("Shipment sheet", "hafta12.csv", next_week.replace("İade", "**Yolda**").encode())
        planner.sees("a value not seen before. **Yolda**:")
        planner.press("Discard this file")
        planner.press("Change")
        planner.choose("How to count", "Count the rows")
        planner.press("Read the file")
        planner.sees("Boxes: one for each row. Desi: Desi. Ships: Durum is Hazır.")


def test_a_matrix_in_metres_and_a_row_for_each_parcel(planner):
    planner.unfold("Network and depot")
    planner.upload("Network", "n.csv", (INPUTS / "network.csv").read_bytes())
    planner.sees("(Turkey), and spans 28 km")
    planner.unfold("Distances")
    planner.pick("Matrix file")
    planner.upload("Distance matrix", "m.csv", (INPUTS / "matrix-in-metres.csv").read_bytes())
    expect(planner.button("Use this answer")).to_be_disabled()
    planner.pick("Metres: 58.4 km by road")
    planner.press("Use this answer")
    planner.upload("Shipment sheet", "s.csv", (INPUTS / "row-per-parcel.csv").read_bytes())
    planner.pick("Count the rows, each as one box: 4 boxes (S1 2, S2 1, S3 1)")
    planner.press("Use this answer")
    make_plan(planner)
    assert 50 < planner.figure("Cost") < 200
