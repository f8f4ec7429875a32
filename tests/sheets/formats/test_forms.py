"""Ordinary files, however they were saved, give the same table."""

import csv
import datetime as dt
import io
import random
import zipfile

import openpyxl
import pytest

from lmd_core import InputError, ReadOptions, read_network, read_sheet, sample_sheet
from lmd_core.export.templates import TEMPLATES
from lmd_core.sheets import Question, Upload
from tests.helpers import ODD_NAMES, ROOT, for_seeds, upload

NETWORK = sample_sheet().network


def boxes(text, **options):
    return read_sheet(upload(text), NETWORK, ReadOptions(**options)).shipments


def xlsx(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return Upload("book.xlsx", buffer.getvalue())


def ods(rows, first_row=""):
    cells = "".join(
        "<table:table-row>"
        + "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>' for cell in row
        )
        + "</table:table-row>"
        for row in rows
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="S">{first_row}{cells}</table:table>'
        archive.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")
    return Upload("book.ods", buffer.getvalue())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1254"])
def test_sisli_in_every_encoding(encoding):
    network, _ = read_network(upload("Nokta Kodu;ENLEM;boylam\nŞişli;41,06;28,98\n", encoding=encoding))
    assert [(cdp.id, cdp.lat, cdp.lon) for cdp in network.cdps] == [("Şişli", 41.06, 28.98)]


@pytest.mark.parametrize(
    "text",
    [
        "cdp,Koli\nCDP1,1200\nCDP2,7\n",
        "cdp\tKoli\r\nCDP1\t1200\r\nCDP2\t7",
        "cdp|Koli\rCDP1|1 200\rCDP2|7\r",
        "cdp Koli\nCDP1   1200\nCDP2 7\n",
        "sep=;\ncdp;Koli\nCDP1;1.200\nCDP2;7\n",
        'cdp,Koli\nCDP1,"1,200"\nCDP2,7.0\n'.replace("7.0", " 7 "),
        "cdp;Koli\nCDP1;1.200,00\nCDP2;7,00\n",
        'cdp,Koli\ncdp 1,="1200"\n Cdp2 ,7\n',
        "Haftalık sevkiyat, 2026, Ocak\n\n;;\n;NOKTA KODU;;Koli;\n;CDP1;;1200;\n\n;CDP2;;7;\n;TOPLAM;;1207;\n",
        "cdp,Koli\nCDP1,1200\nCDP2,7\n,1207\n\nPrinted on Monday\n",
        "cdp,Koli\n,-\nCDP1,1200\nCDP2,7\n",
        "Nokta Kodu;Koli\n(kod);Adet\nCDP1;1200\nCDP2;7\n",
        "cdp,Koli,Note\nCDP1,1200,copied from the\0 warehouse system\nCDP2,7,\n",
        "cdp,Koli\nCDP1,1200\ncdp,Koli\nCDP2,7\n",
        "Sıra,cdp,Şube Adı,Koli,Desi,Toplam\n1,CDP2,x,7,3,7\n2,CDP1,y,1200,4,1200\n",
    ],
)
def test_untidy_text_gives_the_clean_table(text):
    assert boxes(text) == {"Koli": {"CDP1": 1200, "CDP2": 7}}


def test_wide_long_and_a_row_per_order_agree():
    wide = read_sheet(upload("cdp,Pzt,Salı\nCDP2,5,0\nCDP1,3,4\n"), NETWORK)
    long = read_sheet(upload("SEVKİYAT,Nokta Kodu,ADET\nPzt,CDP1,3\nPzt,CDP2,5\nSalı,CDP1,4\n"), NETWORK)
    orders = read_sheet(
        upload("Sipariş No,cdp,Tarih,Koli\n9,CDP1,Pzt,1\n8,CDP2,Pzt,5\n7,CDP1,Salı,4\n6,cdp1,PZT,2\n"), NETWORK
    )
    for sheet in (wide, long, orders):
        assert [list(sheet.boxes(name).items()) for name in ("Pzt", "salı")] == [
            [("CDP1", 3), ("CDP2", 5)],
            [("CDP1", 4), ("CDP2", 0)],
        ]
    assert "its boxes were summed: row 5." in orders.notes[-1]


@pytest.mark.parametrize(
    "position",
    [
        "41.06, 28.98",
        "41.06,28.98",
        "41,06 28,98",
        "(41.06; 28.98)",
        "41,06,28,98",
        "POINT (28.98 41.06)",
        "41°3'36\"N 28°58'48\"E",
    ],
)
def test_coordinates_in_one_cell(position):
    (cdp,) = read_network(upload(f"cdp\tKonum\nA\t{position}\n"))[0].cdps
    assert (cdp.lat, cdp.lon) == pytest.approx((41.06, 28.98))


def test_dots_and_commas_in_one_column_and_007():
    network, _ = read_network(upload("id;lat;lon\n007;41,060;28.980\n7;41.1;29,1\n"))
    assert [(cdp.id, cdp.lat, cdp.lon) for cdp in network.cdps] == [("007", 41.06, 28.98), ("7", 41.1, 29.1)]


def test_dotted_and_dotless_i_match():
    network, _ = read_network(upload("cdp,lat,lon\nİzmit,40.7,29.9\nIğdır,40.8,29.9\n"))
    assert read_sheet(upload("cdp,boxes\nizmit,1\nIĞDIR,2\n"), network).boxes() == {"İzmit": 1, "Iğdır": 2}


def test_workbooks_with_dates_numbers_as_text_and_an_offset_table():
    rows = [
        [],
        [None, "Week 2"],
        [None, "cdp", dt.date(2026, 1, 5), dt.datetime(2026, 1, 7)],
        [None, "CDP1", "12", 3.0],
    ]
    sheet = read_sheet(xlsx(Notes=[["hello"]], Data=rows), NETWORK)
    assert sheet.shipments == {"2026-01-05": {"CDP1": 12}, "2026-01-07": {"CDP1": 3}}
    assert 'worksheet "Data"' in sheet.notes[0]


def test_ods_and_xls():
    expected = {"Koli": {"CDP1": 12, "CDP2": 7}}
    assert read_sheet(ods([["cdp", "Koli"], ["CDP1", 12], ["CDP2", 7]]), NETWORK).shipments == expected
    assert read_sheet(ROOT / "tests/fixtures/sheet.xls", NETWORK).shipments == expected


def test_two_suitable_worksheets_are_a_question():
    book = xlsx(Old=[["cdp", "boxes"], ["CDP1", 1]], New=[["cdp", "boxes"], ["CDP1", 2]])
    with pytest.raises(Question) as asked:
        read_sheet(book, NETWORK)
    assert (asked.value.option, asked.value.choices) == ("worksheet", ("Old", "New"))
    assert read_sheet(book, NETWORK, ReadOptions(worksheet="new")).boxes() == {"CDP1": 2}


@pytest.mark.parametrize(
    ("text", "option", "answer", "count"),
    [
        ("cdp;boxes\nCDP1;12.000\n", "thousands", {"thousands": False}, 12),
        ("cdp;boxes\nCDP1;12.000\n", "thousands", {"thousands": True}, 12_000),
        ("wer;wieviel\nCDP1;4\n", "columns", {"columns": {"cdp": ("Wer",)}}, 4),
        ("CDP1;4;5\nCDP2;6;7\n", "columns", {"columns": {"cdp": (1,), "boxes": (3,)}}, 5),
        ("cdp,cdp,boxes\nCDP2,CDP1,4\n", "columns", {"columns": {"cdp": (2,)}}, 4),
    ],
)
def test_what_is_ambiguous_is_asked_and_can_be_answered(text, option, answer, count):
    with pytest.raises(Question) as asked:
        boxes(text)
    assert asked.value.option == option
    assert [counts["CDP1"] for counts in boxes(text, **answer).values()] == [count]


def test_one_file_can_hold_both_tables():
    sheet = read_sheet(
        upload("cdp,lat,lon,role,capacity,opening_cost,S1\nD,41,29,depot,,,\nA,40,29,must,300,2.5,9\n"), NETWORK
    )
    assert (sheet.network.depot.id, sheet.network.caveat, sheet.boxes()) == ("D", "", {"A": 9})
    assert [(cdp.role, cdp.capacity, cdp.opening_cost) for cdp in sheet.network.cdps] == [("must", 300, 2.5)]


def test_the_templates_read_back_as_the_sample():
    sheet, network = (
        Upload(*(lambda name, make: (name, make()))(*TEMPLATES[label])) for label in ("Shipment sheet", "Network")
    )
    assert read_sheet(sheet, read_network(network)[0]).shipments == sample_sheet().shipments
    assert read_network(network)[0].cdps == NETWORK.cdps


def random_file(rng):
    """A table of shops and boxes, and one of the many ways to save it."""
    ids = rng.sample([*ODD_NAMES, "007", "A,1", 'B"2', "Şile; 3", "12", "çç"], rng.randint(1, 9))
    table = [
        (cdp, round(rng.uniform(40, 41), 4), round(rng.uniform(28, 30), 3), rng.choice([0, 7, 350, 1234]))
        for cdp in ids
    ]
    header = rng.choice([["cdp", "lat", "lon", "boxes"], ["NOKTA KODU", "Enlem", "Boylam", "KOLİ"]])
    rows = [header, *([c, *(str(x).replace(".", rng.choice(".,")) for x in (lat, lon)), n] for c, lat, lon, n in table)]
    order = rng.sample(range(4), 4)
    rows = [[""] * rng.randint(0, 0) + [row[column] for column in order] for row in rows]
    rows = [["Dağıtım listesi"], []] * rng.randint(0, 1) + [
        row for row in rows for row in [row, *[[]] * (rng.random() < 0.1)]
    ]
    if rng.random() < 0.2:
        return table, xlsx(S=[[f"'{cell}" if cell == "=1+1" else cell for cell in row] for row in rows])
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    csv.writer(
        text, delimiter=rng.choice(",;\t|"), lineterminator=rng.choice(["\n", "\r\n"]), quoting=quoting
    ).writerows(rows)
    return table, upload(text.getvalue(), encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1254"]))


@for_seeds(quick=60, full=400)
def test_any_way_of_saving_gives_the_table_that_was_written(seeds):
    for seed in seeds:
        table, file = random_file(random.Random(seed))
        sheet = read_sheet(file)
        assert [(cdp.id, cdp.lat, cdp.lon, sheet.boxes()[cdp.id]) for cdp in sheet.network.cdps] == table, seed


@for_seeds(quick=100, full=1200)
def test_a_damaged_file_gives_a_table_or_the_readers_own_error(seeds):
    outcomes = set()
    for seed in seeds:
        rng = random.Random(seed)
        name, data = random_file(rng)[1]
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data = (
                data[:at]
                + rng.choice([b"", b'"', b"\n", b";", b"\0", b"\xff", b"-", b"e999", b"9" * 400])
                + data[at + rng.randrange(9) :]
            )
        try:
            outcomes.add(all(count >= 0 for count in read_sheet(Upload(name, data), NETWORK).boxes().values()))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
