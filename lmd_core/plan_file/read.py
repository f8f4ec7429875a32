"""Opens plan files, trusting none of their totals."""

import base64
import datetime as dt
import json
import math
import zlib
from collections.abc import Sequence
from dataclasses import fields
from functools import partial
from typing import Any, TypeVar

import numpy as np

from lmd_core.clustering.report import ClusterReport, Member, Score
from lmd_core.errors import InputError
from lmd_core.model.bound import Bound
from lmd_core.model.checks import require_number, require_whole
from lmd_core.model.days import Day
from lmd_core.model.distances import Distances, Matrix, Source, estimate
from lmd_core.model.network import Cdp, Network, Place
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import LeftOut, Plan, Route, Stop
from lmd_core.model.problem import Problem, require_plannable_size
from lmd_core.model.progress import Point
from lmd_core.model.settings import Settings
from lmd_core.plan_file.write import FORMAT, Json, problem_mark
from lmd_core.result import Result
from lmd_core.sheets.options import MB, File, load

MOST_BYTES = 1000 * MB
# Stated figures may be rounded to a tenth.
ROUNDING = 0.06

T = TypeVar("T")


def read_plans(file: File) -> list[Result]:
    """The plan in a plan file, or a week's plans. Stated totals that prove wrong become remarks."""
    name, data = load(file, MOST_BYTES)
    again = "Export the plan again."
    try:
        whole = json.loads(data)
    except (ValueError, RecursionError) as error:
        where = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{name} is not a plan file: it is not valid JSON{where}. {again}") from None
    if not isinstance(whole, dict) or type(whole.get("format")) is not int or whole["format"] < 1:
        raise InputError(f"{name} is not a plan file: it has no format number. {again}")
    if whole["format"] > FORMAT:
        raise InputError(f"{name} has format {whole['format']}, and this release reads up to {FORMAT}. Upgrade it.")
    try:
        return [to_result(document) for document in whole.get("plans") or [whole]]
    except InputError as error:
        raise InputError(f"In {name}: {error}") from None
    except KeyError as error:
        raise InputError(f"{name} is incomplete: the key {error} is missing. {again}") from None
    except (TypeError, ValueError, AttributeError, OverflowError, zlib.error) as error:
        raise InputError(f"{name} is damaged: a value has the wrong form ({str(error)[:100]}). {again}") from None


def from_fields(kind: type[T], values: Json) -> T:
    """Keys that this release does not know are passed over."""
    return kind(**{field.name: values[field.name] for field in fields(kind) if field.name in values})  # type: ignore[arg-type]


def to_result(document: Json, problem: Problem | None = None) -> Result:
    """With the `problem` given, the document's input is not read."""
    run = document.get("run", {})
    plan = Plan(
        _texts(document["hubs"], "hubs"),
        tuple(_route(route, _text(route["hub"], "hub")) for route in document["van_routes"]),
        tuple(_route(route, None) for route in document["truck_routes"]),
        tuple(map(_left_out, document.get("left_out") or ())),
    )
    require_whole("The seed", document["seed"], 0, 2**32 - 1)
    require_number("The run time", run.get("seconds", 0), 0)
    result = Result(
        problem or to_problem(document), plan, _text(document["method"], "method"), document["seed"],
        from_fields(Parameters, run.get("parameters", {})), int(run.get("iterations", 0)), run.get("seconds", 0.0),
        bool(run.get("stopped")), bool(run.get("edited")),
        curve=tuple(Point(float(s), int(i), _cost(now), _cost(best)) for s, i, now, best in run.get("curve", ())),
        remarks=_texts(run.get("remarks", []), "remarks"),
        clusters=_clusters(run["clusters"]) if run.get("clusters") else None,
        roads={(a, b): tuple(_point(*point) for point in line) for a, b, line in document.get("roads", ())},
        ferries=frozenset((_text(a, "ferries"), _text(b, "ferries")) for a, b in document.get("ferries", ())),
    )  # fmt: skip
    result.evaluation  # noqa: B018  (what is wrong with its input is an error of this file)
    wrong = [_wrong_totals(document, result)]
    if stated := document.get("bound"):
        bound = _bound(stated)
        undercut = result.evaluation.valid and not plan.left_out and result.evaluation.cost < bound.cost - ROUNDING
        if undercut or (problem is None and stated["problem"] != problem_mark(document)):
            wrong.append("The file's lower bound is not for this problem, and was not used.")
        else:
            result = result.with_bound(bound)
    return result.noted(remarks=(*result.remarks, *filter(None, wrong)))


