"""Asks the evaluator's rules whether one vehicle can do some trips."""

from collections.abc import Mapping, Sequence

from lmd_core.model.fleet import Load, VehicleType, total_load
from lmd_core.model.plan import Route, Stop
from lmd_core.model.problem import Problem
from lmd_core.rules import check_vehicle
from lmd_core.rules.schedule import Vehicle
from lmd_core.rules.truck_days import delayed_truck, soonest_truck
from lmd_core.rules.van_days import van_day


def valid_day(
    problem: Problem, vehicle_type: VehicleType, home: int, trips: Sequence[Mapping[int, Load]], ready: float = 0.0
) -> Vehicle | None:
    """None if it breaks a limit. Each trip has its stops in order, with their loads. A van can leave when `ready`."""
    hub = None if home == problem.depot_index else problem.cdps[home].id
    plate = next((row.plate for row in problem.settings.plates.get(vehicle_type, ())), "")
    routes = [
        Route(
            hub,
            tuple(Stop(problem.cdps[row].id, load.boxes) for row, load in trip.items()),
            vehicle_type.vehicle,
            plate,
        )
        for trip in trips
    ]
    if hub is None:
        timed = [delayed_truck(problem, soonest_truck(problem, routes[0], ""), dict.fromkeys(routes[0].cdps, 0.0))]
    else:
        timed = van_day(problem, routes, "", ready)
    vehicle = Vehicle("", vehicle_type, tuple(timed), tuple(total_load([*trip.values()]) for trip in trips))
    return None if any(check_vehicle(problem, vehicle)) else vehicle
