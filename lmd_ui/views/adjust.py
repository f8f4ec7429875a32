"""The tools of the Adjust page."""

import math
from collections.abc import Callable

import streamlit as st

from lmd_core.errors import InputError, listing
from lmd_core.export.tables import capacity_of
from lmd_core.model.plan import Route
from lmd_core.planning.changes import changes
from lmd_core.planning.edit import change_hub, cheapest_place, move_stop
from lmd_core.result import Result
from lmd_core.rules.schedule import Trip
from lmd_ui.state import actions
from lmd_ui.state.desk import Desk, Held
from lmd_ui.views import plan as plan_view
from lmd_ui.views.shipments import sources
from lmd_ui.widgets import live
from lmd_ui.widgets.controls import choice, field, guarded, shipment_picker
from lmd_ui.widgets.text import plain

MOST_CHANGES = 40
NOBODY = ""


def tools(desk: Desk, result: Result) -> None:
    move, hubs, locks, corrected = st.tabs(["Move a CDP", "Change an L-CDP", "Lock routes", "Corrected sheet"])
    with move:
        _move(desk, result)
    with hubs:
        _hubs(desk, result)
    with locks:
        _locks(desk, result)
    with corrected:
        _corrected(desk)
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Undo", disabled=not desk.history, on_click=_undo, args=(desk,), help="Take back the last change.")
        about = "The optimiser improves this plan, and leaves locked routes as they are."
        live.run_button(desk, "Re-optimise the rest", actions.reoptimise, primary=False, about=about)
        st.button(
            "Save",
            disabled=not desk.unsaved,
            on_click=_save,
            args=(desk,),
            help="Add this version to the saved plans.",
        )


def last_change(desk: Desk, result: Result) -> None:
    with st.container():
        if desk.history:
            before = desk.history[-1].plan.value
            km = sum(sign * (r.evaluation.van_km + r.evaluation.truck_km) for sign, r in ((1, result), (-1, before)))
            lines = changes(before, result) or ["Nothing changed."]
            with st.expander(f"Last change: {km:+,.1f} km", expanded=True):
                more = [f"And {len(lines) - MOST_CHANGES:,} more."] if len(lines) > MOST_CHANGES else []
                st.markdown(plain("\n".join([*lines[:MOST_CHANGES], *more])))
    plan_view.downloads([result], result.problem.shipment)
    plan_view.context([result])


def _van_label(result: Result, van: Trip) -> str:
    load = f"{van.route.boxes} of {capacity_of(result, van)} boxes"
    return f"{van.name} from {van.route.hub}: {load} ({listing(van.route.cdps, 3)})"


def _extra_km(result: Result, cdp: str, van: Trip) -> float:
    index = result.problem.index
    stops = [index[stop] for stop in van.route.cdps if stop in index]
    return cheapest_place(result.problem, index.get(str(van.route.hub), index[cdp]), stops, index[cdp])[0]


