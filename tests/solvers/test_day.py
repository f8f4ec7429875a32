"""Every method, under a clock and a fleet."""

import math
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations, product

import pytest

from lmd_core import NoPlanError, Settings, StopRule, evaluate, solve
from lmd_core.experiments.instances import generate
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.fleet import VehicleType
from lmd_core.model.plan import Layout, to_plan
from lmd_core.sheets.examples import EXAMPLES, TRAFFIC
from lmd_core.sheets.traffic import read_traffic
from lmd_core.solvers.optimiser import districts
from tests.helpers import METHODS, marmara, on_line, on_matrix, quick, with_hours
from tests.solvers.days import assert_replays, random_day

NEVER = ["must", "never", "never", "never"]


@pytest.mark.slow
@pytest.mark.parametrize("fleet", [False, True])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.usefixtures("brief_fitting")
def test_random_days_give_plans_that_replay_with_every_box_accounted_for(method, fleet):
    outcomes = Counter()
    for seed in range(40):
        problem = random_day(seed, 4 + seed % 12, fleet)
        try:
            assert_replays(result := quick(problem, method))
            outcomes["left out" if result.plan.left_out else "whole"] += 1
        except NoPlanError:
            assert not problem.settings.allow_left_out or problem.settings.max_hubs != "auto"
    assert outcomes["whole"] >= 28 and bool(outcomes["left out"]) == fleet


def tours(stops):
    if not stops:
        yield []
    for count in range(len(stops)):
        for more in combinations(stops[1:], count):
            for rest in tours([stop for stop in stops[1:] if stop not in more]):
                yield from ([list(order), *rest] for order in permutations([stops[0], *more]))


def every_layout(problem):
    rows = range(len(problem.cdps))
    for hubs in (list(each) for count in rows for each in combinations(rows, count + 1)):
        for vans in tours([row for row in rows if row not in hubs and problem.boxes[row]]):
            for homes, trucks in product(product(hubs, repeat=len(vans)), list(tours(hubs))):
                yield Layout(hubs, list(zip(homes, vans, strict=True)), trucks)


