"""The Shipments page, where the dashboard opens."""

import streamlit as st

from lmd_core.export.scene import network_scene
from lmd_ui import frame, mending, receipts, sources
from lmd_ui.controls import shipment_picker
from lmd_ui.maps import show_map
from lmd_ui.text import plain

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
        boxes = {}
        if data.sheet is None:
            st.info("The network is loaded. Upload a shipment sheet for it to go on.")
        else:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                boxes = data.sheet.boxes(shipment_picker(desk))
                st.metric("CDPs with boxes", f"{sum(map(bool, boxes.values())):,} of {len(boxes):,}")
                st.metric("Boxes", f"{sum(boxes.values()):,}")
                unsettled = data.network.depot is None or data.pending is not None
                if st.button("Plan this shipment", type="primary", disabled=unsettled):
                    st.switch_page("pages/plan.py")
        sources.messages(desk)
        receipts.show(data)
        shops = [data.network.by_id[cdp] for cdp in boxes] or data.network.cdps
        show_map(network_scene(shops, data.network.depot, boxes), "network", height=430)
        if data.network.caveat:
            st.caption(plain(data.network.caveat))
        if not data.sheet_reading:
            receipts.totals(data)
