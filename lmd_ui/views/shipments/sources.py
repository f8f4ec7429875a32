"""The panels of the Shipments page: the sheet, the network, the distances and the templates."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lmd_core.errors import counted
from lmd_core.export.csv_file import matrix_bytes
from lmd_core.export.templates import TEMPLATES
from lmd_core.plan_file.read import read_plans
from lmd_core.roads import own_map
from lmd_core.roads.osrm import Osrm
from lmd_core.sheets import Upload, matrix, reader
from lmd_core.sheets.examples import EXAMPLES
from lmd_core.sheets.inputs import depot_warning
from lmd_core.sheets.options import MB
from lmd_core.sheets.questions.answers import FileKind
from lmd_core.sheets.questions.findings import errors_of
from lmd_core.sheets.sample import sample_sheet, site_folder
from lmd_core.store import Store
from lmd_ui.state import actions
from lmd_ui.state.data import Data
from lmd_ui.state.workspace import ESTIMATE, MATRIX, ROADS, Workspace
from lmd_ui.views import plan as plan_view
from lmd_ui.widgets.controls import button, choice, field, folded, guarded, uploader
from lmd_ui.widgets.downloads import download_button
from lmd_ui.widgets.text import plain

FILES: dict[FileKind, tuple[int, str]] = {
    "sheet": (
        reader.MOST_BYTES,
        "CSV, XLSX, XLS, ODS or JSON: an order export, or a column of CDP ids and one of boxes for each shipment.",
    ),
    "network": (
        reader.MOST_BYTES,
        "The shops as a table or GeoJSON: cdp, lat and lon, and if you wish name, role, hours, capacity, "
        "opening_cost, vehicles and priority.",
    ),
    "matrix": (
        matrix.MOST_BYTES,
        "Km between all places, the depot included: a square table with ids or names, or the columns from, to and km.",
    ),
}


def file_uploader(workspace: Workspace, kind: FileKind, label: str, then: Callable[[], object] = lambda: None) -> None:
    most_bytes, about = FILES[kind]
    uploader(label, lambda file: (workspace.data.upload(kind, file), then()), about, most_bytes // MB)


def sheet_panel(workspace: Workspace) -> None:
    data = workspace.data
    file_uploader(workspace, "sheet", "Shipment sheet")
    if data.sheet:
        st.caption(plain(f"Loaded: {data.sheet.name}, {counted(len(data.sheet.shipments), 'shipment')}."))
    if data.sheet_reading or data.network != sample_sheet().network:
        st.button("Use the sample", on_click=actions.use_sample, args=(workspace,), help="Unload your files.")
    else:
        st.caption("Or try a made-up example")
        with st.container(horizontal=True, gap="xsmall"):
            for example in EXAMPLES.values():
                st.button(example.label, on_click=actions.try_example, args=(workspace, example), help=example.caveat)
            about = "A plan for the first shipment that ships with the sample. It opens at once."
            if st.button("See a ready plan", help=about):
                plan_view.open_plan(workspace, read_plans(site_folder() / "sample_data/plan.json")[0])
                st.switch_page("pages/plan.py")
    folded("Paste cells from Excel", partial(_paste_form, data))


def _paste_form(data: Data) -> None:
    with st.form("paste", border=False):
        st.text_area("Cells, with their header", key="pasted", help="Copy the table in Excel, and paste it here.")
        st.form_submit_button("Read the cells", on_click=_paste, args=(data,))


def _paste(data: Data) -> None:
    data.upload("sheet", Upload("the pasted table", st.session_state["pasted"].encode()))


def network_panel(workspace: Workspace) -> None:
    folded("Network and depot", partial(_network, workspace), expanded=not workspace.data.network.caveat)


def _network(workspace: Workspace) -> None:
    data = workspace.data
    file_uploader(workspace, "network", "Network")
    st.caption(plain(f"Loaded: {data.network_name}, {counted(len(data.network.cdps), 'CDP')}."))
    with st.container(horizontal=True, gap="xsmall"):
        about = "Start with this network next time, in every browser, so that only the sheet needs uploading."
        button("Remember it", _keep_network, workspace, True, help=about)
        button("Forget", _keep_network, workspace, False, help="Start with the sample next time.")
    if data.network.depot:
        depot_form(data, "Move the depot")


def _keep_network(workspace: Workspace, keep: bool) -> None:
    Store().keep_network(workspace.data.network if keep else None)
    workspace.say(
        "success",
        "The network is remembered: next time, upload only the sheet." if keep else "No network is remembered.",
    )


def depot_form(data: Data, label: str) -> None:
    at = data.network.depot or sample_sheet().network.depot
    with (
        st.form(f"depot.{label}.{at}", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        lat = st.number_input("Latitude", -90.0, 90.0, float(at.lat) if at else 0.0, format="%.4f", width=100)
        lon = st.number_input("Longitude", -180.0, 180.0, float(at.lon) if at else 0.0, format="%.4f", width=100)
        if st.form_submit_button(label, type="secondary" if data.network.depot else "primary"):
            data.set_depot(lat, lon)
            st.rerun()


def distances_panel(workspace: Workspace) -> None:
    folded("Distances", partial(_distances, workspace))


def _distances(workspace: Workspace) -> None:
    servers = own_map.Servers.from_environment()
    about = "A straight line across water can be a quarter of the road."
    source = choice(st.radio, "source", "Km come from", [ESTIMATE, MATRIX, *([ROADS] if servers else [])], help=about)
    if source == ESTIMATE:
        field(st.number_input, "detour", "Detour factor", 1.0, 10.0, step=0.05, help="Road km for each straight km.")
    elif source == MATRIX:
        file_uploader(workspace, "matrix", "Distance matrix")
        if loaded := workspace.data.matrix:
            st.caption(plain(f"Loaded: {loaded.name}, {counted(len(loaded.labels), 'place')}."))
    elif servers:
        _roads(servers)
    if not servers:
        st.caption("For real roads, run `lmd roads build FILE.osm.pbf` and start `lmd app` again.")
    if st.button("Prepare the matrix", help="The km between this sheet's CDPs, as a file that can be uploaded again."):
        guarded(_offer_matrix, workspace)()
        while workspace.messages:
            st.error(plain(workspace.messages.pop()[1]))


def _roads(servers: own_map.Servers) -> None:
    about = "The times allow for no timetable. Each leg that takes one is named."
    field(st.checkbox, "ferries", "Allow ferries", help=about)
    if not servers.map:
        about = "Road km are remembered. Press this after the road server has been given a new map."
        button("Ask the server afresh", lambda: Osrm.of(servers).forget(), help=about)
    elif (own := own_map.current()) and own.id == servers.map:
        st.caption(plain(f"From {own.extract}, with trucks of {own.truck.metres:g} m and {own.truck.tonnes:g} t."))
    else:
        st.caption("A new map has been built. Start `lmd app` again to use it.")


def _offer_matrix(workspace: Workspace) -> None:
    with st.spinner("Measuring"):
        problem = workspace.inputs().problems([workspace.shipment])[0]
    download_button("Download the matrix", partial(matrix_bytes, problem), "distances.csv")


def templates_panel() -> None:
    folded("Templates", _templates)


def _templates() -> None:
    for label, (name, make) in TEMPLATES.items():
        download_button(label, make, name, icon=":material/download:", width="stretch")


def messages(workspace: Workspace) -> None:
    """What was noticed in the files, and what is still needed."""
    data = workspace.data
    with st.container():
        if data.network.depot is None:
            st.warning("The network has no depot. Say where it is. The position below is the sample's, in Gebze.")
            depot_form(data, "Set the depot")
        if data.network_reading and not data.pending:
            _bad_rows(workspace, data.network_reading[1])
        if warning := depot_warning(data.network):
            st.warning(warning)


def _bad_rows(workspace: Workspace, file: reader.NetworkFile) -> None:
    needs = workspace.data.sheet.needs if workspace.data.sheet else {}
    for shipment, shops in list(needs.items())[:3]:
        st.error(plain(f"{shipment} cannot be planned yet. {errors_of(shops)}"))
    if needs or file.errors:
        st.button(
            "Correct the network's rows", on_click=workspace.data.correct_network, args=(next(iter(needs), None),)
        )
