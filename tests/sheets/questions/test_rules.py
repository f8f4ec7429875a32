"""A column that looks like a rule is read, or asked about."""

import pytest

from lmd_core import InputError, ReadOptions, Settings, read_matrix, read_network, read_sheet
from lmd_core.model.days import Day
from lmd_core.model.fleet import VehicleType
from lmd_core.model.hours import windows_on
from lmd_core.sheets import Question
from lmd_core.sheets.fleet import read_fleet
from lmd_core.sheets.inputs import Inputs
from lmd_core.sheets.traffic import read_traffic
from tests.helpers import upload

NETWORK = "cdp,lat,lon,role\nD,39.9,32.6,depot\nP,40.0,32.8,\nQ,40.1,32.9,never\n"


def table(header, *cells, base="cdp,lat,lon,boxes"):
    rows = zip(("P,40.0,32.8,5", "Q,40.1,32.9,7"), cells * 2, strict=False)
    lines = [f"{base},{header}", *(f"{','.join(row.split(',')[: base.count(',') + 1])},{more}" for row, more in rows)]
    return upload("\n".join(lines))


def first_shop(file, options=None):
    sheet = read_sheet(file, None, options)
    return sheet.shops(sheet.shipment_named())[0]


def answers(read, file, options=None):
    """The options that each answer gives."""
    options = options or ReadOptions()
    with pytest.raises(Question) as asked:
        read(file, options)
    return [options.answered(answer.options) for answer in asked.value.answers]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("time_window_start,time_window_end", "11:00,14:00"),
        ("Floor,tw_start,tw_end", "10.0,11:00,14:00"),
        ("TW_END,TW_START", "14:00:00,11:00:00"),
        ("Earliest Time,Latest Time", "11:00 AM,2:00 PM"),
        ("En Erken Teslim,En Geç Teslim", "11:00,14:00"),
        ("Teslimat Başlangıç,Teslimat Bitiş", "11:00,14:00"),
        ("Zeitfenster von,Zeitfenster bis", "11:00,14:00"),
        ("window_start,window_end", "2026-03-02 11:00,2026-03-02 14:00"),
        ("opens,closes", "1100,1800"),
        ("Delivery slot", "11:00 - 14:00"),
        ("Zeitfenster", "11 bis 14 Uhr"),
        ("WORKING_TIME", "11:00-14:00"),
        ("Zaman Aralığı", "11-14"),
        ("Teslim Tarihi", "02.03.2026 11:00-14:00"),
        ("created_at,ready_time,due_time", "2026-03-01 09:14,11:00,14:00"),
    ],
)
def test_a_plain_window_is_read_with_no_question(header, cells):
    assert first_shop(table(header, cells)).hours == ("11:00-18:00" if "1800" in cells else "11:00-14:00")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Von,Bis", "11:00,14:00"),
        ("Von,Bis", "11 Uhr,14 Uhr"),
        ("from,to", "11,14"),
        ("not_before,not_after", "11:00,14:00"),
        ("arrival_from,arrival_to", "11:00,14:00"),
        ("window_start_min,window_end_min", "660.0,840.0"),
        ("開始,終了", "11:00,14:00"),
        ("Начало,Конец", "11.00,14.00"),
        ("b,a", "14:00,11:00"),
        ("t1,t2", "0.458333333,0.583333333"),
        ("ready_time,due_time", "660,840"),
        ("ready_time,due_date", "660,840"),
        ("open,close", "660,840"),
        ("tw_start,tw_end", "39600,50400"),
        ("tw_start,tw_end", "2026-03-02T11:00:00Z,2026-03-02T14:00:00Z"),
        ("Date,Inizio,Fine", "2026-03-02,2026-03-02 11:00,2026-03-02 14:00"),
        ("Start,End", "46083.458333333,46083.583333333"),
        ("Okno", "11:00-14:00"),
    ],
)
def test_a_doubtful_window_is_asked_about_once(header, cells):
    use, *_, ignore = answers(first_shop, file := table(header, cells))
    assert (first_shop(file, use).hours, first_shop(file, ignore).hours) == ("11:00-14:00", None)


@pytest.mark.parametrize(
    ("header", "cells"),
    [("deadline", "14:00"), ("Teslim Saati", "14:00"), ("Deliver by", "2026-03-02 14:00"), ("due_time", "840")],
)
def test_a_lone_deadline(header, cells):
    use, *_, ignore = answers(first_shop, file := table(header, cells))
    assert first_shop(file, use).hours.endswith("-14:00") and first_shop(file, ignore).hours is None


