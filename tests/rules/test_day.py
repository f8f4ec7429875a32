"""The clock and the fleet, on cases that can be checked on paper: 1 km takes 1 minute."""

import random
from dataclasses import replace

import pytest

from lmd_core import Plan, evaluate
from lmd_core.model.fleet import VehicleType
from lmd_core.model.plan import LeftOut
from lmd_core.rules.traffic import Traffic
from tests.helpers import on_line, route, with_hours
from tests.test_evaluate import PLAN, four

VAN = VehicleType("Small", "van", 40, 1, cost_per_km=2, cost_per_day=50, max_trips=2)


def faults(problem, plan=PLAN):
    return [(fault.kind, fault.message) for fault in evaluate(problem, plan).violations]


def trip(vehicle="a", kind="Small", hub="A", **stops):
    return replace(route(hub, **stops), type=kind, vehicle=vehicle)


TWO_TRIPS = Plan(("A",), (trip(B=20), trip(C=30)), (route(None, A=60),))


def three(van=VAN, **settings):
    return replace(on_line([10, 15, 60], [10, 20, 30], fleet=(van,), **settings), kg=(1, 50, 90), desi=(1, 7, 3))


def test_a_van_leaves_so_as_not_to_wait_and_waits_out_a_lunch_break():
    plan = Plan(("A",), (route("A", B=20, C=30),), (route(None, A=60),))
    problem = with_hours(on_line([10, 15, 60], [10, 20, 30]), B="9-9:30", C="8-9, 12-18")
    (van,) = evaluate(problem, plan).vans
    assert (van.departure, van.arrivals, van.starts, van.back, van.spare) == (
        565,
        (570, 625),
        (570, 720),
        780,
        (0, 360),
    )


def test_a_truck_leaves_as_late_as_delays_nobody():
    def truck(**hours):
        return evaluate(with_hours(four(), **hours), PLAN).trucks[0]

    assert (truck(A="9-18").departure, truck(A="9-18").starts) == (530, (540, 620))
    assert truck(C="10-18").departure == 360  # or the van from A would be back later
    assert truck(C="10-18", B="8-18").departure == pytest.approx(435, abs=1e-3)
    assert truck(C="10-18", B="16-18").departure == pytest.approx(510, abs=1e-3)


def test_a_late_stop_is_named_with_its_minutes():
    assert faults(with_hours(four(), D="07:00-08:30")) == []
    assert faults(with_hours(four(), D="07:00-08:29")) == [
        ("late", "Van 2 reaches D at 08:30, 1 minute late for its hours (07:00-08:29).")
    ]
    assert [kind for kind, _ in faults(with_hours(four(shop_hours="6-7"), D="24/7", B="closed"))] == ["late", "closed"]


def test_the_end_of_the_day_and_truck_hours():
    assert faults(four(day_end="09:10", max_truck_hours=3)) == []
    (kind, message), (other, _) = faults(four(day_end="09:00", max_truck_hours=2.99))[::-1]
    assert (kind, other) == ("day_end", "truck_hours") and "09:10, 10 minutes after" in message


def test_a_break_falls_in_mid_leg_and_handovers_are_none():
    (truck,) = evaluate(four(truck_break="20/0.5"), PLAN).trucks
    assert (truck.breaks, truck.arrivals, truck.back) == (((420, 440), (500, 520), (550, 570)), (370, 470), 600)


def test_speed_changes_with_the_hour_and_stops_take_their_own_minutes():
    problem = four(traffic=[100] * 7 + [50] * 17, box_minutes=0.5)
    figures = evaluate(replace(problem, cdps=(*problem.cdps[:3], replace(problem.cdps[3], service_minutes=1))), PLAN)
    assert figures.trucks[0].arrivals == (370, 480) and [van.ends for van in figures.vans] == [(425,), (571,)]


def test_leaving_later_never_arrives_sooner():
    rng = random.Random(0)
    for _ in range(3000):
        traffic, minutes = (
            Traffic([rng.choice([1, 30, 100, 250]) for _ in range(24)]),
            rng.uniform(0, 3000) * rng.random(),
        )
        early, late = sorted(rng.choice([rng.uniform(0, 1600), 60 * rng.randrange(25)]) for _ in range(2))
        arrival = traffic.arrival(early, minutes)
        assert arrival <= traffic.arrival(late, minutes) + 1e-9
        assert (traffic.departure(arrival, minutes), traffic.covered(early, arrival)) == pytest.approx(
            (early, minutes), abs=1e-5
        )


