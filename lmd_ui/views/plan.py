"""Shows one plan: figures, map, routes and downloads."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import streamlit as st

from lmd_core.errors import counted, listing
from lmd_core.export import FORMATS, render
from lmd_core.export.csv_file import left_out_bytes
from lmd_core.export.scene import hub_colours, plan_scene
from lmd_core.export.tables import (
    cost_text,
    day_text,
    left_out_rows,
    left_out_text,
    route_rows,
    stop_rows,
    vehicle_rows,
)
from lmd_core.feasibility.limits import limits_text
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip
from lmd_ui.state.desk import Desk, Held
from lmd_ui.widgets import charts, timeline
from lmd_ui.widgets.controls import choice
from lmd_ui.widgets.downloads import download_button
from lmd_ui.widgets.maps import show_map
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain

MOST_VIOLATIONS = 12
DOWNLOAD_HELP = {
    ".pdf": "Summary, map, routes, and a sheet for each driver.",
    ".csv": "A row for each stop.",
    ".xlsx": "Summary, routes and stops, for Excel.",
    ".html": "A map that opens in any browser, with no network.",
    ".geojson": "Places and routes, for map software.",
    ".json": "The whole plan, to import or check later.",
}


def show(desk: Desk, held: Held[Result]) -> None:
    result = held.value
    with st.container():
        out_of_date(desk, held, "Run")
        if result.stopped:
            st.warning("Stopped early. This is the best plan found until then; run again for a better one.")
        violations(result)
    if not result.problem.total_boxes:
        st.info(plain(result.notes[-1]))
        return
    figures(result)
    left, right = st.columns([8, 3])
    with left:
        plan_map(desk, result, "plan", height=470, picker=right)
    with right:
        verdict = "Valid plan" if result.evaluation.valid else "Not valid"
        verdict += ", with shops left out" if result.plan.left_out else ""
        st.markdown(f"**{verdict}** · " + plain(result.problem.shipment))
        st.caption(plain(f"{result.label}, {result.seconds:.1f} s. {limits_text(result.problem)}"))
        downloads([result], result.problem.shipment)
        st.caption(plain(f"{day_text(result)} {cost_text(result)}"))
        st.caption(plain(f"Km are from {result.problem.distances.source}."))
    left_out([result])
    context([result], source=False)
    details(result)


def out_of_date(desk: Desk, held: Held[Any], remedy: str) -> None:
    if changes := held.inputs.changes(desk.snapshot()):
        st.warning(plain(f"Out of date: you have changed {listing(changes)} since. Press {remedy} to catch up."))


def left_out(results: Sequence[Result]) -> None:
    named = len(results) > 1
    if rows := [({"Shipment": r.problem.shipment} if named else {}) | row for r in results for row in left_out_rows(r)]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Left out**", width="content")
            about = "A shipment sheet, to add to the next one."
            download_button(
                "Their boxes", partial(left_out_bytes, results), "left-out.csv", icon=":material/download:", help=about
            )
        table(rows, tallest=250)


def violations(result: Result) -> None:
    if result.plan.left_out:
        st.warning(
            plain(f"This plan has {left_out_text(result)}: {listing(each.cdp for each in result.plan.left_out)}.")
        )
    if faults := [fault.message for fault in result.evaluation.violations]:
        more = [f"The workbook lists all {len(faults):,}."] if len(faults) > MOST_VIOLATIONS else []
        st.error(
            plain(
                "\n".join(
                    [f"Not valid: this plan breaks {counted(len(faults), 'limit')}.", *faults[:MOST_VIOLATIONS], *more]
                )
            )
        )


def figures(result: Result, before: Result | None = None) -> None:
    """With `before`, each figure shows its change."""

    has_fleet = result.problem.settings.has_fleet("van")

    def values(of: Result) -> dict[str, float]:
        measured = of.evaluation
        return {
            "Van km": measured.van_km,
            "Truck km": measured.truck_km,
            "Cost": measured.cost,
            "L-CDPs": len(of.plan.hubs),
            **({"Vans": measured.van_count} if has_fleet else {"Van routes": len(measured.vans)}),
            "Trucks" if has_fleet else "Truck routes": len(measured.trucks),
            "Van fill": measured.van_fill,
        }

    about = {
        "Cost": "Van km plus truck km." if result.problem.settings.cost_is_km else cost_text(result),
        "Vans": f"Vehicles. They make {counted(len(result.plan.van_routes), 'trip')}.",
        "L-CDPs": "The shops that trucks supply and vans leave from.",
        "Van fill": "The boxes on the vans, as a share of what they hold.",
    }
    old = values(before or result)
    for column, (label, value) in zip(st.columns(len(old)), values(result).items(), strict=True):
        form = ".0%" if label == "Van fill" else ",.1f" if isinstance(value, float) else ","
        change = f"{value - old[label]:+{form}}"
        colour: Literal["off", "inverse"] = "off" if label in ("L-CDPs", "Van fill") else "inverse"
        column.metric(
            label, f"{value:{form}}", change if change.strip("+-0.%") else None, colour, help=about.get(label)
        )


def plan_map(desk: Desk, result: Result, key: str, height: int, picker: Any = st) -> None:
    """The map, and a way to single out one L-CDP or route."""
    measured = result.evaluation
    views: dict[str, list[Trip] | None] = {"Everything": None}
    views |= {f"L-CDP {result.problem.cdp(hub).label}": measured.vans_of(hub) for hub in measured.hub_boxes}
    views |= {f"{van.name}, all day": list(van.trips) for van in measured.vehicles if len(van.trips) > 1}
    views |= {trip.name + (f" from {trip.route.hub}" if trip.route.hub else ""): [trip] for trip in measured.trips}
    views = {label: trips for label, trips in views.items() if trips != []}
    about = "Single out one L-CDP or route, with its stops numbered."
    shown = choice(desk, picker.selectbox, f"focus.{key}", "Show on the map", views, help=about)
    show_map(plan_scene(result, views[shown]), key, height)


def context(results: Sequence[Result], source: bool = True) -> None:
    """Where the km come from, the notes and the caveat, each once."""
    if notes := list(dict.fromkeys(note for result in results for note in result.notes)):
        st.info(plain("\n".join(notes)))
    lines = [f"Km are from {result.problem.distances.source}." for result in results if source]
    if text := " ".join(dict.fromkeys([*lines, *(result.problem.caveat for result in results)])).strip():
        st.caption(plain(text))


def downloads(results: Sequence[Result], name: str) -> None:
    stem = re.sub(r"\W+", "-", name).strip("-")[:60] or "plan"
    with st.container(horizontal=True, gap="xsmall"):
        for extension, kind in FORMATS.items():
            download_button(
                kind.label, partial(render, results, extension), stem + extension, kind.mime,
                icon=":material/download:", help=DOWNLOAD_HELP[extension], width=116,
            )  # fmt: skip


def details(result: Result) -> None:
    """Only the open tab is drawn, as charts are the slowest part of a page."""
    views = {"Routes": _routes, "Stops": _stops, "Timeline": _timeline, "Convergence": _curve}
    views = ({"Vehicles": lambda _: table(vehicle_rows(result))} if result.problem.settings.fleet else {}) | views
    for tab, draw in zip(st.tabs(list(views), key="details", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                draw(result)


def _routes(result: Result) -> None:
    trips = (*result.evaluation.vans, *result.evaluation.trucks)
    rows = route_rows(result, trips)
    for row, trip in zip(rows, trips, strict=True):
        # Every route begins and ends at its L-CDP, so the stops between say it all in less room.
        del row["Route"], row["Stops"]
        row["Stops in order"] = " → ".join(trip.route.cdps)
    table(rows, hub_colours(result))


def _stops(result: Result) -> None:
    shown = (
        "L-CDP",
        "Route",
        "Stop",
        "CDP",
        "Name",
        "Boxes",
        "Leg km",
        "Arrival",
        "Start",
        "Hours",
        "Timing",
        "Kg",
        "Desi",
    )
    table([{name: row[name] for name in shown if name in row} for row in stop_rows(result)], hub_colours(result))


def _timeline(result: Result) -> None:
    charts.show(timeline.timeline(result), "timeline")
    vehicles, most = {each.name: each for each in result.evaluation.vehicles}, timeline.MOST_TIMELINE_ROWS
    cut = f" The first {most} vehicles are shown." if len(vehicles) > most else ""
    st.caption(plain(f"Vans leave after their truck has handed over. {day_text(result)}{cut}"))
    if result.problem.has_hours and vehicles:
        name = st.selectbox(
            "Stops against their hours", vehicles, len(result.evaluation.trucks) % len(vehicles), width=260
        )
        charts.show(timeline.against_hours(result, vehicles[name]), "hours")


def _curve(result: Result) -> None:
    if result.curve:
        charts.show(charts.convergence({result.label: result.curve}, 320), "curve")
    iterations = counted(result.iterations, "iteration")
    st.caption(f"The search: seed {result.seed}, {iterations}, before any changes by hand.")


def open_plan(desk: Desk, result: Result) -> None:
    if desk.data.sheet and result.problem.shipment in desk.data.sheet.shipments:
        desk.form["shipment"] = result.problem.shipment
    desk.take(result, desk.snapshot())
    desk.run = desk.run if desk.busy else None


def open_button(desk: Desk, result: Result, label: str, key: str | None = None) -> None:
    if st.button(label, key=key, help="Show it on the Plan page, where it can be exported and adjusted."):
        open_plan(desk, result)
        st.switch_page("pages/plan.py")
