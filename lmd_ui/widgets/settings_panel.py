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
from lmd_ui.state.workspace import HUB_RULES, Workspace, default_form, settings_form
from lmd_ui.widgets.controls import button, choice, field, folded, uploader

PRICES = {
    "van_km_cost": "With both km at 1 and the rest at 0, cost is total km.",
    "truck_km_cost": "Set it to 0 to count van km only, as the paper does.",
    "van_cost": "Raise it to get fewer, fuller vans.",
    "truck_cost": "Raise it to get fewer trucks.",
    "hub_cost": "Raise it to get fewer L-CDPs. A shop's own opening cost in the network overrides it.",
}


def show(workspace: Workspace) -> None:
    with st.container(gap="xsmall"):
        sections = {"Fleet and limits": _fleet, "Costs": _costs, "Working day": _working_day, "Advanced": _advanced}
        for label, draw in sections.items():
            folded(label, partial(draw, workspace))
        with st.container(horizontal=True, gap="xsmall"):
            about = "Start with the settings above next time, in every browser."
            button("Remember", remember, workspace, help=about, width="stretch")
            button("Reset", _reset, workspace, help="Go back to the default settings.", width="stretch")


def _number(
    workspace: Workspace, name: str, about: str, low: float, high: float = LARGEST, label: str = "", **options: Any
) -> None:
    """It is whole if `low` is. With a placeholder it may be left empty."""
    kind = type(low)
    workspace.form[name] = None if workspace.form[name] is None else kind(workspace.form[name])
    options |= {"value": None} if "placeholder" in options else {}
    options |= {"format": "%g"} if kind is float else {}
    field(st.number_input, name, label or LABELS[name], low, kind(high), help=about, **options)


def _text(workspace: Workspace, name: str, about: str, placeholder: str) -> None:
    workspace.form[name] = workspace.form[name] or ""
    field(st.text_input, name, LABELS[name], help=about, placeholder=placeholder)


def _fleet_note(workspace: Workspace) -> None:
    if levels := sorted({f"{row.get('level')}s" for row in workspace.form["fleet"]}, reverse=True):
        st.caption(f"For {' and '.join(levels)}, the table on the Fleet and hours page counts instead.")


def _fleet(workspace: Workspace) -> None:
    _fleet_note(workspace)
    _number(workspace, "van_capacity", "The boxes that one van holds.", 1, label="Van capacity (boxes)")
    _number(workspace, "truck_capacity", "The boxes that one truck holds.", 1, label="Truck capacity (boxes)")
    about = "The boxes that one L-CDP can handle, its own included. Leave it empty for no limit."
    _number(workspace, "hub_capacity", about, 1, label="L-CDP capacity (boxes)", placeholder="no limit")
    about = "Automatic allows enough L-CDPs for them to be 90% full, and more where other limits need it."
    if HUB_RULES[choice(st.selectbox, "hub_rule", "Number of L-CDPs", HUB_RULES, help=about)] == "count":
        _number(workspace, "max_hubs", "A plan may use fewer.", 1)
    about = "If not every shop can be served, plan the rest and list those that are left out."
    field(st.checkbox, "allow_left_out", LABELS["allow_left_out"], help=about)


def _costs(workspace: Workspace) -> None:
    _fleet_note(workspace)
    for name, about in PRICES.items():
        _number(workspace, name, about, 0.0, step=1.0)


def _working_day(workspace: Workspace) -> None:
    _text(workspace, "shop_hours", "Such as 09:00-18:00, for the shops that have no hours of their own.", "always open")
    about = "Stops, handovers and reloads must also end before the shop closes, not just begin."
    field(st.checkbox, "finish_in_hours", LABELS["finish_in_hours"], help=about)
    _text(
        workspace,
        "day_end",
        "Such as 18:30. Every van is back by then. A time before the departure is the next day's.",
        "no limit",
    )
    about = "From its own departure, with waiting and breaks."
    _number(workspace, "max_truck_hours", about, 0.01, placeholder="no limit", step=0.5)
    _text(workspace, "truck_break", "45/4.5 is 45 minutes after every 4.5 hours at the wheel.", "none")
    about = "30/12:00-14:00 is 30 minutes, starting between those times, for each van that is out all that while."
    _text(workspace, "van_break", about, "none")
    about = "From the L-CDP and back to it. Leave it empty for no limit."
    _number(workspace, "max_route_km", about, 0.01, placeholder="no limit", step=10.0)
    _number(workspace, "max_route_hours", f"Driving and stops. {about}", 0.01, placeholder="no limit", step=0.5)
    times = sorted(
        {f"{hour:02}:{minute:02}" for hour in range(24) for minute in (0, 15, 30, 45)} | {workspace.form["departure"]}
    )
    choice(st.selectbox, "departure", LABELS["departure"], times, help="No truck leaves the depot before this.")
    _number(
        workspace, "speed_kmh", "Used where no road server gives driving times.", 1.0, 300, "Speed (km/h)", step=5.0
    )
    _number(workspace, "stop_minutes", "How long a van stands at an S-CDP.", 0.0, 1440, step=1.0)
    _number(workspace, "box_minutes", "Added to a van's stop for each box.", 0.0, 1440, step=0.1)
    _number(
        workspace,
        "handover_minutes",
        "How long a truck stands at an L-CDP before the vans can leave.",
        0.0,
        1440,
        step=5.0,
    )
    _number(workspace, "reload_minutes", "Between a van's trips, with a fleet.", 0.0, 1440, step=5.0)


def _advanced(workspace: Workspace) -> None:
    about = "Left empty, it follows the size: 5 s for 81 CDPs and 20 s for 810. Longer runs give better large plans."
    _number(workspace, "seconds", about, 0.1, 3600, "Optimiser time (s)", step=1.0, placeholder="By size")
    about = "For How good is this plan? A longer time proves more."
    _number(workspace, "proof_seconds", about, 0.1, 3600, "Proof time (s)", step=10.0)
    _number(workspace, "seed", "Another seed gives another search.", 0, 2**31, "Seed")
    st.caption("The ant colony, in both of the paper's methods")
    _number(workspace, "iterations", "How often the ants set out.", 1, 1_000_000, "Iterations")
    _number(workspace, "ants", "The plans built in each iteration.", 1, 100_000, "Ants")
    _number(workspace, "alpha", "How strongly ants follow pheromone.", 0.0, 50, "α (pheromone)", step=0.1)
    _number(workspace, "beta", "How strongly ants prefer the nearest shop.", 0.0, 50, "β (nearness)", step=1.0)
    _number(workspace, "rho", "The share of pheromone that evaporates.", 0.0001, 1, "ρ (evaporation)", step=0.05)
    about = "The parameters.json that `lmd tune` writes."
    uploader("Tuned parameters", partial(_load_tuned, workspace), about, most_mb=1)


def _load_tuned(workspace: Workspace, file: Upload) -> None:
    form, (iterations, parameters) = workspace.form, read_tuned(file)
    form |= asdict(parameters) | {"iterations": iterations or form["iterations"], "k": form["k"]}
    workspace.say("success", f"The ant colony now uses the parameters in {file.name}.")


def remember(workspace: Workspace) -> None:
    Store().keep_settings(replace(workspace.settings(everyone=True), allow_left_out=False), workspace.form["detour"])
    workspace.say("success", "The fleet, limits, costs and working day are remembered for next time.")


def _reset(workspace: Workspace) -> None:
    search = ("seconds", "proof_seconds", "seed", "iterations", "ants", "alpha", "beta", "rho", "k")
    names = (*settings_form(Settings()), *search)
    workspace.form |= {name: default_form()[name] for name in names}
