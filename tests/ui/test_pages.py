"""Draws the pages without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from lmd_ui.frame import PAGES
from lmd_ui.state import actions, storage
from lmd_ui.state.compiler import COMPILER
from tests.helpers import ROOT, upload, wait_until


@pytest.fixture
def workspace(monkeypatch):
    monkeypatch.setattr(COMPILER, "start", lambda: None)
    workspace = storage.restore("browser")
    workspace.data.upload("sheet", upload("cdp,boxes\n" + "".join(f"CDP{n},60\n" for n in range(1, 7))))
    workspace.form |= {"seconds": 0.1, "iterations": 2}
    return workspace


def drawn(workspace, title):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state["workspace"] = workspace
    app.switch_page(PAGES[title][0]).run()
    assert not app.exception and not app.error and app.title[0].value == title
    return app


def finish(workspace, action, *arguments):
    action(workspace, *arguments)
    wait_until(lambda: workspace.run.ended)
    assert not workspace.run.error


def test_every_page_is_drawn_empty_and_with_its_result(workspace):
    assert all(
        drawn(workspace, title).info for title in ("Plan", "Adjust", "Week", "Compare", "Clusters", "Saved plans")
    )
    for action in (actions.plan, actions.week, actions.compare, actions.cluster):
        finish(workspace, action)
    pages = {title: drawn(workspace, title) for title in PAGES}
    assert (
        pages["Plan"].metric[2].value
        == pages["Adjust"].metric[2].value
        == f"{workspace.plan.value.evaluation.cost:,.1f}"
    )
    assert all(pages[title].dataframe for title in ("Week", "Compare", "Saved plans")) and pages["Clusters"].success


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "name", "verdict"),
    [("How many L-CDPs?", "hub_count", "cost least"), ("How many vans?", "van_count", "The fewest found")],
)
def test_a_sweep_names_its_best_plan_and_opens_the_chosen_one(workspace, view, name, verdict):
    workspace.form["comparing"] = view
    finish(workspace, actions.sweep, name)
    plans = {attempt.label: attempt.result for attempt in workspace.sweeps[name].value if attempt.result}
    app = drawn(workspace, "Compare")
    assert verdict in app.success[0].value and plans[workspace.form[name]].rank == min(
        each.rank for each in plans.values()
    )
    assert [each.label for each in storage.restore("browser").sweeps[name].value if each.result] == list(plans)
    label, result = plans.popitem()
    next(each for each in app.selectbox if each.label == "Plan with").select(label).run()
    next(each for each in app.button if each.label == "Open as the plan").click().run()
    assert workspace.plan.value is result
