"""Limits that are just met, and the words of those that are just missed."""

from dataclasses import replace

import numpy as np
import pytest

from lmd_core import Distances, NoPlanError
from lmd_core.feasibility import reach as reaching
from lmd_core.feasibility.limits import limits_text, settle
from lmd_core.feasibility.reach import direct_ways, reach, shortest_ways
from tests.helpers import on_line, on_matrix

FAR = np.inf
ONLY_A = ["may", "never", "never"]


def serves(problem, ways=direct_ways):
    return reach(problem, ways(problem)).serves.astype(int).tolist()


@pytest.mark.parametrize(
    ("boxes", "roles", "just", "words"),
    [
        (
            [10, 30],
            ONLY_A,
            {"hub_capacity": 40},
            r"too small for B \(30 boxes\). Raise the L-CDP capacity to at least 40\.",
        ),
        ([40, 0], None, {"hub_capacity": 40}, r"of 39 boxes.* for A \(40 boxes\).* at least 40\."),
        ([40, 1], ["must", "may"], {"hub_capacity": 40}, r"too small for A \(40 boxes\)"),
        ([10, 15, 15], ONLY_A, {"hub_capacity": 40}, r"\(A\) hold 39 of the 40 boxes.* at least 40,"),
        ([1, 1], ONLY_A, {"max_route_km": 20}, r"B \(20.0 km\).* at least 20 km"),
        ([1, 1], ONLY_A, {"max_route_hours": 2, "speed_kmh": 20, "stop_minutes": 60}, r"B \(2.0 hours\)"),
        (
            [30, 30, 30],
            None,
            {"max_hubs": 3, "hub_capacity": 59},
            "too low for 90 boxes at an L-CDP capacity of 59. Raise the most L-CDPs to 3",
        ),
    ],
)
def test_a_limit_that_is_just_met_passes_and_one_less_is_proven_impossible(boxes, roles, just, words):
    def problem(**less):
        return on_line([10, 20, 30][: len(boxes)], boxes, roles, **just | less)

    assert settle(problem()).siting is not None
    name = next(iter(just))
    with pytest.raises(NoPlanError, match=words) as refusal:
        settle(problem(**{name: just[name] - (0.5 if "route" in name else 1)}))
    assert refusal.value.proven


def test_boxes_that_cannot_be_packed_are_proven_impossible():
    with pytest.raises(NoPlanError, match="cannot be shared out") as refusal:
        settle(
            on_line([1, 2, 3, 4, 5], [0, 0, 30, 30, 30], ["may", "may", *["never"] * 3], hub_capacity=50, max_hubs=None)
        )
    assert refusal.value.proven


def test_a_far_shop_with_no_boxes_is_no_obstacle_and_one_box_is():
    assert settle(on_line([10, 900], [1, 0], ONLY_A, max_route_km=5)).min_hubs == 1
    with pytest.raises(NoPlanError, match="can reach B"):
        settle(on_line([10, 900], [1, 1], ONLY_A, max_route_km=5))


def test_who_can_serve_whom():
    assert serves(on_line([1, 2, 3], [20, 20, 40], ["may", "must", "may"], hub_capacity=40)) == [
        [1, 0, 0],
        [1, 1, 0],
        [0, 0, 1],
    ]
    assert serves(on_matrix([[0, 1, 1], [FAR, 0, 1], [1, 1, 0]], [1, 1])) == [[1, 0], [0, 1]]
    assert serves(on_matrix([[0, 1, FAR], [1, 0, 1], [1, 1, 0]], [1, 1])) == [[0, 0], [1, 1]]


def test_hours_count_the_road_servers_minutes_both_ways():
    def problem(hours):
        plain = on_line([1, 2], [1, 1], max_route_hours=hours)
        return replace(
            plain, distances=Distances(plain.distances.km, minutes=np.array([[0, 80, 1], [30, 0, 1], [1, 1, 0.0]]))
        )

    assert (serves(problem(2)), serves(problem(1.9))) == ([[1, 1], [1, 1]], [[1, 0], [0, 1]])


def test_a_way_through_other_stops_counts_but_not_for_a_full_trip(monkeypatch):
    km = [[0, 1, 50, 1], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]]
    assert [serves(on_matrix(km, [1, 1, n], ONLY_A, max_route_km=3), shortest_ways)[0] for n in (175, 176)] == [
        [1, 1, 1],
        [1, 1, 0],
    ]
    assert settle(on_matrix(km, [1, 1, 1], ONLY_A, max_route_km=3)).max_hubs == 1
    monkeypatch.setattr(reaching, "MOST_PLACES_FOR_PATHS", 0)
    assert shortest_ways(on_matrix([[0, 2, 9], [7, 0, 3], [5, 8, 0]], [1, 1])).km.tolist() == [
        [0, 2, 3],
        [5, 0, 3],
        [5, 5, 0],
    ]


def test_the_limits_as_a_sentence():
    assert (
        limits_text(on_line([1], [1], max_route_km=9))
        == "Vans hold 175 boxes, trucks 1,400, L-CDPs 420; at most 1 L-CDP; van routes up to 9 km."
    )
