"""Every method, edits and repair, on random days with plates, shifts, breaks and the other rules of vehicles."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import pytest

from lmd_core import InputError, NoPlanError, Result
from lmd_core.model.plan import Layout, LeftOut, to_plan, types_for
from lmd_core.model.tours import Tour
from lmd_core.planning import repair as repairing
from lmd_core.planning.edit import change_hub, move_stop, swap_vehicles
from tests.helpers import METHODS, for_seeds, quick
from tests.planning.test_day import STRUCTURE
from tests.solvers.days import assert_replays, random_day
from tests.solvers.test_day import every_layout, tours

pytestmark = pytest.mark.usefixtures("brief_fitting")


@cache  # three tests start from the same plans
def plan_of(seed, method):
    problem = random_day(seed, 4 + seed % 12, vehicles=True)
    try:
        return quick(problem, method)
    except NoPlanError:
        assert not problem.settings.allow_left_out or problem.settings.max_hubs != "auto", seed


def planned(seeds, method="optimiser"):
    return ((seed, result) for seed in seeds if (result := plan_of(seed, method)))


@for_seeds(quick=4, full=100)
@pytest.mark.parametrize("method", METHODS)
def test_random_days_give_plans_that_replay(method, seeds):
    served = 0
    for _seed, result in planned(seeds, method):
        assert_replays(result)
        served += bool(result.plan.van_routes)
    assert served >= len(seeds) / 3


def every_crew(problem, level, routes):
    """Each way to make vehicles' days of these (home, stops), with each type for each day. Like plates are one type."""
    types = problem.settings.types(level)
    if not problem.settings.has_fleet(level):
        yield routes
        return
    for days in tours(list(range(len(routes)))):
        able = [
            [
                types.index(each)
                for each in types_for(problem, routes[day[0]][0], [row for trip in day for row in routes[trip][1]])
                if each.count != 0 and len(day) <= each.max_trips and len({routes[trip][0] for trip in day}) == 1
            ]
            for day in days
        ]
        for chosen in product(*able):
            yield [
                (routes[trip][0], Tour(routes[trip][1], type_index, vehicle=day[0] + 1))
                for day, type_index in zip(days, chosen, strict=True)
                for trip in day
            ]


def every_result(problem):
    rows = [row for row, boxes in enumerate(problem.boxes) if boxes]
    for count in range(len(rows) if problem.settings.allow_left_out else 1):
        for gone in combinations(rows, count):
            left_out = tuple(LeftOut(problem.cdps[row].id, problem.boxes[row], "") for row in gone)
            for hubs, vans, trucks in every_layout(rest := problem.without(gone)):
                if rest.possible_hubs[hubs].all():
                    crews = every_crew(problem, "van", vans), every_crew(problem, "truck", [(None, t) for t in trucks])
                    for own_vans, own_trucks in product(*crews):
                        plan = to_plan(problem, Layout(hubs, own_vans, [stops for _home, stops in own_trucks]))
                        yield Result(problem, replace(plan, left_out=left_out), "optimiser")


@for_seeds(quick=5, full=40)
def test_tiny_days_against_exhaustive_search(seeds):
    worse, compared = [], 0
    for seed in seeds:
        problem = random_day(seed, 3 + (seed % 8 == 7), metric=True, vehicles=True)
        problem = replace(problem, settings=replace(problem.settings, max_hubs=1 + seed % 2))
        best = min((each.rank for each in every_result(problem) if each.evaluation.valid), default=None)
        compared += bool(best)
        try:
            rank = quick(problem, "optimiser").rank
            worse += [seed] if best and rank > (*best[:-1], best[-1] + 0.001) else []
        except NoPlanError as error:
            assert not (best and error.proven), seed
            worse += [seed] if best else []
    assert compared >= len(seeds) / 2 and len(worse) <= len(seeds) / 20, worse


def plates_of(result):
    return {cdp: van.plate for van in result.evaluation.vehicles if van.hub for cdp in van.cdps}


def alone(result):
    """The shops that have just one visit."""
    visits = Counter(cdp for route in result.plan.van_routes for cdp in route.cdps)
    return {cdp for cdp, count in visits.items() if count == 1}


@for_seeds(quick=8, full=100)
def test_no_run_of_edits_loses_a_box_or_takes_a_plate_off_its_work(seeds):
    edits = 0
    for seed, result in planned(seeds):
        rng, problem = random.Random(seed), result.problem
        in_service = [row.plate for row in problem.settings.fleet if row.plate and row.available]
        for _ in range(6 if result.plan.hubs else 0):
            before, cdp, hubs, chance = result, rng.choice(problem.cdps).id, result.plan.hubs, rng.random()
            names = [*(each.name for each in result.evaluation.vehicles), *in_service]
            try:
                if chance < 0.55:
                    result = move_stop(result, cdp, rng.choice([*result.plan.van_routes, *hubs]))
                elif chance < 0.75:
                    result = change_hub(result, rng.choice([*hubs, None]), rng.choice([cdp, None]))
                else:
                    result = swap_vehicles(result, rng.choice(names), rng.choice(names))
            except InputError:
                continue
            edits += 1
            assert not (STRUCTURE | {"off"}) & {fault.kind for fault in result.evaluation.violations}, seed
            if result.evaluation.valid:
                assert_replays(result)
            if chance < 0.55 and before.evaluation.valid:
                others = alone(before) - {cdp}
                assert all(plates_of(result)[each] == plates_of(before)[each] for each in others), seed
    assert edits > len(seeds)


def corrected(rng, result):
    """A vehicle at work is off or has another shift, or a shop now takes only one type."""
    problem, chance = result.problem, rng.random()
    settings, vehicle = problem.settings, rng.choice(result.evaluation.vehicles)
    if chance < 0.25:
        only = (rng.choice(settings.fleet).vehicle,)
        return replace(
            problem, cdps=tuple(replace(c, vehicles=only) if c.id == vehicle.cdps[0] else c for c in problem.cdps)
        )
    change = {"available": False} if chance < 0.65 else {"shift": rng.choice(["06:00-12:00", "10:00-22:00"])}
    own = (vehicle.plate, vehicle.kind.vehicle)
    fleet = tuple(replace(row, **change) if (row.plate, row.vehicle) == own else row for row in settings.fleet)
    return replace(problem, settings=replace(settings, fleet=fleet))


@for_seeds(quick=8, full=100)
def test_any_change_of_the_fleet_is_repaired_into_a_plan_that_replays(seeds, monkeypatch):
    monkeypatch.setattr(repairing, "REPLAN_ITERATIONS", 60)
    outcomes = Counter()
    for seed, result in (each for each in planned(seeds) if each[1].plan.van_routes):
        problem = corrected(random.Random(seed), result)
        try:
            assert_replays(mended := repairing.repair(result, problem))
        except NoPlanError:
            assert not problem.settings.allow_left_out or problem.settings.max_hubs != "auto", seed
            continue
        outcomes["afresh" if any("planned again" in note for note in mended.notes) else "local"] += 1
    assert outcomes["local"] >= len(seeds) / 4
