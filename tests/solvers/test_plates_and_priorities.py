from dataclasses import replace

from lmd_core import StopRule, solve
from lmd_core.model.fleet import VehicleType
from lmd_core.planning.edit import swap_vehicles
from lmd_core.solvers.constraints.priority import MOST_WEIGHT, box_weights
from tests.helpers import on_line, quick

ROLES = ["must", *["never"] * 60]


def ranked(boxes, priorities, **settings):
    problem = on_line(list(range(10, 10 + len(boxes))), boxes, ROLES[: len(boxes)], **settings)
    return replace(problem, cdps=tuple(replace(c, priority=p) for c, p in zip(problem.cdps, priorities, strict=True)))


def test_a_box_outweighs_all_those_of_lower_priorities():
    assert box_weights(ranked([3, 4, 5, 6], [None, 7, 1, None])) == [1, 10, 50, 1]


def test_very_many_priorities_keep_their_order_and_their_sum_exact():
    weights = box_weights(ranked([100] * 20, range(1, 21), hub_capacity=None))
    assert weights == sorted(set(weights), reverse=True) and 100 * sum(weights) <= MOST_WEIGHT


def test_cost_still_counts_when_a_high_priority_is_left_out():
    fleet = (VehicleType("Van", "van", 100, 1),)
    problem = ranked(
        [1, 60, 60, 60, 60, 60], [None, 1, 1, 1, 2, 3], fleet=fleet, allow_left_out=True, hub_capacity=None
    )
    assert [van.cdps for van in quick(problem, "optimiser").plan.van_routes] == [("B",)]


def test_a_locked_van_keeps_its_plate_through_a_new_search():
    fleet = tuple(VehicleType("Van", "van", 50, plate=plate) for plate in ("P1", "P2", "P3"))
    first = quick(on_line([10, 20, 30], [1, 40, 40], ROLES[:3], fleet=fleet), "optimiser")
    swapped = swap_vehicles(first, "P1", "P3").plan
    again = solve(first.problem, stop=StopRule(5), start=swapped, locked=swapped.van_routes[:1]).plan
    assert {van.vehicle: van.cdps for van in again.van_routes} == {van.vehicle: van.cdps for van in swapped.van_routes}
