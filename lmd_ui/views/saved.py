"""The list of saved plans, and what can be done with one."""

import streamlit as st

from lmd_core.errors import counted
from lmd_core.plan_file.read import read_plans
from lmd_core.sheets import Upload
from lmd_core.store import LONGEST_NAME, Entry, Store
from lmd_ui.state.desk import Desk
from lmd_ui.views import plan as plan_view
from lmd_ui.widgets.controls import choice, guarded
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain


def _saved_at(entry: Entry) -> str:
    return f"{entry.saved_at.astimezone():%Y-%m-%d %H:%M}"


def entry_label(entry: Entry) -> str:
    return f"No. {entry.id}: {entry.name} ({_saved_at(entry)})"


def show(desk: Desk, entries: list[Entry]) -> None:
    by_id = {entry.id: entry for entry in entries}
    about = "Type to search, or tick a row in the list below."
    entry = by_id[
        choice(desk, st.selectbox, "saved", "Plan", by_id, format_func=lambda n: entry_label(by_id[n]), help=about)
    ]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        if st.button("Open", type="primary"):
            plan_view.open_plan(desk, Store().open(entry.id))
            desk.say("success", f"Opened {entry.name}, with the sheet and the settings that it was made for.")
            st.switch_page("pages/plan.py")
        mark = guarded(desk, Store().mark_dispatched, entry.id, not entry.dispatched)
        st.button("Mark as not dispatched" if entry.dispatched else "Mark as dispatched", on_click=mark)
        if st.button("Rename"):
            _rename(desk, entry)
        if st.button("Delete"):
            _delete(desk, entry)

    def pick() -> None:
        for row in st.session_state["saved_list"]["selection"]["rows"]:
            desk.form["saved"] = entries[row].id

    table([_row(entry) for entry in entries], key="saved_list", on_select=pick, selection_mode="single-row")
    dispatched = sum(entry.dispatched for entry in entries)
    st.caption(f"{counted(len(entries), 'saved plan')}, {dispatched:,} dispatched.")


def _row(entry: Entry) -> dict[str, object]:
    status = ", ".join(filter(None, ["Dispatched" * entry.dispatched, "Not valid" * (not entry.valid)])) or "Valid"
    return {
        "No.": entry.id, "Name": entry.name, "Status": status, "Saved": _saved_at(entry), "Shipment": entry.shipment,
        "Van km": entry.van_km, "Truck km": entry.truck_km, "Cost": entry.cost, "L-CDPs": entry.hubs,
        "Km are from": entry.km_source,
    }  # fmt: skip


@st.dialog("Rename the plan")
def _rename(desk: Desk, entry: Entry) -> None:
    with st.form("rename", border=False):
        name = st.text_input("New name", entry.name, max_chars=LONGEST_NAME)
        if st.form_submit_button("Save the name", type="primary"):
            guarded(desk, Store().rename, entry.id, name)()
            st.rerun()


@st.dialog("Delete the plan?")
def _delete(desk: Desk, entry: Entry) -> None:
    dispatched = " It is marked as dispatched." * entry.dispatched
    st.markdown(plain(f"{entry_label(entry)} will be gone for everyone, and cannot be brought back.{dispatched}"))
    with st.container(horizontal=True):
        if st.button("Delete for good", type="primary"):
            guarded(desk, Store().delete, entry.id)()
            st.rerun()
        if st.button("Keep it"):
            st.rerun()


def importer(desk: Desk) -> None:
    def load() -> None:
        if file := st.session_state["plan_file"]:
            results = read_plans(Upload(file.name, file.getvalue()))
            for result in results:
                desk.form["saved"] = Store().save(result, f"{result.problem.shipment}, from {file.name}")
            desk.say("success", f"Imported {counted(len(results), 'plan')} from {file.name}.")

    about = "A .json file from the dashboard or from `lmd plan`. It is measured afresh."
    st.file_uploader("Import a plan file", key="plan_file", on_change=guarded(desk, load), help=about)