def _bound(stated: Json) -> Bound:
    require_number("The lower bound", stated["cost"], 0, math.inf)
    return Bound(float(stated["cost"]), _texts(stated["ignored"], "ignored"), float(stated["seconds"]))


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{key} holds {str(value)[:40]}, which is not text. Put it in quotes.")
    return value.encode(errors="replace").decode()  # JSON can hold half a character, which nothing can print


def _texts(values: Any, key: str) -> tuple[str, ...]:
    if not isinstance(values, list):
        raise InputError(f"{key} is not a list. Put it in square brackets.")
    return tuple(_text(value, key) for value in values)


def _cost(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _point(lat: float, lon: float) -> tuple[float, float]:
    place = Place("a point on a road", lat, lon)
    return place.lat, place.lon


def _route(route: Json, hub: str | None) -> Route:
    for stop in route["stops"]:
        require_whole(f"The box count of the stop at {stop['cdp']}", stop["boxes"], 0)
    stops, vehicle = (
        tuple(Stop(_text(stop["cdp"], "cdp"), stop["boxes"]) for stop in route["stops"]),
        route.get("vehicle"),
    )
    return Route(hub, stops, _text(route.get("type") or "", "type"), "" if vehicle is None else str(vehicle))


def to_network(kept: Json) -> Network:
    depot = kept["depot"] and from_fields(Place, kept["depot"])
    return Network(tuple(from_fields(Cdp, cdp) for cdp in kept["cdps"]), depot, kept["caveat"])


def _left_out(entry: Json) -> LeftOut:
    require_whole(f"The box count left out at {entry['cdp']}", entry["boxes"], 0)
    return LeftOut(_text(entry["cdp"], "cdp"), entry["boxes"], _text(entry["reason"], "reason"))


def to_day(day: Json) -> Day:
    require_whole("The weekday", day["weekday"], 0, 6)
    return Day.on(dt.date.fromisoformat(day["date"])) if day.get("date") else Day(day["weekday"])


def to_problem(document: Json, distances: Source | None = None) -> Problem:
    given = document["input"]
    require_plannable_size(len(given["cdps"]))
    cdps, depot = tuple(from_fields(Cdp, cdp) for cdp in given["cdps"]), from_fields(Place, given["depot"])
    settings = from_fields(Settings, document["settings"])
    return Problem(
        _text(document["shipment"], "shipment"),
        depot,
        cdps,
        tuple(cdp["boxes"] for cdp in given["cdps"]),
        (distances or partial(to_distances, given["distances"]))([*cdps, depot]),
        settings,
        _text(given.get("caveat", ""), "caveat"),
        document.get("hub_limit") if settings.max_hubs == "auto" else None,
        to_day(given["day"]) if given.get("day") else None,
        *(tuple(cdp[unit] for cdp in given["cdps"] if unit in cdp) for unit in ("kg", "desi")),
    )


def to_distances(table: Json, places: Sequence[Place]) -> Distances:
    if table.get("detour") is not None:
        return estimate(places, table["detour"])
    minutes = _unpacked(table["minutes"], len(places)) if table.get("minutes") else None
    trucks = to_distances(table["trucks"] | {"trucks": None}, places) if table.get("trucks") else None
    notes = _texts(table.get("notes", []), "notes")
    return Distances(
        _unpacked(table["km"], len(places)), _text(table["source"], "source"), minutes, notes=notes, trucks=trucks
    )


def _unpacked(text: str, size: int) -> Matrix:
    data = zlib.decompressobj().decompress(base64.b64decode(text), 8 * size * size + 8)  # never more than can be right
    return np.frombuffer(data, "<f8").reshape(size, size)


def _clusters(report: Json) -> ClusterReport:
    return ClusterReport(
        int(report["k"]),
        int(report["elbow"]),
        _text(report["reason"], "reason"),
        tuple(
            Score(int(k), float(sse), _cost(silhouette), bool(allowed))
            for k, sse, silhouette, allowed in report["scores"]
        ),
        tuple(
            Member(_text(cdp, "cdp"), _text(median, "median"), float(value)) for cdp, median, value in report["members"]
        ),
    )


def _wrong_totals(document: Json, result: Result) -> str:
    stated, wrong = document.get("totals") or {}, []
    for key in ("van_km", "truck_km", "cost"):
        measured, value = getattr(result.evaluation, key), stated.get(key)
        if isinstance(value, int | float) and not abs(value - measured) <= ROUNDING:
            wrong.append(f"{key.replace('_', ' ')} {value:,.1f} (measured {measured:,.1f})")
    return f"The file stated other totals, which were not used: {', '.join(wrong)}." if wrong else ""
