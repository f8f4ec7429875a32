"""A plan as rows with readable headers, for screens and spreadsheets alike."""

import math
from collections.abc import Iterable, Sequence

from lmd_core.export.wording import clock, hours_of, km_source, legs_note, shipment_name, status, timing_note
from lmd_core.messages import _
from lmd_core.model.fleet import Load
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip, type_of

Record = dict[str, object]

STOP_COLUMNS = (
    _("Shipment"), _("Vehicle"), _("Route"), _("L-CDP"), _("Stop"), _("CDP"), _("Name"), _("Latitude"), _("Longitude"),
    _("Boxes"), _("Leg km"), _("Return km"), _("Route km"), _("Arrival"), _("Method"), _("Status"), _("Km from"),
)  # fmt: skip
ROUTE_COLUMNS = (
    _("L-CDP"), _("Location"), _("Vehicle"), _("Route"), _("Stops"), _("Boxes"), _("Fill %"), _("Km"), _("Leaves"),
    _("Back"),
)  # fmt: skip
CONTACT_COLUMNS = {"address": _("Address"), "phone": _("Phone"), "note": _("Note")}
LEFT_OUT_COLUMNS = (_("CDP"), _("Name"), _("Boxes"), _("Reason"))
VEHICLE_COLUMNS = (
    _("Vehicle"), _("Type"), _("L-CDP"), _("Trips"), _("Stops"), _("Boxes"), _("Km"), _("Leaves"), _("Back"),
    _("Hours"), _("Cost by km"), _("Cost by day"),
)  # fmt: skip


def vans_figure(result: Result) -> dict[str, int]:
    """Vehicles where the fleet has vans; else routes, as each is a van of its own."""
    if result.problem.settings.has_fleet("van"):
        return {"Vans": result.evaluation.van_count}
    return {"Van routes": len(result.plan.van_routes)}


def left_out_rows(result: Result) -> list[Record]:
    rows = ((each.cdp, name_of(result, each.cdp), each.boxes, each.reason) for each in result.plan.left_out)
    return [dict(zip(LEFT_OUT_COLUMNS, row, strict=True)) for row in rows]


def vehicle_rows(result: Result) -> list[Record]:
    """A row for each vehicle, and one for each type that has some idle."""
    vehicles, fleet, rows = result.evaluation.vehicles, result.problem.settings.fleet, list[Record]()
    for each in vehicles:
        vehicle_type = each.kind
        default_name = _("Van") if vehicle_type.level == "van" else _("Truck")
        values = (
            each.name, vehicle_type.vehicle if vehicle_type in fleet else default_name,
            each.hub or result.problem.depot.id, len(each.trips), len(each.cdps),
            sum(load.boxes for load in each.loads), round(each.km, 1), clock(each.trips[0].departure),
            clock(each.trips[-1].back), round(each.hours, 1), round(each.km * vehicle_type.cost_per_km, 1),
            float(vehicle_type.cost_per_day),
        )  # fmt: skip
        rows.append(dict(zip(VEHICLE_COLUMNS, values, strict=True)))
    for vehicle_type in fleet:
        if (idle := (vehicle_type.count or 0) - sum(each.kind == vehicle_type for each in vehicles)) > 0:
            idle_row = {"Vehicle": _("{n:,} idle", n=idle), "Type": vehicle_type.vehicle}
            rows.append(dict.fromkeys(VEHICLE_COLUMNS) | idle_row)
    return rows


def is_week(results: Sequence[Result]) -> bool:
    """Plans for different shipments add up. Plans for the same one are alternatives, and do not."""
    return len({result.problem.shipment for result in results}) == len(results) > 1


def name_of(result: Result, cdp: str | None) -> str:
    """Blank for an id that a plan file names but its input lacks."""
    return result.problem.place(cdp).name if cdp is None or cdp in result.problem.index else ""


def capacity_of(result: Result, trip: Trip) -> int:
    return type_of(result.problem, trip.route).boxes


def summary(result: Result) -> Record:
    figures, plan = result.evaluation, result.plan
    return {
        _("Shipment"): shipment_name(result),
        _("Method"): result.label,
        _("Status"): status(result),
        _("Van km"): round(figures.van_km, 1),
        _("Truck km"): round(figures.truck_km, 1),
        _("Cost"): round(figures.cost, 1),
        _("L-CDPs"): len(plan.hubs),
        _("Van routes"): len(plan.van_routes),
        _("Truck routes"): len(plan.truck_routes),
        _("Van fill %"): round(100 * figures.van_fill),
        _("Boxes"): result.problem.total_boxes,
        _("Km from"): km_source(result),
        _("Vans"): figures.van_count,
        _("Cost by km"): round(figures.km_cost, 1),
        _("Cost by day"): round(figures.day_cost, 1),
        _("Last van back"): clock(max(van.back for van in figures.vans)) if figures.vans else None,
        _("Boxes left out"): result.boxes_left_out,
    }


