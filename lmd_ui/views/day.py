"""The Fleet and hours page: the vehicles, each shop's hours, and traffic."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from lmd_core.errors import InputError
from lmd_core.export.csv_file import table_bytes
from lmd_core.export.templates import TEMPLATES
from lmd_core.model.days import WEEKDAYS, Day
from lmd_core.model.fleet import MOST_TRIPS
from lmd_core.model.settings import MOST_PERCENT
from lmd_core.sheets import Upload
from lmd_core.sheets.examples import FLEET, TRAFFIC
from lmd_core.sheets.fleet import fleet_rows
from lmd_core.sheets.questions.answers import FileKind
from lmd_core.sheets.sample import example_notes
from lmd_core.store import Store
from lmd_ui.state.fleet import fleet_today, whole_fleet
from lmd_ui.state.workspace import Workspace
from lmd_ui.views.shipments import receipts
from lmd_ui.widgets import charts
from lmd_ui.widgets.controls import button, guarded, shipment_picker, uploader
from lmd_ui.widgets.downloads import download_button
from lmd_ui.widgets.settings_panel import remember
from lmd_ui.widgets.text import plain

Rows = list[dict[str, Any]]
TRAFFIC_CREDIT = "İstanbul's weekday speeds in October 2024 (İBB open data). They do not describe the countryside."


def _editor(
    name: str,
    rows_now: Callable[[], Sequence[Mapping[str, Any]]],
    columns: Mapping[str, Any],
    take: Callable[[Rows], None],
    **options: Any,
) -> None:
    """`take` gets all the rows after each edit. The key then changes, or old edits would be applied again."""
    key = f"editor.{name}.{st.session_state.setdefault('edits', 0)}"
    rows, first = rows_now(), next(iter(columns))

    def apply() -> None:
        edits, st.session_state["edits"] = st.session_state[key], st.session_state["edits"] + 1
        now = rows_now()  # with what another tab may have typed
        if [row.get(first) for row in now] != [row.get(first) for row in rows]:
            raise InputError("This table's rows were changed in another tab. Your change was not made: make it again.")
        changed = [{**row, **edits["edited_rows"].get(place, {})} for place, row in enumerate(now)]
        take([row for place, row in enumerate(changed) if place not in edits["deleted_rows"]] + edits["added_rows"])

    frame = pd.DataFrame(rows, columns=list(columns))
    kinds = {
        name: "float64" if config["type_config"]["type"] == "number" else "string" for name, config in columns.items()
    }
    st.data_editor(
        frame.astype(kinds), column_config=columns, key=key, on_change=guarded(apply), hide_index=True,
        row_height=30,
        placeholder="", **options,
    )  # fmt: skip


def _file(workspace: Workspace, kind: FileKind, about: str) -> None:
    """With the receipt, for as long as the form holds what the file did."""
    uploader(f"{kind.title()} file", partial(_take, workspace, kind), about, most_mb=5)
    if kind in workspace.data.setting_files and workspace.form[kind] == workspace.as_in_file(kind):
        reading, loaded = workspace.data.setting_files[kind]
        with st.container(border=True, gap="xsmall"):
            receipts.one(workspace.data, reading, [*loaded.receipt.lines(), *loaded.notes])


def _take(workspace: Workspace, kind: FileKind, file: Upload) -> None:
    workspace.load(workspace.data.new_reading(kind, file))


def _number(label: str, about: str, low: float, step: float | None = None, **options: Any) -> Any:
    return st.column_config.NumberColumn(label, help=about, min_value=low, step=step, **options)


def fleet(workspace: Workspace) -> None:
    columns = {
        "vehicle": st.column_config.TextColumn("Type", help="Its name.", required=True),
        "level": st.column_config.SelectboxColumn("Level", options=["van", "truck"], required=True, default="van"),
        "boxes": _number("Boxes", "What one holds.", 1, 1, required=True, default=175),
        "count": _number("Count", "How many there are. Empty for any number.", 0, 1),
        "off": _number("Off today", "How many of them cannot drive. This is not remembered.", 0, 1, default=0),
        "max_trips": _number("Trips", "The most in a day. A truck makes one.", 1, 1, max_value=MOST_TRIPS, default=1),
        "cost_per_km": _number("Cost/km", "Its price for each km.", 0, default=1.0),
        "cost_per_day": _number("Cost/day", "Paid once for each one that is used.", 0, default=0.0),
        "kg": _number("Kg", "Against the sheet's column kg. Empty for no limit.", 0.01),
        "desi": _number("Desi", "Against the sheet's column desi. Empty for no limit.", 0.01),
        "max_km": _number("Most km", "In a whole day. Empty for no limit.", 0.01),
        "max_hours": _number("Most hours", "In a whole day, waiting included. Empty for no limit.", 0.01),
    }
    rows = workspace.form["fleet"]
    st.caption(
        "A row for each type of vehicle. It replaces the capacities and prices on the left, for the levels that "
        "it lists." + ("" if rows else " With no rows there are as many vans and trucks as a plan needs.")
    )
    _editor(
        "fleet",
        lambda: workspace.form["fleet"],
        columns,
        lambda edited: workspace.form.update(fleet=edited),
        num_rows="dynamic",
    )
    with st.container(horizontal=True, gap="xsmall"):
        button("Remember the fleet", remember, workspace, help="With the settings, for every browser.")
        button("Use a made-up fleet", _take, workspace, "fleet", Upload(FLEET.name, FLEET.read_bytes()))
        st.button("No fleet", on_click=workspace.form.update, kwargs={"fleet": []}, disabled=not rows)
        name, template = TEMPLATES["Fleet (made up)"]
        make = (lambda: table_bytes(fleet_rows(whole_fleet(rows)))) if rows else template
        download_button("Download" if rows else "Template", make, name, icon=":material/download:")
    _file(workspace, "fleet", "The columns vehicle, level and boxes, and any others of the table. Turkish will do.")
    if today := fleet_today(rows):
        st.caption(plain(" ".join(example_notes((), replace(workspace.settings(), fleet=today)))))


def hours(workspace: Workspace) -> None:
    data = workspace.data
    cdps = data.network.cdps

    def take(rows: Rows) -> None:
        shops = (
            replace(cdp, hours=row["hours"] or None, service_minutes=row["minutes"], hours_cell="")
            if (row["hours"], row["minutes"]) != (cdp.hours, cdp.service_minutes)
            else cdp
            for cdp, row in zip(workspace.data.network.cdps, rows, strict=True)
        )
        workspace.data.change_network(replace(workspace.data.network, cdps=tuple(shops)))

    def keep() -> None:
        Store().keep_network(data.network)
        workspace.say("success", "The network is remembered, with these hours.")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if data.sheet:
            _day_picker(workspace)
        button("Remember these hours", keep, help="With the network, for every browser.")
    usual = workspace.form["shop_hours"] or "always open"
    st.caption(
        plain(
            f"Type hours such as 9-18, or 09:00-12:30, 13:30-18:00. Empty means {usual}. Hours in the sheet come first."
        )
    )
    columns = {
        "cdp": st.column_config.TextColumn("CDP", disabled=True),
        "name": st.column_config.TextColumn("Name", disabled=True),
        "hours": st.column_config.TextColumn("Hours", width="large"),
        "minutes": _number("Service minutes", "How long a van stands here. Empty for the usual.", 0, max_value=1440),
    }

    def rows() -> Rows:
        shops = workspace.data.network.cdps
        return [{"cdp": cdp.id, "name": cdp.name, "hours": cdp.hours, "minutes": cdp.service_minutes} for cdp in shops]

    _editor("hours", rows, columns, take, height=430)
    if data.network.caveat:
        st.caption(plain(" ".join(example_notes(cdps, replace(workspace.settings(), fleet=())))))


def _day_picker(workspace: Workspace) -> None:
    sheet, name = workspace.data.sheet, shipment_picker(workspace)
    if sheet is None or name is None:
        return
    day, key = sheet.days.get(name), f"weekday.{name}.{sheet.days.get(name)}"

    def take() -> None:
        chosen = {name: Day(WEEKDAYS.index(st.session_state[key]))} if st.session_state[key] else {}
        if (now := workspace.data.sheet) and name in now.shipments:
            workspace.data.sheet = replace(
                now, days={other: each for other, each in now.days.items() if other != name} | chosen
            )

    about = "Needed only where a shop's hours differ by weekday."
    st.selectbox(
        "Its day", WEEKDAYS, day.weekday if day else None, key=key, on_change=take, placeholder="not known", help=about,
        disabled=bool(day and day.date), width=200,
    )  # fmt: skip


def traffic(workspace: Workspace) -> None:
    def edit(rows: Rows) -> None:
        percents = tuple(float(row["percent"] or 100) for row in rows)
        workspace.form["traffic"] = None if set(percents) == {100} else percents

    percents = workspace.form["traffic"] or (100,) * 24
    left, right = st.columns([1, 3], gap="medium")
    with left:
        columns = {
            "hour": st.column_config.TextColumn("Hour", disabled=True),
            "percent": _number("% of speed", "100 is the usual speed.", 1, max_value=MOST_PERCENT),
        }
        _editor(
            "traffic",
            lambda: [
                {"hour": f"{n:02}:00", "percent": each} for n, each in enumerate(workspace.form["traffic"] or percents)
            ],
            columns,
            edit,
            height=560,
        )
    with right:
        st.caption("A vehicle changes speed as it drives into the next hour.")
        charts.show(charts.by_hour(percents), "traffic")
        with st.container(horizontal=True, gap="xsmall"):
            button("Remember the traffic", remember, workspace, help="With the settings, for every browser.")
            button(
                "Use İstanbul's",
                _take,
                workspace,
                "traffic",
                Upload(TRAFFIC.name, TRAFFIC.read_bytes()),
                help=TRAFFIC_CREDIT,
            )
            st.button(
                "No traffic",
                on_click=workspace.form.update,
                kwargs={"traffic": None},
                disabled=not workspace.form["traffic"],
            )
        _file(workspace, "traffic", "The columns hour (0 to 23) and percent.")
