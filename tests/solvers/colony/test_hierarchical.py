from itertools import combinations

import numpy as np
import pytest

from lmd_core import Cdp, Network, NoPlanError, Parameters, Place, Problem, Settings, solve
from lmd_core.clustering.kmeans import elbow, project
from lmd_core.clustering.report import Score
from lmd_core.feasibility.median import p_median
from lmd_core.model.distances import great_circle_km
from tests.helpers import assert_sound, marmara, quick


@pytest.mark.slow
def test_with_no_capacity_it_is_the_papers_method():
    results = [solve(marmara(n, truck_km_cost=0, hub_capacity=None), "hierarchical") for n in (1, 2, 3, 4)]
    assert [result.clusters.k for result in results] == [2, 2, 2, 2]
    assert sum(result.evaluation.van_km for result in results) == pytest.approx(13_339, rel=0.03)
    scores = {score.k: score for score in results[0].clusters.scores}
    assert [k for k in scores if scores[k].allowed] == list(range(2, 10))
    assert scores[2].silhouette == pytest.approx(0.51, abs=0.005)


@pytest.mark.parametrize("shipment", [1, 2, 3, 4])
def test_clusters_are_rebalanced_to_the_default_limits(shipment):
    result = quick(marmara(shipment), "hierarchical")
    assert_sound(result.problem, result.plan)
    assert "rebalanced" in result.notes[0]


def test_each_hub_is_its_clusters_weighted_median_and_vans_stay_inside():
    result = quick(marmara(1, hub_capacity=None), "hierarchical", parameters=Parameters(k=5))
    problem, median_of = result.problem, {member.cdp: member.median for member in result.clusters.members}
    assert len(result.plan.hubs) == 5 and "set by the planner" in result.clusters.reason
    for hub in result.plan.hubs:
        rows = [problem.index[cdp] for cdp, median in median_of.items() if median == hub]
        assert problem.index[hub] == min(
            rows, key=lambda h: sum(problem.boxes[c] * problem.distances.km[h, c] for c in rows)
        )
    assert all(median_of[cdp] == van.hub for van in result.plan.van_routes for cdp in van.cdps)


def test_a_k_outside_the_limits_is_refused():
    with pytest.raises(NoPlanError, match="k = 2 does not fit.*at least 6"):
        quick(marmara(1), "hierarchical", parameters=Parameters(k=2))


def test_more_clusters_than_positions():
    network = Network(tuple(Cdp(f"C{n}", 40, 29 + n % 2) for n in range(8)), Place("D", 41, 29))
    problem = Problem.build(network, dict.fromkeys(network.by_id, 10), Settings(hub_capacity=None))
    result = quick(problem, "hierarchical", parameters=Parameters(k=5))
    assert len(result.plan.hubs) == 5
    assert_sound(problem, result.plan)


@pytest.mark.parametrize("p", [1, 2, 3])
def test_the_p_median_equals_enumeration(p):
    rng = np.random.default_rng(p)
    km, weights = rng.uniform(1, 50, (10, 10)) * (1 - np.eye(10)), rng.integers(1, 60, 10)

    def cost(sites):
        return km[list(sites)].min(axis=0) @ weights

    assert cost(p_median(km, weights, p)) == pytest.approx(min(map(cost, combinations(range(10), p))))


def test_projected_coordinates_are_km_in_both_directions():
    places = [Place("a", 40, 29), Place("east", 40, 30), Place("north", 41, 29)]
    points = project(places)
    assert np.hypot(*(points[1:] - points[0]).T) == pytest.approx(great_circle_km(places[:1], places[1:])[0], rel=0.01)


def test_the_elbow_is_where_the_curve_bends():
    assert elbow([Score(k, sse, None, True) for k, sse in enumerate([100, 60, 20, 17, 15, 14], 1)]) == 3
