"""The firm's vehicles on the Fleet and hours page: the list that is remembered, and who drives today."""

from dataclasses import replace
from typing import Any

import streamlit as st

from lmd_core.errors import listing
from lmd_core.export.csv_file import table_bytes
from lmd_core.export.templates import TEMPLATES
from lmd_core.model.fleet import MOST_TRIPS
from lmd_core.sheets import Upload
from lmd_core.sheets.examples import FLEET
from lmd_core.sheets.fleet import fleet_rows
from lmd_core.sheets.sample import example_notes
from lmd_ui.state.fleet import fleet_today, has_plates, is_used, whole_fleet, with_today
from lmd_ui.state.workspace import Workspace
from lmd_ui.views.day import setting_file, take_file
from lmd_ui.widgets.controls import button, field
from lmd_ui.widgets.downloads import download_button
from lmd_ui.widgets.settings_panel import remember
from lmd_ui.widgets.tables import Rows, editor
from lmd_ui.widgets.tables import number_column as number
from lmd_ui.widgets.text import plain

text, tick = st.column_config.TextColumn, st.column_config.CheckboxColumn
SHIFT = "Such as 11:00-18:00: it leaves no earlier and is back no later. Empty for the whole day."
COLUMNS = {
    "plate": text("Plate", help="With a plate, the row is one vehicle.", pinned=True),
    "driver": text("Driver", help="For the board and the sheets."),
    "phone": text("Phone", help="The driver's."),
    "vehicle": text("Type", help="Its name.", required=True),
    "level": st.column_config.SelectboxColumn("Level", options=["van", "truck"], required=True, default="van"),
    "boxes": number("Boxes", "What one holds. It may be empty where Kg or Desi is given.", 1, 1, default=175),
    "count": number("Count", "How many there are. Empty for any number.", 0, 1),
    "off": number("Off today", "How many of them cannot drive. This is not remembered.", 0, 1, default=0),
    "available": tick("In service", help="Untick it for a long absence. This is remembered.", default=True),
    "shift": text("Shift", help=SHIFT),
    "max_trips": number("Trips", "The most in a day. A truck makes one.", 1, 1, max_value=MOST_TRIPS, default=1),
    "cost_per_km": number("Cost/km", "Its price for each km.", 0, default=1.0),
    "cost_per_day": number("Cost/day", "Paid once for each one that is used.", 0, default=0.0),
    "cost_per_hour": number("Cost/hour", "From its first departure to its last return, with waits and breaks.", 0),
    "kg": number("Kg", "Against the sheet's column kg. Empty for no limit.", 0.01),
    "desi": number("Desi", "Against the sheet's column desi. Empty for no limit.", 0.01),
    "max_km": number("Most km", "In a whole day. Empty for no limit.", 0.01),
    "max_hours": number("Most hours", "In a whole day, waiting included. Empty for no limit.", 0.01),
    "max_stops": number("Most stops", "In a whole day. Empty for no limit.", 1, 1),
    "hub": text("Stationed at", help="The id of the only shop that this van works from. Empty lets the plan choose."),
    "open_route": tick("Open route", help="A hired van, whose day ends at its last stop.", default=False),
}
# These are shown even while they are empty.
FOR_PLATES = ("plate", "driver", "vehicle", "level", "boxes", "shift")
FOR_TYPES = (
    "vehicle", "level", "boxes", "count", "off", "max_trips", "cost_per_km", "cost_per_day", "kg", "desi", "max_km",
    "max_hours",
)  # fmt: skip
TODAY_COLUMNS = {
    "plate": text("Plate", disabled=True),
    "driver": text("Driver", disabled=True),
    "off": tick("Off today", help="It gets no work."),
    "shift": text("Shift today", help=SHIFT),
    "usual": text("Usual shift", disabled=True),
    "vehicle": text("Type", disabled=True),
}
MOST_ROWS = 14


