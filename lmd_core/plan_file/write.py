"""The JSON plan file: a plan with the input and settings needed to check and reopen it."""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from lmd_core.evaluate import Trip
from lmd_core.feasibility.limits import hub_limit
from lmd_core.model.distances import Matrix
from lmd_core.model.problem import Problem
from lmd_core.result import Result

FORMAT = 1

Json = dict[str, Any]


def render(results: Sequence[Result]) -> bytes:
    documents = [to_document(result) for result in results]
    whole = documents[0] if len(documents) == 1 else {"format": FORMAT, "plans": documents}
    # A line for each key: short enough to read, where full indenting would give every number its own.
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False, default=_plain)}" for key, value in whole.items()
    )
    return ("{\n " + ",\n ".join(lines) + "\n}\n").encode()


def _plain(value: Any) -> Any:
    return value.item()  # NumPy's numbers, which callers may have put into a problem


def to_document(result: Result) -> Json:
    problem, figures = result.problem, result.evaluation
    return {
        "format": FORMAT,
        "method": result.method,
        "seed": result.seed,
        "shipment": problem.shipment,
        "hubs": list(result.plan.hubs),
        "van_routes": [{"hub": van.route.hub} | _route(van) for van in figures.vans],
        "truck_routes": [_route(truck) for truck in figures.trucks],
        "totals": {name: round(getattr(figures, name), 4) for name in ("van_km", "truck_km", "cost")},
        "violations": [fault.message for fault in figures.violations],
        "notes": list(result.notes),
        "settings": asdict(problem.settings),
        "hub_limit": hub_limit(problem),
        "run": {
            "parameters": asdict(result.parameters),
            **{
                name: getattr(result, name)
                for name in ("iterations", "seconds", "stopped", "edited", "remarks", "curve")
            },
            "clusters": result.clusters and asdict(result.clusters),
        },
        "input": _input(problem),
        "roads": [[*ends, line] for ends, line in result.roads.items()],
    }


def _route(trip: Trip) -> Json:
    return {"stops": [asdict(stop) for stop in trip.route.stops], "km": round(trip.km, 4)}


def _input(problem: Problem) -> Json:
    distances = problem.distances
    return {
        "caveat": problem.caveat,
        "depot": {name: getattr(problem.depot, name) for name in ("id", "lat", "lon", "name")},
        "cdps": [asdict(cdp) | {"boxes": boxes} for cdp, boxes in zip(problem.cdps, problem.boxes, strict=True)],
        "distances": {
            "source": distances.source,
            "notes": distances.notes,
            "detour": distances.detour,
            "km": None if distances.detour else _packed(distances.km),
            "minutes": None if distances.minutes is None else _packed(distances.minutes),
        },
    }


def _packed(table: Matrix) -> str:
    """Exact, unlike rounded text, and JSON has no infinity."""
    return base64.b64encode(zlib.compress(table.astype("<f8", copy=False).data, 1)).decode()