def test_a_windows_dates_are_the_days_of_the_shipments():
    file = table("tw_start,tw_end", "2026-03-02 11:00,2026-03-02 14:00", "2026-03-03 22:00,2026-03-04 02:00")
    sheet = read_sheet(file)
    assert [day.date.day for day in sheet.days.values()] == [2, 3]
    assert sheet.shops("2026-03-03")[1].hours == "22:00-02:00"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("created_at,updated_at", "2026-03-01 09:00,2026-03-01 10:30"),
        ("Sipariş Saati,Paketleme Saati", "09:14,10:31"),
        ("Date,Angelegt,Gepackt", "2026-03-02,2026-02-27 09:00,2026-02-27 10:30"),
        ("Time", "09:14:22"),
        ("Teslim Tarihi", "02.03.2026 16:30"),
        ("Due date", "2026-03-02"),
        ("Price,Cost", "11.00,14.30"),
        ("foo,bar", "10.0,12.0"),
        ("min,max stock,arrival,departure", "5,,11:00,11:10"),
        ("Size,Credit limit,Priority", "10-12,5000,1"),
        ("Status,Active,max_weight", "Ready,yes,"),
    ],
)
def test_other_columns_raise_no_question(header, cells):
    assert first_shop(table(header, cells)).hours is None


def test_a_column_of_hours_for_each_weekday():
    file = table("Monday,Salı,Sun", "09:00-18:00,10:00-12:00,closed", base="cdp,lat,lon")
    hours = read_network(file)[0].cdps[0].hours
    assert [windows_on(hours, Day(day)) for day in (0, 1, 6)] == [((540, 1080),), ((600, 720),), ()]


def test_a_deadline_keeps_its_days_whatever_the_answer():
    file = table("Deliver by", "2026-03-02 14:00", "2026-03-03 12:00")
    assert [len(read_sheet(file, None, options).days) for options in answers(first_shop, file)] == [2, 2, 2]


def test_a_second_window_is_not_lost():
    file = table("tw_start,tw_end,tw2_start,tw2_end", "09:00,11:00,15:00,17:00")
    instead, ignore = answers(first_shop, file)
    assert (first_shop(file, instead).hours, first_shop(file, ignore).hours) == ("15:00-17:00", "09:00-11:00")


@pytest.mark.parametrize(
    ("header", "cell"), [("service_time", "10"), ("Service time (sec)", "600"), ("Time at stop", "00:10:00")]
)
def test_service_time_whose_unit_is_clear(header, cell):
    assert first_shop(table(header, cell)).service_minutes == 10


@pytest.mark.parametrize(("header", "cell"), [("service_time", "600"), ("DURATION", "10"), ("Bekleme Süresi", "10")])
def test_service_time_in_doubt(header, cell):
    use, *_, ignore = answers(first_shop, file := table(header, cell))
    assert (first_shop(file, use).service_minutes, first_shop(file, ignore).service_minutes) == (10, None)


def test_a_networks_limit_under_another_name():
    use, ignore = answers(read_network, file := table("max_parcels", "120", base="cdp,lat,lon"))
    assert [read_network(file, options)[0].cdps[0].capacity for options in (use, ignore)] == [120, None]
    assert "Columns ignored as asked: max_parcels." in read_network(file, ignore)[1]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("active", ("1", "0")), ("Durum", ("Açık", "Kapalı")), ("is_closed", ("", "yes")), ("Info", ("", "Inactive"))],
)
def test_shops_that_are_not_in_use(header, cells):
    use, *_, every = answers(read_network, file := table(header, *cells, base="cdp,lat,lon"))
    assert [list(read_network(file, options)[0].by_id) for options in (use, every)] == [["P"], ["P", "Q"]]


def test_rules_that_no_plan_keeps_are_one_question():
    (ignore,) = answers(read_network, file := table("skills,Closed days", "cold,Sunday", base="cdp,lat,lon"))
    assert ignore.columns == {"ignore": ("skills", "Closed days")} and read_network(file, ignore)


def test_a_sheet_of_ids_may_only_repeat_the_networks_roles():
    network = read_network(upload(NETWORK))[0]

    def read(file, options=None):
        return read_sheet(file, network, options)

    assert read(upload("cdp,boxes,role\nP,1,may\nQ,2,never\n")).cdps == ("P", "Q")
    (ignore,) = answers(read, file := upload("cdp,boxes,role\nP,1,must\nQ,2,never\n"))
    assert read(file, ignore).cdps == ("P", "Q")


def test_a_weight_with_no_unit_stops_only_a_fleet_that_limits_kg():
    network, file = read_network(upload(NETWORK))[0], upload("cdp,boxes,weight\nP,1,30\n")
    settings = Settings(fleet=(VehicleType("A", "van", 9, kg=100),))
    assert Inputs(read_sheet(file, network)).problems()
    with pytest.raises(InputError, match='"weight" may be the kg'):
        Inputs(read_sheet(file, network), settings).problems()
    for role, kg in (("kg", (30,)), ("ignore", ())):
        assert Inputs(read_sheet(file, network, ReadOptions(columns={role: (3,)})), settings).problems()[0].kg == kg


def fleet(header, *cells):
    return upload(
        "\n".join([f"vehicle,level,boxes,{header}", *(f"{'AB'[n]},van,50,{more}" for n, more in enumerate(cells))])
    )


