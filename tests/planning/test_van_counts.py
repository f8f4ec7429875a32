from dataclasses import replace

from lmd_core.model.fleet import VehicleType
from lmd_core.planning.batch import Job, Runner
from lmd_core.planning.van_counts import sweep_vans
from tests.helpers import on_line

SMALL, LARGE = VehicleType("Small", "van", 40, cost_per_km=0.2), VehicleType("Large", "van", 80)


def swept(*fleet):
    problem = on_line([10, 20, 20, 20, 20], [1, 40, 40, 40, 40], ["must", *["never"] * 4], fleet=fleet)
    return sweep_vans(Job("", problem, "optimiser", 0, 40), Runner())


def test_plates_are_taken_out_and_one_that_is_off_stays_off():
    small = [replace(SMALL, plate=f"S{n}", driver=f"Driver {n}", shift=f"06:00-{18 + n % 2}:00") for n in range(4)]
    large = [replace(LARGE, plate=f"L{n}", available=n > 0) for n in range(3)]
    *planned, failed = swept(*small, *large)
    assert [(each.label, each.cost) for each in planned] == [("4 vans", 36), ("3 vans", 48), ("2 vans", 60)]
    assert failed.label == "1 van" and failed.result is None
    for attempt in planned[1:]:
        fleet, driven = attempt.result.problem.settings.fleet, {van.vehicle for van in attempt.result.plan.van_routes}
        assert {row.plate for row in fleet if row.in_service} == driven and "L0" not in driven
        assert {(row.plate, row.driver) for row in fleet} == {(row.plate, row.driver) for row in (*small, *large)}


def test_types_and_plates_may_be_mixed():
    *planned, _failed = swept(SMALL, replace(LARGE, plate="L1"), replace(LARGE, plate="L2"))
    assert [each.cost for each in planned] == [36, 48, 60]
