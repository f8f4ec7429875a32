"""What plates, shifts, stations, breaks and shops' vehicles make impossible, and where the search starts from."""

from dataclasses import replace

import numpy as np
import pytest

from lmd_core import NoPlanError, Plan, Result, Settings, evaluate, left_out
from lmd_core.experiments.instances import generate
from lmd_core.feasibility.limits import limits_text, settle
from lmd_core.left_out import salvaged
from lmd_core.model.fleet import VehicleType
from lmd_core.model.plan import Layout, to_plan
from tests.helpers import on_line, on_matrix, route, with_hours

FROM_A = ["must", "never", "never", "never"]
TRUCK = VehicleType("T", "truck", 500)


def plates(count, name="V", boxes=25, **rules):
    return tuple(
        VehicleType(name, "van", boxes, plate=f"{name} {rules.get('hub', '')}{n}", **rules) for n in range(count)
    )


def with_cdps(problem, **changes):
    return replace(problem, cdps=tuple(replace(cdp, **changes.get(cdp.id, {})) for cdp in problem.cdps))


@pytest.mark.parametrize(
    ("fleet", "limits", "words"),
    [
        (plates(2), ["van_count"], "its 2 vans can carry 50 boxes .* at least 60 .* at least 3 vans"),
        ((*plates(2), *plates(1, "W", available=False)), ["van_count"], "its 2 vans .* W 0 is off today"),
        ((*plates(2), *plates(1, hub="Z")), ["van_count", "station"], "its 2 vans .* stationed at Z cannot work"),
        ((*plates(2), *plates(1, hub="B")), ["van_count", "station"], "its 2 vans .* role there is never"),
        (plates(1, boxes=90, max_stops=2), ["van_count", "van_stops"], "its 1 van allow 2, and at least 3 are needed"),
        (plates(3, available=False), ["van_count"], r"Every van is off today \(V 0, V 1, V 2\)"),
        (plates(3, shift="6-7"), ["shift"], "D cannot be served.* its shift is 06:00-07:00"),
        ((*plates(3), replace(TRUCK, shift="6-6:45")), ["shift"], "A truck straight to A can be done at 06:50"),
    ],
)
def test_a_fleet_that_cannot_do_the_day_is_refused_with_its_reason(fleet, limits, words):
    with pytest.raises(NoPlanError, match=words) as refusal:
        settle(on_line([10, 11, 12, 30], [10, 20, 20, 20], FROM_A, fleet=fleet))
    assert refusal.value.proven and list(refusal.value.limits) == limits


def test_shops_that_take_one_type_need_enough_of_it():
    problem = on_line([10, 11, 12, 13], [10, 20, 20, 20], FROM_A, fleet=(*plates(1), *plates(5, "W")))
    only = {"vehicles": ["V"]}
    assert settle(with_cdps(problem, B=only)).siting
    with pytest.raises(NoPlanError, match=r"can carry 25 boxes .* at least 40 .* only B, C .* call there \(V\)"):
        settle(with_cdps(problem, B=only, C=only))


@pytest.mark.parametrize(
    ("settings", "hours", "is_refused"),
    [
        # The van can leave at 06:40, stop from 07:40 to 07:50, and be back at 08:50.
        ({"van_break": "30/7:00-8:00", "day_end": "9:09"}, None, True),
        ({"van_break": "30/7:00-8:00", "day_end": "9:10"}, None, False),  # by leaving at 07:00
        ({"van_break": "30/7:00-7:45"}, "7-7:50", True),
        ({"van_break": "30/7:00-7:50"}, "7-7:50", False),  # by resting on the way home
        ({"van_break": "30/7:30-7:45", "day_end": "9:20"}, "8:10-9", False),  # while it would wait
        ({"van_break": "30/7:30-8:50", "day_end": "8:50"}, None, False),
        ({"finish_in_hours": True}, "7-7:49", True),
        ({"finish_in_hours": True}, "7-7:50", False),
    ],
)
def test_the_break_and_finishing_within_hours_to_the_minute(settings, hours, is_refused):
    problem = with_hours(on_line([10, 70], [5, 5], FROM_A, **settings), B=hours)
    assert evaluate(problem, Plan(("A",), (route("A", B=5),), (route(None, A=10),))).valid != is_refused
    assert (
        settle(replace(problem, settings=replace(problem.settings, allow_left_out=True))).left_out == (1,) * is_refused
    )


def test_an_open_route_needs_no_way_back():
    km = [[0, 9, 1], [np.inf, 0, np.inf], [1, np.inf, 0]]
    assert settle(on_matrix(km, [5, 5], FROM_A, fleet=plates(1, open_route=True), max_route_km=9)).siting
    with pytest.raises(NoPlanError, match="unreachable"):
        settle(on_matrix(km, [5, 5], FROM_A, fleet=plates(1)))