@pytest.mark.parametrize(
    ("header", "cells", "counts"),
    [
        ("is_available", ("1", "0"), [None, 0]),
        ("is_available", ("1.0", "0.0"), [None, 0]),
        ("count,Müsait", ("2,Evet", "3,Hayır"), [2, 0]),
        ("available", ("", "no"), [None, 0]),
        ("available", ("4", "1"), [4, 1]),
        ("count,fuel_capacity,year,km", ("1,80,2019,120000", "2,60,2021,45000"), [1, 2]),
    ],
)
def test_which_vehicles_are_available(header, cells, counts):
    assert [each.count for each in read_fleet(fleet(header, *cells))[0]] == counts


@pytest.mark.parametrize(
    ("header", "cells"),
    [("status", ("busy", "in repair")), ("is_available", ("yes", "from May")), ("in_maintenance", ("0", "1"))],
)
def test_a_vehicles_status_is_asked_about(header, cells):
    use, *_, every = answers(read_fleet, file := fleet(header, *cells))
    assert [[each.count for each in read_fleet(file, options)[0]] for options in (use, every)] == [
        [None, 0],
        [None] * 2,
    ]


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("max_distance", "150000", "max_km", 150),
        ("max_route_distance_miles", "100", "max_km", 160.9344),
        ("Menzil", "250", "max_km", 250),
        ("max_duration", "480", "max_hours", 8),
        ("Shift length", "07:30", "max_hours", 7.5),
        ("load", "1200", "kg", 1200),
        ("Tonaj", '"1,5"', "kg", 1500),
        ("volume", "9", "desi", 3000),
    ],
)
def test_a_fleets_limit_under_another_name(header, cell, field, value):
    use, *_, ignore = answers(read_fleet, file := fleet(header, cell))
    assert [getattr(read_fleet(file, options)[0][0], field) for options in (use, ignore)] == [value, None]


@pytest.mark.parametrize(
    ("header", "cells"), [("break_start,break_end", "12:00,13:00"), ("Mola", "12:00-13:00"), ("max_pallets", "12")]
)
def test_a_fleets_rule_that_no_plan_keeps(header, cells):
    (ignore,) = answers(read_fleet, file := fleet(header, cells))
    assert ignore.columns["ignore"] == tuple(header.split(",")) and read_fleet(file, ignore)


def test_traffic_by_the_planners_columns():
    file = upload("Uhr,Tempo,truck_ban\n" + "".join(f"{hour},{50 + hour},no\n" for hour in range(24)))
    answers(read_traffic, file)
    (ignore,) = answers(read_traffic, file, ReadOptions(columns={"hour": ("Uhr",), "percent": (2,)}))
    assert read_traffic(file, ignore)[0] == tuple(range(50, 74))


def test_a_matrix_that_closes_roads():
    assert read_matrix(upload("from,to,km,status\nA,B,5,OK\nB,A,6,OK\n")).km[1, 0] == 6
    for header, cell in (("closed", "yes"), ("max_weight", "3.5")):
        (ignore,) = answers(read_matrix, file := upload(f"from,to,km,{header}\nA,B,5,\nB,A,6,{cell}\n"))
        assert read_matrix(file, ignore).km[1, 0] == 6
    named = ReadOptions(columns={"from": ("Ab",), "to": ("An",), "km": ("Weg",)})
    assert read_matrix(upload("An,Ab,Weg,Maut\nA,B,5,1\nB,A,6,2\n"), named).km[0, 1] == 5


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("Teslimat Saati", "12:00'ye kadar", "00:00-12:00"),
        ("Lieferzeit", "9-12 Uhr", "09:00-12:00"),
        ("Horario", "de 9 a 14", "09:00-14:00"),
    ],
)
def test_whole_hours_among_words_are_a_window(header, cell, hours):
    assert first_shop(table(header, cell)).hours == hours


@pytest.mark.parametrize("cell", ["Mo-Fr 9-18 Uhr", "Mon-Fri 9-18", "Hafta içi 9-18"])
def test_whole_hours_among_words_are_asked_about_under_an_unknown_header(cell):
    file = table("Geöffnet", cell)
    assert first_shop(file, answers(lambda file, options: read_sheet(file, None, options), file)[0]).hours == (
        "Mo-Fr 09:00-18:00"
    )


@pytest.mark.parametrize("cell", ["3-5 days", "Next-day 9-12", "12-14 High Street"])
def test_other_ranges_among_words_are_no_window(cell):
    assert first_shop(table("Delivery option", cell)).hours is None


@pytest.mark.parametrize("cells", [("before 11:00", "after 2pm"), ("9 to 5", "10-4"), ("Morning", "Öğleden sonra")])
def test_a_loosely_written_window_is_asked_about(cells):
    with pytest.raises(Question, match='"Wunsch"'):
        read_sheet(table("Wunsch", *cells))


@pytest.mark.parametrize("header", ["deliver", "Include", "Gönderilsin mi?", "Onay"])
def test_a_no_under_a_word_for_shipping_is_asked_about(header):
    with pytest.raises(Question, match="which values ship"):
        read_sheet(table(header, "yes", "no"))
    assert read_sheet(table(header, "yes")).boxes() == {"P": 5, "Q": 7}
