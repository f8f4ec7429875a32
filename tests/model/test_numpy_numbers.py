"""Callers who work with arrays hand over NumPy's numbers."""

import numpy as np
import pytest

from lmd_core import (
    Cdp,
    Distances,
    InputError,
    Parameters,
    Place,
    Problem,
    Settings,
    StopRule,
    read_plans,
    solve,
    write_plans,
)
from lmd_core.model.fleet import VehicleType
from tests.helpers import METHODS


def problem(whole, real, truth, many, with_day):
    fleet = (VehicleType("V", "van", whole(60), whole(3), real(500.5), None, real(0.1), whole(5), whole(2), real(900)),)
    day = {"traffic": many([real(80.1)] * 24), "fleet": fleet, "allow_left_out": truth(1), "box_minutes": real(0.1)}
    settings = Settings(
        whole(100), whole(120), whole(127), whole(2), real(1.1), max_route_km=real(500), max_route_hours=whole(9),
        speed_kmh=whole(50), stop_minutes=real(7.5), **(day if with_day else {}),
    )  # fmt: skip
    cdps = tuple(Cdp(f"C{n}", real(40), real(29 + n), capacity=whole(120), opening_cost=real(2.3)) for n in range(3))
    km = Distances(np.abs(np.subtract.outer(*[np.arange(4.0)] * 2)))
    boxes, kg = many([whole(50)] * 3), many([real(1.7)] * 3)
    return Problem("Test", Place("D", real(41), whole(29)), cdps, boxes, km, settings, kg=kg, auto_hub_limit=whole(2))


@pytest.mark.parametrize("with_day", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_they_give_the_plan_and_the_files_that_pythons_own_give(method, with_day, tmp_path):
    def planned(whole, real, truth, many):
        stop, parameters = StopRule(whole(5), real(600)), Parameters(whole(3), real(1.1), whole(2), real(0.3))
        given = problem(whole, real, truth, many, with_day)
        return solve(given, method, stop, whole(7), parameters=parameters)

    usual, odd = planned(int, float, bool, tuple), planned(np.int8, np.float32, np.bool_, np.array)
    for extension in ("csv", "xlsx", "geojson", "json"):
        write_plans([odd], tmp_path / f"p.{extension}")
    (again,) = read_plans(tmp_path / "p.json")
    assert again.plan == odd.plan == usual.plan and again.seed == 7
    assert repr((odd.problem.settings, odd.problem.cdps, odd.problem.kg, odd.parameters)) == repr(
        (usual.problem.settings, usual.problem.cdps, usual.problem.kg, usual.parameters)
    )


def test_a_wrong_one_is_named_as_a_plain_number():
    with pytest.raises(InputError, match=r"Van capacity is 1\.5\. Give a whole number"):
        Settings(van_capacity=np.float32(1.5))
