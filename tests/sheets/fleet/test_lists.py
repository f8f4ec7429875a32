"""Lists of vehicles, as firms keep them."""

import datetime as dt

import pytest

from lmd_core.export.csv_file import table_bytes
from lmd_core.model.fleet import VehicleType
from lmd_core.sheets import Question, ReadOptions, RowErrors, Upload
from lmd_core.sheets.fleet import fleet_rows, read_fleet
from tests.helpers import upload
from tests.sheets.formats.test_forms import xlsx


def read(text, **options):
    return read_fleet(upload(text), ReadOptions(**options))[0]


def asked(text, **options):
    with pytest.raises(Question) as raised:
        read(text, **options)
    return raised.value


def one(header, cell, **options):
    return read(f"plate;type;boxes;{header}\nX;Van;50;{cell}", **options)[0]


def test_a_turkish_list():
    fleet = read(
        "ARAÇ LİSTESİ\n\nSıra No;Plaka;Araç Tipi;Marka;Model;Km;Kapasite (kg);Hacim (m³);"
        "Şoför Adı;Telefon;Durum;Vardiya\n"
        "1;34 ZZ 01;Panelvan;Ford;2019;120.500;1.200;9;Sürücü 1;5320000001;Aktif;08.00 – 17.00\n"
        "2;34 ZZ 02;PANELVAN;Ford;2020;80.000;1.200;9;Sürücü 2;05320000002;Bakımda;8-17\n"
        "3;34 ZZ 03;Tır;MAN;2018;410.000;24.000;90;Sürücü 3;;Aktif;İzinli\n"
        "4;34 ZZ 04;Binek;Fiat;2015;;;;;;Satıldı;\n"
    )
    assert [(row.plate, row.vehicle, row.level, row.kg, row.desi, row.phone, row.available) for row in fleet] == [
        ("34 ZZ 01", "Panelvan", "van", 1200, 3000, "05320000001", True),
        ("34 ZZ 02", "Panelvan", "van", 1200, 3000, "05320000002", False),
        ("34 ZZ 03", "Tır", "truck", 24000, 30000, "", False),
    ]
    assert (fleet[0].driver, fleet[0].shift, fleet[0].limits_boxes) == ("Sürücü 1", "08:00-17:00", False)
    assert read_fleet(Upload("f.csv", table_bytes(fleet_rows(fleet))))[0] == fleet
    assert b"1000000000" not in table_bytes(fleet_rows(fleet))


def test_an_english_list():
    text = (
        "vehicle_id,vehicle_name,vehicle_type,capacity_kg,fixed_cost,max_distance_km,max_working_hours,shift_start,"
        "shift_end,is_available\nE-1,Van #1,Electric Van,270.0,41.5,170.0,9.0,08:00,18:00,1\n"
        "E-2,Truck #2,Light Truck,600.0,67.5,320.0,9.0,09:00,,1\n"
    )
    assert asked(text).texts == ("Light Truck",)
    first, second = read(text, values={"light truck": "van"})
    assert (first.plate, first.vehicle, first.kg, first.cost_per_day) == ("E-1", "Electric Van", 270, 41.5)
    assert (first.max_km, first.max_hours, first.shift) == (170, 9, "08:00-18:00")
    assert (second.level, second.shift) == ("van", "09:00-24:00")
    assert read(text, values={"Light Truck": "none"}) == (first,)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("vehicle,level,boxes\n06 XX 101,van,25", [("06 XX 101", "Van (25 boxes)")]),
        ("Araç,Tip,Koli\n06xx101,Kamyonet,25", [("06xx101", "Kamyonet")]),
        ("Reg,Make,Model,Parcels\nZZ12 ZZZ,Ford,Transit,25", [("ZZ12 ZZZ", "Transit")]),
        ("Number,Type,Boxes\nZZ12 ZZZ,Lorry,25", [("ZZ12 ZZZ", "Lorry")]),
        ("vehicle_id,capacity\nTruck1,8\nTruck2,9", [("Truck1", "Truck (8 boxes)"), ("Truck2", "Truck (9 boxes)")]),
        ("id,type,capacity\n007,Van,8\n8,Van,9", [("007", "Van"), ("8", "Van")]),
        ("driver,vehicle,boxes\nP,Van,8\nQ,Van,8", [("P", "Van"), ("Q", "Van")]),
        ("plate,vehicle,level,boxes\nP,Big,van,8\n,Hired,van,8", [("P", "Big"), ("", "Hired")]),
        ("id,vehicle,level,boxes,count\n1,Big,van,8,2\n2,Small,van,4,", [("", "Big"), ("", "Small")]),
        ("vehicle,level,boxes,count\nV1,van,8,1\nV2,van,4,1", [("", "V1"), ("", "V2")]),
        ("vehicle,level,boxes\nSprinter 314,van,8\nSprinter 516,van,9", [("", "Sprinter 314"), ("", "Sprinter 516")]),
        ("plate,type,payload\n,,kg\nP,Van,800", [("P", "Van")]),
        ("plate,driver,type,boxes\n,P,Van,8\n,Q,Van,8", [("P", "Van"), ("Q", "Van")]),
        ("plate,vehicle,level,count,boxes\n,V1,van,,8\n,V2,van,,8", [("", "V1"), ("", "V2")]),
        ("type,count,capacity\nSmall van,3,8", [("", "Small van")]),
    ],
)
def test_rows_that_need_no_question(text, rows):
    assert [(row.plate, row.vehicle) for row in read(text)] == rows


