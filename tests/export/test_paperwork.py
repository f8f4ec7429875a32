"""The sheets for drivers and L-CDPs, and what every export carries for them."""

import io
import json
import re
from dataclasses import replace
from unicodedata import normalize

import openpyxl
import pytest
import segno
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pypdf import PdfReader

from lmd_core import InputError, Plan, Result, read_plans
from lmd_core.export import FORMATS, render
from lmd_core.export.pdf.letters import in_print_order
from lmd_core.export.scene import plan_scene
from lmd_core.export.web_map import literal
from lmd_core.roads.osrm import SOURCE
from lmd_core.sheets import Upload
from tests.export.test_formats import text_of
from tests.helpers import csv_rows, on_line, pdf_pages, route

CONTACTS = {"address": "=1+1 <b>Cad.</b> 4", "phone": "+90 532 000 00 01", "note": "{n} &amp; ${1+1}"}


def made(**changes):
    """Two trucks supply A, which keeps 7 boxes and sends two vans. The changes are to B."""
    problem = on_line([50, 60, 70, 80], [7, 40, 20, 30], van_capacity=60, truck_capacity=60)
    first, second, *rest = problem.cdps
    problem = replace(problem, cdps=(replace(first, phone="0262 1"), replace(second, **changes), *rest))
    vans, trucks = (route("A", B=40, C=20), route("A", D=30)), (route(None, A=60), route(None, A=37))
    return Result(problem, Plan(("A",), vans, trucks), "optimiser")


def sheet(result, name, language="en"):
    return " ".join(pdf_pages(render([result], ".pdf", language, name)))


def test_the_handover_sheet_says_what_comes_what_stays_and_what_goes():
    text = sheet(made(), "L-CDP A")
    assert "Handover at A · Test Tel. 0262 1 97 7 90 boxes come by truck stay here go on by van" in text
    assert "Truck 1 06:50 06:50-07:20 60 Truck 2 06:50 06:50-07:20 37" in text
    assert "Van 1 leaves at 07:20 60 1 C 20 ☐ 2 B 40 ☐ Van 2 leaves at 07:20 30 1 D 30 ☐" in text


@pytest.mark.parametrize(
    ("name", "title"),
    [("van 2", "Panelvan 2"), ("Panelvan 2", "Panelvan 2"), ("Truck 1", "Kamyon 1"), ("A", "Aktarma noktası A")],
)
def test_one_sheet_alone(name, title):
    (page,) = pdf_pages(render([made()], ".pdf", "tr", name))
    assert page.startswith(f"{title} · Test")


def test_an_unknown_sheet_is_refused_with_the_choices():
    with pytest.raises(InputError, match="no sheet 'Van 3'. Choose one of: L-CDP A, Truck 1, Truck 2, Van 1, Van 2"):
        sheet(made(), "Van 3")


def test_on_the_command_line(lmd, tmp_path):
    (tmp_path / "p.json").write_bytes(render([made()], ".json"))
    assert lmd("check p.json --language tr --only 'Van 1' --out v.pdf --out v.xlsx")[0] == 0
    (page,) = pdf_pages((tmp_path / "v.pdf").read_bytes())
    assert "Yükleme sırası" in page and "Özet" in openpyxl.load_workbook(tmp_path / "v.xlsx")
    for command in ("check p.json", "plan"):
        code, said = lmd(f"{command} --only 'Van 1' --out v.csv")
        assert code == 2 and "Add --out FILE.pdf" in said and not (tmp_path / "v.csv").exists()


@pytest.mark.parametrize(("stops", "pages"), [(9, 1), (40, 3)])
def test_a_sheet_keeps_to_one_page_if_it_can_and_each_page_names_its_van(stops, pages):
    problem = on_line(range(1, stops + 2), [1] * (stops + 1))
    problem = replace(problem, cdps=tuple(replace(cdp, id=f"S{n}", **CONTACTS) for n, cdp in enumerate(problem.cdps)))
    plan = Plan(("S0",), (route("S0", **dict.fromkeys(list(problem.index)[1:], 1)),), (route(None, S0=stops + 1),))
    printed = pdf_pages(render([Result(problem, plan, "aco")], ".pdf", only="Van 1"))
    assert len(printed) == pages and all(page.startswith("Van 1 · Test") for page in printed)
    assert " ".join(printed).count(CONTACTS["phone"]) == stops + 1


