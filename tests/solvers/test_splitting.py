"""A load too large for one vehicle is split over whatever the fleet has, on both levels."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from lmd_core import NoPlanError, StopRule, solve
from lmd_core.model.fleet import VehicleType
from lmd_core.planning.edit import move_stop
from lmd_core.planning.repair import repair
from tests.helpers import METHODS, ROOT, on_line, quick
from tests.solvers.days import assert_replays

ROLES = ["must", *["never"] * 5]
VANS = (VehicleType("Large", "van", 90, 1), VehicleType("Small", "van", 30, 5))
TRUCKS = (
    VehicleType("Lorry", "truck", 100, 1),
    VehicleType("Mid", "truck", 40, 1),
    VehicleType("Light", "truck", 25, 1),
)


def shops(*boxes, **settings):
    return on_line([10 + 5 * row for row in range(len(boxes))], list(boxes), ROLES[: len(boxes)], **settings)


def visits(routes, cdp):
    return sorted(stop.boxes for route in routes for stop in route.stops if stop.cdp == cdp)


def test_the_command_line_gives_the_large_shop_all_its_boxes(lmd):
    folder = ROOT / "tests/fixtures/inputs/mixed-split"
    code, said = lmd(
        f"plan {folder}/sheet.csv --fleet {folder}/fleet.csv --iterations 100 --allow-left-out --out p.csv"
    )
    assert code == 0 and "left out" not in said.lower()


@pytest.mark.parametrize("may_leave", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_both_levels_use_every_type_that_they_need(method, may_leave):
    result = quick(shops(10, 130, 15, fleet=VANS + TRUCKS, allow_left_out=may_leave), method)
    assert visits(result.plan.van_routes, "B") == [10, 30, 90] and not result.plan.left_out
    assert visits(result.plan.truck_routes, "A") == [15, 40, 100]
    assert_replays(result)


def test_a_load_that_one_van_holds_is_split_only_when_no_such_van_is_left():
    one, two = (quick(shops(10, 80, more, fleet=VANS), "optimiser").plan.van_routes for more in (20, 80))
    assert visits(one, "B") == [80] and sorted([visits(two, "B"), visits(two, "C")]) == [[20, 30, 30], [80]]


def test_small_vans_go_where_the_large_one_may_not():
    fleet = (replace(VANS[0], count=None, max_km=5), VANS[1])
    assert visits(quick(shops(10, 130, fleet=fleet), "optimiser").plan.van_routes, "B") == [10, 30, 30, 30, 30]


def test_kg_decide_the_sizes():
    fleet = (replace(VANS[0], kg=400), replace(VANS[1], kg=200))
    result = quick(replace(shops(0, 9, fleet=fleet), kg=(0, 900)), "optimiser")
    assert visits(result.plan.van_routes, "B") == [1, 2, 2, 4]


def test_a_split_outlasts_edits_repair_locks_and_a_new_search():
    problem = shops(10, 130, 15, fleet=VANS + TRUCKS)
    first = quick(problem, "optimiser")
    large = [van for van in first.plan.van_routes if van.type == "Large"]
    for result in (
        move_stop(first, "C", "A"),
        repair(first, replace(problem, boxes=(10, 133, 15))),
        solve(problem, stop=StopRule(20), start=first.plan),
        solve(problem, stop=StopRule(20), start=first.plan, locked=large),
    ):
        assert result.evaluation.valid and visits(result.plan.van_routes, "B")[1:] == [30, 90]
        assert visits(result.plan.truck_routes, "A")[1:] == [40, 100]


def random_fleet(rng, level, loads):
    """Just enough vehicles of three sizes to carry each load in trips of its own."""
    sizes, used = sorted(rng.choice([10, 25, 40, 90, 150], 3, replace=False).tolist()), Counter()
    for boxes in loads:
        while boxes > 0:
            used[size := sizes[rng.choice(3, p=[0.5, 0.3, 0.2])]] += 1
            boxes -= size
    return tuple(VehicleType(f"{level} {size}", level, size, used[size], cost_per_day=size) for size in sizes)


@pytest.mark.slow
def test_random_fleets_that_can_carry_everything_nearly_always_do():
    outcomes = Counter()
    for seed in range(30):
        rng = np.random.default_rng(seed)
        boxes = rng.integers(1, 140, 2 + seed % 4).tolist()
        fleet = random_fleet(rng, "van", boxes[1:]) + random_fleet(rng, "truck", [sum(boxes)])
        try:
            assert_replays(result := quick(shops(*boxes, fleet=fleet, hub_capacity=None), "optimiser"))
            outcomes[not result.plan.left_out] += 1
        except NoPlanError as error:
            assert not error.proven, seed
            outcomes[False] += 1
    assert outcomes[True] >= 29
