"""The list of saved plans, and what can be done with one."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import streamlit as st

from lmd_core.errors import counted
from lmd_core.plan_file.read import read_plans
from lmd_core.sheets import Upload
from lmd_core.sheets.values.cells import words
from lmd_core.store import LONGEST_NAME, Entry, Store
from lmd_ui.state.workspace import Workspace
from lmd_ui.views import plan as plan_view
from lmd_ui.widgets.controls import choice, field, guarded, own, picked, uploader
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain

ALL_RUNS = 0
SHOWN: dict[str, Callable[[Entry], bool]] = {
    "All plans": lambda _: True,
    "Dispatched": lambda entry: entry.dispatched,
    "Single plans": lambda entry: entry.run is None,
    "From Compare and Week": lambda entry: entry.run is not None,
    "Not valid": lambda entry: not entry.valid,
    "Over a week old": lambda entry: datetime.now(UTC) - entry.saved_at > timedelta(days=7),
}


def _saved_at(entry: Entry) -> str:
    return f"{entry.saved_at.astimezone():%Y-%m-%d %H:%M}"


def entry_label(entry: Entry) -> str:
    return f"No. {entry.id}: {entry.name} ({_saved_at(entry)})"


def show(workspace: Workspace, entries: list[Entry]) -> None:
    runs = Store().runs()
    shown = _filtered(workspace, entries, runs)
    by_id = {entry.id: entry for entry in shown}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        labels = {entry.id: entry_label(entry) for entry in shown}
        entry = by_id.get(picked("saved", "Plan", labels, "Choose a plan, or tick a row below"))

        def button(label: str, act: Callable[[Workspace, Entry], None], **options: Any) -> None:
            # On what this tab has chosen among the plans that it showed, whatever has been deleted since.
            call = guarded(lambda: act(workspace, by_id[own("saved")]) if own("saved") in by_id else None)
            st.button(label, on_click=call, disabled=entry is None, **options)

        button("Open", _open, type="primary")
        button("Mark as not dispatched" if entry and entry.dispatched else "Mark as dispatched", _mark)
        button("Rename", lambda _, entry: st.session_state.update(dialog=partial(_rename, entry)))
        button("Delete", lambda _, entry: st.session_state.update(dialog=partial(_delete, entry)))
    _list(workspace, shown, runs)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{counted(len(entries), 'saved plan')}, {sum(entry.dispatched for entry in entries):,} dispatched.")
        ask = partial(st.session_state.update, dialog=partial(_clear, workspace, shown))
        about = "Delete all that the filters let through. Dispatched plans stay."
        st.button("Clear these", on_click=ask, disabled=all(entry.dispatched for entry in shown), help=about)
    if dialog := st.session_state.pop("dialog", None):
        dialog()


def _filtered(workspace: Workspace, entries: list[Entry], runs: dict[int, str]) -> list[Entry]:
    def afresh() -> None:
        workspace.form.pop("saved", None)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        workspace.form.setdefault("find", "")
        text = field(st.text_input, "find", "Find", placeholder="A name, a shipment or a date", then=afresh)
        keeps = SHOWN[choice(st.selectbox, "kinds", "Show", SHOWN, width=230, then=afresh)]
        labels = {ALL_RUNS: "All"} | {number: f"{name} (run {number})" for number, name in runs.items()}
        run = choice(st.selectbox, "run", "Run", labels, format_func=labels.get, then=afresh)
    return [
        entry
        for entry in entries
        if keeps(entry) and run in (ALL_RUNS, entry.run)
        if all(
            word in words(f"{entry_label(entry)} {entry.shipment} {runs.get(entry.run or 0, '')}")
            for word in words(text).split()
        )
    ]


def _list(workspace: Workspace, entries: list[Entry], runs: dict[int, str]) -> None:
    """A run's plans share a row until the run is chosen. A dispatched plan always has its own."""
    grouped: dict[tuple[int | None, int], list[Entry]] = {}
    for entry in entries:
        is_folded = entry.run and workspace.form["run"] == ALL_RUNS and not entry.dispatched
        grouped.setdefault((entry.run, 0 if is_folded else entry.id), []).append(entry)
    groups = list(grouped.values())
    key = f"saved_list.{hash(tuple(grouped))}"  # a tick belongs to these rows, and to no later ones

    def pick() -> None:
        for row in st.session_state[key]["selection"]["rows"]:
            workspace.form["saved"] = min(groups[row], key=lambda entry: entry.cost).id
            workspace.form["run"] = groups[row][0].run if len(groups[row]) > 1 else workspace.form["run"]

    def row(group: list[Entry]) -> dict[str, object]:
        first = group[0]
        whole = {"Name": f"▸ {runs.get(first.run or 0)}: {len(group)} plans", "Status": "Tick to list them"}
        return _row(first) if len(group) == 1 else dict.fromkeys(_row(first)) | whole | {"Saved": _saved_at(first)}

    if groups:
        table(list(map(row, groups)), tallest=400, key=key, on_select=pick, selection_mode="single-row")
    else:
        st.info("No saved plan fits these filters.")