def test_contacts_reach_every_export_as_text():
    result = made(**CONTACTS)
    driver, tip = sheet(result, "Van 1"), next(m.details for m in plan_scene(result).markers if m.place.id == "B")
    assert all(words in driver and words in " ".join(tip) for words in CONTACTS.values()) and "Tel. 0262 1" in driver
    assert "Tel. 0262 1" in sheet(result, "Truck 1") and "<b>Cad" not in text_of([result], ".html")
    row = next(row for row in csv_rows(render([result], ".csv")) if row["CDP"] == "B")
    assert [row["Address"], row["Phone"], row["Note"]] == [
        f"'{CONTACTS['address']}",
        f"'{CONTACTS['phone']}",
        CONTACTS["note"],
    ]
    cells = [cell for line in openpyxl.load_workbook(io.BytesIO(render([result], ".xlsx")))["Stops"] for cell in line]
    assert {*CONTACTS.values(), "0262 1"} <= {cell.value for cell in cells if cell.data_type == "s"}
    assert CONTACTS.items() <= json.loads(render([result], ".geojson"))["features"][2]["properties"].items()
    again = read_plans(Upload("p.json", render([result], ".json")))[0].problem.cdp("B")
    assert {name: getattr(again, name) for name in CONTACTS} == CONTACTS


def test_a_printed_code_is_that_of_its_link_within_a_margin_of_four_modules():
    (page,) = PdfReader(io.BytesIO(render([made()], ".pdf", only="Van 2"))).pages
    (link,) = (note.get_object()["/A"]["/URI"] for note in page["/Annots"])
    scale, bars = re.search(
        r"([\d.]+) 0 0 \1 \S+ \S+ cm[^q]*?((?:\d+ \d+ \d+ 1 re )+)f", page.get_contents().get_data().decode("latin-1")
    ).groups()
    dark = {(int(x) + n, int(y)) for x, y, run in re.findall(r"(\d+) (\d+) (\d+) 1 re", bars) for n in range(int(run))}
    rows = segno.make_qr(link, error="l", mask=0).matrix
    assert dark == {(x + 4, y + 4) for y, row in enumerate(rows[::-1]) for x, bit in enumerate(row) if bit}
    left, _, right, _ = page["/Annots"][0].get_object()["/Rect"]
    assert (right - left) / float(scale) == pytest.approx(len(rows) + 8, abs=0.01)
    assert "destination=40.00000%2C29.00000" in link and "waypoints=40.00000%2C29.30000" in link


@pytest.mark.parametrize(
    ("words", "is_all_the_planners", "from_the_left"),
    [
        ("From S1 אב גד. Go.", False, "From S1 דג בא. Go."),
        ("At אב 24 (גד 2) now", False, "At (2 דג) 24 בא now"),
        ("At אב, 12 km", False, "At בא, 12 km"),
        ("אב → גד 07:30", False, "בא → דג 07:30"),
        ("12 אב, גד.", True, ".דג ,בא 12"),
        ("Ali متجر", True, "Ali رجتم"),
    ],
)
def test_right_to_left_names_are_turned_round(words, is_all_the_planners, from_the_left):
    assert normalize("NFKC", in_print_order(words, words * is_all_the_planners)) == from_the_left


def test_arabic_letters_are_joined():
    assert in_print_order("متجر") == "\ufeae\ufea0\ufe98\ufee3"
    assert "cannot be printed" not in sheet(made(name="متجر النور", address="شارع 12"), "Van 1")


def test_a_name_that_no_font_has_is_owned_up_to_and_a_second_font_prints_it(tmp_path, monkeypatch):
    result = made(name="北京")
    monkeypatch.setenv("LMD_PDF_FONT", "none")
    assert "B ??" in sheet(result, "Van 1") and "cannot be printed" not in sheet(result, "Van 2")
    assert all("in the names or addresses of: B." in sheet(result, name) for name in ("Van 1", "A"))

    font, names = FontBuilder(1000), [".notdef", "north", "capital"]
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord("北"): "north", ord("京"): "capital"})
    font.setupGlyf({name: TTGlyphPen(None).glyph() for name in names})
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader()
    font.setupNameTable({"familyName": "Two", "styleName": "Regular", "psName": "Two"})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(tmp_path / "two.ttf")
    monkeypatch.setenv("LMD_PDF_FONT", str(tmp_path / "two.ttf"))
    assert "B 北京" in sheet(result, "Van 1") and "cannot be printed" not in sheet(result, "Van 1")

    monkeypatch.setenv("LMD_PDF_FONT", str(tmp_path / "absent.ttf"))
    with pytest.raises(InputError, match="LMD_PDF_FONT cannot be used"):
        sheet(result, "Van 1")


@pytest.mark.slow
@pytest.mark.parametrize("extension", FORMATS)
def test_km_from_osrm_bring_openstreetmaps_credit(extension):
    plain, credit = made(), "© OpenStreetMap contributors"
    roads = replace(plain, problem=replace(plain.problem, distances=replace(plain.problem.distances, source=SOURCE)))
    shown = literal(credit) if extension == ".html" else credit
    assert shown in text_of([roads], extension) and shown not in text_of([plain], extension)
    if extension == ".pdf":
        assert all(credit in page for page in pdf_pages(render([roads], ".pdf")))
        assert credit in pdf_pages(render([plain, roads], ".pdf"))[0]
