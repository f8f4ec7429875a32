"""The form in which a planner says how a table is to be read."""

from dataclasses import replace
from typing import Any, Literal

import streamlit as st

from lmd_core.errors import InputError
from lmd_core.sheets import ReadOptions
from lmd_core.sheets.columns.headers import MEASURES
from lmd_core.sheets.columns.mapping import Columns, column_named
from lmd_core.sheets.columns.schema import IGNORE
from lmd_core.sheets.columns.shops import DAY_ROLES, guess_columns
from lmd_core.sheets.fleet import fleet_columns
from lmd_core.sheets.formats.grid import Grid, worksheet_names
from lmd_core.sheets.network.directory import Directory
from lmd_core.sheets.plain_tables import open_plain
from lmd_core.sheets.questions.selection import ALL, tally, value_key
from lmd_core.sheets.reader import MOST_BYTES, open_table
from lmd_core.sheets.table import Table
from lmd_core.sheets.traffic import traffic_columns
from lmd_ui.state.data import Reading
from lmd_ui.state.workspace import Workspace
from lmd_ui.widgets.questions import pick_values
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain

PLAIN_TABLES = {"fleet": fleet_columns, "traffic": traffic_columns}
PREVIEW_ROWS = 4
MOST_VALUES = 200
COUNTING = {
    "One shipment for each column": {},
    "Add the columns up": {"add_columns": True},
    "Count the rows": {"count_rows": True},
}
DATES = {"As the file shows": None, "Day first": True, "Month first": False}
HIDDEN: dict[str, Literal["skip", "keep"] | None] = {"Ask": None, "Leave them out": "skip", "They ship too": "keep"}


def show(workspace: Workspace, reading: Reading, key: str) -> None:
    data, need_boxes, options = workspace.data, reading.kind == "sheet", _table_choice(reading, key)
    try:
        if guess := PLAIN_TABLES.get(reading.kind):
            grid = open_plain(reading.file, options, guess)
            columns = guess(grid)
        else:
            grid = open_table(reading.file, options, need_boxes)
            columns = guess_columns(grid, need_boxes, Directory(data.network).knows)
    except InputError as error:
        st.error(plain(str(error)))
        return
    body = [row for row in grid.head() if row.number > columns.header.number][:PREVIEW_ROWS]
    titles = {place: f"{place + 1}. {cell or '(no header)'}" for place, cell in enumerate(columns.header.cells)}
    table([{"Row": row.number} | {title: row.at(column) for column, title in titles.items()} for row in body])
    key = f"{key}.{options.worksheet}.{options.header_row}"
    changes: dict[str, Any] = {"columns": _roles(columns, titles, need_boxes, key, options)}
    if need_boxes:
        changes |= _boxes(columns, titles, key, options, changes["columns"])
    changes |= _rows(grid, columns, titles, key) | _ignored(columns, titles, key, options, changes["columns"])
    if options.hours and not st.checkbox("Keep the answers about hours", True, f"{key}.keep_hours"):
        changes["hours"] = {}
    meanings = ", ".join(f"{text}={meant}" for text, meant in {**options.values, **options.per_box}.items())
    if meanings and not st.checkbox(plain(f"Keep the answers {meanings}"), True, f"{key}.keep_values"):
        changes |= {"values": {}, "per_box": {}}
    with st.container(horizontal=True):
        if st.button("Read the file", type="primary"):
            workspace.load(reading._replace(options=replace(options, **changes)))
            st.rerun()
        unboxed = need_boxes and columns.has_positions and not columns.has_boxes
        if unboxed and st.button("It has no boxes: load it as the network"):
            data.load_as_network(reading._replace(options=options))
            st.rerun()


def _table_choice(reading: Reading, key: str) -> ReadOptions:
    options = reading.options
    with st.container(horizontal=True):
        worksheet = options.worksheet
        if len(names := worksheet_names(reading.file, MOST_BYTES)) > 1:
            chosen = names.index(worksheet) if worksheet in names else None
            worksheet = st.selectbox("Worksheet", names, chosen, key=f"{key}.sheet", width=220)
        about = "As Excel numbers it. 0 means that the table has no header."
        row = st.number_input(
            "Header row", 0, None, options.header_row, placeholder="automatic", key=f"{key}.row", width=190, help=about
        )
    if (worksheet, row) == (options.worksheet, options.header_row):
        return options
    # The earlier answers name another table's columns.
    return replace(options, worksheet=worksheet, header_row=row, columns={}, where={}, declined={}, units={})


