"""Best places and moves of several stops, on cases that can be checked on paper."""

import pytest

from lmd_core import Result
from lmd_core.planning.edit import move_stop, move_stops
from lmd_core.planning.places import best_places
from tests.helpers import on_line, route, with_boxes, with_hours
from tests.planning.test_repair import AT, BOXES, PLAN

FIRST, SECOND = PLAN.van_routes


def result_with(change=lambda problem: problem, **settings):
    """A (10 km) serves B, C and F (14, 18, 31); D (50) serves E (46). A truck drives 100 km."""
    return Result(change(on_line(AT, BOXES, **{"van_capacity": 60, "max_hubs": 3} | settings)), PLAN, "optimiser")


def offered(result, cdps, **options):
    return [(each.label, each.km, *each.faults) for each in best_places(result, cdps, **options)]


def test_places_come_cheapest_first_with_their_km():
    assert offered(result_with(), ["F"]) == [("Van 2 from D", 4), ("A new van from D", 12), ("A new van from A", 16)]
    assert offered(result_with(), ["F"], hub="A") == [("A new van from A", 16)]
    assert [label for label, _ in offered(result_with(), ["F"], locked=[SECOND])] == [
        "A new van from D",
        "A new van from A",
    ]
    assert [each.cost for each in best_places(result_with(van_cost=100), ["F"])] == [4, 112, 116]


def test_a_place_that_breaks_a_limit_comes_last_and_names_it():
    assert offered(result_with(), ["E"]) == [
        ("A new van from A", 64),
        ("Van 1 from A", 22, "Van 1 carries 80 boxes but holds 60."),
    ]
    *_, last = offered(result_with(lambda problem: with_hours(problem, F="06:00-07:40")), ["F"])
    assert "late for its hours" in last[2]


def test_an_old_fault_is_in_the_way_only_of_a_move_that_adds_to_it():
    overfull = result_with(hub_capacity=45)  # A has 70
    assert ["A handles 90 boxes" in " ".join(faults) for _, _, *faults in offered(overfull, ["E"])] == [True, True]
    heavy = result_with(lambda problem: with_boxes(problem, B=45))
    heavy = move_stop(heavy, "B", FIRST)  # 85 boxes, and still 65 without F
    assert not heavy.evaluation.valid and [faults for _, _, *faults in offered(heavy, ["F"])] == [[], [], []]


@pytest.mark.parametrize(
    ("to", "position", "vans"),
    [
        (SECOND, 2, [route("A", B=20), route("D", E=20, F=20, C=20)]),
        (SECOND, 1, [route("A", B=20), route("D", F=20, C=20, E=20)]),
        (FIRST, 1, [route("A", F=20, C=20, B=20), SECOND]),
    ],
)
def test_several_stops_go_to_a_position_in_their_order(to, position, vans):
    assert list(move_stops(result_with(), ["F", "C", "F"], to, position).plan.van_routes) == vans


def test_several_stops_share_a_new_van_and_the_trucks_follow():
    moved = move_stops(result_with(), ["C", "F"], "D")
    assert [sorted(van.cdps) for van in moved.plan.van_routes] == [["B"], ["E"], ["C", "F"]]
    assert moved.plan.truck_routes == (route(None, A=30, D=70),) and moved.evaluation.valid


def test_each_place_offered_is_what_the_move_gives(planned):
    result = planned
    for van in result.plan.van_routes[::3]:
        for option in best_places(result, van.cdps[:2]):
            after = move_stops(result, van.cdps[:2], option.to).evaluation
            assert after.cost - result.evaluation.cost == pytest.approx(option.cost)
            assert option.faults == tuple(fault.message for fault in after.violations)