def test_the_automatic_limit_rises_for_the_stations_that_are_needed_and_no_further():
    def problem(*more, **settings):
        fleet = (*(van for hub in "ABC" for van in plates(1, hub=hub, boxes=60)), *more)
        return on_line([10, 20, 30, 11, 21, 31, 32], [1, 1, 1, 20, 20, 20, 20], fleet=fleet, **settings)

    limits = settle(problem())
    assert limits.max_hubs == 2 and len(set(limits.siting.hubs) & {0, 1, 2}) == 2
    assert limits.notes == ("The automatic limit rose from 1 to 2 L-CDPs, to fit the vans' stations.",)
    assert settle(problem(*plates(5, "Hired"))).max_hubs == 1
    assert len(settle(problem(max_hubs=3)).siting.hubs) == 2
    with pytest.raises(NoPlanError, match="only from their stations, and the limit is 1 L-CDP"):
        settle(problem(max_hubs=1))


@pytest.mark.parametrize(("shift", "hubs"), [(None, 1), ("6-18", 2)])
def test_further_trips_save_a_station_only_where_the_day_has_no_end(shift, hubs):
    fleet = [van for hub in "AB" for van in plates(1, hub=hub, boxes=60, max_trips=3, shift=shift)]
    assert settle(on_line([10, 20, 11, 21], [1, 1, 40, 40], fleet=fleet)).max_hubs == hubs


def by(van, *vans, hub="A"):
    routes = tuple(replace(route(hub, **stops), type="V", vehicle=plate) for plate, stops in (van, *vans))
    return Plan((hub,), routes, (route(None, A=1 + sum(each.boxes for each in routes)),))


TOGETHER, APART = by(("V 0", {"B": 20, "C": 5})), by(("V 0", {"B": 20}), ("", {"C": 5}))


@pytest.mark.parametrize(
    ("rules", "hours", "plan"),
    [
        ({"max_stops": 1}, None, TOGETHER),
        ({"shift": "6-7"}, None, TOGETHER),
        ({}, "6-6:45", TOGETHER),
        ({}, None, APART),
    ],
)
@pytest.mark.parametrize(("urgent", "gone"), [("B", "C"), ("C", "B")])
def test_the_last_resort_leaves_out_the_lower_priority(rules, hours, plan, urgent, gone):
    problem = on_line([10, 11, 12], [1, 20, 5], FROM_A, fleet=plates(1, **rules), allow_left_out=True)
    problem = with_cdps(with_hours(problem, C=hours), **{urgent: {"priority": 1}})
    saved = salvaged(problem, plan)
    assert evaluate(problem, saved).valid and [each.cdp for each in saved.left_out] == [gone]


def test_the_notes_name_plates_and_what_matches_nothing():
    fleet = (*plates(2), *plates(1, "W", available=False), *plates(1, hub="Z"), VehicleType("Hired", "van", 9, 3))
    problem = with_cdps(on_line([10, 11, 12], [1, 20, 5], FROM_A, fleet=fleet), B={"vehicles": ["v", "Tuk-tuk"]})
    idle, off, station, names = Result(problem, TOGETHER, "optimiser").notes
    assert (idle, off) == ("Idle: V 1, V Z0, 3 × Hired.", "Off today: W 0.")
    assert "stationed at Z cannot work" in station and names.startswith("The vehicles of B name Tuk-tuk, but")


def test_the_limits_of_200_plates_are_one_short_sentence():
    fleet = [van for hub in "AB" for van in plates(100, hub=hub, shift="6-18", max_stops=9)]
    assert limits_text(on_line([1, 2], [1, 1], fleet=fleet, van_break="30/12-14")) == (
        "Fleet: 200 × V (25 boxes), any × Truck (1,400 boxes); L-CDPs hold 420; at most 1 L-CDP; "
        "a van's break (30/12:00-14:00). Vehicles keep to their shifts, their stations and their limits on stops."
    )


def test_the_last_resort_mends_many_vans_at_once(monkeypatch):
    """Each van has one shop too many."""
    judged = []
    monkeypatch.setattr(left_out, "evaluate", lambda *both: judged.append(1) or evaluate(*both))
    problem = generate("Many", 81, 0, Settings(van_capacity=40, hub_capacity=None, allow_left_out=True))
    problem = replace(problem, boxes=(1, *[30, 20] * 40))
    vans = [(0, [row, row + 1]) for row in range(1, 81, 2)]
    monkeypatch.setattr(left_out, "with_left_out", lambda _problem, plan: plan)
    saved = salvaged(problem, to_plan(problem, Layout([0], vans, [[0]])))
    assert [[stop.boxes for stop in van.stops] for van in saved.van_routes] == [[30]] * 40
    assert len(judged) < 20
