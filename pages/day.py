"""The vehicles, the shops' hours and traffic."""

import streamlit as st

from lmd_ui import frame
from lmd_ui.views import day
from lmd_ui.views.shipments import corrections
from lmd_ui.widgets.controls import choice

VIEWS = {"Fleet": day.fleet, "Opening hours": day.hours, "Traffic": day.traffic}

with frame.page("Fleet and hours", settings=True) as workspace:
    corrections.pending_file(workspace)
    view = choice(st.segmented_control, "day_view", "Show", VIEWS, required=True, label_visibility="collapsed")
    VIEWS[view](workspace)
