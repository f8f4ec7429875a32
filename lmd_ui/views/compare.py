"""The views of the Compare page."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import streamlit as st

from lmd_core.errors import listing
from lmd_core.export.scene import bounds_of, plan_scene
from lmd_core.feasibility.refusals import LEAVE_OUT
from lmd_core.planning.batch import Attempt
from lmd_core.planning.compare import (
    PAPER_GAP,
    best_of_each,
    by_method,
    comparison_table,
    differences,
    finding,
    published_rows,
    trade_off,
)
from lmd_core.planning.significance import seed_verdicts
from lmd_core.result import Result
from lmd_core.sheets.sample import PUBLISHED_CAVEATS
from lmd_core.solvers.methods import METHODS, method_label
from lmd_core.store import Entry, Store
from lmd_ui.state import actions, proofs
from lmd_ui.state.workspace import Workspace
from lmd_ui.views import plan as plan_view
from lmd_ui.views.saved import entry_label
from lmd_ui.widgets import charts, live
from lmd_ui.widgets.controls import choice, field, picked, shipment_picker
from lmd_ui.widgets.maps import show_map
from lmd_ui.widgets.tables import table
from lmd_ui.widgets.text import plain


def methods(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shipment_picker(workspace)
        about = "Each runs on the same shipment under the same limits."
        field(
            st.pills, "methods", "Methods", list(METHODS), format_func=method_label, selection_mode="multi", help=about
        )
        about = "With more than one, the spread is shown, and whether a difference is more than luck."
        field(st.number_input, "seeds", "Seeds", 1, 30, width=90, help=about)
        if actions.is_sample(workspace):
            about = "The paper's fleet, van km only, and no L-CDP capacity for the hierarchical method."
            field(st.toggle, "as_in_paper", "Paper's set-up", help=about)
        live.run_button(workspace, "Compare", actions.compare)
    if live.watch(workspace, "Compare"):
        return
    if workspace.compared is None:
        st.info("Press Compare to run the chosen methods on this shipment and see their plans side by side.")
        return
    attempts = workspace.compared.value
    plan_view.out_of_date(workspace, workspace.compared, "Compare")
    failures(attempts)
    live.rest_button(workspace, "Compare", (attempt.error for attempt in attempts))
    if best := best_of_each(attempts):
        runs = by_method(attempts)
        _side_by_side(workspace, best, provable=True)
        if max(map(len, runs.values())) > 1:
            st.subheader("Over the seeds", anchor=False, help="The table and maps above show each method's best seed.")
            st.markdown(plain("\n".join(seed_verdicts(runs))))
            charts.show(charts.spread(runs), "spread")
        if published := published_rows(best):
            st.subheader("Beside the paper", anchor=False)
            table(published)
            st.caption(plain("\n".join(PUBLISHED_CAVEATS)))
        st.subheader("Convergence", anchor=False)
        charts.show(charts.convergence({label: result.curve for label, result in best.items()}, 300), "curves")


def failures(attempts: Sequence[Attempt]) -> None:
    by_reason: dict[str, list[str]] = {}
    for attempt in attempts:
        stopped = (
            "Stopped early, so this is only the best plan until then."
            if attempt.result and attempt.result.stopped
            else ""
        )
        if reason := attempt.error or stopped:
            by_reason.setdefault(reason, []).append(attempt.label)
    for reason, labels in by_reason.items():
        st.warning(plain(f"{listing(labels, 4)}: {reason}"))


def _side_by_side(workspace: Workspace, plans: dict[str, Result], provable: bool = False) -> None:
    for label, result in plans.items():
        if not result.evaluation.valid:
            st.error(plain(f"{label} is not valid: {result.evaluation.violations[0].message}"))
    rows = comparison_table(plans)
    if sentence := trade_off(plans) if PAPER_GAP in rows[0] else finding(plans):
        st.success(plain(sentence))
    table(rows)
    if PAPER_GAP in rows[0]:
        st.caption("The paper's gap is van km above the ant colony's.")
    if provable:
        cheapest = min(plans, key=lambda label: plans[label].rank)
        verdict = [f"{cheapest}:", *plans[cheapest].verdict] if plans[cheapest].verdict else []
        live.proof(workspace, "How good are these plans?", proofs.prove_compared, verdict, shown=False)
    bounds = bounds_of([place for result in plans.values() for place in result.problem.places])
    (south, west), (north, east) = bounds
    is_wide = (east - west) * math.cos(math.radians(north)) > 1.3 * (north - south)
    workspace.form.setdefault("abreast", not is_wide)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("The maps pan and zoom together. Click one to zoom with the wheel.")
        abreast = 2 if field(st.toggle, "abreast", "Two maps abreast") else 1
    height = 420 if is_wide and abreast == 2 else 540
    cells = [cell for _ in range(0, len(plans), abreast) for cell in st.columns(abreast)]
    for place, (cell, (label, result)) in enumerate(zip(cells, plans.items(), strict=False)):
        with cell, st.container(gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{plain(label.strip())}** · cost {result.evaluation.cost:,.1f}", width="stretch")
                plan_view.open_button(workspace, result, "Open", key=f"open.{place}")
            show_map(plan_scene(result), f"side{place}", height, bounds, view="compare")
    plan_view.context(list(plans.values()), names=list(plans))


@lru_cache(maxsize=4)
def _opened(entry: Entry) -> Result:
    return Store().open(entry.id)


def saved_plans(workspace: Workspace) -> None:
    entries = {entry.id: entry for entry in Store().entries()}
    if len(entries) < 2:
        st.info("This needs two saved plans. Every finished run is saved.")
        return
    chosen: list[int] = []
    for column, label in zip(st.columns(2), ("First plan", "Second plan"), strict=True):
        with column:
            labels = {number: entry_label(entry) for number, entry in entries.items() if number not in chosen}
            chosen.append(picked(label, label, labels, "Choose a plan"))
    if None in chosen:
        st.info("Choose two plans. One that was chosen here may have been deleted.")
        return
    plans = {f"{entries[n].name} (no. {n})": _opened(entries[n]) for n in chosen}
    if found := differences(*(result.problem for result in plans.values())):
        st.warning(plain(f"These plans differ in {listing(found)}, so their figures are not like for like."))
    _side_by_side(workspace, plans)


def hub_counts(workspace: Workspace) -> None:
    def verdict(costs: dict[str, float], best: str) -> str:
        return f"Of those tried, {best} cost least: {costs[best]:,.1f}. Click a point to see its plan."

    about = "More L-CDPs shorten the vans' routes and lengthen the trucks'. This plans up to ten numbers of them."
    _sweep(workspace, "hub_count", "Try each number", about, verdict)


def van_counts(workspace: Workspace) -> None:
    def verdict(costs: dict[str, float], best: str) -> str:
        fewest, cost = list(costs.items())[-1]
        more = "None cost less." if fewest == best else f"That is {cost - costs[best]:,.1f} more than with {best}."
        return f"The fewest found to serve everyone: {fewest}, at a cost of {cost:,.1f}. {more}"

    about = "This plans with ever fewer vans, down to the fewest with which it finds a way to serve every shop."
    _sweep(workspace, "van_count", "Try fewer vans", about, verdict)


def _sweep(
    workspace: Workspace, name: str, button: str, about: str, verdict: Callable[[dict[str, float], str], str]
) -> None:
    """`verdict` gets each plan's cost by its label, and the label of the best plan."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shipment_picker(workspace)
        live.run_button(workspace, button, partial(actions.sweep, name=name))
    if live.watch(workspace, "Compare"):
        return
    if (output := workspace.sweeps.get(name)) is None:
        st.info(about)
        return
    plan_view.out_of_date(workspace, output, button)
    plans = {attempt.label: attempt.result for attempt in output.value if attempt.result}
    failures([attempt for attempt in output.value if attempt.result or not plans])
    if not plans:
        st.info("There is no plan to show. Choose a shipment with boxes, or loosen the limits.")
        return

    def pick() -> None:
        for point in st.session_state[f"chart.{name}"]["selection"]["points"]:
            workspace.form[name] = list(plans)[point["point_index"]]

    best = min(plans, key=lambda label: plans[label].rank)
    st.success(verdict({label: result.evaluation.cost for label, result in plans.items()}, best))
    left, right = st.columns(2)
    with left:
        figure = charts.sweep(list(plans.values()), by_hubs=name == "hub_count")
        charts.show(figure, name, on_select=pick, selection_mode="points")
    with right:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            workspace.form.setdefault(name, best)
            result = plans[choice(st.selectbox, name, "Plan with", plans, help="A point on the chart.")]
            plan_view.open_button(workspace, result, "Open as the plan")
        show_map(plan_scene(result), "sweep", 310)
    table(comparison_table(plans))
    plan_view.context([result])
    for attempt in (attempt for attempt in output.value if attempt.error):
        st.caption(plain(f"With {attempt.label}: {attempt.error.removesuffix(LEAVE_OUT)}"))
