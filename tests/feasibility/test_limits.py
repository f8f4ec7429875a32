"""Awkward days, and what cannot be planned."""

import numpy as np
import pytest

from lmd_core import Cdp, InputError, Network, NoPlanError, Place, Problem, Settings
from lmd_core.feasibility.limits import hub_limit
from tests.helpers import METHODS, assert_sound, marmara, on_line, on_matrix, quick, route

every_method = pytest.mark.parametrize("method", METHODS)


def test_auto_is_enough_hubs_to_be_90_percent_full():
    assert [hub_limit(marmara(n)) for n in (1, 2, 3, 4)] == [6, 7, 8, 10]
    assert hub_limit(marmara(1, hub_capacity=None)) is None


@every_method
def test_auto_rises_to_fit_and_says_so(method):
    result = quick(on_line([1, 2, 3], [60, 60, 60], hub_capacity=100), method)
    assert len(result.plan.hubs) == 3
    assert "rose from 2 to 3" in result.notes[0]


@every_method
@pytest.mark.parametrize("positions", [[(40, 29)], [(40, 29)] * 2, [(40, 29)] * 9 + [(40.1, 29)] * 9, [(41, 29)] * 3])
def test_one_cdp_or_few_positions(method, positions):
    network = Network(tuple(Cdp(f"C{n}", *at) for n, at in enumerate(positions)), Place("D", 41, 29))
    problem = Problem.build(network, dict.fromkeys(network.by_id, 100))
    assert_sound(problem, quick(problem, method).plan)


@every_method
def test_only_cdps_with_boxes_are_served(method):
    plan = quick(on_line([1, 2, 3], [0, 5, 0], ["never", "may", "never"]), method).plan
    assert (plan.hubs, plan.van_routes, plan.truck_routes) == (("B",), (), (route(None, B=5),))
    empty = quick(on_line([1, 2, 3], [0, 0, 0]), method)
    assert empty.evaluation.valid and not empty.plan.hubs and "nothing to ship" in empty.notes[0]


@every_method
def test_400_boxes_are_two_full_trips_and_50_on_a_route(method):
    result = quick(on_line([1, 2, 3], [0, 400, 10], ["must", "never", "never"]), method)
    assert sorted(sorted(stop.boxes for stop in van.stops) for van in result.plan.van_routes) == [
        [10, 50],
        [175],
        [175],
    ]
    assert "B gets 2 full direct trips and 50 boxes on a route" in result.notes[-1]


@every_method
@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (on_line([1, 2], [500, 10]), ["420", r"A \(500 boxes\)", "at least 500"]),
        (marmara(1, max_hubs=3), ["limit of 3 L-CDPs", "to 6"]),
        (on_line([1, 2], [5, 5], ["never", "never"]), ["role never", "role may"]),
        (on_line([1, 2, 3], [5, 5, 5], ["must"] * 3, max_hubs=2), ["A, B, C", "to 3"]),
        (
            on_line([1, 2, 90], [5, 5, 5], ["may", "may", "never"], max_route_km=100),
            [r"C \(176.0 km\)", "at least 176 km"],
        ),
        (on_line([1, 91], [5, 5], ["may", "never"], max_route_hours=2), [r"B \(3.2 hours\)", "at least 3.2 hours"]),
        (on_matrix([[0, np.inf, 1], [np.inf, 0, np.inf], [1, np.inf, 0]], [5, 5]), ["to B and back", "unreachable"]),
    ],
)
def test_the_impossible_is_refused_before_the_search_with_the_value_that_would_do(method, problem, words):
    reports = []
    with pytest.raises(NoPlanError, match="No valid plan exists.*" + ".*".join(words)):
        quick(problem, method, progress=reports.append)
    assert reports == []


def test_over_5000_cdps_are_refused_before_any_distance_is_measured():
    network = Network(tuple(Cdp(f"C{n}", 40, 29) for n in range(5001)), Place("D", 41, 29))
    with pytest.raises(InputError, match="limit is 5,000"):
        Problem.build(network, dict.fromkeys(network.by_id, 1), Settings(), distances=None)


def test_a_must_hub_with_no_direct_road_is_named_in_the_plan_and_in_a_failure():
    km = [[0, 5, np.inf], [5, 0, 9], [9, 9, 0]]
    result = quick(on_matrix(km, [50, 50], ["must", "must"]), "optimiser")
    assert result.plan.truck_routes[0].cdps == ("A", "B") and "no direct km to and from A" in result.notes[0]
    with pytest.raises(NoPlanError, match="no direct km to and from A"):
        quick(on_matrix(km, [50, 50], ["must", "must"], truck_capacity=60), "optimiser")
