"""Shows a week's plans."""

from collections.abc import Sequence

import streamlit as st

from lmd_core.export.scene import plan_scene
from lmd_core.planning.batch import Attempt
from lmd_core.planning.week import Week, WeekPlans
from lmd_ui.state.workspace import Output, Workspace
from lmd_ui.views import plan as plan_view
from lmd_ui.views.compare import failures
from lmd_ui.widgets import live
from lmd_ui.widgets.controls import choice
from lmd_ui.widgets.maps import show_map
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain


def so_far(workspace: Workspace, attempts: Sequence[Attempt]) -> None:
    """The shipments that are ready while the run goes on."""
    week = Week(tuple(attempts))
    failures(attempts)
    if week.results:
        table(week.table()[:-1], tallest=200)
        with st.container(horizontal=True, gap="xsmall"):
            for number, result in enumerate(week.results):
                plan_view.open_button(workspace, result, f"Open {plain(result.problem.shipment)}", f"ready.{number}")


def show(workspace: Workspace, output: Output[WeekPlans]) -> None:
    plans = output.value
    plan_view.out_of_date(workspace, output, "Plan the week")
    if plans.verdict:
        st.success(plain(plans.verdict))
    if ways := plans.table():
        table(ways)
    weeks = {"Change L-CDPs for each shipment": plans.changing} | (
        {"Keep one set all week": plans.kept} if plans.kept else {}
    )
    about = "The tables, the map and the downloads follow this choice."
    week = weeks[choice(st.radio, "week", "Take", weeks, horizontal=True, help=about, label_visibility="collapsed")]
    failures(week.attempts)
    live.rest_button(workspace, "Week", (attempt.error for attempt in week.attempts))
    if not week.results:
        return
    table(week.table())
    plan_view.left_out(workspace, week.results)
    plan_view.downloads(workspace, lambda: week.results, "Week")
    left, right = st.columns(2)
    with left:
        _step_through(workspace, week)
    with right:
        st.markdown("**Which shop is an L-CDP when**")
        table(_grid(week), tallest=455)
    plan_view.context(week.results)


def _step_through(workspace: Workspace, week: Week) -> None:
    days = {result.problem.shipment: result for result in week.results}
    names = list(days)

    def step(by: int) -> None:
        workspace.form["day"] = names[(names.index(workspace.form["day"]) + by) % len(names)]

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.button("Previous", on_click=step, args=(-1,))
        result = days[choice(st.selectbox, "day", "Shipment on the map", names, label_visibility="collapsed")]
        st.button("Next", on_click=step, args=(1,))
        plan_view.open_button(workspace, result, "Open as the plan")
    show_map(plan_scene(result), "week", 440)


def _grid(week: Week) -> list[dict[str, object]]:
    shops = week.results[0].problem
    return [
        # The space keeps a shipment named Shop from taking the first column's place.
        {"Shop ": shops.cdp(hub).label}
        | {r.problem.shipment: "● L-CDP" if hub in r.plan.hubs else "" for r in week.results}
        for hub in week.hubs
    ]
