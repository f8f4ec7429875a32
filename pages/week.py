"""Plan every shipment in the sheet."""

import streamlit as st

from lmd_ui import frame
from lmd_ui.state import actions
from lmd_ui.views import week as week_view
from lmd_ui.widgets import controls, live

with frame.page("Week", settings=True) as workspace:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.method_picker(workspace)
        live.run_button(workspace, "Plan the week", actions.week)
    if not live.watch(workspace, "Week", week_view.so_far):
        if workspace.week is None:
            st.info(
                "Plans every shipment in the sheet, then works out what keeping one set of L-CDPs would cost. "
                "Each shipment is shown as soon as it is ready."
            )
        else:
            week_view.show(workspace, workspace.week)