def route_rows(result: Result, trips: Iterable[Trip]) -> list[Record]:
    """A row for each route, like the paper's Table 7."""
    rows: list[Record] = []
    for trip in trips:
        route = trip.route
        home = result.problem.depot.id if route.hub is None else route.hub
        values = (
            home, name_of(result, route.hub), trip.name, " → ".join([home, *route.cdps, home]),
            len(route.stops),
            route.boxes, round(100 * route.boxes / capacity_of(result, trip)), round(trip.km, 1),
            clock(trip.departure), clock(trip.back),
        )  # fmt: skip
        rows.append(dict(zip(ROUTE_COLUMNS, values, strict=True)))
    return rows


def stop_columns(results: Sequence[Result]) -> tuple[str, ...]:
    """The columns of the clock, the fleet and the rest follow the usual ones, and only where some plan has such."""
    problems = [result.problem for result in results]
    wanted: dict[tuple[str, ...], bool] = {
        (_("Start"), _("Hours"), _("Timing")): any(problem.has_hours for problem in problems),
        (_("Type"),): any(problem.settings.fleet for problem in problems),
        (_("Kg"),): any(problem.kg for problem in problems),
        (_("Desi"),): any(problem.desi for problem in problems),
        (_("Reason"),): any(result.plan.left_out for result in results),
        **{
            (title,): any(getattr(cdp, name) for each in problems for cdp in each.cdps)
            for name, title in CONTACT_COLUMNS.items()
        },
        (_("Leg note"),): any(result.crossings or result.ferries for result in results),
    }
    return (*STOP_COLUMNS, *(name for names, is_wanted in wanted.items() if is_wanted for name in names))


def stop_rows(result: Result, columns: Sequence[str] = ()) -> list[Record]:
    """A row for each stop: the trucks' first, those left out last. A route's legs and its return add up to its km."""
    problem, figures, rows = result.problem, result.evaluation, list[Record]()
    shared = {
        "Shipment": shipment_name(result),
        "Method": result.label,
        "Status": status(result),
        "Km from": km_source(result),
    }

    def shop(cdp: str, load: Load) -> Record:
        place = problem.cdp(cdp) if cdp in problem.index else None
        position = {"Name": place.name, "Latitude": place.lat, "Longitude": place.lon} if place else {}
        position |= {title: getattr(place, name, "") for name, title in CONTACT_COLUMNS.items()}
        weights = {"Kg": round(load.kg, 2), "Desi": round(load.desi, 2)}
        return shared | position | weights | {"CDP": cdp, "Boxes": load.boxes, "Hours": hours_of(result, cdp)}

    for trip in figures.trips:
        hub, stops = trip.route.hub, trip.route.stops
        needs = figures.hub_loads if hub is None else problem.loads_by_id
        for place, stop in enumerate(stops):
            legs = (place, place + 1) if place + 1 == len(stops) else (place,)
            rows.append(shop(stop.cdp, needs.get(stop.cdp, Load(0)).part(stop.boxes)) | {
                "Vehicle": _("truck") if hub is None else _("van"), "Route": trip.name, "Stop": place + 1,
                "L-CDP": stop.cdp if hub is None else hub, "Leg km": _km(trip.legs_km[place]),
                "Return km": _km(trip.legs_km[-1]) if place + 1 == len(stops) else None, "Route km": _km(trip.km),
                "Arrival": clock(trip.arrivals[place]), "Start": clock(trip.starts[place]),
                "Timing": timing_note(trip.spare[place]), "Type": trip.route.type,
                "Leg note": legs_note(result, trip, legs),
            })  # fmt: skip
    for each in result.plan.left_out:
        load = problem.loads_by_id.get(each.cdp, Load(0)).part(each.boxes)
        rows.append(shop(each.cdp, load) | {"Vehicle": _("left out"), "Reason": each.reason})
    rows = rows or ([] if figures.valid else [shared | {"Method": None}])
    columns = columns or stop_columns([result])
    return [{name: row.get(name) for name in columns} for row in rows]


def _km(km: float) -> float | str:
    return round(km, 2) if math.isfinite(km) else _("unreachable")
