"""Keeps a browser's workspace on disk after each change, and brings it back after a restart."""

import json
import logging
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from lmd_core.errors import InputError
from lmd_core.folders import desks_lock
from lmd_core.messages import _, from_json, to_json
from lmd_core.model.problem import Problem
from lmd_core.model.settings import Settings
from lmd_core.plan_file.read import to_distances, to_problem, to_result
from lmd_core.plan_file.values import from_fields
from lmd_core.plan_file.write import distances_part, input_part, problem_part, to_bytes, to_document
from lmd_core.planning.batch import Attempt
from lmd_core.planning.week_results import Week, WeekPlans
from lmd_core.result import Result
from lmd_core.roads.own_map import Servers
from lmd_ui.state.storage.folder import Folder
from lmd_ui.state.storage.uploads import Json, get_data, put_data
from lmd_ui.state.workspace import ESTIMATE, ROADS, Output, Snapshot, Step, Workspace, default_form

T = TypeVar("T")

SWEEPS = {"hub_count": "swept", "van_count": "fewer_vans"}  # and their keys on disk
WEEKS = ("changing", "kept", "freed")
MOST_STEPS = 30


def restore(browser: str) -> Workspace:
    folder = Folder(browser)
    try:
        workspace = _Reader(folder).workspace(kept) if (kept := folder.index()) else Workspace.opened()
    except (OSError, ValueError, KeyError, TypeError, IndexError) as error:
        if folder.is_replaced():  # while it was being read
            return restore(browser)
        logging.getLogger(__name__).exception("A workspace could not be read")
        workspace = Workspace.opened()
        try:
            where = _("Its files are now in {folder}.", folder=folder.set_aside())
        except OSError:
            where = _("Check the data folder.")
        workspace.say(
            "warning",
            _("This browser's earlier work could not be brought back ({why}). {where}", why=error, where=where),
        )
    workspace.writer, workspace.is_replaced = _Writer(folder).keep, folder.is_replaced
    return workspace


def _roads() -> str:
    """What tells one source of roads from another. Our own map's ports change at each start."""
    return servers.map or servers.vans if (servers := Servers.from_environment()) else ""


def _follow_roads(workspace: Workspace, before: str) -> None:
    if workspace.form["source"] == ROADS and not _roads():
        workspace.form["source"] = ESTIMATE
        workspace.say("warning", _("There is no road server any more, so new plans use the estimate."))
    elif workspace.form["source"] == ESTIMATE and _roads() and not before:
        workspace.form["source"] = ROADS
        workspace.say("success", _("There is a road server now, so new plans use road km."))


def _put_text(text: str) -> Any:
    """A message is kept with its template, so that it can still be translated."""
    return text if type(text) is str else [str(text), to_json(text)]


def _get_text(kept: Any) -> str:
    return kept if isinstance(kept, str) else from_json(kept[1], kept[0])


