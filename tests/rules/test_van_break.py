"""Where a van takes its break: on paper, where 1 km takes 1 minute, and against trying every minute."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest

from lmd_core import Plan, Result, Route, Stop, evaluate
from lmd_core.model.fleet import VehicleType
from tests.helpers import for_seeds, on_line, route, with_hours
from tests.solvers.days import EPS, assert_replays, followed, span, work_starts

NO_PAUSE = (math.inf, math.inf)


def van(van_break, hours=None, **settings):
    """It can leave at 06:40, reaches B after 60 minutes and C after 60 more, and with no break is back at 11:00."""
    problem = with_hours(on_line([10, 70, 130], [1, 1, 1], van_break=van_break, **settings), **hours or {})
    figures = evaluate(problem, Plan(("A",), (route("A", B=1, C=1),), (route(None, A=3),)))
    assert figures.valid
    return figures.vans[0].departure, figures.vans[0].breaks, figures.vans[0].back


@pytest.mark.parametrize(
    ("van_break", "hours", "settings", "expected"),
    [
        ("30/08:00-11:00", {}, {}, (400, (), 660)),
        ("30/06:40-07:00", {}, {}, (400, (), 660)),
        ("30/08:00-10:59", {}, {}, (400, ((540, 570),), 690)),
        ("30/07:00-08:00", {}, {}, (420, (), 680)),
        ("30/07:45-07:46", {}, {}, (405, ((465, 495),), 695)),
        ("30/08:00-09:00", {"B": "7-7:40", "C": "10-18"}, {}, (400, ((480, 510),), 730)),
        ("30/08:00-10:00", {}, {"max_route_hours": 4.5}, (480, (), 740)),
    ],
)
def test_the_break_on_paper(van_break, hours, settings, expected):
    assert van(van_break, hours, **settings) == expected


def test_a_long_wait_counts_although_to_rest_first_would_mean_the_rush_hour():
    traffic = (100,) * 9 + (5,) + (100,) * 14
    hours = {"B": "7-7:40", "C": "9:20-9:25"}
    assert van("30/07:50-09:00", hours, traffic=traffic)[1] == ((530, 560),)


def random_van(seed):
    """Every figure is a multiple of 5 minutes, and so is the best departure and the best start of the break."""
    rng = random.Random(seed)
    size, trips = rng.randint(1, 4), rng.choice([1, 1, 2])
    first = rng.randrange(390, 520, 5)
    period = "-".join("{:02}:{:02}".format(*divmod(each, 60)) for each in (first, first + rng.choice([5, 20, 40])))
    vehicle_type = VehicleType("V", "van", 9, max_trips=2, open_route=rng.random() < 0.3, cost_per_hour=60)
    problem = on_line(
        [10, *(rng.randrange(10, 55, 5) for _ in range(size))], [1] * (size + 1), fleet=(vehicle_type,),
        van_break=f"{rng.choice([5, 30, 45])}/{period}", finish_in_hours=rng.random() < 0.4,
        stop_minutes=rng.choice([0, 10, 10, 25]), reload_minutes=rng.choice([0, 20]),
    )  # fmt: skip
    hours = [None, None, None, "06:00-08:00", "08:30-12:00", "06:00-07:30, 09:00-11:00", "06:00-09:00, 09:30-09:45"]
    problem = with_hours(problem, **{cdp.id: rng.choice(hours) for cdp in problem.cdps[1:]}, A=rng.choice(hours[:6:5]))
    stops = [Stop(cdp.id, 1) for cdp in problem.cdps[1:]]
    routes = tuple(Route("A", tuple(part), "V", "Van 1") for n in range(trips) if (part := stops[n::trips]))
    return problem, Plan(("A",), routes, (route(None, A=size + 1),))


def ends_at(problem, plan, time, pause):
    for trip in plan.van_routes:
        if trip is not plan.van_routes[0]:
            reload = problem.settings.reload_minutes
            time = work_starts(problem, "A", time, reload, pause) + reload
        if time == math.inf:
            break
        is_open = problem.settings.fleet[0].open_route and trip is plan.van_routes[-1]
        time = followed(problem, {"hub": "A", "stops": list(map(vars, trip.stops))}, time, is_open, pause)[1]
    return time


def best_by_trial(problem, plan, step):
    """The earliest end of a day that keeps every rule, and the latest departure for it."""
    minutes, period = problem.settings.van_break.split("/")
    (first, last), best = span(period), (math.inf, 0)
    for leaves in range(400, 700, step):
        ends = ends_at(problem, plan, leaves, NO_PAUSE)
        if ends > best[0] or ends == math.inf:
            break
        if leaves < first and ends > last:
            starts = range(first, last + 1, step)
            ends = min(ends_at(problem, plan, leaves, (start, start + int(minutes))) for start in starts)
        best = min(best, (ends, -leaves))
    return best[0], -best[1]


@for_seeds(quick=60, full=400)
def test_no_departure_and_no_start_of_the_break_gives_a_better_day(seeds):
    outcomes = Counter()
    for seed in seeds:
        problem, plan = random_van(seed)
        result = Result(problem, plan, "optimiser")
        ends, leaves = best_by_trial(problem, plan, 5 if seed % 4 else 1)
        trips = result.evaluation.vans
        assert result.evaluation.valid == (ends < math.inf), seed
        if result.evaluation.valid:
            assert (trips[-1].back, trips[0].departure) == pytest.approx((ends, leaves), abs=EPS), seed
            assert_replays(result)
        outcomes[result.evaluation.valid and 1 + sum(len(trip.breaks) for trip in trips)] += 1
    assert min(outcomes[each] for each in (False, 1, 2)) >= len(seeds) / 15


@for_seeds(quick=60, full=400)
def test_in_traffic_the_stated_day_replays(seeds):
    breaks = 0
    for seed in seeds:
        problem, plan = random_van(seed)
        traffic = tuple(random.Random(seed).choices([30, 70, 100, 250], k=24))
        result = Result(replace(problem, settings=replace(problem.settings, traffic=traffic)), plan, "optimiser")
        if result.evaluation.valid:
            assert_replays(result)
            breaks += any(trip.breaks for trip in result.evaluation.vans)
    assert breaks >= len(seeds) / 15
