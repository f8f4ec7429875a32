"""A margin for delays: on paper, where 1 km takes 1 minute, and against a replay of the plan file."""

import json
import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from lmd_core import Distances, InputError, NoPlanError, Plan, Result, Route, Settings, evaluate
from lmd_core.bound.ignored import ignored
from lmd_core.feasibility.limits import hub_limit, limits_text
from lmd_core.model.fleet import VehicleType
from lmd_core.model.network import Depot
from lmd_core.plan_file.read import read_plans
from lmd_core.plan_file.write import render
from lmd_core.planning.places import best_places
from lmd_core.planning.repair import repair
from lmd_core.sheets import Upload
from tests.helpers import SLOW_COLONIES, for_seeds, on_line, on_matrix, quick, route, with_hours
from tests.solvers.days import assert_replays, followed, random_day, row_of, span, work_starts

NO_PAUSE = (math.inf, math.inf)
ONE_VAN = Plan(("A",), (route("A", B=1, C=1),), (route(None, A=3),))


def one_van(hours=None, **settings):
    """The truck is at A at 07:40. The van leaves at 08:10, is at B at 09:00 and at C at 10:00, and is back at 11:50."""
    return with_hours(on_line([100, 150, 200], [1, 1, 1], **settings), **hours or {})


def with_margin(problem, percent):
    return replace(problem, settings=replace(problem.settings, margin=percent))


@pytest.mark.parametrize(
    ("problem", "percent", "fault"),
    [
        (one_van({"C": "06:00-10:20"}), 10, "Van 1 is late at C"),
        (one_van({"A": "06:00-07:47"}), 7, "Truck 1 is late at A"),
        (one_van(day_end="12:00"), 3.3, "Van 1 is back after the day ends"),
        (one_van(max_route_hours=4), 10, "Van 1 is out for too long"),
        (one_van(max_truck_hours=4), 5, "Truck 1 is out for too long"),
        (one_van(fleet=(VehicleType("V", "van", 9, shift="06:00-13:00"),)), 23.3, "Van 1 is back after its shift"),
        (replace(one_van(), depot=Depot("D", 41, 29, hours="6-11")), 35, "Truck 1 is back after the depot closes"),
        # From 3.4% the van is out past 12:00, and needs its break.
        (one_van(day_end="12:30", van_break="45/09:00-12:00"), 3.3, "Van 1 is back after the day ends"),
        (one_van(max_truck_hours=4.5, truck_break="45/3.5"), 5, "Truck 1 is out for too long"),
    ],
)  # fmt: skip
def test_the_greatest_margin_on_paper(problem, percent, fault):
    plan = replace(ONE_VAN, van_routes=(replace(ONE_VAN.van_routes[0], type="V" * bool(problem.settings.fleet)),))
    result = Result(problem, plan, "optimiser")
    assert result.margin.text == f"The plan holds if driving takes up to {percent}% longer; beyond that, {fault}."
    assert json.loads(render([result]))["totals"].get("margin") == percent
    assert evaluate(with_margin(problem, percent), plan).valid
    (broken,) = evaluate(with_margin(problem, percent + 0.5), plan).violations
    assert broken.message.startswith(f"With the margin of {percent + 0.5}% for delays: {fault[:5]}")


def test_the_ends_of_the_scale():
    def margin(problem):
        return Result(problem, ONE_VAN, "optimiser").margin

    assert margin(one_van(van_break="30/09:00-10:00", truck_break="45/1")) is None
    assert margin(one_van(day_end="23:00")).percent == 100
    assert margin(one_van(day_end="11:50")).text.endswith("0.1% longer, Van 1 is back after the day ends.")
    late = margin(one_van(day_end="11:49"))
    assert late.percent == 0 and "even at the usual speed" in late.text
    assert margin(one_van(day_end="12:00", margin=3.33)).percent == 3.33


def test_a_delay_is_not_borne_if_a_smaller_one_is_not():
    """The truck waits at B. Up to 32.1% it rests on the way home; beyond that it rests on the way there, for free."""
    km = [[0, 90.8, 0], [50, 0, 50], [0, 90.8, 0]]
    problem = on_matrix(km, [1, 1], truck_break="45/2", max_hubs=2, handover_minutes=98.98)
    problem = with_hours(replace(problem, depot=Depot("D", 41, 29, hours="06:00-16:00")), A="6-6:20", B="12:30-18")
    plan = Plan(("A", "B"), (), (route(None, A=1, B=1),))
    assert Result(problem, plan, "optimiser").margin.percent == 32


