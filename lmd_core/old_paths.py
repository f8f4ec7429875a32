"""Keeps every module path and name of release 0.1 importable, wherever it lives now."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

MODULES = {
    "lmd_core.batch": "lmd_core.planning.batch",
    "lmd_core.changes": "lmd_core.planning.changes",
    "lmd_core.checks": "lmd_core.model.checks",
    "lmd_core.clustering.median": "lmd_core.feasibility.median",
    "lmd_core.compare": "lmd_core.planning.compare",
    "lmd_core.distances.matrix": "lmd_core.model.distances",
    "lmd_core.distances.osrm": "lmd_core.roads.osrm",
    "lmd_core.distances.osrm_client": "lmd_core.roads.client",
    "lmd_core.distances.road_cache": "lmd_core.roads.cache",
    "lmd_core.edit": "lmd_core.planning.edit",
    "lmd_core.export.plan_file": "lmd_core.plan_file.write",
    "lmd_core.inputs": "lmd_core.sheets.inputs",
    "lmd_core.limits": "lmd_core.feasibility.limits",
    "lmd_core.locks": "lmd_core.solvers.locks",
    "lmd_core.methods": "lmd_core.solvers.methods",
    "lmd_core.network": "lmd_core.model.network",
    "lmd_core.parameters": "lmd_core.model.parameters",
    "lmd_core.plan": "lmd_core.model.plan",
    "lmd_core.plan_reader": "lmd_core.plan_file.read",
    "lmd_core.problem": "lmd_core.model.problem",
    "lmd_core.progress": "lmd_core.model.progress",
    "lmd_core.reach": "lmd_core.feasibility.reach",
    "lmd_core.repair": "lmd_core.planning.repair",
    "lmd_core.sample": "lmd_core.sheets.sample",
    "lmd_core.settings": "lmd_core.model.settings",
    "lmd_core.significance": "lmd_core.planning.significance",
    "lmd_core.siting": "lmd_core.feasibility.siting",
    "lmd_core.timetable": "lmd_core.solvers.timetable",
    "lmd_core.week": "lmd_core.planning.week",
    "lmd_ui.actions": "lmd_ui.state.actions",
    "lmd_ui.adjust_view": "lmd_ui.views.adjust",
    "lmd_ui.charts": "lmd_ui.widgets.charts",
    "lmd_ui.compare_view": "lmd_ui.views.compare",
    "lmd_ui.controls": "lmd_ui.widgets.controls",
    "lmd_ui.data": "lmd_ui.state.data",
    "lmd_ui.desk": "lmd_ui.state.desk",
    "lmd_ui.downloads": "lmd_ui.widgets.downloads",
    "lmd_ui.live": "lmd_ui.widgets.live",
    "lmd_ui.maps": "lmd_ui.widgets.maps",
    "lmd_ui.mending": "lmd_ui.views.shipments.mending",
    "lmd_ui.plan_view": "lmd_ui.views.plan",
    "lmd_ui.registry": "lmd_ui.state.registry",
    "lmd_ui.runs": "lmd_ui.state.runs",
    "lmd_ui.saved_view": "lmd_ui.views.saved",
    "lmd_ui.settings_panel": "lmd_ui.widgets.settings_panel",
    "lmd_ui.sources": "lmd_ui.views.shipments.sources",
    "lmd_ui.text": "lmd_ui.widgets.text",
    "lmd_ui.week_view": "lmd_ui.views.week",
}
# Names that a module no longer holds or imports, by where they can be found.
NAMES: dict[str, dict[str, str]] = {
    "lmd_core.cli": {"lmd_core.cli.parser": "build_parser"},
    "lmd_core.cli.commands": {
        "lmd_core.cli.console": "progress_bar",
        "lmd_core.cli.dashboard": "app",
        "lmd_core.cli.loading": "road_url",
        "lmd_core.export": "require_target write_plans",
        "lmd_core.roads.client": "OsrmClient",
        "lmd_core.sheets.sample": "site_folder",
        "lmd_core.store": "Store",
    },
    "lmd_core.cli.loading": {
        "lmd_core.cli.reading": "T",
        "lmd_core.export": "write_whole",
        "lmd_core.export.csv_file": "table_bytes",
        "lmd_core.sheets.findings": "Question RowErrors",
        "lmd_core.sheets.matrix": "read_matrix",
        "lmd_core.sheets.options": "ReadOptions",
        "lmd_core.sheets.places": "SWAPPED",
        "lmd_core.sheets.reader": "read_network",
    },
    "lmd_core.cli.studies": {"lmd_core.cli.loading": "road_url"},
    "lmd_core.distances": {
        "lmd_core.model.distances": "Source DEFAULT_DETOUR Distances Matrix estimate great_circle_km",
        "lmd_core.model.network": "Place",
    },
    "lmd_core.evaluate": {"lmd_core.rules.clock": "TOLERANCE", "lmd_core.rules.faults": "trip_faults"},
    "lmd_core.export.csv_file": {"lmd_core.export.tables": "STOP_COLUMNS"},
    "lmd_core.export.pdf.driver": {
        "lmd_core.export.pdf.qr": "MOST_WAYPOINTS QrCode navigation_links",
        "lmd_core.model.network": "Place",
    },
    "lmd_core.export.pdf.report": {"lmd_core.export.pdf.warnings": "MOST_VIOLATIONS"},
    "lmd_core.export.tables": {"lmd_core.errors": "counted listing"},
    "lmd_core.export.workbook": {"lmd_core.export.tables": "STOP_COLUMNS"},
    "lmd_core.feasibility.limits": {"lmd_core.feasibility.reach": "Ways round_trip_hours round_trip_km"},
    "lmd_core.planning.edit": {"lmd_core.model.plan": "hub_loads"},
    "lmd_core.planning.repair": {
        "lmd_core.model.plan": "hub_loads",
        "lmd_core.planning.edit": "cheapest_place supplied_plan van_load",
        "lmd_core.rules.faults": "trip_faults",
        "lmd_core.rules.schedule": "drive",
    },
    "lmd_core.roads": {
        "lmd_core.errors": "RoadError",
        "lmd_core.result": "Result",
        "lmd_core.roads.lines": "along_roads",
        "lmd_core.roads.osrm": "SOURCE Osrm",
    },
    "lmd_core.roads.osrm": {
        "lmd_core.errors": "counted",
        "lmd_core.folders": "data_folder",
        "lmd_core.roads.snaps": "FAR_FROM_ROAD_KM",
    },
    "lmd_core.sheets.columns": {"lmd_core.sheets.quantities": "FEW_ROWS"},
    "lmd_core.sheets.matrix": {
        "lmd_core.model.checks": "LARGEST",
        "lmd_core.model.problem": "MAX_CDPS",
        "lmd_core.sheets.cells": "cell_text",
        "lmd_core.sheets.findings": "Finding Kind rows_text",
        "lmd_core.sheets.grid": "Row open_grid",
        "lmd_core.sheets.headers": "are_units is_totals_label",
        "lmd_core.sheets.matrix_cells": "BAD_KM MOST_FINDINGS MOST_PLACES SAMPLE_CELLS UNREACHABLE",
        "lmd_core.sheets.matrix_square": "BAD_ROW HEAD_ROWS",
        "lmd_core.sheets.numbers": "number thousands_marks",
    },
    "lmd_core.sheets.shipments": {"lmd_core.sheets.calendar": "NO_SHIPMENT"},
    "lmd_core.solve": {
        "lmd_core.evaluate": "evaluate",
        "lmd_core.model.network": "Cdp Network Place",
        "lmd_core.model.progress": "Point",
        "lmd_core.solvers.loading": "COMPILING",
        "lmd_core.solvers.methods": "Method",
    },
    "lmd_core.solvers.colony.colony": {"lmd_core.solvers.instance": "Instance", "lmd_core.solvers.tours": "ROUTE"},
    "lmd_core.solvers.kernel": {"lmd_core.solvers.cache": "SHARED"},
    "lmd_core.solvers.optimiser": {"lmd_core.solvers.instance": "Instance"},
    "lmd_core.solvers.optimiser.anneal": {
        "lmd_core.solvers.optimiser.fines": "FINE_FALL FINE_RISE",
        "lmd_core.solvers.optimiser.state": "cost",
    },
    "lmd_core.solvers.optimiser.districts": {"lmd_core.solvers.instance": "Instance"},
    "lmd_core.solvers.optimiser.lane": {
        "lmd_core.solvers.optimiser.anneal": "anneal complete keep_if_best",
        "lmd_core.solvers.optimiser.hub_moves": "move_hubs open_hub",
        "lmd_core.solvers.optimiser.state": "copy_state",
        "lmd_core.solvers.tours": "add_route",
    },
    "lmd_core.store": {"lmd_core.export": "plan_file", "lmd_core.model.network": "Cdp Place"},
}
PACKAGES = ("lmd_core.distances",)


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MODULES or name in PACKAGES:
            return ModuleSpec(name, self, is_package=name in PACKAGES)
        if name in NAMES and (spec := PathFinder.find_spec(name, path)) and spec.loader:
            spec.loader.exec_module = _with_old_names(spec.loader.exec_module)  # type: ignore[method-assign]
            return spec
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MODULES:
            # The very same module, so that its state is shared and a patch on it takes effect.
            sys.modules[module.__name__] = importlib.import_module(MODULES[module.__name__])
        else:
            lend_old_names(module)


def _with_old_names(execute: Any) -> Any:
    def both(module: ModuleType) -> None:
        execute(module)
        lend_old_names(module)

    return both


def lend_old_names(module: ModuleType) -> None:
    def find(name: str) -> object:
        if f"{module.__name__}.{name}" in (*MODULES, *PACKAGES):
            return importlib.import_module(f"{module.__name__}.{name}")
        for home, names in NAMES.get(module.__name__, {}).items():
            if name in names.split():
                path = f"{home}.{name}"
                return (
                    importlib.import_module(path) if path in MODULES else getattr(importlib.import_module(home), name)
                )
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    module.__getattr__ = find  # type: ignore[method-assign]


# On import, as the package's own modules are imported right after this one.
sys.meta_path.insert(0, _OldPaths())
lend_old_names(sys.modules["lmd_core"])
