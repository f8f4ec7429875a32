"""One browser's or person's work in progress: its data, its controls, its run and its results."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from lmd_core.errors import InputError, listing
from lmd_core.messages import _
from lmd_core.model.distances import DEFAULT_DETOUR, Source, estimate
from lmd_core.model.parameters import Parameters
from lmd_core.model.plan import Route
from lmd_core.model.settings import Settings
from lmd_core.planning.batch import Attempt
from lmd_core.planning.keeping import USUAL
from lmd_core.planning.week_results import WeekPlans
from lmd_core.result import Result
from lmd_core.roads.osrm import Osrm
from lmd_core.roads.own_map import Servers, ferries_by_default
from lmd_core.sheets import Sheet
from lmd_core.sheets.inputs import Inputs
from lmd_core.sheets.questions.answers import FileKind
from lmd_core.solvers.methods import DEFAULT_METHOD, METHODS
from lmd_core.store import Store
from lmd_ui.state.carry_over import added_from
from lmd_ui.state.data import SETTING_FILES, Data, Reading
from lmd_ui.state.fleet import fleet_today, is_fleet, rows_of, whole_fleet
from lmd_ui.state.runs import Run

T = TypeVar("T")

ESTIMATE, MATRIX, ROADS = _("Estimate"), _("Matrix file"), _("Road server")
HUB_RULES = {_("Automatic"): "auto", _("At most"): "count", _("No limit"): None}


def road_server_url() -> str | None:
    """Only the operator sets it: an address typed into a page would let any visitor make the server send requests."""
    return servers.vans if (servers := Servers.from_environment()) else None


def road_server(ferries: bool = False) -> Osrm | None:
    return Osrm.of(servers, ferries) if (servers := Servers.from_environment()) else None


class Snapshot(NamedTuple):
    """The inputs at one moment, to tell later whether a result is out of date.

    `before_restart` names what had changed before a restart, as the files of that time are gone. `inherited` has
    the numbers of the dispatched plans whose carry-over was added.
    """

    sheet: Sheet | None
    shipment: str | None
    settings: Settings
    distances: object
    before_restart: tuple[str, ...] = ()
    inherited: tuple[int, ...] = ()

    def changes(self, now: "Snapshot") -> list[str]:
        """A result for the whole week has no `shipment`."""
        carried = [_("the boxes carried over")] * (self.inherited != added_from(self.sheet, self.shipment))
        return list(dict.fromkeys([*self._changes(now), *carried, *self.before_restart]))

    def _changes(self, now: "Snapshot") -> list[str]:
        names = self.settings.differences(now.settings)
        found: list[str] = [_("the settings ({names})", names=listing(names))] if names else []
        found += [_("the distances")] if self.distances != now.distances else []
        if self.sheet is None or now.sheet is None:
            return found + ([_("the sheet")] if self.sheet is not now.sheet else [])
        if self.sheet is now.sheet:
            return found + ([_("the shipment")] if self.shipment not in (None, now.shipment) else [])
        found += [_("the network")] if self.sheet.network != now.sheet.network else []
        was, new = self.sheet.extras, now.sheet.extras
        found += [_("the returns")] if was.returns != new.returns else []
        if (self.sheet.days, replace(was, returns=new.returns)) != (now.sheet.days, new):
            found.append(_("the sheet's days, hours, weights or notes"))
        if self.shipment is None:
            return found + ([_("the boxes")] if self.sheet.shipments != now.sheet.shipments else [])
        if self.shipment != now.shipment:
            return [*found, _("the shipment")]
        same = self.shipment in now.sheet.shipments and self.sheet.boxes(self.shipment) == now.sheet.boxes(
            self.shipment
        )
        return found + ([] if same else [_("the boxes")])


@dataclass(frozen=True)
class Output(Generic[T]):
    value: T
    inputs: Snapshot


class Step(NamedTuple):
    """What Undo goes back to."""

    plan: Output[Result]
    locked: tuple[Route, ...]
    unsaved: bool = False


def settings_form(settings: Settings) -> dict[str, Any]:
    fixed = isinstance(settings.max_hubs, int)
    rule = next(label for label, value in HUB_RULES.items() if value == ("count" if fixed else settings.max_hubs))
    return asdict(settings) | {
        "hub_rule": rule,
        "max_hubs": settings.max_hubs if fixed else 8,
        "fleet": rows_of(settings.fleet),
    }


def default_form() -> dict[str, Any]:
    return {
        **settings_form(Settings()), **asdict(Parameters()), "method": DEFAULT_METHOD, "methods": list(METHODS),
        "seed": 0, "seeds": 1, "seconds": None, "proof_seconds": 60.0, "iterations": METHODS["aco"].iterations,
        "source": ROADS if road_server_url() else ESTIMATE, "detour": DEFAULT_DETOUR, "as_in_paper": False,
        "language": "en", "all_columns": False, "even_percent": 3.0, "ferries": ferries_by_default(),
        "keep_close": True, "close_to": {}, "closeness": USUAL, "keep_drivers": False,
    }  # fmt: skip


@dataclass
class Workspace:
    """`form` holds the value of each control, so that it outlives page switches and reloads.

    `last_events` has the number of the last event from each dispatch board. All of a browser's tabs share the
    workspace, and change its plan only with the `lock`. With sign-in, so do all the browsers of its `person`.
    `is_replaced` tells whether a restored backup has taken its place on disk.
    """

    data: Data = field(default_factory=Data.sample)
    form: dict[str, Any] = field(default_factory=default_form)
    run: Run | None = None
    plan: Output[Result] | None = None
    history: list[Step] = field(default_factory=list)
    locked: tuple[Route, ...] = ()
    unsaved: bool = False
    clustered: Output[Result] | None = None
    compared: Output[list[Attempt]] | None = None
    sweeps: dict[str, Output[list[Attempt]]] = field(default_factory=dict)
    week: Output[WeekPlans] | None = None
    messages: list[tuple[str, str]] = field(default_factory=list)
    seen: float = field(default_factory=time.monotonic)
    future: list[Step] = field(default_factory=list)
    last_events: dict[str, int] = field(default_factory=dict)
    lock: threading.RLock = field(default_factory=threading.RLock)
    writer: Callable[["Workspace"], None] | None = None
    person: str = ""
    is_replaced: Callable[[], bool] = lambda: False

    @classmethod
    def opened(cls) -> "Workspace":
        """With the network and the settings that the server was asked to keep."""
        workspace = cls()
        try:
            if network := Store().kept_network():
                workspace.data.use_network(network, "the remembered network")
            if kept := Store().kept_settings():
                workspace.form |= settings_form(kept[0]) | {"detour": kept[1] or DEFAULT_DETOUR}
        except InputError as error:
            workspace.say("warning", str(error))
        return workspace

    @property
    def store(self) -> Store:
        """It names the person as the one who saves, dispatches or deletes."""
        return Store(person=self.person)

    @property
    def busy(self) -> bool:
        return self.run is not None and not self.run.ended

    @property
    def step(self) -> Step | None:
        return Step(self.plan, self.locked, self.unsaved) if self.plan else None

    @property
    def distances(self) -> object:
        """Equal for as long as the source of km stays the same."""
        form = self.form
        return {ESTIMATE: form["detour"], MATRIX: self.data.matrix, ROADS: (ROADS, form["ferries"])}[form["source"]]

    @property
    def shipment(self) -> str | None:
        names = list(self.data.sheet.shipments) if self.data.sheet else []
        return self.form["shipment"] if self.form.get("shipment") in names else next(iter(names), None)

    def say(self, kind: str, text: str) -> None:
        """Leave a success, warning or error for the next page that is drawn."""
        self.messages.append((kind, text))

    def load(self, reading: Reading) -> None:
        """A fleet or traffic goes on into the form, where it can be edited."""
        if self.data.load(reading) and reading.kind in SETTING_FILES:
            value = self.data.setting_files[reading.kind][1].value
            self.form[reading.kind] = rows_of(value) if reading.kind == "fleet" else value

    def is_as_in_file(self, kind: FileKind) -> bool:
        if kind not in self.data.setting_files:
            return False
        value = self.data.setting_files[kind][1].value
        return is_fleet(self.form[kind], value) if kind == "fleet" else self.form[kind] == value

    def settings(self, everyone: bool = False) -> Settings:
        """With `everyone`, the fleet is the usual one, without today's changes."""
        rule = HUB_RULES[self.form["hub_rule"]]
        values = {entry.name: self.form[entry.name] for entry in fields(Settings)}
        if rule != "count":
            values["max_hubs"] = rule
        values |= {name: values[name] or None for name in ("shop_hours", "day_end", "truck_break", "van_break")}
        values["fleet"] = (whole_fleet if everyone else fleet_today)(values["fleet"])
        return Settings(**values)

    def parameters(self) -> Parameters:
        return Parameters(**{entry.name: self.form[entry.name] for entry in fields(Parameters)})

    def inputs(self) -> Inputs:
        if self.data.sheet is None:
            raise InputError(_("No shipment sheet is loaded. Upload one on the Shipments page."))
        return Inputs(self.data.sheet, self.settings(), self._source())

    def _source(self) -> Source:
        if self.form["source"] == ROADS and (server := road_server(self.form["ferries"])):
            return server
        if self.form["source"] != MATRIX:
            return partial(estimate, detour=self.form["detour"])
        if self.data.matrix is None:
            raise InputError(
                _("No matrix is loaded. Upload one under Distances on the Shipments page, or use the estimate.")
            )
        return self.data.matrix

    def snapshot(self, whole_week: bool = False) -> Snapshot:
        sheet, shipment = self.data.sheet, None if whole_week else self.shipment
        return Snapshot(sheet, shipment, self.settings(), self.distances, inherited=added_from(sheet, shipment))

    def take(self, result: Result, inputs: Snapshot) -> None:
        """Make this the plan that Plan and Adjust show. Hand edits that it displaces are saved first."""
        with self.lock:
            self.save_edits()
            self.plan, self.history, self.future, self.locked, self.unsaved = Output(result, inputs), [], [], (), False
            for of_the_old_plan in ("selection", "focus"):
                self.form.pop(of_the_old_plan, None)
            if result.clusters:
                self.clustered = self.plan

    def persist(self) -> None:
        """On disk, so that it outlives the server."""
        if self.writer:
            with self.lock:
                self.writer(self)

    def save_edits(self) -> None:
        with self.lock:
            if self.unsaved and self.plan:
                self.unsaved = not self.save([self.plan.value])

    def save(self, results: Sequence[Result], suffix: str = "", run: str = "") -> bool:
        """With the name of a `run`, they are saved as a group."""
        return self.save_named(
            [(result, f"{result.problem.shipment}, {result.label}{suffix}") for result in results], run
        )

    def save_named(self, plans: Sequence[tuple[Result, str]], run: str = "") -> bool:
        try:
            self.store.save_run(plans, run)
        except InputError as error:
            self.say("warning", _("The plan was not saved, so download it to keep it. {why}", why=error))
            return False
        return True