def test_a_van_leaves_early_enough_and_no_earlier_and_its_times_are_the_usual_ones():
    hours = {"B": "06:00-12:00", "C": "15:00-18:00"}
    usual, early = (evaluate(one_van(hours, margin=each), ONE_VAN) for each in (None, 15))
    assert (usual.vans[0].departure, usual.vans[0].arrivals) == (670, (720, 780))
    assert (early.vans[0].departure, early.vans[0].arrivals) == (662, (712, 772))
    assert early.valid and early.cost == usual.cost


def test_a_van_does_not_wait_for_a_delay_that_may_not_come():
    assert evaluate(one_van(day_end="18:00", margin=50), ONE_VAN).trips == evaluate(one_van(), ONE_VAN).trips


def by_one_van(*routes):
    return replace(ONE_VAN, van_routes=tuple(replace(each, type="V", vehicle="Van 1") for each in routes))


def test_a_van_leaves_later_if_on_slow_roads_it_would_wait_for_too_long():
    problem = one_van({"B": "06:00-09:05, 14:00-18:00"}, fleet=(VehicleType("V", "van", 9, max_hours=5),))
    usual, late = (evaluate(with_margin(problem, each), by_one_van(*ONE_VAN.van_routes)) for each in (None, 10))
    assert late.valid and (usual.vans[0].departure, late.vans[0].departure) == (490, 726)


def test_a_van_that_needs_no_break_on_slow_roads_needs_none_at_a_smaller_delay():
    figures = evaluate(one_van(day_end="12:20", van_break="30/08:15-12:00", margin=10), ONE_VAN)
    assert figures.valid and figures.vans[0].departure == 495


def test_a_break_between_the_reload_and_the_departure_stays_there():
    problem = one_van(day_end="14:25", van_break="30/10:10-10:30", fleet=(VehicleType("V", "van", 9, max_trips=2),))
    result = Result(problem, by_one_van(route("A", B=1), route("A", C=1)), "optimiser")
    assert result.evaluation.vans[1].breaks == ((620, 650),) and result.margin.percent == 1.2


def test_road_minutes_and_the_trucks_own_table_are_slowed_too():
    problem = one_van(day_end="18:00", margin=10)
    km = problem.distances.km
    slowed = replace(problem, distances=Distances(km, minutes=2 * km, trucks=Distances(km, minutes=3 * km))).slowed
    assert np.allclose([slowed.driving_minutes(0, 1), slowed.driving_minutes(0, 1, by_truck=True)], [110, 165])
    slowed = replace(problem, distances=Distances(km, trucks=Distances(km, minutes=3 * km))).slowed
    assert np.allclose([slowed.driving_minutes(0, 1), slowed.driving_minutes(0, 1, by_truck=True)], [55, 165])


def test_a_speed_that_the_margin_would_take_below_the_least_is_refused():
    with pytest.raises(InputError, match=r"Speed is 1\..*from 1\.1 "):
        Settings(speed_kmh=1, margin=10)


def test_the_limits_and_the_bound_name_the_margin_only_where_it_counts():
    for problem, counts in ((one_van(margin=10, day_end="18:00"), True), (one_van(margin=10), False)):
        assert ("a margin of 10% for delays" in limits_text(problem)) == counts
        assert ("the margin for delays" in ignored(problem, 0)) == counts


def test_the_automatic_limit_on_hubs_rises_for_the_margin():
    problem = on_line([10, 65], [1, 1], max_route_hours=2)
    assert (hub_limit(problem), hub_limit(with_margin(problem, 10))) == (1, 2)
    assert len(quick(with_margin(problem, 10), "optimiser").plan.hubs) == 2


def test_a_refusal_and_a_reason_name_the_margin_where_it_is_in_the_way():
    problem = on_line([100, 150], [1, 1], ["must", "never"], day_end="10:10", margin=10)
    with pytest.raises(NoPlanError, match=r"10% longer, for the margin.*back at 10:20 at the earliest") as refusal:
        quick(problem, "optimiser")
    assert refusal.value.proven and refusal.value.limits == ("day_end", "margin")
    (left,) = quick(
        replace(problem, settings=replace(problem.settings, allow_left_out=True)), "optimiser"
    ).plan.left_out
    assert "back at 10:20" in left.reason and "for the margin" in left.reason
    with pytest.raises(NoPlanError) as refusal:
        quick(replace(problem, boxes=(1, 500)), "optimiser")
    assert "margin" not in str(refusal.value)


