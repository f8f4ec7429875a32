"""The Shipments page, where the dashboard opens."""

import streamlit as st

from lmd_ui import frame
from lmd_ui.state import actions
from lmd_ui.views.shipments import mending, receipts, sources
from lmd_ui.widgets.controls import guarded, shipment_picker
from lmd_ui.widgets.maps import show_network
from lmd_ui.widgets.text import plain

with frame.page("Shipments") as desk:
    data = desk.data
    mending.pending_file(desk)
    left, right = st.columns([5, 2], gap="medium")
    with right:
        sources.sheet_panel(desk)
        sources.network_panel(desk)
        sources.distances_panel(desk)
        sources.templates_panel()
    with left:
        if data.sheet is None:
            st.info("The network is loaded. Upload a shipment sheet for it to go on.")
        else:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                boxes = data.sheet.boxes(shipment_picker(desk))
                st.metric("CDPs with boxes", f"{sum(map(bool, boxes.values())):,} of {len(boxes):,}")
                st.metric("Boxes", f"{sum(boxes.values()):,}")
                unsettled = data.network.depot is None or data.pending is not None
                if st.button("Plan this shipment", type="primary", disabled=unsettled):
                    guarded(desk, actions.plan, desk)()
                    st.switch_page("pages/plan.py")
        sources.messages(desk)
        receipts.show(data)
        show_network(desk, height=430)
        if data.network.caveat:
            st.caption(plain(data.network.caveat))
        if not data.sheet_reading:
            receipts.totals(data)
