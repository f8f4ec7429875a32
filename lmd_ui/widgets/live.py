"""Starts a run, and shows it while it goes."""

import time
from collections.abc import Callable, Iterable

import streamlit as st

from lmd_core.errors import counted
from lmd_core.feasibility.shortage import LEAVE_OUT
from lmd_ui.state import actions
from lmd_ui.state.desk import ESTIMATE, ROADS, Desk
from lmd_ui.state.runs import QUEUE, Run
from lmd_ui.widgets import charts
from lmd_ui.widgets.controls import guarded
from lmd_ui.widgets.text import plain

REFRESH_SECONDS = 0.5


def run_button(
    desk: Desk, label: str, action: Callable[[Desk], None], primary: bool = True, about: str | None = None
) -> None:
    st.button(
        label,
        type="primary" if primary else "secondary",
        width=max(110, 9 * len(label) + 10),
        disabled=desk.busy,
        on_click=guarded(desk, action, desk),
        help=about,
    )


def watch(desk: Desk, page: str) -> bool:
    """Show this page's run, or why it failed. True while it is still going."""
    run = desk.run
    with st.container():
        if run is None or run.page != page:
            return False
        if not run.ended:
            _progress(desk, run, chart=True)
            return True
        if run.error:
            (st.warning if run.cancel.is_set() else st.error)(plain(run.error))
            rest_button(desk, page, [run.error])
            if run.road_failed and desk.form["source"] == ROADS:
                st.button("Use the estimate instead", on_click=_use_estimate, args=(desk,))
    return False


def rest_button(desk: Desk, page: str, errors: Iterable[str]) -> None:
    """Beside a refusal that leaving shops out would settle."""
    if any(LEAVE_OUT in error for error in errors):
        about = "Leave out the fewest boxes, and list each shop that is left out."
        st.button(
            "Plan the rest", type="primary", on_click=guarded(desk, actions.plan_the_rest, desk, page), help=about
        )


def elsewhere(desk: Desk, page: str) -> None:
    """Show, small, a run that belongs to another page."""
    if desk.run is not None and desk.busy and desk.run.page != page:
        st.caption(f"Running on the {desk.run.page} page")
        _progress(desk, desk.run, chart=False)


def _use_estimate(desk: Desk) -> None:
    desk.form["source"], desk.run = ESTIMATE, None
    desk.say("success", "Distances are now estimated from straight lines. Run again.")


@st.fragment(run_every=REFRESH_SECONDS)
def _progress(desk: Desk, run: Run, chart: bool) -> None:
    desk.seen = time.monotonic()
    if run.ended:
        st.rerun()
    curves = run.curves
    with st.container(horizontal=chart, vertical_alignment="bottom"):
        st.progress(min(1.0, run.fraction), plain(_status(run)))
        st.button(
            "Stop", on_click=QUEUE.stop, args=(run,), disabled=run.cancel.is_set(), help="Keeps the best plan so far."
        )
    if chart and any(curves.values()):
        charts.show(charts.convergence(curves), "live")
        if len(curves) == 1:
            st.caption("Best is the cheapest valid plan so far. The current one may break a limit, and so cost less.")


def _status(run: Run) -> str:
    if run.started is None:
        return f"Waiting for its turn behind {counted(QUEUE.ahead_of(run) + 1, 'other run')}"
    curve = next(reversed(run.curves.values()), ())
    best = f", best cost {curve[-1].best:,.1f}" if curve and curve[-1].best is not None else ""
    text = f"Stopping. {run.text}" if run.cancel.is_set() else run.text
    return f"{text} ({run.fraction:.0%}, {time.monotonic() - run.started:.0f} s{best})"
