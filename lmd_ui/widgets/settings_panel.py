"""The fleet, the limits and the methods' parameters, in the sidebar."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import streamlit as st

from lmd_core.experiments.taguchi import read_tuned
from lmd_core.model.checks import LARGEST
from lmd_core.model.settings import LABELS, Settings
from lmd_core.sheets import Upload
from lmd_core.store import Store
from lmd_ui.state.desk import HUB_RULES, Desk, default_form, settings_form
from lmd_ui.widgets.controls import choice, field, folded, guarded

PRICES = {
    "van_km_cost": "With both km at 1 and the rest at 0, cost is total km.",
    "truck_km_cost": "Set it to 0 to count van km only, as the paper does.",
    "van_cost": "Raise it to get fewer, fuller vans.",
    "truck_cost": "Raise it to get fewer trucks.",
    "hub_cost": "Raise it to get fewer L-CDPs. A shop's own opening cost in the network overrides it.",
}


def show(desk: Desk) -> None:
    with st.container(gap="xsmall"):
        sections = {"Fleet and limits": _fleet, "Costs": _costs, "Working day": _working_day, "Advanced": _advanced}
        for label, draw in sections.items():
            folded(label, partial(draw, desk))
        with st.container(horizontal=True, gap="xsmall"):
            about = "Start with the settings above next time, in every browser."
            st.button("Remember", on_click=guarded(desk, remember, desk), help=about, width="stretch")
            st.button(
                "Reset", on_click=guarded(desk, _reset, desk), help="Go back to the default settings.", width="stretch"
            )


def _number(
    desk: Desk, name: str, about: str, low: float, high: float = LARGEST, label: str = "", **options: Any
) -> None:
    """It is whole if `low` is. With a placeholder it may be left empty."""
    kind = type(low)
    desk.form[name] = None if desk.form[name] is None else kind(desk.form[name])
    options |= {"value": None} if "placeholder" in options else {}
    options |= {"format": "%g"} if kind is float else {}
    field(desk, st.number_input, name, label or LABELS[name], low, kind(high), help=about, **options)


def _text(desk: Desk, name: str, about: str, placeholder: str) -> None:
    desk.form[name] = desk.form[name] or ""
    field(desk, st.text_input, name, LABELS[name], help=about, placeholder=placeholder)


def _fleet_note(desk: Desk) -> None:
    if levels := sorted({f"{row.get('level')}s" for row in desk.form["fleet"]}, reverse=True):
        st.caption(f"For {' and '.join(levels)}, the table on the Fleet and hours page counts instead.")


def _fleet(desk: Desk) -> None:
    _fleet_note(desk)
    _number(desk, "van_capacity", "The boxes that one van holds.", 1, label="Van capacity (boxes)")
    _number(desk, "truck_capacity", "The boxes that one truck holds.", 1, label="Truck capacity (boxes)")
    about = "The boxes that one L-CDP can handle, its own included. Leave it empty for no limit."
    _number(desk, "hub_capacity", about, 1, label="L-CDP capacity (boxes)", placeholder="no limit")
    about = "Automatic allows enough L-CDPs for them to be 90% full, and more where other limits need it."
    if HUB_RULES[choice(desk, st.selectbox, "hub_rule", "Number of L-CDPs", HUB_RULES, help=about)] == "count":
        _number(desk, "max_hubs", "A plan may use fewer.", 1)
    about = "If not every shop can be served, plan the rest and list those that are left out."
    field(desk, st.checkbox, "allow_left_out", LABELS["allow_left_out"], help=about)


def _costs(desk: Desk) -> None:
    _fleet_note(desk)
    for name, about in PRICES.items():
        _number(desk, name, about, 0.0, step=1.0)


def _working_day(desk: Desk) -> None:
    _text(desk, "shop_hours", "Such as 09:00-18:00, for the shops that have no hours of their own.", "always open")
    _text(
        desk,
        "day_end",
        "Such as 18:30. Every van is back by then. A time before the departure is the next day's.",
        "no limit",
    )
    about = "From its own departure, with waiting and breaks."
    _number(desk, "max_truck_hours", about, 0.01, placeholder="no limit", step=0.5)
    _text(desk, "truck_break", "45/4.5 is 45 minutes after every 4.5 hours at the wheel.", "none")
    about = "From the L-CDP and back to it. Leave it empty for no limit."
    _number(desk, "max_route_km", about, 0.01, placeholder="no limit", step=10.0)
    _number(desk, "max_route_hours", f"Driving and stops. {about}", 0.01, placeholder="no limit", step=0.5)
    times = sorted(
        {f"{hour:02}:{minute:02}" for hour in range(24) for minute in (0, 15, 30, 45)} | {desk.form["departure"]}
    )
    choice(desk, st.selectbox, "departure", LABELS["departure"], times, help="No truck leaves the depot before this.")
    _number(desk, "speed_kmh", "Used where no road server gives driving times.", 1.0, 300, "Speed (km/h)", step=5.0)
    _number(desk, "stop_minutes", "How long a van stands at an S-CDP.", 0.0, 1440, step=1.0)
    _number(desk, "box_minutes", "Added to a van's stop for each box.", 0.0, 1440, step=0.1)
    _number(
        desk, "handover_minutes", "How long a truck stands at an L-CDP before the vans can leave.", 0.0, 1440, step=5.0
    )
    _number(desk, "reload_minutes", "Between a van's trips, with a fleet.", 0.0, 1440, step=5.0)


def _advanced(desk: Desk) -> None:
    about = "Left empty, it follows the size: 5 s for 81 CDPs and 20 s for 810. Longer runs give better large plans."
    _number(desk, "seconds", about, 0.1, 3600, "Optimiser time (s)", step=1.0, placeholder="By size")
    about = "For How good is this plan? A longer time proves more."
    _number(desk, "proof_seconds", about, 0.1, 3600, "Proof time (s)", step=10.0)
    _number(desk, "seed", "Another seed gives another search.", 0, 2**31, "Seed")
    st.caption("The ant colony, in both of the paper's methods")
    _number(desk, "iterations", "How often the ants set out.", 1, 1_000_000, "Iterations")
    _number(desk, "ants", "The plans built in each iteration.", 1, 100_000, "Ants")
    _number(desk, "alpha", "How strongly ants follow pheromone.", 0.0, 50, "α (pheromone)", step=0.1)
    _number(desk, "beta", "How strongly ants prefer the nearest shop.", 0.0, 50, "β (nearness)", step=1.0)
    _number(desk, "rho", "The share of pheromone that evaporates.", 0.0001, 1, "ρ (evaporation)", step=0.05)
    about = "The parameters.json that `lmd tune` writes."
    st.file_uploader(
        "Tuned parameters", key="tuned", on_change=guarded(desk, _load_tuned, desk), max_upload_size=1, help=about
    )


def _load_tuned(desk: Desk) -> None:
    if file := st.session_state["tuned"]:
        iterations, parameters = read_tuned(Upload(file.name, file.getvalue()))
        desk.form |= asdict(parameters) | {"iterations": iterations or desk.form["iterations"], "k": desk.form["k"]}
        desk.say("success", f"The ant colony now uses the parameters in {file.name}.")


def remember(desk: Desk) -> None:
    Store().keep_settings(replace(desk.settings(everyone=True), allow_left_out=False), desk.form["detour"])
    desk.say("success", "The fleet, limits, costs and working day are remembered for next time.")


def _reset(desk: Desk) -> None:
    search = ("seconds", "proof_seconds", "seed", "iterations", "ants", "alpha", "beta", "rho", "k")
    names = (*settings_form(Settings()), *search)
    desk.form |= {name: default_form()[name] for name in names}
