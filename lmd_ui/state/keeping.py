"""Keeps a browser's desk on disk after each change, and brings it back after a restart."""

import json
import logging
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from lmd_core.errors import InputError
from lmd_core.model.problem import Problem
from lmd_core.model.settings import Settings
from lmd_core.plan_file.read import to_distances, to_problem, to_result
from lmd_core.plan_file.values import from_fields
from lmd_core.plan_file.write import distances_part, input_part, problem_part, to_bytes, to_document
from lmd_core.planning.batch import Attempt
from lmd_core.planning.week import Week, WeekPlans
from lmd_core.result import Result
from lmd_core.roads.own_map import Servers
from lmd_ui.state.desk import ESTIMATE, ROADS, Desk, Held, Snapshot, Step, default_form
from lmd_ui.state.kept_data import Json, get_data, put_data
from lmd_ui.state.shelf import Shelf

T = TypeVar("T")

SWEEPS = {"hub_count": "swept", "van_count": "fewer_vans"}  # and their keys on disk
WEEKS = ("changing", "kept", "freed")
MOST_STEPS = 30


def opened(browser: str) -> Desk:
    shelf = Shelf(browser)
    try:
        desk = _Reader(shelf).desk(kept) if (kept := shelf.index()) else Desk.opened()
    except (OSError, ValueError, KeyError, TypeError, IndexError) as error:
        logging.getLogger(__name__).exception("A desk could not be read")
        desk = Desk.opened()
        try:
            where = f"Its files are now in {shelf.set_aside()}."
        except OSError:
            where = "Check the data folder."
        desk.say("warning", f"This browser's earlier work could not be brought back ({error}). {where}")
    desk.keeper = _Writer(shelf).keep
    return desk


def _roads() -> str:
    """What tells one source of roads from another. Our own map's ports change at each start."""
    return servers.map or servers.vans if (servers := Servers.from_environment()) else ""


def _follow_roads(desk: Desk, before: str) -> None:
    if desk.form["source"] == ROADS and not _roads():
        desk.form["source"] = ESTIMATE
        desk.say("warning", "There is no road server any more, so new plans use the estimate.")
    elif desk.form["source"] == ESTIMATE and _roads() and not before:
        desk.form["source"] = ROADS
        desk.say("success", "There is a road server now, so new plans use road km.")


class _Writer:
    def __init__(self, shelf: Shelf) -> None:
        self.shelf, self.has_warned = shelf, False

    def keep(self, desk: Desk) -> None:
        try:
            self.shelf.commit(self._desk(desk))
        except (OSError, InputError) as error:
            if not self.has_warned:
                desk.say("warning", f"Your work is not being kept on disk, and a restart would lose it. {error}")
            self.has_warned = True

    def _desk(self, desk: Desk) -> Json:
        try:
            now: Snapshot | None = desk.snapshot()
        except InputError:  # a setting is half typed
            now = None

        def held(each: Held[T] | None, put: Callable[[T], object]) -> Json | None:
            if each is None:
                return None
            inputs, settings = each.inputs, each.inputs.settings
            changed = (
                inputs.changes(now._replace(settings=settings, shipment=inputs.shipment)) if now else inputs.earlier
            )
            part = self.shelf.put(settings, lambda: to_bytes(asdict(settings)))
            return {"value": put(each.value), "shipment": inputs.shipment, "settings": part, "changed": changed}

        def steps(some: Sequence[Step]) -> list[Json]:
            return [
                {"plan": held(plan, self._result), "unsaved": unsaved,
                 "locked": [place for place,
                  route in enumerate(plan.value.plan.van_routes) if locked and route in locked]}
                for plan, locked, unsaved in some[-MOST_STEPS:]
            ]  # fmt: skip

        return {
            "data": put_data(self.shelf, desk.data), "form": dict(desk.form), "heard": desk.heard,
            "now": steps([desk.step] if desk.step else []), "history": steps(desk.history),
            "future": steps(desk.future), "roads": _roads(),
            "clustered": held(desk.clustered, self._result), "week": held(desk.week, self._week),
            "compared": held(desk.compared, self._attempts),
            **{key: held(desk.sweeps.get(name), self._attempts) for name, key in SWEEPS.items()},
        }  # fmt: skip

    def _result(self, result: Result) -> list[str]:
        put, problem = self.shelf.put, result.problem
        return [
            put(
                problem.distances,
                lambda: to_bytes(distances_part(problem.distances) | {"at": [(p.lat, p.lon) for p in problem.places]}),
            ),
            put(problem, lambda: to_bytes(problem_part(problem) | {"input": input_part(problem, {})})),
            put(result, lambda: to_bytes(to_document(result, {"problem": put(problem, bytes)}))),
        ]

    def _attempts(self, attempts: Sequence[Attempt]) -> list[object]:
        return [[label, result and self._result(result), error] for label, result, error in attempts]

    def _week(self, plans: WeekPlans) -> Json:
        weeks = {name: (week := getattr(plans, name)) and self._attempts(week.attempts) for name in WEEKS}
        return weeks | {"no_kept_set": plans.no_kept_set}


class _Reader:
    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf

    def desk(self, kept: Json) -> Desk:
        desk = Desk(get_data(self.shelf, kept["data"]), default_form() | kept["form"], heard=kept["heard"])
        remapped = ["the distances"] * (desk.form["source"] == ROADS and kept["roads"] != _roads())

        def held(each: Json | None, get: Callable[[Any], T]) -> Held[T] | None:
            if each is None:
                return None
            settings = self.shelf.get(each["settings"], lambda text: from_fields(Settings, json.loads(text)))
            changed = (*each["changed"], *remapped)
            return Held(
                get(each["value"]), Snapshot(desk.data.sheet, each["shipment"], settings, desk.distances, changed)
            )

        def steps(some: Sequence[Json]) -> list[Step]:
            return [
                Step(plan, tuple(plan.value.plan.van_routes[place] for place in each["locked"]), each["unsaved"])
                for each in some
                if (plan := held(each["plan"], self._result))
            ]

        for step in steps(kept["now"]):
            desk.plan, desk.locked, desk.unsaved = step
        desk.history, desk.future = steps(kept["history"]), steps(kept["future"])
        desk.clustered, desk.week = held(kept["clustered"], self._result), held(kept["week"], self._week)
        desk.compared = held(kept["compared"], self._attempts)
        desk.sweeps = {name: each for name, key in SWEEPS.items() if (each := held(kept[key], self._attempts))}
        _follow_roads(desk, kept["roads"])
        return desk

    def _result(self, parts: Sequence[str]) -> Result:
        get = self.shelf.get

        def problem(text: bytes) -> Problem:
            document = json.loads(text)
            return to_problem(document, lambda places: get(parts[0], lambda km: to_distances(json.loads(km), places)))

        return get(parts[2], lambda text: to_result(json.loads(text), get(parts[1], problem)))

    def _attempts(self, kept: Sequence[Any]) -> list[Attempt]:
        return [Attempt(label, parts and self._result(parts), error) for label, parts, error in kept]

    def _week(self, kept: Json) -> WeekPlans:
        changing, one_set, freed = (kept[name] and Week(tuple(self._attempts(kept[name]))) for name in WEEKS)
        return WeekPlans(changing, one_set, freed, kept["no_kept_set"])
