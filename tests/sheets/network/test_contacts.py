import pytest

from lmd_core import read_network, read_sheet, sample_sheet
from lmd_core.export.workbook import workbook_bytes
from lmd_core.sheets import Upload
from lmd_core.sheets.options import ReadOptions
from tests.helpers import upload


def contacts(cdp):
    return cdp.address, cdp.phone, cdp.note


def on_sample(text, shipment=None, **options):
    sheet = read_sheet(upload(text), sample_sheet().network, ReadOptions(**options))
    return sheet, {cdp.id: contacts(cdp) for cdp in sheet.shops(shipment or next(iter(sheet.shipments)))}


@pytest.mark.parametrize(
    "titles",
    [
        "address;phone;note",
        "AÇIK ADRES;TELEFON NO;AÇIKLAMA",
        "Şube Adresi;Cep Telefonu;Sürücü Notu",
        "Street Address;Tel.;Delivery instructions",
        "Adres 1;İrtibat Tel;Notlar",
        "ShopAddress;PhoneNumber;Comments",
        "Teslimat Adresi;GSM No;Not",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1254"])
def test_a_network_has_them_under_any_usual_title(titles, encoding):
    text = (
        f'Kod;Enlem;Boylam;{titles}\nA;40,2;29,06;"Çarşı Cad. 4\r\n  Bursa";0224 000 00 01;Zili çalın\nB;40,3;29,1;;;\n'
    )
    first, second = read_network(upload(text, encoding=encoding))[0].cdps
    assert contacts(first) == ("Çarşı Cad. 4 Bursa", "0224 000 00 01", "Zili çalın") and not any(contacts(second))


@pytest.mark.parametrize(
    ("cell", "phone"),
    [
        (5320000001, "05320000001"), ("2240000001", "02240000001"), ("5320000001.0", "05320000001"),
        (905320000001, "+905320000001"), ("05320000001", "05320000001"), ("'+90 532 000", "+90 532 000"),
        (4440001, "4440001"), ("9,0532E+11", ""), (0, ""), ("-", ""), ("#YOK", ""),
    ],
)  # fmt: skip
def test_a_phone_that_was_saved_as_a_number(cell, phone):
    shop = ["A", 40.2, 29.06, cell]
    network = Upload("n.xlsx", workbook_bytes({"n": [["cdp", "lat", "lon", "Telefon"], shop]}))
    sheet = Upload("s.xlsx", workbook_bytes({"s": [["cdp", "lat", "lon", "Telefon", "Koli"], [*shop, 5]]}))
    assert read_network(network)[0].cdps[0].phone == read_sheet(sheet).shops("Koli")[0].phone == phone


def test_a_phone_outside_turkey_gets_no_zero():
    assert read_network(upload("cdp,lat,lon,phone\nA,41.88,-87.65,3125550100"))[0].cdps[0].phone == "3125550100"


def test_a_phone_is_never_the_boxes():
    sheet, shops = on_sample("cdp,Tel,Yük\nCDP1,4440001,5\nCDP2,4440002,17\n")
    assert sheet.boxes() == {"CDP1": 5, "CDP2": 17} and shops["CDP2"][1] == "4440002"


def test_notes_belong_to_their_day_and_phones_to_the_shop():
    text = "cdp,date,boxes,phone,note\nCDP1,Mon,1,0224 1,Fragile\nCDP1,Mon,2,,Fragile\nCDP1,Mon,2,,Ring\nCDP1,Tue,3,,\n"
    assert on_sample(text, "Mon")[1]["CDP1"] == ("", "0224 1", "Fragile; Ring")
    assert on_sample(text, "Tue")[1]["CDP1"] == ("", "0224 1", "")


def test_a_sheet_adds_to_what_the_network_has():
    network = read_network(upload("cdp,lat,lon,address,phone,note\nA,40.2,29.06,Cad. 4,0224 1,Back door"))[0]
    for text in ("cdp,boxes,phone,note\nA,5,0224 2,Ring", "cdp,lat,lon,boxes,phone,note\nA,40.2,29.06,5,0224 2,Ring"):
        sheet = read_sheet(upload(text), network)
        assert contacts(sheet.shops(*sheet.shipments)[0]) == ("Cad. 4", "0224 2", "Back door; Ring")


def test_the_customers_phones_of_an_order_export_are_not_printed():
    sheet, shops = on_sample("order no,cdp,boxes,phone\n1,CDP1,1,0532 1\n2,CDP1,1,0532 2\n3,CDP2,1,0532 3\n")
    assert not any(map(any, shops.values())) and "taken for the customers'" in " ".join(sheet.notes)


def test_the_planner_can_name_a_column_or_drop_one():
    _, shops = on_sample("cdp,boxes,Yer,note\nCDP1,1,Cad. 4,secret\n", columns={"address": ("Yer",), "note": ()})
    assert shops["CDP1"] == ("Cad. 4", "", "")


def test_a_long_note_is_cut_and_shows_it():
    note = on_sample(f"cdp,boxes,note\nCDP1,1,{'word ' * 100}\n")[1]["CDP1"][2]
    assert len(note) == 300 and note.endswith("…")
