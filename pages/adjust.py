"""Change a plan by hand."""

import streamlit as st

from lmd_ui import frame
from lmd_ui.views import adjust as adjust_view
from lmd_ui.views import plan as plan_view
from lmd_ui.widgets import live

with frame.page("Adjust", settings=True) as desk:
    if not live.watch(desk, "Adjust"):
        if desk.plan is None or not desk.plan.value.problem.total_boxes:
            st.info("There is no plan to adjust. Make one on the Plan page, or open a saved one.")
            st.page_link("pages/plan.py", label="Go to Plan", icon=":material/route:")
        else:
            result = desk.plan.value
            plan_view.figures(result, before=desk.history[-1].plan.value if desk.history else None)
            with st.container():  # so that the tabs below stay as they are when a message comes or goes
                plan_view.out_of_date(desk, desk.plan, "Repair the plan, under Corrected sheet,")
                plan_view.violations(result)
            left, right = st.columns([3, 4], gap="medium")
            with left:
                adjust_view.tools(desk, result)
            with right:
                plan_view.plan_map(desk, result, "adjust", height=400)
            adjust_view.last_change(desk, result)
            plan_view.left_out([result])
            plan_view.details(result)
