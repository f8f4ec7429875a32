"""The limits where shops may be left out, and how the day's limits are worded."""

from dataclasses import replace

import pytest

from lmd_core import NoPlanError
from lmd_core.feasibility.limits import limits_text, settle
from lmd_core.model.fleet import VehicleType
from tests.helpers import on_line, with_hours

COUNTED, UNCOUNTED = VehicleType("V", "van", 50, 1), VehicleType("T", "truck", 500)


@pytest.mark.parametrize("fleet", [(), (UNCOUNTED,), (COUNTED, UNCOUNTED)])
@pytest.mark.parametrize("hours", ["6-18", "1-2"])
def test_a_search_may_leave_shops_out_only_where_vehicles_can_run_out(fleet, hours):
    problem = on_line([10, 20, 30], [10, 10, 80], fleet=fleet, allow_left_out=True, hub_capacity=100)
    limits = settle(with_hours(problem, C=hours))
    assert (limits.may_leave, list(limits.left_out)) == (COUNTED in fleet, [2] * (hours == "1-2"))
    assert limits.max_hubs == 2  # that of all the boxes, also where fewer are delivered


def test_where_the_hubs_cannot_hold_all_the_search_chooses_what_to_leave():
    limits = settle(on_line([10, 20, 30], [40, 40, 40], allow_left_out=True, hub_capacity=100, max_hubs=1))
    assert (limits.may_leave, limits.max_hubs, limits.min_hubs, limits.siting) == (True, 1, 1, None)


def test_a_shop_that_closes_too_early_is_a_proof():
    with pytest.raises(NoPlanError, match="01:00-02:00") as refusal:
        settle(with_hours(on_line([10, 20], [5, 5]), B="1-2"))
    assert refusal.value.proven


def test_a_refusal_names_the_hub_that_a_truck_misses():
    problem = with_hours(on_line([10, 20, 30], [0, 0, 5]), B="1-2", A="1-1:30")
    problem = replace(problem, cdps=(*problem.cdps[:2], replace(problem.cdps[2], role="never")))
    with pytest.raises(NoPlanError, match=r"C cannot be served. A truck straight to B would reach B at 06:20, 260 min"):
        settle(problem)


def test_the_break_is_worded_in_minutes_and_hours():
    assert "break of 45 minutes after 4.5 hours" in limits_text(on_line([10], [5], truck_break="45/4.5"))
