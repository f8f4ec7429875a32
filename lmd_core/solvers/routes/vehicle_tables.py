"""The vehicle types of one level, and the rules that are on for it, as kernels read them."""

import math

import numpy as np

from lmd_core.model.fleet import Level, VehicleType
from lmd_core.model.problem import Problem
from lmd_core.solvers.arrays import ANY, NEVER, NOWHERE, RULES, VEHICLE_TYPE, Array, Record, Table, record


def thousandths(value: float | None, round_up: bool = False) -> int:
    if value is None:
        return ANY
    return math.ceil(1000 * value - 1e-6) if round_up else math.floor(1000 * value + 1e-6)


def working_period(problem: Problem, vehicle_type: VehicleType) -> tuple[float, float]:
    """Its shift within the day. A truck's begins while the depot is open."""
    start, end = problem.settings.period(vehicle_type.shift)
    if vehicle_type.level == "van":
        return start, min(end, problem.settings.day_end_minutes, NEVER)
    start = max(start, problem.first_departure)
    start = next((max(opens, start) for opens, closes in problem.depot_windows if closes >= start), start)
    return start, min(end, problem.trucks_back_by, NEVER)


def type_table(problem: Problem, level: Level, least_rate: float) -> Table:
    types = problem.settings.types(level)
    table = np.zeros(len(types) + 1, VEHICLE_TYPE)
    for row, each in zip(table, types, strict=False):
        row["boxes"], row["kg"], row["desi"] = each.boxes, thousandths(each.kg), thousandths(each.desi)
        row["count"], row["trips"] = ANY if each.count is None else each.count, each.max_trips
        row["rate"], row["fixed"] = max(each.cost_per_km, least_rate), each.cost_per_day
        row["per_minute"], row["max_stops"] = each.cost_per_hour / 60, each.max_stops or ANY
        row["max_km"], row["max_minutes"] = each.max_km or np.inf, 60 * (each.max_hours or np.inf)
        row["start"], row["end"] = working_period(problem, each)
        # No van works from the depot, so that stands for a station outside this shipment.
        row["station"] = NOWHERE if each.hub is None else problem.index.get(each.hub, problem.depot_index)
        row["open_route"] = each.open_route
    return table


def barred_table(problem: Problem, level: Level) -> Array:
    """By place and type."""
    types = problem.settings.types(level)
    barred = np.zeros((len(problem.places), len(types) + 1), bool)
    for row in range(problem.depot_index):
        if len(allowed := problem.allowed_at(level, row)) < len(types):
            barred[row, :-1] = [each not in allowed for each in types]
    return barred


def rule_flags(problem: Problem, level: Level, may_leave_out: bool, shops: Table, barred: Array) -> Record:
    settings, by_van, types = problem.settings, level == "van", problem.settings.types(level)
    in_service = [each for each in types if each.count != 0] or types
    counted = [each.count is not None for each in types]
    most_hours = settings.max_route_hours if by_van else settings.max_truck_hours
    break_minutes, break_after = (() if by_van else settings.break_minutes) or (0.0, np.inf)
    van_break, break_from, break_until = (settings.van_break_minutes if by_van else ()) or (0.0, 0.0, 0.0)
    times_differ = len({(each.shift, each.open_route) for each in types}) > 1
    return record(
        RULES,
        has_clock=problem.has_time_limit or any(each.cost_per_hour for each in settings.fleet),
        has_returns=bool(problem.returns),
        has_traffic=settings.traffic is not None,
        has_hours=problem.has_hours,
        finishes_in_hours=settings.finish_in_hours,
        limits_duration=bool(most_hours) or any(each.max_hours or each.cost_per_hour for each in in_service),
        limits_weight=any(each.kg or each.desi for each in in_service),
        mixed=len(types) > 1,
        particular=times_differ or bool(barred.any()) or any(each.hub is not None or each.max_stops for each in types),
        times_differ=times_differ,
        may_leave_out=by_van and (may_leave_out or all(counted)),
        prices_vehicles=len(types) > 1 or types[0].cost_per_day > 0 or counted[0],
        least_rate=min(each.cost_per_km for each in in_service),
        all_return=not any(each.open_route for each in in_service),
        turnaround=settings.reload_minutes if by_van else settings.handover_minutes,
        truck_break=break_minutes,
        break_after=break_after,
        van_break=van_break,
        break_from=break_from,
        break_until=break_until,
        most_trips=max(each.max_trips for each in in_service),
        kg_per_box=max(1, shops["all_kg"].sum() // max(1, problem.total_boxes)),
        desi_per_box=max(1, shops["all_desi"].sum() // max(1, problem.total_boxes)),
        favoured_type=NOWHERE,
        upgrade_weight=1.0,
        overload_price=math.inf,
    )