@pytest.mark.parametrize("names", [("Van 1", "Van 2"), ("KJ-8812", "4471"), ("06 XX 101", "Spare")])
def test_rows_that_may_be_types_or_vehicles(names):
    text = "vehicle,level,boxes\n{},van,8\n{},van,8".format(*names)
    vehicles, types = (read(text, **answer.options) for answer in asked(text).answers)
    assert tuple(row.plate for row in vehicles) == names
    assert types == tuple(VehicleType(name, "van", 8) for name in names)


def test_plates_in_the_column_that_was_chosen_as_the_type():
    (row,) = read("Wagen,Art,Kisten\n06 XX 101,van,8", columns={"vehicle": (1,), "level": (2,), "boxes": (3,)})
    assert (row.plate, row.vehicle) == ("06 XX 101", "Van (8 boxes)")


def test_a_level_that_no_word_gives():
    question = asked(text := "id,capacity\n1,100\n2,100\n3,900")
    assert question.texts == ("100 boxes", "900 boxes")
    assert [row.level for row in read(text, values={"100 boxes": "van", "900 boxes": "truck"})] == ["van"] * 2 + [
        "truck"
    ]


def test_a_status_that_is_not_known():
    text = "plate,type,boxes,status\nA,Van,5,In service\nB,Van,5,On leave\nC,Van,5,In the workshop\nD,Van,5,"
    assert [row.available for row in read(text)] == [True, False, False, True]
    likely, *_rest, every = asked(text := text + "Busy").answers
    assert [row.available for row in read(text, **likely.options)] == [True, False, False, True]
    assert all(row.available for row in read(text, **every.options))
    assert asked("plate,type,boxes,status\nA,Van,5,Busy").option == "where"


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Shift", "9am-5pm", "shift", "09:00-17:00"),
        ("Vardiya", "Gece (22:00-06:00)", "shift", "22:00-06:00"),
        ("Çalışma Saatleri", "Tam gün", "shift", None),
        ("Available From;Available Till", "800;1700", "shift", "08:00-17:00"),
        ("Mesai Başlangıç;Mesai Bitiş", "8,30;17,00", "shift", "08:30-17:00"),
        ("Vardiya;Başlangıç Saati;Bitiş Saati", "Sabah;06:00:00;14:00:00", "shift", "06:00-14:00"),
        ("payload", "1200", "kg", 1200),
        ("capacity_ton", "1,5", "kg", 1500),
        ("İstiap Haddi (kg)", "950 kg", "kg", 950),
        ("Max volume (l)", "9000", "desi", 3000),
        ("Max Stops/Day", "12", "max_stops", 12),
        ("Saatlik Ücret (TL)", "250", "cost_per_hour", 250),
        ("Return to depot", "no", "open_route", True),
        ("Açık Rota", "Hayır", "open_route", False),
        ("Phone", "07700900001", "phone", "07700900001"),
        ("Phone", "2025550100", "phone", "2025550100"),
        ("Bağlı Şube", "Şile", "hub", "Şile"),
        ("Depot", "Gebze", "hub", None),
    ],
)
def test_a_column_under_its_usual_name(header, cell, field, value):
    assert getattr(one(header, cell), field) == value