def _roles(
    columns: Columns, titles: dict[int, str], need_boxes: bool, key: str, options: ReadOptions
) -> dict[str, tuple[str | int, ...]]:
    """A role that is left as it was guessed stays a guess, so that any question about it is still asked."""
    picked = {}
    with st.container(horizontal=True):
        for role, each in columns.schema.roles.items():
            if need_boxes or role not in DAY_ROLES:
                guess = columns.roles.get(role)
                picked[role] = st.selectbox(
                    each.label, titles, guess, titles.__getitem__, f"{key}.{role}", placeholder="none", width=185
                )
    changed = {role for role, column in picked.items() if column != columns.roles.get(role)} | set(columns.ties)
    changed |= set(DAY_ROLES) if changed & set(DAY_ROLES) else set()
    return {
        role: () if column is None else (columns.reference(column),)
        for role, column in picked.items()
        if role in changed or role in options.columns
    }


def _boxes(
    columns: Columns, titles: dict[int, str], key: str, options: ReadOptions, roles: dict[str, tuple[str | int, ...]]
) -> dict[str, Any]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "One column for each shipment; or a single one, beside a column that gives the day or the shipment."
        likely = columns.boxes if "cdp" in columns.roles or columns.has_positions else []
        boxes = st.multiselect("Boxes", titles, likely, titles.__getitem__, f"{key}.boxes", help=about, width=385)
        now = 2 if options.count_rows else int(options.add_columns)
        counting = COUNTING[st.selectbox("How to count", COUNTING, now, key=f"{key}.counting", width=250)]
        about = "Whether 02/03 is 2 March or 3 February."
        order = list(DATES.values()).index(options.day_first)
        day_first = DATES[st.selectbox("Dates", DATES, order, key=f"{key}.dates", width=185, help=about)]
        for unit in MEASURES:
            guess = columns.measures.get(unit, [])
            found = st.multiselect(unit.title(), titles, guess, titles.__getitem__, f"{key}.{unit}", width=185)
            if found != guess or unit in options.columns:
                roles[unit] = tuple(map(columns.reference, found))
    if "count_rows" not in counting and (boxes != likely or "boxes" in options.columns or counting):
        roles["boxes"] = tuple(map(columns.reference, boxes))
    return {"add_columns": False, "count_rows": False, "day_first": day_first} | counting


def _ignored(
    columns: Columns, titles: dict[int, str], key: str, options: ReadOptions, roles: dict[str, tuple[str | int, ...]]
) -> dict[str, Any]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "Columns that look like rules, and that the plan is not to keep."
        before = sorted(columns.ignored)
        if picked := st.multiselect(
            "Ignore", titles, before, titles.__getitem__, f"{key}.ignore", help=about, width=385
        ):
            roles[IGNORE] = tuple(map(columns.reference, picked))
        units = plain(", ".join(f"{column} in {unit}" for column, unit in options.units.items()))
        keeps_units = bool(units) and st.checkbox(f"Read {units}", True, f"{key}.units")
    return {"units": options.units if keeps_units else {}}


def _rows(grid: Grid, columns: Columns, titles: dict[int, str], key: str) -> dict[str, Any]:
    """Which rows ship."""
    options, where, declined = grid.options, {}, {}
    answered = {column_named(grid, columns, name): values for name, values in options.where.items()}
    with st.container(horizontal=True):
        about = "Only rows with the ticked values are planned."
        chosen = st.multiselect(
            "Choose rows by", titles, list(answered), titles.__getitem__, f"{key}.where", help=about, width=385
        )
        hidden = options.hidden_rows
        if grid.hidden and columns.has_boxes:
            now = list(HIDDEN.values()).index(hidden)
            hidden = HIDDEN[st.selectbox("Hidden rows", HIDDEN, now, key=f"{key}.hidden", width=185)]
    if chosen and not columns.has_ids and not columns.has_positions:
        st.caption("First read the file with its column of ids.")
        chosen = []
    for column in chosen:
        name, tallies = str(columns.reference(column)), tally(Table(grid, columns, ()), column)
        if len(tallies) > MOST_VALUES:
            st.warning(plain(f"{titles[column]} has {len(tallies):,} different values: too many to choose among."))
            continue
        if column in answered:
            ships = set(map(value_key, answered[column]))
            tallies = [
                each._replace(ships=ALL in answered[column] or value_key(each.value) in ships) for each in tallies
            ]
        st.caption(plain(f"Values of {columns.title(column)} {'that ship' if columns.has_boxes else 'in use'}"))
        where[name] = tuple(pick_values(tallies, f"{key}.where.{column}"))
        declined[name] = tuple(each.value for each in tallies if each.value not in where[name])
    return {"where": where, "declined": declined, "hidden_rows": hidden}