@pytest.mark.slow
def test_no_plan_exists_agrees_with_enumeration():
    outcomes = Counter()
    for seed in range(70):
        problem = random_day(seed, 3 + seed % 4 // 3, metric=True)
        tight = {"day_end": "13:30", "departure": "08:00", "max_hubs": [1, 2, "auto"][seed % 3], "traffic": None}
        problem = replace(problem, settings=replace(problem.settings, **tight))
        judged = (evaluate(problem, to_plan(problem, layout)) for layout in every_layout(problem))
        least = min((figures.cost for figures in judged if figures.valid), default=math.inf)
        try:
            outcomes[quick(problem, "optimiser").evaluation.cost <= least + 1e-6] += 1
        except NoPlanError as error:
            assert error.proven and least == math.inf, seed
            outcomes["none"] += 1
    assert outcomes["none"] >= 15 and outcomes[True] >= 15 and outcomes[False] <= 2


@pytest.mark.parametrize("method", METHODS)
def test_a_truck_takes_the_longer_way_so_that_a_van_is_in_time(method):
    # By way of A the truck drives 70 km, and to B first 80. C must be reached from B by 07:20.
    km = [[0, 30, 90, 20], [40, 0, 10, 30], [90, 10, 0, 90], [10, 20, 90, 0]]
    problem = on_matrix(km, [5, 5, 5], ["must", "must", "never"], truck_cost=100)
    assert quick(problem, method).plan.truck_routes[0].cdps == ("A", "B")
    assert quick(with_hours(problem, C="6-7:20"), method).plan.truck_routes[0].cdps == ("B", "A")


def test_the_automatic_limit_rises_for_the_clock_and_says_so():
    problem = on_line([-100, 100], [5, 5], shop_hours="6-9")
    result = quick(problem, "optimiser")
    assert (
        hub_limit(problem) == 2 and "rose from 1 to 2 L-CDPs" in result.notes[0] and "opening hours" in result.notes[0]
    )


@pytest.mark.parametrize(
    ("hours", "settings", "words"),
    [
        ("6-7", {}, r"B \(open 06:00-07:00\).* at 07:30 at the earliest, 30 minutes late: keep it open until then"),
        ("9-18", {"day_end": "09:30"}, "back at 10:00 at the earliest, but the day ends at 09:30"),
        ("9-18", {"max_route_hours": 1}, "needs 1.9 hours"),
        ("9-18", {"max_truck_hours": 0.5}, "out for 0.9 hours, against a limit of 0.5"),
        ("closed", {}, "B is closed that day, but has 5 boxes"),
    ],
)
def test_a_refusal_names_the_shop_the_earliest_time_and_the_change(hours, settings, words):
    problem = with_hours(on_line([10, 60], [5, 5], NEVER, **settings), B=hours)
    with pytest.raises(NoPlanError, match=words) as refusal:
        solve(problem)
    rest = quick(replace(problem, settings=replace(problem.settings, allow_left_out=True)), "optimiser")
    assert refusal.value.proven and rest.evaluation.valid and "B" in [each.cdp for each in rest.plan.left_out]
    assert all(each.reason[:40] in str(refusal.value) for each in rest.plan.left_out)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("example", ["day", "fleet"])
def test_the_examples_in_traffic(method, example):
    problem = EXAMPLES[example].inputs().problems([4])[0]
    problem = replace(problem, settings=replace(problem.settings, traffic=read_traffic(TRAFFIC)[0]))
    assert_replays(result := solve(problem, method, StopRule(1000 if method == "optimiser" else 6)))
    assert any("made up" in note for note in result.notes)


@pytest.mark.slow
def test_the_examples_come_near_their_yardsticks_and_repeat():
    for example, known in (("day", 2961.8), ("fleet", 4822.3)):
        problem = EXAMPLES[example].inputs().problems([1])[0]
        assert solve(problem, stop=StopRule(3000)).evaluation.cost < 1.02 * known
        assert quick(problem, "optimiser").plan == quick(problem, "optimiser").plan


@pytest.mark.parametrize("method", METHODS)
def test_one_van_makes_a_large_shops_direct_trips_too(method):
    fleet = (VehicleType("Only", "van", 100, 1, max_trips=4), VehicleType("Off", "van", 300, 0))
    result = quick(on_line([10, 20, 30], [5, 250, 60], NEVER, fleet=fleet), method)
    assert (
        sorted(van.boxes for van in result.plan.van_routes) == [50, 60, 100, 100] and result.evaluation.van_count == 1
    )


def test_types_and_trips_are_chosen_by_their_true_cost():
    def chosen(day_cost):
        fleet = (
            VehicleType("Small", "van", 40, max_trips=3, cost_per_day=10),
            VehicleType("Large", "van", 120, cost_per_day=day_cost),
        )
        return [
            van.type
            for van in quick(
                on_line([10, 20, 20, 20], [1, 40, 40, 40], NEVER, fleet=fleet), "optimiser"
            ).plan.van_routes
        ]

    assert (chosen(49), chosen(51)) == (["Large"], ["Small"] * 3)


@pytest.mark.parametrize(
    ("fleet", "words", "proven"),
    [
        (VehicleType("V", "van", 40, 1, max_trips=2), "short of vans.*at least 2 vans .*or 3 trips", True),
        (VehicleType("T", "truck", 50, 2), "short of trucks.*at least 3 trucks", True),
        (VehicleType("V", "van", 60, 2), "short of vans:", False),
        (VehicleType("V", "van", 40, 1, max_trips=3, max_hours=2), "short of hours", False),
    ],
)
def test_too_few_vehicles(fleet, words, proven):
    problem = on_line([10, 20, 20, 20], [1, 40, 40, 35], NEVER, fleet=(fleet,))
    with pytest.raises(NoPlanError, match=words) as refusal:
        quick(problem, "optimiser")
    assert refusal.value.proven == proven
    for method in METHODS:
        rest = quick(replace(problem, settings=replace(problem.settings, allow_left_out=True)), method)
        assert [(each.cdp, each.boxes) for each in rest.plan.left_out] == [("D", 35)] and rest.plan.left_out[0].reason


@pytest.mark.slow
def test_nine_vans_of_one_trip_leave_out_little_more_than_they_must():
    problem = marmara(1, fleet=(VehicleType("Van", "van", 175, 9),), allow_left_out=True)
    least = problem.total_boxes - 9 * 175 - sum(sorted(problem.boxes)[-hub_limit(problem) :])
    assert least <= solve(problem, stop=StopRule(1500)).boxes_left_out <= least + 60


@pytest.mark.parametrize("example", ["day", "fleet"])
def test_locked_vans_stay_and_their_trucks_are_in_time(example):
    problem = EXAMPLES[example].inputs().problems([2])[0]
    first = quick(problem, "aco")
    locked = first.plan.van_routes[:2]
    again = solve(problem, stop=StopRule(200), start=first.plan, locked=locked)
    assert_replays(again)
    assert set(locked) <= set(again.plan.van_routes) and again.evaluation.cost < first.evaluation.cost


def test_districts_keep_the_clock_and_second_trips(monkeypatch):
    refined, refine = [], districts.refine
    monkeypatch.setattr(districts, "LEAST_CDPS", 10)
    monkeypatch.setattr(districts, "DISTRICT_CDPS", 40)
    monkeypatch.setattr(districts, "refine", lambda plan, *rest: refined.append(plan.cost) or refine(plan, *rest))
    fleet = (VehicleType("Van", "van", 100, cost_per_day=30, max_trips=2),)
    settings = Settings(truck_capacity=500, shop_hours="09:00-12:00, 13:00-15:00", day_end="16:00", fleet=fleet)
    assert_replays(result := solve(generate("Large", 160, 1, settings), stop=StopRule(400)))
    assert result.evaluation.cost < refined[0]