def test_repair_and_the_best_place_keep_the_margin():
    problem = on_line([100, 150, 200], [1, 1, 1], ["must", "never", "never"], day_end="12:15", margin=10)
    broken = Result(problem, ONE_VAN, "optimiser")
    repaired = repair(broken, problem)
    assert not broken.evaluation.valid and repaired.evaluation.valid and not repaired.remarks
    assert {van.cdps for van in repaired.plan.van_routes} == {("B",), ("C",)}
    (shared,) = (each for each in best_places(repaired, ["B"]) if isinstance(each.to, Route))
    assert "With the margin of 10%" in shared.faults[0]


def day_holds(problem, trips, ready, pause=NO_PAUSE):
    """Whether one vehicle keeps its limits of time, and the moments at which it could begin a break."""
    settings, row, by_van = problem.settings, row_of(problem.settings, trips[0]), "hub" in trips[0]
    free, moments, holds, leaves = ready[trips[0]["hub"]] if by_van else 0, [], True, None
    for trip in trips:
        if leaves is not None:
            free = work_starts(problem, trip["hub"], free, settings.reload_minutes, pause) + settings.reload_minutes
        departure = max(trip["departure"], free)
        if departure == math.inf:
            return False, moments
        moments += [free, departure]
        departure = pause[1] if leaves is not None and pause[0] <= departure < pause[1] else departure
        leaves = departure if leaves is None else leaves
        stops = [{"cdp": stop["cdp"], "boxes": stop["boxes"]} for stop in trip["stops"]]
        times, free = followed(problem, trip | {"stops": stops}, departure, row.open_route and trip is trips[-1], pause)
        moments += [*(each for arrival, _start, end in times for each in (arrival, end)), free]
        most_hours = settings.max_route_hours if by_van else settings.max_truck_hours
        holds &= free < math.inf and free - departure <= 60 * (most_hours or math.inf) + 1e-6
        for stop, (_arrival, _start, end) in zip(() if by_van else stops, times, strict=False):
            ready[stop["cdp"]] = max(ready[stop["cdp"]], end)
    ends = min(settings.day_end_minutes if by_van else math.inf, span(row.shift)[1] if row.shift else math.inf)
    holds &= free <= ends + 1e-6 and free - leaves <= 60 * (row.max_hours or math.inf) + 1e-6
    if by_van and settings.van_break and pause == NO_PAUSE:
        minutes, period = settings.van_break.split("/")
        first, last = span(period)
        if leaves < first - 1e-6 and free > last + 1e-6:
            starts = {max(first, each) for each in moments if each <= last}
            holds = any(day_holds(problem, trips, ready, (start, start + int(minutes)))[0] for start in starts)
    return holds, moments


def bears(problem, document, percent):
    slow = replace(problem, settings=replace(problem.settings, speed_kmh=60 / (1 + percent / 100)))
    days, ready = defaultdict(list), defaultdict(float)
    for each in document["truck_routes"] + document["van_routes"]:
        days[each["vehicle"]].append(each)
    return all(day_holds(slow, trips, ready)[0] for trips in days.values())


@pytest.mark.parametrize("method", SLOW_COLONIES)
@for_seeds(24, 80)
@pytest.mark.usefixtures("brief_fitting")
def test_random_days_keep_their_margin_and_state_the_greatest(method, seeds):
    seen = Counter()
    for seed in seeds:
        asked = (None, 10, 0.5, 25, 100)[seed % 5]
        rules = {"fleet": seed % 4 > 0, "vehicles": seed % 4 > 1, "returns": seed % 3 == 2}
        problem = with_margin(random_day(seed, 4 + seed % 9, **rules), asked)
        try:
            result = quick(problem, method, seed)
        except NoPlanError as refusal:
            if "With the margin" in str(refusal):  # what the search takes as valid, the evaluator does too
                with pytest.raises(NoPlanError):
                    quick(problem.slowed, method, seed)
            continue
        assert_replays(result)
        document = json.loads(file := render([result]))
        stated = document["totals"]["margin"]
        assert stated >= (asked or 0) and bears(problem, document, asked or 0) and bears(problem, document, stated)
        assert stated == 100 or not bears(problem, document, stated + 0.1)
        assert read_plans(Upload("plan.json", file))[0].margin == result.margin
        wider = Result(with_margin(problem, min(100, stated + 5)), result.plan, method)
        assert wider.evaluation.valid == bears(problem, json.loads(render([wider])), wider.problem.settings.margin)
        seen[bool(asked), stated < 100] += 1
    assert seen[True, True] > len(seeds) / 6 and seen[False, True]
