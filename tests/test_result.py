from dataclasses import replace

from lmd_core import Plan, Result
from lmd_core.model.plan import LeftOut
from lmd_core.planning.compare import finding
from lmd_core.result import joint_rank
from tests.helpers import on_line, route


def leaving(*ids, **priorities):
    """B has 5 boxes, C 10 and D 50."""
    problem = on_line([10, 11, 12, 13], [1, 5, 10, 50], allow_left_out=True)
    problem = replace(problem, cdps=tuple(replace(cdp, priority=priorities.get(cdp.id)) for cdp in problem.cdps))
    van = route("A", **{cdp: problem.boxes_of(cdp) for cdp in "BCD" if cdp not in ids})
    left_out = tuple(LeftOut(cdp, problem.boxes_of(cdp), "") for cdp in ids)
    return Result(problem, Plan(("A",), (van,), (route(None, A=van.boxes + 1),), left_out), "optimiser")


def test_with_no_priorities_the_rank_is_the_boxes_left_out_and_the_cost():
    assert leaving().rank == (0, 26) and leaving("C", "D").rank == (60, 22)


def test_one_box_of_a_higher_priority_outweighs_all_of_a_lower():
    best_first = [(), ("D",), ("C",), ("C", "D"), ("B",), ("B", "D"), ("B", "C")]
    ranks = [leaving(*ids, B=1, C=7).rank for ids in best_first]
    assert ranks == sorted(set(ranks))


def test_plans_with_and_without_priorities_compare():
    assert leaving(B=1, C=2).rank == leaving().rank


def test_a_week_adds_up_each_priority():
    twice_b, once_c = [leaving("B", B=1, C=1)] * 2, [leaving("C", B=1, C=1), leaving("D", B=1, C=1)]
    assert joint_rank(twice_b) < joint_rank(once_c) < joint_rank([*twice_b, *once_c[:1]])


def test_compare_says_why_more_boxes_left_out_can_be_better():
    sentence = finding({"One": leaving("B", B=1), "Other": leaving("D", B=1)})
    assert sentence == "Other leaves out 50 boxes, and One 5, but more of a higher priority."
