from collections import Counter

import numpy as np
import pytest

from lmd_core import Parameters, StopRule, solve
from lmd_core.feasibility.limits import settle
from lmd_core.feasibility.median import Siting
from lmd_core.model.progress import Monitor
from lmd_core.solvers.colony.ant import choose_hubs, route_clusters
from lmd_core.solvers.colony.colony import Colony
from lmd_core.solvers.colony.trails import Path, Trails
from lmd_core.solvers.routes.layouts import read_routes
from lmd_core.solvers.routes.tours import add_route
from lmd_core.solvers.task import Task
from tests.helpers import assert_sound, marmara, on_line, on_matrix, quick


def colony_for(problem, iterations=1, **parameters):
    return Colony(Task(problem, settle(problem), Parameters(**parameters), 0, Monitor(StopRule(iterations))))


def path(length, *edges):
    return Path(*np.array(edges).T, length)


def test_the_pheromone_update_of_a_case_worked_on_paper():
    trails = Trails(np.ones((3, 3)), Parameters(rho=0.5), symmetric=False)
    short, long = path(10, (0, 1), (1, 2)), path(20, (0, 1), (2, 0))
    trails.update([short, long], short)
    # Eq. 2 halves the 1 and adds 1/L for each ant; Eq. 4 halves that and adds 1/10 on the best ant's edges.
    assert trails.tau[0, 1] == pytest.approx(0.5 * (0.5 + 0.1 + 0.05) + 0.1)
    assert trails.tau[1, 2] == pytest.approx(0.5 * (0.5 + 0.1) + 0.1)
    assert trails.tau[2, 0] == pytest.approx(0.5 * (0.5 + 0.05))
    assert trails.tau[1, 0] == pytest.approx(0.25)


def test_on_symmetric_km_an_edge_is_one_edge_in_both_directions():
    trails = Trails(np.ones((3, 3)), Parameters(rho=0.5), symmetric=True)
    trails.update([path(10, (0, 1), (1, 0)), path(10, (2, 0))], path(10, (0, 1), (1, 0)))
    assert trails.tau[[0, 1, 0, 2], [1, 0, 2, 0]] == pytest.approx([0.4, 0.4, 0.3, 0.3])


def first_stops(colony, ants=3000):
    counts = Counter()
    for _ in range(ants):
        choose_hubs(colony.new_ant(), 1, 1)
        counts[read_routes(colony.ant.vans)[0][1][0]] += 1 / ants
    return counts


def test_ants_choose_by_equation_1_and_pheromone_changes_their_choices():
    problem = on_line([10, 11, 12], [1, 1, 1], ["must", "never", "never"])
    colony, blind = colony_for(problem, alpha=2, beta=1, rho=0.5), colony_for(problem, alpha=0, beta=1, rho=0.5)
    assert first_stops(colony)[1] == pytest.approx(1 / (1 + 1 / 2), abs=0.03)
    for each in (colony, blind):
        each.trails.update([path(2, (0, 2))], path(2, (0, 2)))  # τ becomes 1 toward C and 0.25 toward B
    assert first_stops(colony)[1] == pytest.approx(0.25**2 / (0.25**2 + 1 / 2), abs=0.03)
    assert first_stops(blind)[1] == pytest.approx(2 / 3, abs=0.03)


def test_the_colony_learns():
    def km_before_local_search(alpha):
        colony = colony_for(marmara(1, hub_capacity=None), iterations=15, alpha=alpha, beta=1)
        siting, km = Siting(np.array([0]), np.zeros(81, np.int64)), 0
        colony.search(lambda: colony.through_clusters(siting, across_hubs=False))
        for _ in range(20):
            route_clusters(colony.new_ant(), *siting)
            km += colony.ant.vans.sums["cost"]
        return km

    assert km_before_local_search(alpha=1) < 0.85 * km_before_local_search(alpha=0)


@pytest.mark.parametrize("beta", [9, 50])
def test_zero_and_huge_distances_give_no_nan(beta):
    km = np.random.default_rng(0).choice([0, 1e-12, 1, 1e9], (7, 7))
    problem = on_matrix(km, [30] * 6)
    weights = colony_for(problem, beta=beta).trails.weights
    assert np.isfinite(weights).all() and (weights > 0).all()
    assert_sound(problem, quick(problem, "aco", parameters=Parameters(beta=beta, rho=1)).plan)


def test_the_hub_with_the_most_boxes_per_km_is_chosen():
    # With vans of one stop each, B drives 2 + 4 km, A 2 + 6 and C 4 + 6.
    colony = colony_for(on_line([10, 11, 13], [10, 10, 10], van_capacity=10))
    choose_hubs(colony.new_ant(), 1, 3)
    assert colony.ant.is_hub.tolist() == [False, True, False]


def test_algorithm_3_starts_at_a_random_cdp():
    colony, starts = colony_for(on_line([10, 11, 90], [1, 1, 1])), Counter()
    siting = Siting(np.array([0]), np.zeros(3, np.int64))
    for _ in range(400):
        route_clusters(colony.new_ant(), *siting)
        starts[read_routes(colony.ant.vans)[0][1][0]] += 1
    assert min(starts[1], starts[2]) > 150


@pytest.mark.parametrize(
    ("capacity", "routes", "km"),
    [(4, [[3, 1, 4, 2]], 2 * 41), (2, [[1, 3], [2, 4]], 2 * 2 + 2 * 41), (4, [[1, 3], [2], [4]], 2 * 41)],
    ids=["within a route", "exchange between full routes", "insertion between routes"],
)
def test_local_search_mends_routes(capacity, routes, km):
    colony = colony_for(on_line([10, 11, 12, 50, 51], [0, 1, 1, 1, 1], van_capacity=capacity))
    ant = colony.new_ant()
    ant.is_hub[0], ant.loads[0] = True, 4
    for stops in routes:
        add_route(ant.vans, 0, np.array(stops, np.uint32))
    assert colony.improved_tour(across_hubs=True)["cost"].sum() == pytest.approx(km)


@pytest.mark.slow
def test_the_ant_colony_is_level_with_the_paper():
    km = [solve(marmara(n, truck_km_cost=0), "aco").evaluation.van_km for n in (1, 2, 3, 4)]
    assert all(ours <= theirs for ours, theirs in zip(km, (2724, 3037, 2961), strict=False))
    assert sum(km) <= 10_500