def _move(desk: Desk, result: Result) -> None:
    problem, vans = result.problem, result.evaluation.vans
    van_of = {cdp: van.name for van in reversed(vans) for cdp in van.route.cdps}
    shops = {
        cdp.id: f"{cdp.label}: {boxes:,} boxes, {van_of.get(cdp.id, 'no van')}"
        for cdp, boxes in zip(problem.cdps, problem.boxes, strict=True)
        if boxes and cdp.id not in result.plan.hubs
    }
    if not shops:
        st.caption("Every shop with boxes is an L-CDP, so no van has a stop to move.")
        return
    cdp = choice(
        desk,
        st.selectbox,
        "moved",
        "CDP",
        shops,
        format_func=shops.get,
        then=lambda: desk.form.pop("to", None),
        help="The S-CDP to move.",
    )
    extra = {van.name: _extra_km(result, cdp, van) for van in vans if cdp not in van.route.cdps}
    targets: dict[str, Route | str] = {
        van.name: van.route for van in sorted(vans, key=lambda van: extra.get(van.name, math.inf))
    }
    targets |= {f"A new van from {hub}": hub for hub in result.evaluation.hub_boxes}
    labels = {van.name: _van_label(result, van) for van in vans}
    about = "The vans that pass nearest come first. Choose its own van to change only its place."
    to = targets[
        choice(desk, st.selectbox, "to", "To", targets, format_func=lambda name: labels.get(name, name), help=about)
    ]
    others = [] if isinstance(to, str) else [stop for stop in to.cdps if stop != cdp]
    places = ["Where it adds the fewest km", "First", *(f"After {stop}" for stop in others)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        position = places.index(choice(desk, st.selectbox, "place", "Position", places, help="Its place in the route."))
        _edit_button(desk, "Move", lambda: move_stop(result, cdp, to, position or None))


def _hubs(desk: Desk, result: Result) -> None:
    problem, hubs = result.problem, list(result.evaluation.hub_boxes)

    def label(cdp: str, nobody: str) -> str:
        return nobody if cdp == NOBODY else problem.cdp(cdp).label

    about = "It becomes an S-CDP."
    old = choice(
        desk,
        st.selectbox,
        "old_hub",
        "L-CDP",
        [*hubs, NOBODY],
        format_func=lambda c: label(c, "None: add one"),
        help=about,
    )
    others = [cdp.id for cdp in problem.cdps if cdp.id not in hubs]
    if old != NOBODY:
        others = [*sorted(others, key=lambda cdp: problem.distances.km[problem.index[old], problem.index[cdp]]), NOBODY]
    about = "It takes over the vans and the place on the truck. The nearest shops come first."
    new = choice(
        desk, st.selectbox, "new_hub", "New L-CDP", others, format_func=lambda c: label(c, "None: close it"), help=about
    )
    if old or new:
        _edit_button(desk, "Change", lambda: change_hub(result, old or None, new or None))


def _locks(desk: Desk, result: Result) -> None:
    vans = {van.name: van for van in result.evaluation.vans}
    desk.form["locks"] = [name for name, van in vans.items() if van.route in desk.locked]

    def lock() -> None:
        desk.locked = tuple(vans[name].route for name in desk.form["locks"])

    about = "Edits leave these routes and their L-CDPs as they are, and re-optimising their vans' whole day."
    field(desk, st.multiselect, "locks", "Locked routes", list(vans), then=lock, help=about, placeholder="Choose vans")
    st.caption(plain("\n".join(_van_label(result, vans[name]) for name in desk.form["locks"]) or "No route is locked."))


def _corrected(desk: Desk) -> None:
    sources.uploader(desk, "sheet", "Corrected sheet")
    if desk.data.pending:
        st.error(plain(str(desk.data.pending.error)))
        st.page_link("app.py", label="Settle this on the Shipments page")
    elif desk.data.sheet:
        st.caption(plain("\n".join([f"Loaded: {desk.data.sheet.name}", *desk.data.sheet.lines()])))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shipment_picker(desk)
        about = "Fit this plan to the loaded sheet and settings, moving as few stops as it can."
        live.run_button(desk, "Repair the plan", actions.repair_plan, about=about)


def _edit_button(desk: Desk, label: str, edit: Callable[[], Result]) -> None:
    def apply() -> None:
        result = edit()
        if desk.plan is not None:
            broken = [
                van.name
                for van in desk.plan.value.evaluation.vans
                if van.route in set(desk.locked) - set(result.plan.van_routes)
            ]
            if broken:
                raise InputError(f"That would change {listing(broken)}, which is locked. Unlock it first.")
            actions.step_to(desk, Held(actions.drawn(result), desk.plan.inputs), unsaved=True)
            desk.run = desk.run if desk.busy else None

    st.button(label, type="primary", on_click=guarded(desk, apply))


def _undo(desk: Desk) -> None:
    if desk.history:
        desk.plan, desk.locked = desk.history.pop()
        desk.unsaved = bool(desk.history)


def _save(desk: Desk) -> None:
    desk.save_edits()
    if not desk.unsaved:
        desk.say("success", "This version is saved.")
