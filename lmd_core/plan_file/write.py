"""The JSON plan file: a plan with the input and settings needed to check and reopen it."""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.days import Day
from lmd_core.model.distances import Distances, Matrix
from lmd_core.model.network import CONTACTS, Cdp
from lmd_core.model.problem import Problem
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip

# A release that knows no clock, fleet or trucks' table would misjudge a plan that has one. Only those have format 2.
FORMAT, PLAIN_FORMAT = 2, 1

Json = dict[str, Any]
_STATED = {field.name for field in fields(Cdp)} - set(CONTACTS)


def render(results: Sequence[Result]) -> bytes:
    documents = [to_document(result) for result in results]
    whole = (
        documents[0]
        if len(documents) == 1
        else {"format": max(each["format"] for each in documents), "plans": documents}
    )
    # A line for each key: short enough to read, where full indenting would give every number its own.
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False, default=_plain)}" for key, value in whole.items()
    )
    return ("{\n " + ",\n ".join(lines) + "\n}\n").encode()


def _plain(value: Any) -> Any:
    return value.item()  # NumPy's numbers, which callers may have put into a problem


def to_bytes(document: Json) -> bytes:
    return json.dumps(document, default=_plain).encode()


def to_document(result: Result, given: Json | None = None) -> Json:
    """`given` stands in for the input."""
    problem, figures, bound = result.problem, result.evaluation, result.bound
    totals = {name: round(getattr(figures, name), 4) for name in ("van_km", "truck_km", "cost")}
    document = {
        "format": FORMAT if _has_later_rules(problem) else PLAIN_FORMAT,
        "method": result.method,
        "seed": result.seed,
        **problem_part(problem),
        "hubs": list(result.plan.hubs),
        "van_routes": [{"hub": van.route.hub} | _route(van) for van in figures.vans],
        "truck_routes": [_route(truck) for truck in figures.trucks],
        "left_out": [asdict(each) for each in result.plan.left_out],
        "totals": totals | {"lower_bound": bound and bound.cost},
        "violations": [fault.message for fault in figures.violations],
        "notes": list(result.notes),
        "run": {
            "parameters": asdict(result.parameters),
            **{
                name: getattr(result, name)
                for name in ("iterations", "seconds", "stopped", "edited", "remarks", "curve")
            },
            "clusters": result.clusters and asdict(result.clusters),
        },
        "input": given or input_part(problem, distances_part(problem.distances)),
        "roads": [[*ends, line] for ends, line in result.roads.items()],
        "ferries": sorted(result.ferries),
    }
    return document | {"bound": bound and asdict(bound) | {"problem": problem_mark(document)}}


def problem_mark(document: Json) -> str:
    """Shows whether the problem in a file is still the one that its bound was proved for."""
    parts = [document.get(key) for key in ("settings", "hub_limit", "input")]
    return hashlib.sha256(json.dumps(parts, default=_plain, sort_keys=True).encode()).hexdigest()[:16]


def problem_part(problem: Problem) -> Json:
    return {"shipment": problem.shipment, "settings": asdict(problem.settings), "hub_limit": hub_limit(problem)}


def day_part(day: Day) -> Json:
    return {"weekday": day.weekday, "date": day.date and str(day.date)}


def _has_later_rules(problem: Problem) -> bool:
    settings = problem.settings
    timed = settings.traffic or settings.truck_break or settings.box_minutes or settings.allow_left_out
    return bool(problem.has_day or timed or problem.distances.trucks) or any(
        cdp.service_minutes is not None for cdp in problem.cdps
    )


def _route(trip: Trip) -> Json:
    """Times are not rounded to be read, lest a start on the stroke of closing seem late."""
    stops = [
        {"cdp": stop.cdp, "boxes": stop.boxes, "arrival": round(arrival, 9), "start": round(start, 9)}
        for stop, arrival, start in zip(trip.route.stops, trip.arrivals, trip.starts, strict=True)
    ]
    times = {"departure": round(trip.departure, 9), "back": round(trip.back, 9)}
    kind = {"type": trip.route.type} if trip.route.type else {}
    return {"stops": stops, "km": round(trip.km, 4), "vehicle": trip.vehicle, **kind, **times}


def input_part(problem: Problem, distances: Json) -> Json:
    return {
        "caveat": problem.caveat,
        "day": problem.day and day_part(problem.day),
        "depot": {name: getattr(problem.depot, name) for name in ("id", "lat", "lon", "name")},
        "cdps": [_cdp(problem, row) for row in range(len(problem.cdps))],
        "distances": distances,
    }


def distances_part(distances: Distances) -> Json:
    return {
        "source": distances.source,
        "credit": distances.credit,
        "notes": distances.notes,
        "detour": distances.detour,
        "km": None if distances.detour else _packed(distances.km),
        "minutes": None if distances.minutes is None else _packed(distances.minutes),
    } | ({"trucks": distances_part(distances.trucks)} if distances.trucks else {})


def _cdp(problem: Problem, row: int) -> Json:
    figures = {unit: values[row] for unit in ("boxes", "kg", "desi") if (values := getattr(problem, unit))}
    return {
        name: value
        for name, value in vars(problem.cdps[row]).items()
        if name in _STATED or (name in CONTACTS and value)
    } | figures


def _packed(table: Matrix) -> str:
    """Exact, unlike rounded text, and JSON has no infinity."""
    return base64.b64encode(zlib.compress(table.astype("<f8", copy=False).data, 1)).decode()
