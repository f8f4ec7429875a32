import csv
from dataclasses import replace

import numpy as np
import pytest

from lmd_core import InputError, Plan, Route, Settings, Stop, evaluate
from lmd_core.rules.schedule import drive
from lmd_core.solvers.timetable import earliest_finish
from tests.helpers import ROOT, marmara, on_line, on_matrix, route

PLAN = Plan(("A", "C"), (route("A", B=20), route("C", D=40)), (route(None, A=30, C=70),))


def four(roles=None, **settings):
    return on_line([10, 15, 60, 90], [10, 20, 30, 40], roles, **{"max_hubs": 2} | settings)


def published():
    with (ROOT / "sample_data/published_routes.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def as_route(row, problem):
    return Route(row["l_cdp"], tuple(Stop(cdp, problem.boxes_of(cdp)) for cdp in row["stops"].split()))


def test_km_cost_and_fill_of_a_case_worked_on_paper():
    figures = evaluate(four(van_km_cost=2, truck_km_cost=3, van_cost=5, truck_cost=7, hub_cost=11), PLAN)
    assert (figures.van_km, figures.truck_km, figures.valid) == (70, 120, True)
    assert figures.cost == 2 * 70 + 3 * 120 + 2 * 5 + 7 + 2 * 11
    assert figures.van_fill == pytest.approx(60 / 350)


def test_vans_leave_after_their_truck_has_handed_over():
    figures = evaluate(four(departure="07:00", handover_minutes=20, stop_minutes=5), PLAN)
    assert figures.trucks[0].arrivals == (430, 500)
    assert [(van.departure, van.arrivals, van.back) for van in figures.vans] == [(450, (455,), 465), (520, (550,), 585)]


@pytest.mark.parametrize(
    ("problem", "plan", "kind"),
    [
        (four(truck_capacity=99), PLAN, "capacity"),
        (four(van_capacity=39), PLAN, "capacity"),
        (four(hub_capacity=69), PLAN, "hub_capacity"),
        (four(max_hubs=1), PLAN, "max_hubs"),
        (four(max_route_km=59), PLAN, "route_km"),
        (four(max_route_hours=1.1), PLAN, "route_hours"),
        (four(["never", "may", "may", "may"]), PLAN, "role"),
        (four(["may", "must", "may", "may"]), PLAN, "role"),
        (four(), replace(PLAN, truck_routes=()), "unserved"),
        (four(), replace(PLAN, truck_routes=(route(None, A=30, C=71),)), "boxes"),
        (four(), replace(PLAN, truck_routes=(route(None, A=30, C=35), route(None, C=35))), "repeated"),
        (four(), replace(PLAN, van_routes=(route("A", B=10), route("A", B=10), route("C", D=40))), "repeated"),
        (four(), replace(PLAN, van_routes=(route("A", B=20, Z=0), route("C", D=40))), "unknown_cdp"),
    ],
)
def test_each_broken_limit_is_found_and_nothing_else(problem, plan, kind):
    assert [fault.kind for fault in evaluate(problem, plan).violations] == [kind]


def test_a_limit_that_is_just_met_is_kept():
    assert evaluate(four(van_capacity=40, truck_capacity=100, hub_capacity=70, max_route_km=60), PLAN).valid


def test_direction_counts_and_an_unreachable_leg_is_a_violation():
    problem = on_matrix([[0, 1, 5], [np.inf, 0, 5], [2, 5, 0]], [1, 1])
    figures = evaluate(problem, Plan(("A",), (route("A", B=1),), (route(None, A=2),)))
    assert figures.truck_km == 7
    assert [(fault.kind, fault.cdps) for fault in figures.violations] == [("unreachable", ("B", "A"))]


def test_all_123_published_routes_come_out_at_their_length():
    problem = marmara(1)
    errors = [abs(drive(problem, as_route(row, problem)).km - float(row["km"])) for row in published()]
    assert len(errors) == 123
    assert max(errors) <= 3.5


def test_the_papers_fourth_ant_colony_plan_misses_17_cdps():
    problem = marmara(4)
    vans = tuple(
        as_route(row, problem) for row in published() if row["method"].lower() == "aco" and row["shipment"][-1] == "4"
    )
    faults = evaluate(problem, Plan(tuple({van.hub for van in vans}), vans)).violations
    unserved = next(fault.cdps for fault in faults if fault.message.startswith("No van serves"))
    assert (len(unserved), sum(map(problem.boxes_of, unserved))) == (17, 585)


@pytest.mark.parametrize(
    "bad",
    [
        {"van_capacity": 0},
        {"van_capacity": 2.5},
        {"max_hubs": 0},
        {"van_cost": -1},
        {"van_km_cost": float("nan")},
        {"max_route_km": float("inf")},
        {"departure": "25:00"},
        {"speed_kmh": 0},
    ],
)
def test_bad_settings_are_refused_with_a_remedy(bad):
    with pytest.raises(InputError, match="Give a"):
        Settings(**bad)


def test_a_truck_goes_the_way_round_that_ends_the_day_soonest():
    late = replace(PLAN, truck_routes=(route(None, C=70, A=30),))
    assert earliest_finish(four(handover_minutes=0), late).truck_routes == late.truck_routes
    long_van = Plan(("A", "C"), (route("A", B=20, D=40),), (route(None, C=30, A=70),))
    assert earliest_finish(four(), long_van).truck_routes == (route(None, A=70, C=30),)


def test_names_hours_and_the_vans_of_an_hub():
    figures = evaluate(four(), PLAN)
    assert [(trip.name, trip.hours) for trip in figures.trips] == [("Truck 1", 3), ("Van 1", 1 / 3), ("Van 2", 7 / 6)]
    assert figures.vans_of("C") == [figures.vans[1]] and evaluate(four(), Plan()).van_fill == 0


@pytest.mark.parametrize(
    ("boxes", "plan", "message"),
    [
        ([10, 20, 30, 40], replace(PLAN, hubs=("A", "C", "A")), "A is listed as an L-CDP 2 times."),
        ([10, 0, 30, 40], PLAN, "Van 1 calls at B, which has no boxes."),
        (
            [10, 20, 30, 40],
            replace(PLAN, van_routes=(route("A", B=20, C=0), PLAN.van_routes[1])),
            "Van 1 calls at C, which is an L-CDP.",
        ),
        (
            [10, 20, 30, 40],
            replace(PLAN, truck_routes=(route(None, A=30, C=70, B=0),)),
            "Truck 1 calls at B, not an L-CDP.",
        ),
        ([0, 20, 30, 40], replace(PLAN, van_routes=(route("C", B=20, D=40),)), "A gets 30 boxes by truck but needs 0."),
    ],
)
def test_stops_on_the_wrong_level_are_named(boxes, plan, message):
    assert message in [fault.message for fault in evaluate(on_line([10, 15, 60, 90], boxes), plan).violations]


@pytest.mark.parametrize(
    ("vans", "valid"),
    [
        ((route("A", B=15), route("A", B=5)), True),
        ((route("A", B=15), route("C", B=5)), False),
        ((route("A", B=15, D=0), route("A", B=5)), False),
    ],
)
def test_only_a_full_trip_to_one_stop_from_the_same_hub_may_repeat(vans, valid):
    faults = evaluate(four(van_capacity=15), replace(PLAN, van_routes=vans)).violations
    assert any(fault.kind == "repeated" and fault.cdps == ("B",) for fault in faults) != valid


def test_a_leg_to_an_unknown_id_has_no_km():
    (van,) = evaluate(four(), Plan(("A",), (route("A", Z=1),))).vans
    assert (van.legs_km, van.back - van.departure) == ((0, 0), 10)