def test_two_trips_are_one_van_that_is_paid_for_once():
    figures = evaluate(three(), TWO_TRIPS)
    assert (figures.valid, figures.van_count, figures.km_cost, figures.day_cost, figures.cost) == (
        True,
        1,
        240,
        50,
        290,
    )
    assert [(van.name, van.departure, van.reload) for van in figures.vans] == [
        ("Van 1, trip 1", 400, None),
        ("Van 1, trip 2", 440, (420, 440)),
    ]
    assert figures.van_fill == 50 / 80 and figures.vehicles[1].hours == 2.5 and figures.hub_loads["A"] == (60, 141, 11)


def test_a_reload_starts_within_hours_and_the_first_trip_leaves_to_meet_it():
    first, second = evaluate(with_hours(three(), A="6-6:30, 9-18"), TWO_TRIPS).vans
    assert (first.departure, second.reload, second.departure) == (520, (540, 560), 560)


@pytest.mark.parametrize(
    ("problem", "plan", "kind"),
    [
        (three(replace(VAN, max_trips=1)), TWO_TRIPS, "trips"),
        (three(replace(VAN, max_km=109)), TWO_TRIPS, "day_km"),
        (three(replace(VAN, max_hours=2.4)), TWO_TRIPS, "day_hours"),
        (three(replace(VAN, kg=89)), TWO_TRIPS, "kg"),
        (three(replace(VAN, desi=6)), TWO_TRIPS, "desi"),
        (three(replace(VAN, vehicle="Other")), TWO_TRIPS, "type"),
        (with_hours(three(), A="6-6:30"), TWO_TRIPS, "late"),
        (three(), replace(TWO_TRIPS, van_routes=(trip(B=20), trip("b", C=30))), "count"),
        (four(fleet=(VAN,)), replace(PLAN, van_routes=(trip(B=20), trip(hub="C", D=40))), "base"),
        (three(), Plan(("A",), (trip(B=20),), (route(None, A=30),), (LeftOut("C", 30, ""),)), "unserved"),
        (three(allow_left_out=True), Plan(("A",), (trip(B=20),), (route(None, A=30),)), "unserved"),
        (
            three(allow_left_out=True),
            Plan(("A",), (trip(B=20),), (route(None, A=30),), (LeftOut("C", 3, ""),)),
            "left_out",
        ),
        (three(allow_left_out=True), replace(TWO_TRIPS, left_out=(LeftOut("C", 30, ""),)), "left_out"),
    ],
)
def test_each_broken_limit_of_a_fleet_is_found_and_nothing_else(problem, plan, kind):
    assert [found for found, _ in faults(problem, plan)] == [kind]


def test_limits_that_are_just_met_are_kept():
    assert faults(three(replace(VAN, max_km=110, max_hours=2.5, kg=90, desi=7)), TWO_TRIPS) == []


def test_full_direct_trips_are_of_the_most_that_a_type_holds_by_weight():
    def plan(*boxes):
        return Plan(
            ("A",),
            (*(trip(str(n), C=each) for n, each in enumerate(boxes)), trip("z", B=20)),
            TWO_TRIPS.truck_routes,
        )

    problem = three(replace(VAN, count=None, kg=61))
    assert faults(problem, plan(20, 10)) == [] and [kind for kind, _ in faults(problem, plan(15, 15))] == ["repeated"]


def test_a_must_cdp_is_excused_only_by_being_left_out_itself():
    problem = on_line([10, 15, 60], [10, 20, 30], ["may", "must", "may"], allow_left_out=True)
    without_b = Plan(("A",), (route("A", C=30),), (route(None, A=40),), (LeftOut("B", 20, ""),))
    without_c = Plan(("A",), (route("A", B=20),), (route(None, A=30),), (LeftOut("C", 30, ""),))
    assert (faults(problem, without_b), faults(problem, without_c)) == (
        [],
        [("role", "B must be an L-CDP but is not.")],
    )
