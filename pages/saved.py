"""The plans that the server keeps."""

import streamlit as st

from lmd_core.store import Store
from lmd_ui import frame
from lmd_ui.views import saved as saved_view

with frame.page("Saved plans") as workspace:
    st.caption("Every finished run is saved here. Everyone who can reach this server sees the same list.")
    if entries := Store().entries():
        saved_view.show(workspace, entries)
    else:
        st.info("No plans are saved yet. Run one on the Plan page, or import a plan file.")
    saved_view.importer(workspace)
