"""A load that is split over several types of vehicle."""

import pytest

from lmd_core import Plan, Route, Stop, evaluate
from lmd_core.model.fleet import Load, VehicleType, direct_boxes
from lmd_core.model.plan import to_layout, to_plan
from tests.helpers import on_line

VANS = (VehicleType("Large", "van", 90, 1), VehicleType("Small", "van", 30, 5))
TRUCKS = (VehicleType("Lorry", "truck", 100, 1), VehicleType("Light", "truck", 25, 3))
ROLES = ["must", "never", "never"]


def plan_of(*vans, trucks=(("", 145),)):
    return Plan(
        ("A",),
        tuple(
            Route("A", tuple(Stop(*stop) for stop in stops), name, f"Van {n}") for n, (name, *stops) in enumerate(vans)
        ),
        tuple(Route(None, (Stop("A", boxes),), name) for name, boxes in trucks),
    )


SPLIT = (("Large", ("B", 85)), ("Small", ("B", 30)), ("Small", ("B", 15), ("C", 5)))


def test_both_levels_may_be_split_in_any_sizes_and_survive_the_layout():
    problem = on_line([10, 20, 30], [10, 130, 5], ROLES, fleet=VANS + TRUCKS)
    plan = plan_of(*SPLIT, trucks=(("Light", 20), ("Lorry", 100), ("Light", 25)))
    assert evaluate(problem, plan).valid and to_plan(problem, to_layout(problem, plan)) == plan


@pytest.mark.parametrize(
    ("boxes", "fleet", "vans"),
    [
        ([10, 130, 5], VANS[:1], (("Large", ("B", 85)), ("Large", ("B", 45), ("C", 5)))),  # one type: full trips only
        ([115, 25, 5], VANS, (("Small", ("B", 20)), ("Small", ("B", 5), ("C", 5)))),  # every type holds it
        ([5, 100, 40], VANS, (("Large", ("B", 80), ("C", 10)), ("Small", ("B", 20), ("C", 10)), ("Small", ("C", 20)))),
    ],
)
def test_other_splits_are_violations(boxes, fleet, vans):
    problem = on_line([10, 20, 30], boxes, ROLES, fleet=fleet)
    assert "repeated" in {fault.kind for fault in evaluate(problem, plan_of(*vans)).violations}


@pytest.mark.parametrize(
    ("boxes", "chosen", "sizes"),
    [(130, (), [90]), (130, (90, 30), [90, 30]), (100, (90, 30), [90]), (220, (30,), [30, 90, 90]), (25, (20,), [])],
)
def test_chosen_sizes_follow_a_changed_load(boxes, chosen, sizes):
    assert direct_boxes(VANS, Load(boxes), chosen) == sizes
