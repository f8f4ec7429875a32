"""The vehicles, the shops' hours and traffic."""

import streamlit as st

from lmd_ui import frame
from lmd_ui.state.fleet import has_plates
from lmd_ui.views import day, fleet
from lmd_ui.views.shipments import corrections
from lmd_ui.widgets.controls import choice

VIEWS = {"Fleet": fleet.show, "Opening hours": day.hours, "Traffic": day.traffic}

with frame.page("Fleet and hours", settings=True) as workspace:
    corrections.pending_file(workspace)
    views = ({"Who drives today": fleet.today} if has_plates(workspace.form["fleet"]) else {}) | VIEWS
    view = choice(
        st.segmented_control, "day_view", "Show", views, format_func=str, required=True, label_visibility="collapsed"
    )
    views[view](workspace)