def columns_for(rows: Rows) -> dict[str, Any]:
    has_types = not rows or not all(row.get("plate") for row in rows)
    always = FOR_PLATES * has_plates(rows) + FOR_TYPES * has_types
    return {name: column for name, column in COLUMNS.items() if name in always or is_used(rows, name)}


def _height(rows: int, most: int = MOST_ROWS) -> int:
    return 38 + 30 * min(rows, most)


def show(workspace: Workspace) -> None:
    form, rows = workspace.form, workspace.form["fleet"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            f"A row for each {'vehicle' if has_plates(rows) else 'type of vehicle'}. It replaces the capacities and "
            "prices on the left, for the levels that it lists."
            + ("" if rows else " With no rows there are as many vans and trucks as a plan needs.")
        )
        about = "Also those that this fleet does not use, such as plates, drivers, shifts and pay by the hour."
        columns = COLUMNS if field(st.toggle, "all_columns", "All columns", help=about) else columns_for(rows)
    editor(
        "fleet", lambda: form["fleet"], columns, lambda edited: form.update(fleet=edited), num_rows="dynamic",
        height=_height(len(rows) + 1, 11),
    )  # fmt: skip
    with st.container(horizontal=True, gap="xsmall"):
        about = "With the settings, for every browser. What you have changed for today alone is left out."
        button("Remember the fleet", remember, workspace, help=about)
        button("Use a made-up fleet", take_file, workspace, "fleet", Upload(FLEET.name, FLEET.read_bytes()))
        st.button("No fleet", on_click=form.update, kwargs={"fleet": []}, disabled=not rows)
        name, template = TEMPLATES["Fleet (made up)"]
        make = (lambda: table_bytes(fleet_rows(whole_fleet(rows)))) if rows else template
        download_button("Download" if rows else "Template", make, name, icon=":material/download:")
    setting_file(workspace, "fleet", "Your list of vehicles: a row for each plate, or for each type. Turkish will do.")
    _caveat(workspace)


def _caveat(workspace: Workspace) -> None:
    if fleet_today(rows := workspace.form["fleet"]):
        st.caption(plain(" ".join(example_notes((), replace(workspace.settings(), fleet=whole_fleet(rows))))))


def today(workspace: Workspace) -> None:
    form = workspace.form

    def shown() -> Rows:
        pairs = zip(whole_fleet(form["fleet"]), fleet_today(form["fleet"]), strict=True)
        rows = (vars(now) | {"off": not now.in_service, "usual": usual.shift} for usual, now in pairs if now.plate)
        return [{name: row[name] for name in TODAY_COLUMNS} for row in rows]

    def take(edited: Rows) -> None:
        changed = {new["plate"]: new for old, new in zip(shown(), edited, strict=True) if old != new}
        form["fleet"] = [
            with_today(row, new["off"], new["shift"]) if (new := changed.get(vehicle.plate)) else row
            for row, vehicle in zip(form["fleet"], whole_fleet(form["fleet"]), strict=True)
        ]

    def reset() -> None:
        form["fleet"] = [row | {"off": 0, "today": {}} for row in form["fleet"]]

    rows = shown()
    off = [row["plate"] for row in rows if row["off"]]
    moved = [row["plate"] for row in rows if row["shift"] != row["usual"]]
    summary = f"{len(rows) - len(off):,} of {len(rows):,} can drive today."
    summary += f" Off: {listing(off)}." * bool(off) + f" On another shift: {listing(moved)}." * bool(moved)
    st.caption("Tick who is off, or type another shift. The list under Fleet, which is remembered, stays as it is.")
    editor("today", shown, TODAY_COLUMNS, take, height=_height(len(rows)))
    with st.container(horizontal=True, vertical_alignment="center"):
        is_usual = fleet_today(form["fleet"]) == whole_fleet(form["fleet"])
        button("Back to the usual", reset, disabled=is_usual, help="Your changes stay until you press this.")
        st.markdown(plain(summary), width="stretch")
    _caveat(workspace)