def _open(workspace: Workspace, entry: Entry) -> None:
    plan_view.open_plan(workspace, Store().open(entry.id))
    workspace.say("success", f"Opened {entry.name}, with the sheet and the settings that it was made for.")
    st.switch_page("pages/plan.py")


def _mark(_workspace: Workspace, entry: Entry) -> None:
    Store().mark_dispatched(entry.id, not entry.dispatched)


def _row(entry: Entry) -> dict[str, object]:
    status = ", ".join(filter(None, ["Dispatched" * entry.dispatched, "Not valid" * (not entry.valid)])) or "Valid"
    return {
        "No.": entry.id, "Name": entry.name, "Status": status, "Saved": _saved_at(entry), "Shipment": entry.shipment,
        "Van km": entry.van_km, "Truck km": entry.truck_km, "Cost": entry.cost, "L-CDPs": entry.hubs,
        "Km are from": entry.km_source,
    }  # fmt: skip


@st.dialog("Rename the plan")
def _rename(entry: Entry) -> None:
    with st.form("rename", border=False):
        name = st.text_input("New name", entry.name, max_chars=LONGEST_NAME)
        if st.form_submit_button("Save the name", type="primary"):
            guarded(Store().rename, entry.id, name)()
            st.rerun()


@st.dialog("Delete the plan?")
def _delete(entry: Entry) -> None:
    dispatched = " It is marked as dispatched." * entry.dispatched
    text = f"{entry_label(entry)} will be gone for everyone, and cannot be brought back.{dispatched}"
    _confirm(text, partial(Store().delete, entry.id))


def _confirm(text: str, delete: Callable[[], None]) -> None:
    st.markdown(plain(text))
    with st.container(horizontal=True):
        if st.button("Delete for good", type="primary"):
            guarded(delete)()
            st.rerun()
        if st.button("Keep"):
            st.rerun()


@st.dialog("Clear these plans?")
def _clear(workspace: Workspace, entries: list[Entry]) -> None:
    def clear() -> None:
        workspace.say("success", f"Cleared {counted(Store().clear(entry.id for entry in entries), 'plan')}.")

    count = counted(sum(not entry.dispatched for entry in entries), "plan")
    _confirm(f"{count} will be gone for everyone, and cannot be brought back. Dispatched plans stay.", clear)


def importer(workspace: Workspace) -> None:
    def load(file: Upload) -> None:
        named = [(result, f"{result.problem.shipment}, from {file.name}") for result in read_plans(file)]
        workspace.form |= {"saved": Store().save_run(named, file.name)[-1], "run": ALL_RUNS, "find": "", "kinds": None}
        workspace.say("success", f"Imported {counted(len(named), 'plan')} from {file.name}.")

    uploader("Import a plan file", load, "A .json file from the dashboard or from `lmd plan`. It is measured afresh.")
