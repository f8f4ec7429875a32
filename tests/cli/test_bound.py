import json
from dataclasses import replace
from pathlib import Path

import pytest

from lmd_core import read_plans, write_plans
from lmd_core.bound import size
from lmd_core.model.bound import Bound
from lmd_core.model.progress import Point
from lmd_core.planning.batch import Runner
from lmd_core.planning.edit import move_stop
from lmd_core.planning.proving import with_bounds
from lmd_core.planning.repair import repair
from tests.helpers import marmara


def totals(name):
    return json.loads(Path(name).read_bytes())["totals"]


@pytest.mark.slow
def test_plan_states_its_bound_and_check_keeps_it(lmd):
    code, said = lmd("plan --iterations 50 --bound 1 --out plan.json")
    stated = totals("plan.json")
    assert code == 0 and 0 < stated["lower_bound"] < 2900 and "% above the best possible." in said
    sentence = said[said.index("No plan can cost less than") :].splitlines()[0]
    assert sentence in lmd("check plan.json")[1]


def test_check_adds_a_bound_to_a_plan_that_has_none(lmd):
    assert "No plan can cost" not in lmd("plan --iterations 5 --out plan.json")[1]
    assert lmd("check plan.json --bound 1 --out proved.json")[0] == 0
    assert totals("plan.json")["lower_bound"] is None and totals("proved.json")["lower_bound"] > 0


@pytest.mark.slow
def test_week_and_compare_give_a_bound_for_each_plan(lmd):
    assert lmd("week --quick --iterations 5 --bound 0.3")[1].count("can cost less than") == 4
    assert "Above optimal, at most %" in lmd("compare --iterations 2 --bound 0.5")[1]


def test_a_problem_too_large_for_a_bound_keeps_its_plan(lmd, monkeypatch):
    monkeypatch.setattr(size, "MOST_CDPS", 80)
    code, said = lmd("plan --iterations 5 --bound 60 --out plan.json")
    assert code == 0 and "No lower bound: " in said and totals("plan.json")["lower_bound"] is None


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "soon"])
def test_a_wrong_time_is_refused(lmd, seconds):
    code, said = lmd(f"plan --bound={seconds}")
    assert code == 2 and "Give a number of seconds" in said


def test_figures_are_rounded_so_that_the_sentence_stays_true(planned):
    cost = planned.evaluation.cost
    proved = planned.with_bound(Bound(2000.09, ("the opening hours",), 1))
    assert 0 <= proved.most_above_best - 100 * (cost / 2000.09 - 1) < 0.1
    assert "less than 2,000.0, so" in proved.verdict[0] and proved.verdict[1] == "The bound ignores the opening hours."
    assert proved.with_bound(Bound(1000, (), 1)).bound == proved.bound
    assert "proven optimal" in planned.with_bound(Bound(cost - 1e-4, (), 1)).verdict[0]
    assert "at most 0.1%" in planned.with_bound(Bound(cost - 0.1, (), 1)).verdict[0]
    assert "%" not in planned.with_bound(Bound(0, (), 1)).verdict[0]


def test_an_edit_keeps_the_bound_and_another_problem_drops_it(planned):
    proved = planned.with_bound(Bound(2000, (), 1))
    assert move_stop(proved, planned.plan.van_routes[0].cdps[0], planned.plan.van_routes[1]).bound == proved.bound
    assert repair(proved, marmara(2)).bound is None


@pytest.mark.parametrize(("damage", "words"), [("settings", "is not for this problem"), ("bound", "The proof failed")])
def test_a_files_bound_is_dropped_where_it_cannot_be_right(planned, tmp_path, damage, words):
    write_plans([planned.with_bound(Bound(2000, ("the traffic",), 1))], file := tmp_path / "plan.json")
    assert read_plans(file)[0].bound == Bound(2000, ("the traffic",), 1)
    document = json.loads(file.read_bytes())
    document[damage] |= {"van_capacity": 500} if damage == "settings" else {"cost": 9000}
    file.write_text(json.dumps(document))
    (opened,) = read_plans(file)
    assert opened.bound is None and words in [*opened.remarks, *opened.verdict][-1]


def test_after_a_stop_the_plans_come_back_without_bounds(planned):
    runner = Runner()
    runner.cancel.set()
    assert with_bounds([planned], 600, runner) == [planned]


@pytest.mark.parametrize(("late", "improving"), [(1001, False), (1010, True), (None, True)])
def test_a_search_that_gained_late_was_still_improving(planned, late, improving):
    curve = (Point(1, 10, 2000, None), Point(3, 70, 1100, late), Point(4, 90, 1000, 1000), Point(5, 100, 1000, 1000))
    assert planned.noted(curve=curve).still_improving == improving
    assert not replace(planned, curve=curve, method="aco").still_improving


def test_a_short_run_offers_to_go_on(lmd):
    assert "add --start PLAN.json" in lmd("plan --iterations 2")[1]
