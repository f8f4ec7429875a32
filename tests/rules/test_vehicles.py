"""Plates, shifts and the other rules of vehicles, on cases that can be checked on paper: 1 km takes 1 minute."""

import math
from dataclasses import replace

import pytest

from lmd_core import Plan, evaluate
from lmd_core.model.fleet import VehicleType
from lmd_core.model.network import Depot
from lmd_core.model.plan import Layout, to_plan
from tests.helpers import on_line, on_matrix, route, with_hours


def van(plate, name="Small", **columns):
    return VehicleType(name, "van", 40, plate=plate, **columns)


def driven(plate, name="Small", hub="A", **stops):
    return replace(route(hub, **stops), type=name, vehicle=plate)


def with_cdp(problem, name, **columns):
    return replace(problem, cdps=tuple(replace(cdp, **columns) if cdp.id == name else cdp for cdp in problem.cdps))


def three(*fleet, **settings):
    return on_line([10, 20, 50], [10, 10, 10], fleet=fleet, **settings)


def faults(problem, plan):
    return [(fault.kind, fault.message) for fault in evaluate(problem, plan).violations]


# The van leaves at 06:40, is at B at 06:50 and at C at 07:30, and is back at 08:20 after 80 km.
PLAN = Plan(("A",), (driven("P1", B=10, C=10),), (route(None, A=30),))
TWO_TRIPS = replace(PLAN, van_routes=(driven("P1", B=10), driven("P1", C=10)))
BY_TRUCK = replace(PLAN, truck_routes=(driven("T1", "Lorry", None, A=30),))
TRUCK = VehicleType("Lorry", "truck", 99, plate="T1")


def test_a_plate_names_its_vehicle_and_hours_are_paid():
    fleet = van("P1", driver="Ada", phone="555", cost_per_hour=60, cost_per_day=7), replace(TRUCK, cost_per_hour=6)
    figures = evaluate(three(*fleet), BY_TRUCK)
    assert [(each.name, each.plate, each.driver, each.phone, each.cost) for each in figures.vehicles] == [
        ("T1", "T1", "", "", 25),
        ("P1", "P1", "Ada", "555", 187),
    ]
    assert (figures.valid, figures.hour_cost, figures.cost, figures.vans[0].vehicle) == (True, 105, 212, "P1")


@pytest.mark.parametrize(
    ("fleet", "kind", "message"),
    [
        ([van("P1", available=False), van("P2")], "off", "P1 has work, but is not available that day."),
        ([van("P2")], "plate", "Van 1 has the plate P1, which is not among those of the type Small."),
        ([van("P1", shift="7-8:30")], "shift", "P1 ends its day at 08:40, 10 minutes after its shift (07:00-08:30)."),
        ([van("P1", hub="B")], "station", "P1 works from A, but is stationed at B."),
        ([van("P1", max_stops=1)], "stops", "P1 has a day of 2 stops; the limit for a Small is 1."),
        ([van("P1", "Large")], "type", "P1 is of the type 'Small', not of one van type of the fleet."),
    ],
)
def test_each_violation_names_the_vehicle_and_the_figures(fleet, kind, message):
    assert faults(three(*fleet), PLAN) == [(kind, message)]


def test_a_plate_has_one_day():
    def kinds(plan, *fleet):
        return [kind for kind, _message in faults(three(van("P1"), *fleet), plan)]

    twice = tuple(driven("T1", "Lorry", None, A=boxes) for boxes in (20, 10))
    assert kinds(TWO_TRIPS) == ["trips"]
    assert kinds(replace(PLAN, truck_routes=twice), replace(TRUCK, boxes=20)) == ["plate"]
    assert kinds(replace(PLAN, truck_routes=(driven("P1", "Lorry", None, A=30),)), replace(TRUCK, plate="")) == [
        "plate"
    ]
    assert kinds(replace(PLAN, van_routes=(driven("", B=10, C=10),))) == ["plate"]