class _Writer:
    def __init__(self, folder: Folder) -> None:
        self.folder, self.has_warned = folder, False

    def keep(self, workspace: Workspace) -> None:
        try:
            with desks_lock():
                if not self.folder.is_replaced():
                    self.folder.commit(self._workspace(workspace))
        except (OSError, InputError) as error:
            if not self.has_warned:
                workspace.say(
                    "warning", _("Your work is not being kept on disk, and a restart would lose it. {why}", why=error)
                )
            self.has_warned = True

    def _workspace(self, workspace: Workspace) -> Json:
        try:
            now: Snapshot | None = workspace.snapshot()
        except InputError:  # a setting is half typed
            now = None

        def output(each: Output[T] | None, put: Callable[[T], object]) -> Json | None:
            if each is None:
                return None
            inputs, settings = each.inputs, each.inputs.settings
            changed = (
                inputs.changes(now._replace(settings=settings, shipment=inputs.shipment))
                if now
                else inputs.before_restart
            )
            part = self.folder.put(settings, lambda: to_bytes(asdict(settings)))
            return {
                "value": put(each.value),
                "shipment": inputs.shipment,
                "inherited": inputs.inherited,
                "settings": part,
                "changed": list(map(_put_text, changed)),
            }

        def steps(some: Sequence[Step]) -> list[Json]:
            return [
                {"plan": output(plan, self._result), "unsaved": unsaved,
                 "locked": [place for place,
                  route in enumerate(plan.value.plan.van_routes) if locked and route in locked]}
                for plan, locked, unsaved in some[-MOST_STEPS:]
            ]  # fmt: skip

        return {
            "data": put_data(self.folder, workspace.data), "form": dict(workspace.form), "heard": workspace.last_events,
            "now": steps([workspace.step] if workspace.step else []), "history": steps(workspace.history),
            "future": steps(workspace.future), "roads": _roads(),
            "clustered": output(workspace.clustered, self._result), "week": output(workspace.week, self._week),
            "compared": output(workspace.compared, self._attempts),
            **{key: output(workspace.sweeps.get(name), self._attempts) for name, key in SWEEPS.items()},
        }  # fmt: skip

    def _result(self, result: Result) -> list[str]:
        put, problem = self.folder.put, result.problem
        return [
            put(
                problem.distances,
                lambda: to_bytes(distances_part(problem.distances) | {"at": [(p.lat, p.lon) for p in problem.places]}),
            ),
            put(problem, lambda: to_bytes(problem_part(problem) | {"input": input_part(problem, {})})),
            put(result, lambda: to_bytes(to_document(result, {"problem": put(problem, bytes)}))),
        ]

    def _attempts(self, attempts: Sequence[Attempt]) -> list[object]:
        return [
            [_put_text(label), result and self._result(result), _put_text(error)] for label, result, error in attempts
        ]

    def _week(self, plans: WeekPlans) -> Json:
        weeks = {name: (week := getattr(plans, name)) and self._attempts(week.attempts) for name in WEEKS}
        return weeks | {"keeps_drivers": plans.keeps_drivers, "no_kept_set": _put_text(plans.no_kept_set)}


class _Reader:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder

    def workspace(self, kept: Json) -> Workspace:
        workspace = Workspace(
            get_data(self.folder, kept["data"]), default_form() | kept["form"], last_events=kept["heard"]
        )
        remapped = [_("the distances")] * (workspace.form["source"] == ROADS and kept["roads"] != _roads())

        def output(each: Json | None, get: Callable[[Any], T]) -> Output[T] | None:
            if each is None:
                return None
            settings = self.folder.get(each["settings"], lambda text: from_fields(Settings, json.loads(text)))
            changed = (*map(_get_text, each["changed"]), *remapped)
            inherited = tuple(each.get("inherited", ()))
            return Output(
                get(each["value"]),
                Snapshot(workspace.data.sheet, each["shipment"], settings, workspace.distances, changed, inherited),
            )

        def steps(some: Sequence[Json]) -> list[Step]:
            return [
                Step(plan, tuple(plan.value.plan.van_routes[place] for place in each["locked"]), each["unsaved"])
                for each in some
                if (plan := output(each["plan"], self._result))
            ]

        for step in steps(kept["now"]):
            workspace.plan, workspace.locked, workspace.unsaved = step
        workspace.history, workspace.future = steps(kept["history"]), steps(kept["future"])
        workspace.clustered, workspace.week = output(kept["clustered"], self._result), output(kept["week"], self._week)
        workspace.compared = output(kept["compared"], self._attempts)
        workspace.sweeps = {name: each for name, key in SWEEPS.items() if (each := output(kept[key], self._attempts))}
        _follow_roads(workspace, kept["roads"])
        return workspace

    def _result(self, parts: Sequence[str]) -> Result:
        get = self.folder.get

        def problem(text: bytes) -> Problem:
            document = json.loads(text)
            return to_problem(document, lambda places: get(parts[0], lambda km: to_distances(json.loads(km), places)))

        return get(parts[2], lambda text: to_result(json.loads(text), get(parts[1], problem)))

    def _attempts(self, kept: Sequence[Any]) -> list[Attempt]:
        return [
            Attempt(_get_text(label), parts and self._result(parts), _get_text(error)) for label, parts, error in kept
        ]

    def _week(self, kept: Json) -> WeekPlans:
        changing, one_set, freed = (kept[name] and Week(tuple(self._attempts(kept[name]))) for name in WEEKS)
        return WeekPlans(changing, one_set, freed, _get_text(kept["no_kept_set"]), kept.get("keeps_drivers", False))
