from dataclasses import replace

import pytest
from scipy.stats import ttest_rel

from lmd_core import Plan, Result
from lmd_core.planning.batch import Job, Runner
from lmd_core.planning.compare import (
    PAPER_GAP,
    best_of_each,
    by_method,
    comparison_table,
    differences,
    finding,
    merged_notes,
    method_jobs,
    paper_setup,
    published_rows,
    sweep_hubs,
    trade_off,
)
from lmd_core.planning.significance import paired_test, seed_verdicts
from lmd_core.planning.week import plan_week
from tests.helpers import METHODS, SLOW_COLONIES, marmara, on_line, quick, route, with_boxes
from tests.test_evaluate import PLAN, four


def jobs(problems, method="optimiser"):
    return [
        Job(problem.shipment, problem, method, iterations=200 if method == "optimiser" else 3) for problem in problems
    ]


def test_gap_and_trade_off_of_a_case_worked_on_paper():
    one_van = Plan(("A",), (route("A", B=20, C=30, D=40),), (route(None, A=100),))
    plans = {
        "Lean": Result(paper_setup(four(), "hierarchical"), one_van, "hierarchical"),
        "Short": Result(four(truck_km_cost=0), PLAN, "aco"),
    }
    assert [row[PAPER_GAP] for row in comparison_table(plans)] == pytest.approx([100 * (160 - 70) / 70, 0])
    assert trade_off(plans) == "Short drives 90 van km less than Lean, which needs 1 van route fewer (1 against 2)."
    with_trucks = {name: replace(result, problem=four()) for name, result in plans.items()}
    assert trade_off(with_trucks).startswith("There is no trade-off: Lean drives 10 km")
    rows = comparison_table(with_trucks)
    assert [(row["Cost"], row["Above the best %"]) for row in rows] == [(180, 0), (190, pytest.approx(100 / 18))]
    assert PAPER_GAP not in rows[0]
    assert finding(with_trucks) == "Lean costs 10 less than Short (5.3%), with 1 van against 2."
    assert finding(dict.fromkeys("AB", with_trucks["Short"])) == "A and B cost the same, with 2 vans each."


def test_notes_are_given_once_and_say_whose_they_are(planned):
    other = replace(quick(marmara(1), "aco"), remarks=("Both.", "Mine."))
    plans = {"One": replace(planned, remarks=("Both.",)), "Two": other}
    both, water, mine = merged_notes(plans)
    assert (both, mine) == ("Both.", "Two: Mine.")
    assert f"too low on {len(planned.crossings | other.crossings)} legs" in water
    assert merged_notes({"Two": other}) == list(other.notes)


def test_the_published_figures_stand_only_beside_the_papers_set_up():
    def published(problem, as_in_paper):
        asked = method_jobs([jobs([problem], method)[0] for method in METHODS[1:]], as_in_paper=as_in_paper)
        return [row["Van km in the paper"] for row in published_rows(best_of_each(Runner().run_all(asked)))]

    assert published(marmara(2), True) == [3037, 5241]
    assert published(marmara(2), False) == published(with_boxes(marmara(2), CDP1=1), True) == []
    assert published(marmara(2, van_capacity=200), True) == []


def test_differences_between_problems_are_named():
    assert differences(marmara(1), marmara(1)) == []
    assert differences(marmara(1), with_boxes(marmara(1, van_capacity=99), CDP7=1)) == [
        "the boxes (CDP7)",
        "the settings (Van capacity)",
    ]
    assert differences(on_line([1, 2], [1, 1]), on_line([1, 3], [1, 1])) == ["the distances"]


def test_the_paired_test_agrees_with_scipy():
    first, second = [3.0, 5.5, 4.1, 9.0], [2.0, 5.0, 4.4, 7.0]
    ours, theirs = paired_test(first, second), ttest_rel(first, second)
    assert (ours.t, ours.p, ours.low, ours.high) == pytest.approx(
        (theirs.statistic, theirs.pvalue, *theirs.confidence_interval())
    )
    assert paired_test([1, 2], [1, 2]).p == 1


def test_seeds_show_whether_a_difference_is_luck():
    attempts = Runner().run_all(method_jobs([jobs([marmara(4)], method)[0] for method in METHODS[:2]], seeds=4))
    (verdict,) = seed_verdicts(by_method(attempts))
    assert verdict.startswith("Optimiser costs") and "4 seeds" in verdict and verdict.endswith("more than luck.")


def test_the_sweep_has_a_plan_for_each_number_of_hubs():
    results = [attempt.result for attempt in sweep_hubs(jobs([marmara(1)])[0], Runner())]
    assert [len(result.plan.hubs) for result in results] == list(range(6, 16))
    assert results[-1].evaluation.van_km < results[0].evaluation.van_km


@pytest.mark.parametrize("method", SLOW_COLONIES)
def test_a_kept_set_is_the_same_all_week(method):
    fractions = []
    plans = plan_week(
        jobs([marmara(1), marmara(4)], method), Runner(lambda _label, progress: fractions.append(progress.fraction))
    )
    assert [set(result.plan.hubs) for result in plans.kept.results] == [set(plans.kept.hubs)] * 2
    assert all(result.evaluation.valid for week in (plans.changing, plans.kept, plans.freed) for result in week.results)
    assert "rose from 6" in plans.kept.results[0].notes[1]
    assert plans.verdict.count("%") == 1
    assert [row["Cost"] for row in plans.table()] == [
        w.total("cost") for w in (plans.changing, plans.kept, plans.freed)
    ]
    assert plans.changing.table()[-1]["Boxes"] == 2114 + 3663 and fractions[-1] == pytest.approx(1)


def test_what_changing_is_worth_in_a_case_worked_on_paper():
    # Each day's one shop is its own L-CDP, for 20 and 100 km. From B, A costs a van 80 km more; the other way too.
    days = [
        replace(on_line([10, 50], boxes, max_hubs=1, van_km_cost=2), shipment=str(boxes)) for boxes in ([5, 0], [0, 5])
    ]
    labels, ready = [], []
    runner = Runner(lambda label, _progress: labels.append(label))
    plans = plan_week(jobs(days), runner, ready=lambda attempt: ready.append((attempt.label, labels[-1])))
    assert ready == [(day.shipment, day.shipment) for day in days]  # each before the next begins
    assert (plans.changing.total("cost"), plans.kept.total("cost"), plans.kept.hubs) == (120, 200, ["A"])
    assert "saves 80 in cost (40.0%)" in plans.verdict


def test_a_shipment_that_fails_or_is_empty_loses_no_other():
    days = [on_line([10, 50], boxes) for boxes in ([5, 5], [0, 0], [900, 1])]
    plans = plan_week(jobs(days), Runner())
    assert [bool(attempt.result) for attempt in plans.changing.attempts] == [True, True, False]
    assert plans.kept is None and "900" in plans.changing.attempts[2].error