def test_a_capacity_whose_cells_give_the_unit():
    fleet = read("Plaka;Tip;Kapasite\nA;Kamyonet;1,5 ton\nB;Kamyonet;800 kg")
    assert [(row.kg, row.limits_boxes) for row in fleet] == [(1500, False), (800, False)]


def test_shifts_as_excel_keeps_them():
    rows = [(dt.time(8), dt.time(17, 30)), (0.375, 0.75), (22, 6), (None, None)]
    file = xlsx(S=[["Plate", "Type", "Boxes", "Start", "End"], *([n, "Van", 9, *row] for n, row in enumerate(rows))])
    assert [row.shift for row in read_fleet(file)[0]] == ["08:00-17:30", "09:00-18:00", "22:00-06:00", None]


@pytest.mark.parametrize("cell", ["Sabah", "2. vardiya", "6-2", "Mon-Fri 8-17", "8-12, 13-17"])
def test_a_shift_that_only_the_planner_knows(cell):
    question = asked(f"plate;type;boxes;shift\nX;Van;50;{cell}")
    assert question.texts == (cell,) and one("shift", cell, **question.answers[0].options).shift is None
    assert one("shift", cell, hours={cell: "06:00-14:00"}).shift == "06:00-14:00"


@pytest.mark.parametrize(("header", "cell"), [("Turno", "08:00-17:00"), ("shift_start_min;shift_end_min", "480;1020")])
def test_times_that_may_be_a_shift(header, cell):
    answer = asked(f"plate;type;boxes;{header}\nX;Van;50;{cell}").answers[0]
    assert one(header, cell, **answer.options).shift == "08:00-17:00"


def test_bad_cells():
    text = (
        "plate,type,boxes,count,shift,open_route\nA,Van,5,,25:70-9,\na,Van,5,,,\nB,Van,,2,,\nC,Truck,5,,,yes\n"
        ",Van,5,,,no\n"
    )
    with pytest.raises(RowErrors) as errors:
        read(text)
    assert [(each.row, each.column) for each in errors.value.findings] == [
        (2, 5), (3, 1), (4, 3), (4, 4), (5, 6), (6, 1),
    ]  # fmt: skip


def test_a_capacity_takes_its_unit_from_a_column_of_units():
    text = "plate,type,capacity,unit\nA,van,500,{}\nB,truck,7500,{}"
    assert [(row.kg, row.limits_boxes) for row in read(text.format("kg", "KG"))] == [(500, False), (7500, False)]
    assert [row.boxes for row in read(text.format("boxes", "boxes"))] == [500, 7500]
    mixed = text.format("kg", "lbs")
    assert '"unit" looks like a rule' in asked(mixed).message
    assert read(mixed, **asked(mixed).answers[0].options)[0].boxes == 500


def test_a_plain_capacity_of_a_vans_payload_is_asked_about():
    text = "Plaka,Tip,Kapasite\n34 ZZ 01,Panelvan,1500\n34 ZZ 02,Kamyon,12000"
    as_boxes, as_kg = (read(text, **answer.options)[0] for answer in asked(text).answers[:2])
    assert (as_boxes.boxes, as_boxes.kg, as_kg.limits_boxes, as_kg.kg) == (1500, None, False, 1500)
    assert read(text.replace("Kapasite", "Koli Kapasitesi"))[0].boxes == 1500


@pytest.mark.parametrize("header", ["On the road", "Çalışıyor mu", "off_today", "İzinli", "on_leave"])
def test_a_flag_under_another_name_is_asked_about(header):
    assert "in use" in asked(f"plate,type,boxes,{header}\nA,van,60,yes\nB,van,60,no").message
