"""Shows a week's plans."""

from collections.abc import Sequence

import streamlit as st

from lmd_core.export.scene import plan_scene
from lmd_core.messages import _, shipment_label
from lmd_core.planning.batch import Attempt
from lmd_core.planning.week_results import Week, WeekPlans
from lmd_ui.state import actions
from lmd_ui.state.workspace import Output, Workspace
from lmd_ui.views import carry_over, dispatch, keep_close
from lmd_ui.views import plan as plan_view
from lmd_ui.views.compare import failures
from lmd_ui.widgets import live
from lmd_ui.widgets.controls import choice, field, method_picker
from lmd_ui.widgets.exports import downloads
from lmd_ui.widgets.maps import show_map
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain, t


def controls(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        method_picker(workspace)
        keep_close.control(workspace, whole_week=True)
        live.run_button(workspace, _("Plan the week"), actions.week)
    about = _("Also plans the week with the same van and L-CDP for each shop on every day, and says what that costs.")
    field(st.checkbox, "keep_drivers", _("Keep each shop with one driver all week"), help=about)
    carry_over.offer(workspace, whole_week=True)


def so_far(workspace: Workspace, attempts: Sequence[Attempt]) -> None:
    """The shipments that are ready while the run goes on."""
    week = Week(tuple(attempts))
    failures(attempts)
    if week.results:
        table(week.table()[:-1], tallest=200)
        with st.container(horizontal=True, gap="xsmall"):
            for number, result in enumerate(week.results):
                label = plain(_("Open {shipment}", shipment=shipment_label(result.problem.shipment)))
                plan_view.open_button(workspace, result, label, f"ready.{number}")


def show(workspace: Workspace, output: Output[WeekPlans]) -> None:
    plans = output.value
    plan_view.out_of_date(workspace, output, _("Plan the week"))
    if plans.verdict:
        st.success(plain(plans.verdict))
    if ways := plans.table():
        table(ways)
    own, kept = _("Change L-CDPs for each shipment"), _("Keep one set all week")
    if plans.keeps_drivers:
        own, kept = _("Plan each shipment for itself"), actions.SAME_DRIVERS
    weeks = {own: plans.changing} | ({kept: plans.kept} if plans.kept else {})
    about = _("The tables, the map and the downloads follow this choice.")
    week = weeks[choice(st.radio, "week", _("Take"), weeks, horizontal=True, help=about, label_visibility="collapsed")]
    failures(week.attempts)
    live.rest_button(workspace, "Week", (attempt.error for attempt in week.attempts))
    if not week.results:
        return
    table(week.table())
    plan_view.left_out(workspace, week.results)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        downloads(workspace, lambda: week.results, t("Week"))
        dispatch.show(week.results)
    left, right = st.columns(2)
    with left:
        _step_through(workspace, week)
    with right:
        st.markdown(f"**{t('Which shop is an L-CDP when')}**")
        table(_grid(week), tallest=455)
    plan_view.context(week.results)


def _step_through(workspace: Workspace, week: Week) -> None:
    days = {result.problem.shipment: result for result in week.results}
    names = list(days)

    def step(by: int) -> None:
        workspace.form["day"] = names[(names.index(workspace.form["day"]) + by) % len(names)]

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.button(t("Previous"), on_click=step, args=(-1,))
        result = days[
            choice(
                st.selectbox,
                "day",
                _("Shipment on the map"),
                names,
                format_func=shipment_label,
                label_visibility="collapsed",
            )
        ]
        st.button(t("Next"), on_click=step, args=(1,))
        plan_view.open_button(workspace, result, _("Open as the plan"))
    show_map(plan_scene(result), "week", 440)


def _grid(week: Week) -> list[dict[str, object]]:
    shops = week.results[0].problem
    return [
        # The space keeps a shipment named Shop from taking the first column's place.
        {t("Shop") + " ": shops.cdp(hub).label}
        | {shipment_label(r.problem.shipment): f"● {t('L-CDP')}" if hub in r.plan.hubs else "" for r in week.results}
        for hub in week.hubs
    ]
