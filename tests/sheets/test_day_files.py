"""Hours, kg and desi, traffic and the fleet, as files."""

import datetime as dt

import pytest

from lmd_core import InputError, Settings, read_network, read_sheet, solve
from lmd_core.export.csv_file import table_bytes
from lmd_core.model.fleet import VehicleType
from lmd_core.sheets import RowErrors, Upload
from lmd_core.sheets.fleet import fleet_rows, read_fleet
from lmd_core.sheets.inputs import Inputs
from lmd_core.sheets.traffic import read_traffic
from tests.helpers import upload
from tests.sheets.formats.test_forms import xlsx

NETWORK = read_network(
    upload(
        "cdp;lat;lon;role;Çalışma Saatleri;Servis Süresi (dk)\nD;41;29;depot;;\nA;41;29.1;;9-18;5\n"
        'B;41;29.2;;"Mo-Fr 08:00-17:00";\n',
        "n.csv",
    )
)[0]
HEAVY = Settings(fleet=(VehicleType("V", "van", 9, kg=100),))


def cells(read, file):
    with pytest.raises(RowErrors) as errors:
        read(file)
    return [(finding.row, finding.column) for finding in errors.value.findings]


def problems(text, settings=None):
    return Inputs(read_sheet(upload(text), NETWORK), settings or Settings()).problems()


def test_opens_and_closes_as_excel_keeps_them():
    rows = [
        (dt.time(9), dt.time(18, 30)),
        (0.375, 0.75),
        (9, "6 pm"),
        (9.3, "17.0"),
        ("kapalı", None),
        (None, None),
        (8, dt.timedelta(1)),
    ]
    network, _ = read_network(
        xlsx(S=[["cdp", "lat", "lon", "Açılış", "Kapanış"], *([n, 41, 29, *row] for n, row in enumerate(rows))])
    )
    assert [cdp.hours for cdp in network.cdps] == [
        "09:00-18:30",
        "09:00-18:00",
        "09:00-18:00",
        "09:30-17:00",
        "closed",
        None,
        "08:00-24:00",
    ]


def test_bad_hours_name_their_cell_and_other_hours_are_passed_over():
    assert cells(read_network, upload("cdp,lat,lon,opens,closes\nA,41,29,18,99\nB,41,29,soon,9\nC,41,29,9,\n")) == [
        (2, 5),
        (3, 4),
    ]
    assert read_network(upload("cdp,lat,lon,Hours,Açılış,Kapanış\nA,41,29,8,01.02.2019,\n"))[0].cdps[0].hours is None


def test_the_sheet_wins_for_its_own_shipment_and_the_weekday_counts():
    monday, saturday = problems(
        "cdp,Date,boxes,hours\nA,02.03.2026,1,10-12\nB,02.03.2026,1,\nA,07.03.2026,1,\nB,07.03.2026,4,\n"
    )
    assert (monday.windows, saturday.windows) == ((((600, 720),), ((480, 1020),)), (((540, 1080),), ()))
    assert monday.service_minutes(0, 1) == 5
    with pytest.raises(
        InputError, match=r"B is closed on Saturday 2026-03-07 \(n.csv, row 4, under Çalışma Saatleri\)"
    ):
        solve(saturday)
    with pytest.raises(InputError, match="row 4.*differ by weekday.*--day"):
        solve(problems("cdp,boxes\nB,1\n")[0])


def test_kg_and_desi_go_with_their_boxes():
    (problem,) = problems("cdp;Koli;Ağırlık (kg);Desi\nA;1;2,5;3\nA;1;1;\nB;1;4;5\n")
    assert (problem.kg, problem.desi) == ((3.5, 4), (3, 5))
    assert [each.kg for each in problems("cdp,Mon,Tue,Tue kg,Mon kg,desi\nA,1,2,8,7,5\n")] == [(7,), (8,)]


def test_a_bad_weight_matters_only_to_a_fleet_that_limits_it():
    assert problems("cdp,boxes,kg\nA,1,heavy\n")[0].kg == ()
    with pytest.raises(InputError, match='(?s)limits kg.*Row 2: kg of A is "heavy"'):
        problems("cdp,boxes,kg\nA,1,heavy\n", HEAVY)


def traffic(header="hour,percent", hour="{}".format, speed="{}".format, **changed):
    lines = (changed.get(f"h{n}", f"{hour(n)},{speed(50 + n)}") for n in range(24))
    return upload("\n".join([header, *lines]))


def test_traffic_in_each_form_and_its_bad_cells():
    for file in (traffic(), traffic("Saat,Hız %", "{:02}:00".format, "%{}".format), traffic(speed=lambda n: n / 100)):
        assert read_traffic(file)[0] == tuple(range(50, 74))
    assert read_traffic(traffic(hour=float))[0] == read_traffic(traffic(hour="{:e}".format))[0] == tuple(range(50, 74))
    assert cells(read_traffic, traffic(h3="3,0", h7="6,80")) == [(5, 2), (8, 0), (9, 1)]
    with pytest.raises(RowErrors, match="Row 8: Under hour, no row follows for hour 7"):
        read_traffic(traffic(h7=""))


def test_a_fleet_in_turkish_and_back():
    text = (
        "Araç;Tür;Adet;Koli;Kg;Km Maliyeti;Günlük Maliyet (TL);Sefer Sayısı;Azami Saat\n"
        "Doblo;Kamyonet;3;80;750;0,8;1.200;2;9\nTIR;kamyon;;1.400;;;;;\n"
    )
    fleet, _ = read_fleet(upload(text, encoding="cp1254"))
    assert fleet == (
        VehicleType("Doblo", "van", 80, 3, 750, None, 0.8, 1200, 2, None, 9),
        VehicleType("TIR", "truck", 1400),
    )
    assert read_fleet(Upload("f.csv", table_bytes(fleet_rows(fleet))))[0] == fleet


def test_bad_cells_of_a_fleet():
    text = "vehicle,level,boxes,count,max_trips\nA,bus,10,1,\nB,van,,1.5,0\nb,truck,9,,2\n"
    assert cells(read_fleet, upload(text)) == [(2, 2), (3, 3), (3, 4), (3, 5), (4, 1), (4, 5)]
    with pytest.raises(InputError, match="whether these are vans or trucks"):
        read_fleet(upload("vehicle,boxes\nA,1\n"))