def test_a_van_without_a_plate_is_never_named_like_one():
    problem = three(van("Van 2"), van("", "Hired", cost_per_km=2))
    figures = evaluate(problem, to_plan(problem, Layout([0], [(0, [1]), (0, [2])], [[0]])))
    assert figures.valid and [each.name for each in figures.vehicles] == ["Truck 1", "Van 2", "Van 3"]


def test_a_truck_waits_for_its_shift_and_then_for_the_depot():
    problem = three(van("P1"), replace(TRUCK, shift="8-12"))
    assert [trip.departure for trip in evaluate(problem, BY_TRUCK).trips] == [480, 520]
    problem = replace(problem, depot=Depot("DEPOT", 41, 29, hours="6-7, 11:20-18"))
    assert faults(problem, BY_TRUCK) == [
        ("shift", "T1 ends its day at 12:10, 10 minutes after its shift (08:00-12:00).")
    ]


def test_an_open_route_ends_at_the_last_stop_of_its_last_trip():
    figures = evaluate(three(van("P1", open_route=True, max_trips=2)), TWO_TRIPS)
    assert [(trip.legs_km, trip.back) for trip in figures.vans] == [((10, 10), 430), ((40, 0), 500)]
    one_way = [[0, 1, 1, 1], [1, 0, 1, 1], [math.inf, 1, 0, 1], [1, 1, 1, 0]]
    for is_open in (False, True):
        assert evaluate(on_matrix(one_way, [10] * 3, fleet=(van("P1", open_route=is_open),)), PLAN).valid == is_open


def test_a_shop_takes_only_the_types_that_it_names_on_their_level():
    problem = three(van("P1"), van("P2", "Bike"), TRUCK, VehicleType("Light", "truck", 50))
    assert faults(with_cdp(problem, "B", vehicles=("bike", "Light")), BY_TRUCK) == [
        ("access", "P1 is a Small and calls at B, which takes only Bike.")
    ]
    assert faults(with_cdp(problem, "A", vehicles=("Bike",)), BY_TRUCK) == []
    assert [kind for kind, _message in faults(with_cdp(problem, "A", vehicles=("Light",)), BY_TRUCK)] == ["access"]


def test_full_direct_trips_are_those_of_the_type_that_may_call():
    problem = with_cdp(three(van("", "Small"), VehicleType("Bike", "van", 4)), "B", vehicles=("Bike",))
    for sizes, is_valid in (((4, 4, 2), True), ((4, 3, 3), False)):
        bikes = (driven(str(number), "Bike", B=size) for number, size in enumerate(sizes))
        assert evaluate(problem, replace(PLAN, van_routes=(*bikes, driven("x", C=10)))).valid == is_valid


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        ({"C": "6-8"}, "P1, trip 2 reaches C at 08:10, 20 minutes too late to finish within its hours (06:00-08:00)."),
        ({"C": "9-9:05"}, "P1, trip 2 needs 10 minutes at C, which is never open for so long (09:00-09:05)."),
        ({"A": "6-7:25"}, "P1 is back to reload at A at 07:10, 5 minutes too late to finish within its hours"),
        ({"A": "6-6:35, 9-9:25"}, "Truck 1 reaches A at 06:10, 5 minutes too late to finish within its hours"),
    ],
)
def test_stops_reloads_and_handovers_finish_in_hours(hours, message):
    problem = with_hours(three(van("P1", max_trips=2), finish_in_hours=True), **hours)
    ((_kind, found),) = faults(problem, TWO_TRIPS)
    assert found.startswith(message)


def test_a_window_that_is_too_short_is_skipped():
    for finish, start in ((False, 480), (True, 540)):
        problem = with_hours(three(van("P1"), finish_in_hours=finish), C="8-8:05, 9-9:10")
        assert evaluate(problem, PLAN).vans[0].starts[1] == start
