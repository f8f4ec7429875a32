from dataclasses import replace

import pytest

from lmd_core import InputError, NoPlanError, StopRule, solve
from lmd_core.cli.console import say_context
from lmd_core.model.fleet import VehicleType
from lmd_core.planning.batch import Job, Runner
from lmd_core.planning.compare import comparison_table
from lmd_core.planning.edit import move_stop
from lmd_core.planning.repair import repair
from lmd_core.planning.week import plan_week
from lmd_core.result import BY_THE_OPTIMISER, Workload
from tests.helpers import marmara, on_line, quick, random_problem, slow, with_boxes
from tests.solvers.days import assert_replays, random_day


def street(**settings):
    """From the L-CDP A, vans can go 60 km one way, 30 km the other, and 3 km to D. A km takes a minute."""
    roles = ["must", "never", "never", "never"]
    return on_line([100, 160, 70, 103], [1, 10, 10, 10], roles, **{"stop_minutes": 0, "van_cost": 20} | settings)


def with_balance(problem, percent, **settings):
    return replace(problem, settings=replace(problem.settings, balance=percent, **settings))


def figures(result):
    return Workload.of(result.evaluation)


def says_so(result):
    return [note for note in result.notes if note.startswith("Evening out")]


def test_a_second_van_is_bought_only_if_the_percent_pays_for_it():
    enough, too_little = (quick(street(balance=percent), "optimiser") for percent in (5.1, 4.9))
    assert enough.balanced == too_little.balanced == figures(too_little) == (400, 3, 3)
    assert figures(enough) == (420, 2, 1)
    assert says_so(enough) == [
        "Evening out the work took the longest van day from 3.00 to 2.00 hours, the shortest from 3.00 to 1.00, "
        "and the cost from 400.0 to 420.0 (+5.0%)."
    ]
    assert "found no shorter day" in says_so(too_little)[0]


def test_it_leaves_no_trace_when_off():
    result = quick(street(), "optimiser")
    assert result.balanced is None and not says_so(result)
    assert "Longest van day h" not in comparison_table({"": result})[0]


def test_a_vans_whole_day_counts_and_plates_keep_their_own_limits():
    van = VehicleType("Van", "van", 10, cost_per_day=20, max_trips=3)
    fleet = (replace(van, plate="SHORT", max_hours=1.5), replace(van, plate="LONG"))
    result = quick(street(fleet=fleet, reload_minutes=0, balance=10), "optimiser")
    assert result.balanced.longest == pytest.approx(3.1)
    vans = [van for van in result.evaluation.vehicles if van.hub]
    assert {van.name: van.hours for van in vans} == pytest.approx({"LONG": 2, "SHORT": 1.1})


def test_a_locked_route_stays():
    plain = quick(street(), "optimiser")
    result = quick(street(balance=50), "optimiser", start=plain.plan, locked=plain.plan.van_routes)
    assert result.plan == plain.plan and "found no shorter day" in says_so(result)[0]


@pytest.mark.parametrize(
    ("method", "days"), [("optimiser", 4), slow("optimiser", 12), slow("aco", 6), slow("hierarchical", 6)]
)
def test_on_random_days_it_starts_from_the_usual_plan_and_keeps_its_promises(method, days):
    gains = 0
    for seed in range(days):
        problem = random_day(seed, 12, fleet=seed % 3 > 1) if seed % 3 else random_problem(seed, 12)
        problem, rule = (
            with_balance(problem, None, allow_left_out=seed % 2 == 0),
            StopRule(2 + 28 * (method == "optimiser")),
        )
        try:
            plain = solve(problem, method, rule, seed)
        except NoPlanError:
            continue
        result = solve(with_balance(problem, percent := [0, 3, 20, 100][seed % 4]), method, rule, seed)
        before, after, cheapest = figures(plain), figures(result), result.curve[-1].best
        assert result.evaluation.valid and result.balanced == before
        assert_replays(result)
        assert after.longest <= before.longest
        assert cheapest <= min(before.cost, after.cost) and after.cost <= cheapest * (1 + percent / 100)
        assert result.curve[-1].current == after.cost
        assert [each.cdp for each in result.plan.left_out] == [each.cdp for each in plain.plan.left_out]
        assert (BY_THE_OPTIMISER in result.notes) == (method != "optimiser" and after != before)
        gains += after.longest < before.longest
    assert gains


def test_it_is_repeatable_and_takes_as_many_iterations_again():
    problem, seen = marmara("Shipment 1", balance=10), []
    first, second = quick(problem, "optimiser"), quick(problem, "optimiser", progress=seen.append)
    assert first.plan == second.plan and figures(first).longest < first.balanced.longest
    assert first.iterations == first.curve[-1].iteration == 120
    fractions, seconds = [each.fraction for each in seen], [point.seconds for point in second.curve]
    assert fractions == sorted(fractions) and fractions[-1] == 1 and seconds == sorted(seconds)
    assert {each.phase for each in seen if each.fraction > 0.5} == {"Evening out the work"}
    assert seen[-1].curve == second.curve


@pytest.mark.parametrize("phase", ["Searching", "Evening out the work"])
def test_stop_keeps_the_best_so_far(phase):
    rule = StopRule(60)
    result = solve(
        marmara("Shipment 1", balance=3), stop=rule, progress=lambda now: now.phase == phase and rule.cancel.set()
    )
    assert result.stopped and result.evaluation.valid and result.iterations <= 60 and not says_so(result)


def test_a_finished_plan_is_evened_out_and_a_second_time_spends_no_more():
    plain = quick(street(stop_minutes=30), "optimiser")
    job = Job("", plain.problem, "optimiser", iterations=60)
    once = Runner().even_out(plain, 6, job)
    twice, freely = Runner().even_out(once, 6, job), Runner().even_out(once, 20, job)
    assert once.problem is plain.problem and once.balanced == twice.balanced == freely.balanced == figures(plain)
    assert figures(once)[:2] == figures(twice)[:2] == (420, 3)
    assert figures(freely)[:2] == (426, 2.5)


def test_a_plan_that_breaks_a_limit_is_refused():
    broken = replace(quick(street(), "optimiser"), problem=street(van_capacity=15))
    with pytest.raises(InputError, match="breaks a limit"):
        Runner().even_out(broken, 3, Job("", broken.problem, "optimiser"))


def test_an_edit_or_a_repair_drops_the_claim():
    result = quick(street(balance=10), "optimiser")
    for changed in (move_stop(result, "D", "A"), repair(result, with_boxes(result.problem, B=11))):
        assert changed.balanced is None and not says_so(changed)


def test_a_week_is_evened_out_both_ways(capsys):
    problems = [street(balance=10), replace(with_boxes(street(balance=10), B=12), shipment="Next")]
    plans = plan_week([Job("", problem, "optimiser", iterations=20) for problem in problems], Runner())
    for week in (plans.changing, plans.kept):
        assert [row["Longest van day h"] for row in week.table()] == [2, 2, 2]
        assert all(map(says_so, week.results))
    say_context(plans.changing.results)
    assert "Note: Next, Optimiser: Evening out" in capsys.readouterr().out
