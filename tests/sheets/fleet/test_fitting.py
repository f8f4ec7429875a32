"""A fleet beside a sheet: stations, the size of a box, and the shops' vehicles and priorities."""

import pytest

from lmd_core import InputError, Settings, read_network, read_sheet
from lmd_core.sheets import Question, ReadOptions, RowErrors
from lmd_core.sheets.fleet import read_fleet
from tests.helpers import upload

NETWORK = read_network(
    upload(
        "cdp;name;lat;lon;role;İzin Verilen Araçlar;Öncelik\nD;Gebze;41;29;depot;;\n"
        "A;Şile;41;29.1;;Small van, Truck;2\n"
        "B;Ağva;41;29.2;;Hepsi;\n"
    )
)[0]
TYPES = "vehicle,level,boxes\nSmall van,van,5\nLarge van,van,9\nBike,van,2\nTruck,truck,50\nTIR,truck,90"


def problem(sheet, fleet=TYPES, **options):
    settings = Settings(fleet=read_fleet(upload(fleet))[0])
    return read_sheet(upload(sheet), NETWORK, ReadOptions(**options)).problem(settings=settings)


def asked(*files, **options):
    with pytest.raises(Question) as raised:
        problem(*files, **options)
    return raised.value


def test_a_station_by_id_or_name():
    fleet = "plate,type,boxes,hub\n1,Van,5,a\n2,Van,5,AĞVA\n3,Van,5,Gebze\n4,Van,5,Depo\n5,Van,5,Z\n6,Truck,5,D"
    assert [row.hub for row in problem("cdp,boxes\nA,1", fleet).settings.fleet] == ["A", "B", None, None, "Z", None]


def test_a_capacity_in_kg_needs_kg():
    fleet = "plate,type,payload\n1,Van,100"
    assert problem("cdp,boxes,kg\nA,3,40", fleet).kg == (40,)
    for sheet in ("cdp,boxes,desi\nA,3,9", "cdp,boxes,kg\nA,3,"):
        assert asked(sheet, fleet).option == "per_box"
        assert problem(sheet, fleet, per_box={"kg": "2,5"}).kg == (7.5,)
    assert problem("cdp,boxes,kg\nA,3,40", fleet, per_box={"kg": "2"}).kg == (40,)
    with pytest.raises(InputError, match="above 0"):
        problem("cdp,boxes\nA,3", fleet, per_box={"kg": "heavy"})


def test_the_sheet_wins_where_it_says_anything():
    shops = problem("cdp,boxes,vehicles,priority\nA,1,,\nB,1,Bike|TIR,3").cdps
    assert [(cdp.vehicles, cdp.priority) for cdp in shops] == [(("Small van", "Truck"), 2), (("Bike", "TIR"), 3)]
    (shop,) = problem("cdp,boxes,Vehicle type,priority\nA,1,Large van,5").cdps
    assert (shop.vehicles, shop.priority) == (("Large van",), 5)
    (shop,) = problem("cdp,lat,lon,boxes\nA,41,29.1,1").cdps
    assert (shop.vehicles, shop.priority) == (("Small van", "Truck"), 2)


def test_several_orders_get_what_all_allow_level_by_level():
    sheet = "cdp,boxes,vehicles,priority\nB,1,Bike;Small van,3\nB,1,small van|Large van,\nB,1,TIR,2\nB,0,Large van,1"
    found = problem(sheet)
    assert [[each.vehicle for each in found.types_at(level, 0)] for level in ("van", "truck")] == [
        ["Small van"],
        ["TIR"],
    ]
    assert found.cdps[0].priority == 2
    with pytest.raises(InputError, match="No type may bring all the orders for B"):
        problem("cdp,boxes,vehicles\nB,1,Bike\nB,1,Large van")


@pytest.mark.parametrize(
    ("header", "cells", "first", "second"),
    [
        ("Öncelik", ("Düşük", "ACİL"), [4, 1], [2, None]),
        ("Priority", ("P3", "High"), [3, 2], [2, None]),
        ("Importance", ("10", "55"), [1, 2], [2, 1]),
        ("priority", ("1", "0"), [2, 1], [1, 2]),
    ],
)
def test_priorities_that_are_asked_about(header, cells, first, second):
    sheet = "cdp,boxes,{}\nA,1,{}\nB,1,{}".format(header, *cells)
    found = [[cdp.priority for cdp in problem(sheet, **each.options).cdps] for each in asked(sheet).answers[:2]]
    assert found == [first, second]


def test_a_priority_that_cannot_be_used():
    with pytest.raises(RowErrors, match='priority of A is "1.5"'):
        problem("cdp,boxes,priority\nA,1,1.5")
    assert not asked("cdp,boxes,priority\nA,1,soon").answers[0].options.get("values")
    assert problem("cdp,boxes,priority\nA,1,soon", values={"Soon": "7"}).cdps[0].priority == 7
